//! BM25 over weighted terms, with MaxScore pruning.
//!
//! tantivy's own scorers fix k1 and b, and its block-WAND bounds hold only for those.

use tantivy::fieldnorm::FieldNormReader;
use tantivy::query::Bm25StatisticsProvider;
use tantivy::{DocId, Score, TERMINATED, Term};

use super::cursors::{CursorId, Cursors};

/// Lower than tantivy's 1.2 and 0.75: having every word counts more than repeating one.
const K1: f32 = 0.6;
const B: f32 = 0.5;
/// What a term's score approaches, in idfs. It is as in tantivy, so that scores can be added.
const SATURATION: f32 = 2.2;
/// Overstating the number of documents adds to every idf, so that no word is quite worthless.
const COUNT_STRETCH: u64 = 2;

/// How many documents are scored together, term by term.
const WINDOW_DOCS: usize = 512;

/// A weighted term in one field.
#[derive(Debug)]
pub struct Ranked {
    pub term: Term,
    pub weight: f32,
    pub rival: Option<Term>,
}

impl Ranked {
    pub fn shares_field(&self, other: &Ranked) -> bool {
        self.term.field() == other.term.field()
    }
}

/// What the whole index says of one ranked term.
#[derive(Clone, Copy, Default)]
pub struct Factors {
    /// The score that it approaches as it is repeated.
    limit: Score,
    /// What each token of a document adds to the denominator.
    per_token: f32,
}

impl Factors {
    /// The factors of each term. `doc_freq` answers for the term at a place.
    pub(super) fn of(
        ranked: &[Ranked],
        provider: &dyn Bm25StatisticsProvider,
        doc_freq: impl Fn(usize) -> tantivy::Result<u64>,
    ) -> tantivy::Result<Vec<Factors>> {
        let (docs, mut factors) = (provider.total_num_docs()?, Vec::with_capacity(ranked.len()));
        for in_field in ranked.chunk_by(Ranked::shares_field) {
            let tokens = provider.total_num_tokens(in_field[0].term.field())?;
            let per_token = K1 * B * docs as f32 / tokens.max(1) as f32;
            for Ranked { weight, rival, .. } in in_field {
                let doc_freq = match (doc_freq(factors.len())?, rival) {
                    (own @ 1.., Some(rival)) => own.max(provider.doc_freq(rival)?),
                    (own, _) => own,
                };
                let others = (docs * COUNT_STRETCH).saturating_sub(doc_freq);
                let idf = (1.0 + (others as f32 + 0.5) / (doc_freq as f32 + 0.5)).ln();
                factors.push(Factors { limit: weight * idf * SATURATION, per_token });
            }
        }
        Ok(factors)
    }
}

/// A ranked term in one segment.
pub struct Scored {
    /// Its place among the ranked terms.
    place: usize,
    cursor: CursorId,
    factors: Factors,
    lengths: FieldNormReader,
    /// More than this term and all the lighter ones can score together.
    rest: Score,
}

impl Scored {
    pub fn new(place: usize, cursor: CursorId, factors: Factors, lengths: FieldNormReader) -> Self {
        Scored { place, cursor, factors, lengths, rest: 0.0 }
    }

    #[inline]
    fn score(&self, doc: DocId, count: u32) -> Score {
        let norm = K1 * (1.0 - B) + self.factors.per_token * self.lengths.fieldnorm(doc) as f32;
        self.factors.limit * count as f32 / (count as f32 + norm)
    }

    /// None if the document lacks the term.
    #[inline]
    fn score_in(&self, cursors: &mut Cursors, doc: DocId) -> Option<Score> {
        let is_held = cursors.seek(self.cursor, doc) == doc;
        is_held.then(|| self.score(doc, cursors.term_freq(self.cursor)))
    }
}

/// Scores the documents of one segment.
pub struct Ranker {
    /// Heaviest first.
    terms: Vec<Scored>,
}

impl Ranker {
    pub fn new(mut terms: Vec<Scored>, boost: Score) -> Ranker {
        terms.iter_mut().for_each(|term| term.factors.limit *= boost);
        terms.sort_by(|a, b| b.factors.limit.total_cmp(&a.factors.limit));
        let mut rest = 0.0;
        for term in terms.iter_mut().rev() {
            rest += term.factors.limit.max(0.0);
            term.rest = rest;
        }
        Ranker { terms }
    }

    /// No more documents hold a term.
    pub fn most_docs(&self, cursors: &Cursors) -> u32 {
        self.terms.iter().fold(0, |sum, term| cursors.doc_freq(term.cursor).saturating_add(sum))
    }

    /// The first document from `target` on with a term that could lift it above `threshold`.
    #[inline]
    pub fn first_candidate(&self, cursors: &mut Cursors, target: DocId, threshold: Score) -> DocId {
        let essential = self.terms.iter().take_while(|term| term.rest > threshold);
        essential.fold(TERMINATED, |first, term| first.min(cursors.seek(term.cursor, target)))
    }

    /// `score` plus the document's, or else some value that shows the sum not to exceed `threshold`.
    pub fn add_scores(
        &self,
        score: Score,
        cursors: &mut Cursors,
        doc: DocId,
        threshold: Score,
    ) -> Score {
        add_scores(score, &self.terms, cursors, doc, threshold)
    }

    /// Gives `collect` each document that scores more than the threshold that it last returned.
    pub fn for_each_above(
        &self,
        cursors: &mut Cursors,
        mut threshold: Score,
        collect: &mut dyn FnMut(DocId, Score) -> Score,
    ) {
        let (mut scores, mut seen) = ([0.0; WINDOW_DOCS], [0u64; WINDOW_DOCS / 64]);
        let mut start = self.first_candidate(cursors, 0, threshold);
        while start != TERMINATED {
            let end = (start + WINDOW_DOCS as DocId).min(TERMINATED);
            let (essential, light) =
                self.terms.split_at(self.terms.partition_point(|term| term.rest > threshold));
            for term in essential {
                cursors.for_each(term.cursor, start..end, |doc, count| {
                    let i = (doc - start) as usize % WINDOW_DOCS;
                    scores[i] += term.score(doc, count);
                    seen[i / 64] |= 1 << (i % 64);
                });
            }
            for (word, bits) in seen.iter_mut().enumerate() {
                while *bits != 0 {
                    let i = word * 64 + bits.trailing_zeros() as usize;
                    *bits &= *bits - 1;
                    let (doc, score) = (start + i as DocId, std::mem::take(&mut scores[i]));
                    let score = add_scores(score, light, cursors, doc, threshold);
                    if score > threshold {
                        threshold = collect(doc, score);
                    }
                }
            }
            start = self.first_candidate(cursors, end, threshold);
        }
    }

    /// The places of the ranked terms that a document holds, with their scores.
    pub fn term_scores(&self, cursors: &mut Cursors, doc: DocId) -> Vec<(usize, Score)> {
        let score = |term: &Scored| Some((term.place, term.score_in(cursors, doc)?));
        self.terms.iter().filter_map(score).collect()
    }
}

/// Stops once the terms that are left cannot lift the score above `threshold`.
#[inline]
fn add_scores(
    mut score: Score,
    terms: &[Scored],
    cursors: &mut Cursors,
    doc: DocId,
    threshold: Score,
) -> Score {
    for term in terms {
        if score + term.rest <= threshold {
            break;
        }
        score += term.score_in(cursors, doc).unwrap_or(0.0);
    }
    score
}
