//! BM25 over weighted terms, with MaxScore pruning.
//!
//! tantivy's own scorers fix k1 and b, and its block-WAND bounds hold only for those.

use tantivy::fieldnorm::FieldNormReader;
use tantivy::query::Bm25StatisticsProvider;
use tantivy::schema::Field;
use tantivy::{DocId, Score, SegmentReader, TERMINATED};

use super::{CursorId, Cursors, Ranked};

/// Lower than tantivy's 1.2 and 0.75: having every word counts more than repeating one.
const K1: f32 = 0.6;
const B: f32 = 0.5;
/// What a term's score approaches, in idfs. It is as in tantivy, so that scores can be added.
const SATURATION: f32 = 2.2;
/// Overstating the number of documents adds to every idf, so that no word is quite worthless.
const COUNT_STRETCH: u64 = 2;

/// What scoring needs to know of the whole index.
pub struct Statistics {
    /// For each ranked term, the score that it approaches and the place of its field in `fields`.
    terms: Vec<(Score, usize)>,
    /// Each field with its mean length.
    fields: Vec<(Field, f32)>,
}

impl Statistics {
    /// `doc_freq` answers for the ranked term at a place.
    pub(super) fn new(
        ranked: &[Ranked],
        provider: &dyn Bm25StatisticsProvider,
        doc_freq: impl Fn(usize) -> tantivy::Result<u64>,
    ) -> tantivy::Result<Statistics> {
        let docs = provider.total_num_docs()?;
        let (mut terms, mut fields) = (Vec::with_capacity(ranked.len()), Vec::<(Field, _)>::new());
        for (i, Ranked { term, weight, rival }) in ranked.iter().enumerate() {
            if fields.last().is_none_or(|last| last.0 != term.field()) {
                let tokens = provider.total_num_tokens(term.field())?;
                fields.push((term.field(), tokens.max(1) as f32 / docs.max(1) as f32));
            }
            let doc_freq = match (doc_freq(i)?, rival) {
                (own @ 1.., Some(rival)) => own.max(provider.doc_freq(rival)?),
                (own, _) => own,
            };
            let others = (docs * COUNT_STRETCH).saturating_sub(doc_freq);
            let idf = (1.0 + (others as f32 + 0.5) / (doc_freq as f32 + 0.5)).ln();
            terms.push((weight * idf * SATURATION, fields.len() - 1));
        }
        Ok(Statistics { terms, fields })
    }
}

struct Scored {
    /// Its place among the ranked terms.
    ranked: usize,
    cursor: CursorId,
    field: usize,
    limit: Score,
    /// More than this term and all the lighter ones can score together.
    rest: Score,
}

/// Scores the documents of one segment.
pub struct Ranker {
    /// Heaviest first.
    terms: Vec<Scored>,
    /// Each field's lengths, and what one token adds to the denominator. Empty without scoring.
    lengths: Vec<(FieldNormReader, f32)>,
}

impl Ranker {
    /// `present` has the places and the cursors of the ranked terms that the segment has.
    pub fn new(
        segment: &SegmentReader,
        present: &[(usize, CursorId)],
        statistics: Option<&Statistics>,
        boost: Score,
    ) -> tantivy::Result<Ranker> {
        let mut terms = Vec::from_iter(present.iter().map(|&(ranked, cursor)| {
            let (limit, field) = statistics.map_or((0.0, 0), |it| it.terms[ranked]);
            Scored { ranked, cursor, field, limit: limit * boost, rest: 0.0 }
        }));
        terms.sort_by(|a, b| b.limit.total_cmp(&a.limit));
        let mut rest = 0.0;
        for term in terms.iter_mut().rev() {
            rest += term.limit.max(0.0);
            term.rest = rest;
        }
        let mut lengths = Vec::new();
        for &(field, mean) in statistics.iter().flat_map(|it| &it.fields) {
            let stored = segment.fieldnorms_readers().get_field(field)?;
            let reader = stored.unwrap_or_else(|| FieldNormReader::constant(segment.max_doc(), 1));
            lengths.push((reader, K1 * B / mean));
        }
        Ok(Ranker { terms, lengths })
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

    /// The document's score, or else some value that shows it not to exceed `threshold`.
    #[inline]
    pub fn score(&self, cursors: &mut Cursors, doc: DocId, threshold: Score) -> Score {
        let mut score = 0.0;
        for term in self.terms.iter().filter(|_| !self.lengths.is_empty()) {
            if score + term.rest <= threshold {
                break;
            }
            score += self.term_score(term, cursors, doc).unwrap_or(0.0);
        }
        score
    }

    /// The places of the ranked terms that a document holds, with their scores.
    pub fn term_scores(&self, cursors: &mut Cursors, doc: DocId) -> Vec<(usize, Score)> {
        let score = |term: &Scored| Some((term.ranked, self.term_score(term, cursors, doc)?));
        self.terms.iter().filter_map(score).collect()
    }

    #[inline]
    fn term_score(&self, term: &Scored, cursors: &mut Cursors, doc: DocId) -> Option<Score> {
        if cursors.seek(term.cursor, doc) != doc {
            return None;
        }
        let (lengths, per_token) = self.lengths.get(term.field)?;
        let count = cursors.term_freq(term.cursor) as f32;
        let norm = K1 * (1.0 - B) + per_token * lengths.fieldnorm(doc) as f32;
        Some(term.limit * count / (count + norm))
    }
}
