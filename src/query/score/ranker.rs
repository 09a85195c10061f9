//! Adds up the scores of one segment's documents, with MaxScore pruning.
//!
//! The cheap evidence comes first: wordings, then words. Positions are read only for a document
//! that could still win by them. Every path adds in the same order, so pruning changes no bit of a
//! score.

mod window;

use std::ops::Range;

use tantivy::fieldnorm::FieldNormReader;
use tantivy::{DocId, Score, TERMINATED};

use super::bm25::{self, Scale};
use super::cursors::{CursorId, Cursors};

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

/// A content word, which earns more by standing early, or else something by its best stand-in.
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
}

/// A word or a wording in its place in the sum.
struct Addend {
    scored: Scored,
    /// Its bit in [`Tally::held`], and the most that it earns by standing early.
    bit: u32,
    lead: Score,
    /// More than it and all the later ones can add, with their leads.
    rest: Score,
}

/// What is known of a document so far.
#[derive(Clone, Copy, Default)]
struct Tally {
    score: Score,
    /// More than it earns by the leads of the words that it holds, and by stand-ins.
    hope: Score,
    /// The refined words that it holds, and those for which it holds a stand-in.
    held: u32,
    backed: u32,
}

impl Addend {
    /// Saturation grows with the count, so it bounds that of the one occurrence that leads.
    #[inline]
    fn add(&self, tally: &mut Tally, saturation: f32) -> Score {
        let score = self.scored.limit * saturation;
        (tally.score, tally.hope) = (tally.score + score, tally.hope + self.lead * saturation);
        tally.held |= self.bit;
        score
    }
}

pub struct Ranker {
    fields: Vec<Lengths>,
    /// By source, and then heaviest first.
    addends: Vec<Addend>,
    /// Heaviest first.
    refined: Vec<Refined>,
    stand_ins: Vec<Scored>,
    /// More than a document earns by stand-ins.
    by_stand_ins: Score,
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
        refined.truncate(u32::BITS as usize);
        let most = |it: &Scored| {
            let one = fields[it.origin.field].0.map_or(0.0, |scale| scale.saturation(1, 0));
            MARGIN * one * it.limit.max(0.0)
        };
        let best = refined.iter().filter_map(|word| stand_ins[word.stand_ins.clone()].first());
        let by_stand_ins = best.map(most).sum();
        let mut addends = Vec::from_iter(scored.into_iter().map(|scored| {
            let own = refined.iter().position(|word| word.cursor == Some(scored.cursor));
            let lead = own.map_or(0.0, |_| MARGIN * bm25::lead(0) * scored.limit.max(0.0));
            Addend { scored, bit: own.map_or(0, |i| 1 << i), lead, rest: 0.0 }
        }));
        let mut rest = 0.0;
        for addend in addends.iter_mut().rev() {
            rest += MARGIN * addend.scored.limit.max(0.0) + addend.lead;
            addend.rest = rest;
        }
        Ranker { fields, addends, refined, stand_ins, by_stand_ins, positions: Vec::new() }
    }

    /// The cursors whose positions it may read.
    pub fn placed_cursors(&self) -> impl Iterator<Item = CursorId> {
        self.refined.iter().filter_map(|word| word.cursor)
    }

    /// No more documents hold a term.
    pub fn most_docs(&self, cursors: &Cursors) -> u32 {
        let finding = &self.addends[..self.essential(Score::MIN)];
        finding.iter().fold(0, |sum, it| cursors.doc_freq(it.scored.cursor).saturating_add(sum))
    }

    /// Whether a document with none of the terms that find one stays at or below `threshold`.
    pub fn needs_a_term(&self, threshold: Score) -> bool {
        self.rest_from(self.essential(Score::MIN)) + self.by_stand_ins <= threshold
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
        let tally = Tally { score, hope: self.by_stand_ins, held: 0, backed: u32::MAX };
        let seek = |cursors: &mut Cursors, _, others: &[Scored]| {
            others.iter().position(|it| cursors.seek(it.cursor, doc) == doc)
        };
        self.finish((tally, 0), cursors, doc, threshold, seek, note)
    }

    /// How many of the first addends a document needs one of, to be found and pass `threshold`.
    #[inline]
    fn essential(&self, threshold: Score) -> usize {
        let may_pass = |it: &Addend| it.rest + self.by_stand_ins > threshold;
        self.addends.partition_point(|it| it.scored.source < Source::Grammar && may_pass(it))
    }

    fn rest_from(&self, first: usize) -> Score {
        self.addends.get(first).map_or(0.0, |addend| addend.rest)
    }

    /// Adds the addends from `first` on to a tally, and refines it. Stops once the document cannot
    /// pass. `stand_in` tells which of a refined word's stand-ins is the first that it holds.
    #[inline]
    fn finish(
        &mut self,
        (mut tally, first): (Tally, usize),
        cursors: &mut Cursors,
        doc: DocId,
        threshold: Score,
        stand_in: impl Fn(&mut Cursors, usize, &[Scored]) -> Option<usize>,
        mut note: impl FnMut(Source, Origin, Score),
    ) -> Score {
        let Ranker { fields, addends, refined, stand_ins, positions, .. } = self;
        let may_pass = |score: Score, rest: Score| score + 1e-5 * score.abs() + rest > threshold;
        for addend @ Addend { scored, rest, .. } in &addends[first..] {
            if !may_pass(tally.score, tally.hope + rest) {
                return Score::MIN;
            }
            if cursors.seek(scored.cursor, doc) == doc {
                let count = cursors.term_freq(scored.cursor);
                let score =
                    addend.add(&mut tally, fields[scored.origin.field].saturation(count, doc));
                note(scored.source, scored.origin, score);
            }
        }
        if !may_pass(tally.score, tally.hope) {
            return Score::MIN;
        }
        let (mut score, one) =
            (tally.score, |word: &Refined| fields[word.origin.field].saturation(1, doc));
        let among =
            |words: u32| refined.iter().enumerate().filter(move |(i, _)| words >> i & 1 == 1);
        for (i, word) in among(tally.backed & !tally.held) {
            let others = &stand_ins[word.stand_ins.clone()];
            if let Some(Scored { origin, limit, .. }) =
                stand_in(cursors, i, others).map(|it| &others[it])
            {
                score += limit * one(word);
                note(Source::StandIn, *origin, limit * one(word));
            }
        }
        let most = |word: &Refined| bm25::lead(0) * word.limit.max(0.0) * one(word);
        let mut rest = MARGIN * among(tally.held).map(|(_, word)| most(word)).sum::<Score>();
        for (_, word) in among(tally.held) {
            let Some(cursor) = word.cursor.filter(|_| may_pass(score, rest)) else {
                return Score::MIN;
            };
            cursors.positions(cursor, doc, positions);
            let lead = positions.first().map_or(0.0, |&it| bm25::lead(it)) * word.limit * one(word);
            (score, rest) = (score + lead, rest - most(word));
            note(Source::Lead, word.origin, lead);
        }
        score
    }
}
