//! Adds up the scores of one segment's documents, with MaxScore pruning.
//!
//! The cheap evidence comes first: wordings, then words. What takes positions or many look-ups is
//! read only for a document that could still win by it. Every path adds in the same order, so
//! pruning changes no bit of a score.

use std::ops::Range;

use tantivy::fieldnorm::FieldNormReader;
use tantivy::{DocId, Score, TERMINATED};

use super::bm25::{self, Scale};
use super::cursors::{CursorId, Cursors};

/// How many documents are scored together, term by term.
const WINDOW_DOCS: usize = 512;
/// Bounds are this much too high, so that rounding never makes one too low.
const MARGIN: f32 = 1.001;

/// What a score came from: the place of a field's evidence, and a place in that.
#[derive(Clone, Copy)]
pub struct Origin {
    pub field: usize,
    pub place: usize,
}

/// The ways in which evidence adds to a score.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Wording,
    Word,
    /// A word that finds no document by itself.
    Grammar,
    Lead,
    StandIn,
}

/// A word, a wording or a stand-in that the segment has.
pub struct Scored {
    pub origin: Origin,
    pub source: Source,
    pub cursor: CursorId,
    /// The score that it approaches as it is repeated.
    pub limit: Score,
}

/// A content word, with what it earns by standing early, or else by its best stand-in.
pub struct Refined {
    pub origin: Origin,
    /// None if the segment lacks it.
    pub cursor: Option<CursorId>,
    pub limit: Score,
    /// Heaviest first, among all the stand-ins.
    pub stand_ins: Range<usize>,
}

/// How a field scales its scores, and its documents' lengths.
pub struct Lengths(pub Option<Scale>, pub FieldNormReader);

impl Lengths {
    #[inline]
    fn saturation(&self, count: u32, doc: DocId) -> f32 {
        self.0.map_or(0.0, |scale| scale.saturation(count, self.1.fieldnorm(doc)))
    }

    /// The most that one occurrence earns.
    fn most_of_one(&self) -> f32 {
        self.0.map_or(0.0, |scale| scale.saturation(1, 0))
    }
}

/// A word or a wording in its place in the sum.
struct Addend {
    scored: Scored,
    /// Its bit in [`Tally::held`], and how holding it changes what refinement may add.
    bit: u64,
    hope: Score,
    /// More than it and all the later ones can add to a tally's score and hope.
    rest: Score,
}

/// What is known of a document so far.
#[derive(Clone, Copy, Default)]
struct Tally {
    score: Score,
    /// What refinement may add beyond [`Ranker::hope`].
    hope: Score,
    /// The refined words that it holds.
    held: u64,
}

impl Addend {
    #[inline]
    fn add(&self, tally: &mut Tally, saturation: f32) -> Score {
        let score = self.scored.limit * saturation;
        (tally.score, tally.hope) = (tally.score + score, tally.hope + self.hope);
        tally.held |= self.bit;
        score
    }
}

pub struct Ranker {
    fields: Vec<Lengths>,
    /// By source, and then heaviest first.
    addends: Vec<Addend>,
    /// Each with the most that one occurrence earns by its place and by a stand-in.
    refined: Vec<(Refined, [Score; 2])>,
    stand_ins: Vec<Scored>,
    /// More than refinement adds for a document that holds no word.
    hope: Score,
    positions: Vec<u32>,
}

impl Ranker {
    pub fn new(
        fields: Vec<Lengths>,
        mut scored: Vec<Scored>,
        mut refined: Vec<Refined>,
        stand_ins: Vec<Scored>,
    ) -> Ranker {
        scored.sort_by(|a, b| a.source.cmp(&b.source).then(b.limit.total_cmp(&a.limit)));
        refined.sort_by(|a, b| b.limit.total_cmp(&a.limit));
        let refined = Vec::from_iter(refined.into_iter().take(u64::BITS as usize).map(|word| {
            let best = stand_ins[word.stand_ins.clone()].first().map_or(0.0, |it| it.limit);
            let bounds = [bm25::lead(0) * word.limit, best].map(|it| MARGIN * it.max(0.0));
            (word, bounds)
        }));
        let most = |word: &Refined| fields[word.origin.field].most_of_one();
        let hope = refined.iter().map(|(word, [_, best])| MARGIN * most(word) * best).sum();
        let mut addends = Vec::from_iter(scored.into_iter().map(|scored| {
            let own = refined.iter().position(|(word, _)| word.cursor == Some(scored.cursor));
            let (bit, hope) = own.filter(|_| scored.limit != 0.0).map_or((0, 0.0), |i| {
                let (word, [lead, best]) = &refined[i];
                (1 << i, most(word) * (lead - best))
            });
            Addend { scored, bit, hope, rest: 0.0 }
        }));
        let mut rest = 0.0;
        for addend in addends.iter_mut().rev() {
            rest += MARGIN * addend.scored.limit.max(0.0) + addend.hope.max(0.0);
            addend.rest = rest;
        }
        Ranker { fields, addends, refined, stand_ins, hope, positions: Vec::new() }
    }

    /// The cursors whose positions it may read.
    pub fn placed_cursors(&self) -> impl Iterator<Item = CursorId> {
        self.refined.iter().filter_map(|(word, _)| word.cursor)
    }

    /// No more documents hold a term.
    pub fn most_docs(&self, cursors: &Cursors) -> u32 {
        let finding = &self.addends[..self.essential(Score::MIN)];
        finding.iter().fold(0, |sum, it| cursors.doc_freq(it.scored.cursor).saturating_add(sum))
    }

    /// Whether a document with none of the terms that find one stays at or below `threshold`.
    pub fn needs_a_term(&self, threshold: Score) -> bool {
        let grammar = self.addends.get(self.essential(Score::MIN)).map_or(0.0, |it| it.rest);
        grammar + self.hope <= threshold
    }

    /// How many of the first addends a document needs one of, to be found and pass `threshold`.
    #[inline]
    fn essential(&self, threshold: Score) -> usize {
        let may_pass = |it: &Addend| it.rest + self.hope > threshold;
        self.addends.partition_point(|it| it.scored.source < Source::Grammar && may_pass(it))
    }

    /// The first document from `target` on with a term that could lift it above `threshold`.
    #[inline]
    pub fn first_candidate(&self, cursors: &mut Cursors, target: DocId, threshold: Score) -> DocId {
        let essential = self.addends[..self.essential(threshold)].iter();
        essential.fold(TERMINATED, |first, it| first.min(cursors.seek(it.scored.cursor, target)))
    }

    /// `score` plus the document's, or else some value that shows the sum not to exceed
    /// `threshold`. `note` is told each part.
    pub fn add_scores(
        &mut self,
        score: Score,
        cursors: &mut Cursors,
        doc: DocId,
        threshold: Score,
        note: impl FnMut(Source, Origin, Score),
    ) -> Score {
        self.finish(Tally { score, ..Tally::default() }, 0, cursors, doc, threshold, note)
    }

    /// Gives `collect` each document that scores more than the threshold that it last returned.
    pub fn for_each_above(
        &mut self,
        cursors: &mut Cursors,
        mut threshold: Score,
        collect: &mut dyn FnMut(DocId, Score) -> Score,
    ) {
        let (mut tallies, mut seen) = ([Tally::default(); WINDOW_DOCS], [0u64; WINDOW_DOCS / 64]);
        let mut start = self.first_candidate(cursors, 0, threshold);
        while start != TERMINATED {
            let (end, essential) =
                ((start + WINDOW_DOCS as DocId).min(TERMINATED), self.essential(threshold));
            for addend in &self.addends[..essential] {
                let lengths = &self.fields[addend.scored.origin.field];
                cursors.for_each(addend.scored.cursor, start..end, |doc, count| {
                    let i = (doc - start) as usize % WINDOW_DOCS;
                    addend.add(&mut tallies[i], lengths.saturation(count, doc));
                    seen[i / 64] |= 1 << (i % 64);
                });
            }
            let rest = self.hope + self.addends.get(essential).map_or(0.0, |it| it.rest);
            for (word, bits) in seen.iter_mut().enumerate() {
                while *bits != 0 {
                    let i = word * 64 + bits.trailing_zeros() as usize;
                    *bits &= *bits - 1;
                    let (doc, tally) = (start + i as DocId, std::mem::take(&mut tallies[i]));
                    if MARGIN * tally.score.abs() + tally.hope + rest > threshold {
                        let score =
                            self.finish(tally, essential, cursors, doc, threshold, |_, _, _| {});
                        if score > threshold {
                            threshold = collect(doc, score);
                        }
                    }
                }
            }
            start = self.first_candidate(cursors, end, threshold);
        }
    }

    /// Adds the addends from `first` on, and refines. Stops once the document cannot pass.
    fn finish(
        &mut self,
        mut tally: Tally,
        first: usize,
        cursors: &mut Cursors,
        doc: DocId,
        threshold: Score,
        mut note: impl FnMut(Source, Origin, Score),
    ) -> Score {
        let Ranker { fields, addends, refined, stand_ins, hope, positions } = self;
        for addend @ Addend { scored, rest, .. } in &addends[first..] {
            if tally.score + tally.hope + *hope + rest <= threshold {
                return Score::MIN;
            }
            if cursors.seek(scored.cursor, doc) == doc {
                let count = cursors.term_freq(scored.cursor);
                let score =
                    addend.add(&mut tally, fields[scored.origin.field].saturation(count, doc));
                note(scored.source, scored.origin, score);
            }
        }
        let is_held = |i: usize| tally.held >> i & 1 == 1;
        let one = |word: &Refined| fields[word.origin.field].saturation(1, doc);
        let bound = |i: usize| one(&refined[i].0) * refined[i].1[usize::from(!is_held(i))];
        let (mut score, mut rest) =
            (tally.score, MARGIN * (0..refined.len()).map(bound).sum::<Score>());
        for (i, (word, _)) in refined.iter().enumerate() {
            if score + rest <= threshold {
                return Score::MIN;
            }
            rest -= bound(i);
            let (source, origin, limit) = match word.cursor.filter(|_| is_held(i)) {
                Some(cursor) => {
                    cursors.positions(cursor, doc, positions);
                    let lead = positions.first().map_or(0.0, |&first| bm25::lead(first));
                    (Source::Lead, word.origin, word.limit * lead)
                }
                None => {
                    let mut others = stand_ins[word.stand_ins.clone()].iter();
                    let Some(best) = others.find(|it| cursors.seek(it.cursor, doc) == doc) else {
                        continue;
                    };
                    (Source::StandIn, best.origin, best.limit)
                }
            };
            score += limit * one(word);
            note(source, origin, limit * one(word));
        }
        score
    }
}
