//! The rivals' nDCG@10 under every setting of BM25. tantivy's own scorer fixes k1 and b, so this
//! scores the postings of its index by the same formula.
//!
//! A title counts as if it were written several times before its text, which is BM25F in its first
//! form.

use anyhow::Result;
use tantivy::postings::{Postings, SegmentPostings};
use tantivy::query::Bm25StatisticsProvider;
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::tokenizer::TextAnalyzer;
use tantivy::{DocSet, Searcher, TERMINATED, Term};

use crate::modes::index::build_columns;
use crate::peers;
use crate::sets::{Corpus, Set, ndcg};

const K1: [f32; 6] = [0.2, 0.35, 0.5, 0.8, 1.2, 2.0];
const B: [f32; 5] = [0.3, 0.5, 0.75, 0.9, 1.0];
const TITLES: [f32; 5] = [1.0, 2.0, 4.0, 8.0, 16.0];
/// The weights of the words and of the bigrams: each alone, and then the hybrids.
const MIXES: [[f32; 2]; 7] =
    [[1.0, 0.0], [0.0, 1.0], [1.0, 0.15], [1.0, 0.3], [1.0, 0.5], [1.0, 1.0], [1.0, 2.0]];
/// How many of the best documents under middling settings are scored under all, for each rival.
const CANDIDATES: usize = 60;

#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub k1: f32,
    pub b: f32,
    /// How many times the title counts.
    pub title: f32,
    pub weights: [f32; 2],
}

pub fn settings() -> Vec<Setting> {
    let all = TITLES.into_iter().flat_map(|title| K1.map(|k1| (title, k1)));
    let all = all.flat_map(|(title, k1)| B.map(|b| (title, k1, b)));
    all.flat_map(|(title, k1, b)| MIXES.map(|weights| Setting { k1, b, title, weights })).collect()
}

/// A query's term in a document. Its count and the document's length are given twice: with the
/// title once, and of the title alone.
struct Posting {
    doc: usize,
    idf: f32,
    counts: [f32; 2],
    lengths: [f32; 2],
}

/// The postings of a query in one analysis.
struct Found {
    postings: Vec<Posting>,
    mean_lengths: [f32; 2],
}

/// An index of one segment. Its fields are the words and the bigrams of whole documents, and then
/// those of the titles.
pub struct Rivals {
    searcher: Searcher,
    analyzers: [TextAnalyzer; 2],
    has_titles: bool,
}

impl Rivals {
    pub fn new(analyzers: &[TextAnalyzer; 2], corpus: &Corpus) -> Result<Self> {
        let (has_titles, mut titles) = (!corpus.titles.is_empty(), corpus.titles.clone());
        titles.resize(corpus.texts.len(), String::new());
        let index = build_columns(analyzers, &[&corpus.with_titles(), &titles])?;
        let searcher = index.reader()?.searcher();
        Ok(Rivals { searcher, analyzers: analyzers.clone(), has_titles })
    }

    /// The nDCG@10 under each of the [`settings`].
    pub fn scores(&mut self, set: &Set) -> Result<Vec<f64>> {
        let settings = settings();
        let distinct = settings.len() / if self.has_titles { 1 } else { TITLES.len() };
        let mut sums = vec![0.0; distinct];
        for (query, right) in &set.queries {
            let mut both = [self.find(0, query)?, self.find(1, query)?];
            let candidates = self.keep_candidates(&mut both, right);
            let place = |&doc: &u32| candidates.partition_point(|&it| it < doc as usize);
            let right = Vec::from_iter(right.iter().map(place));
            for (group, sums) in settings.chunks(MIXES.len()).zip(sums.chunks_mut(MIXES.len())) {
                let [words, bigrams] =
                    both.each_ref().map(|it| it.bm25(candidates.len(), group[0]));
                for (Setting { weights, .. }, sum) in group.iter().zip(sums) {
                    let score = |i: usize| weights[0] * words[i] + weights[1] * bigrams[i];
                    let rank = |&own: &usize| {
                        let is_above = |&i: &usize| (score(i), own) > (score(own), i);
                        (score(own) > 0.0).then(|| (0..candidates.len()).filter(is_above).count())
                    };
                    *sum += ndcg(right.iter().map(rank));
                }
            }
        }
        let means = sums.iter().map(|sum| sum / set.queries.len() as f64);
        Ok(means.cycle().take(settings.len()).collect())
    }

    /// Keeps the right documents and the likely ones, and numbers them by their place in the result.
    fn keep_candidates(&self, both: &mut [Found; 2], right: &[u32]) -> Vec<usize> {
        let docs = self.searcher.num_docs() as usize;
        let mut candidates = Vec::from_iter(right.iter().map(|&doc| doc as usize));
        for (k1, title) in
            [(0.6, 1.0), (2.0, 8.0)].into_iter().take(1 + usize::from(self.has_titles))
        {
            let middling = Setting { k1, b: 0.75, title, weights: [1.0; 2] };
            let [words, bigrams] = both.each_ref().map(|it| it.bm25(docs, middling));
            for [word, bigram] in [MIXES[0], MIXES[1], MIXES[4]] {
                let scores = (0..docs).map(|doc| (word * words[doc] + bigram * bigrams[doc], doc));
                let mut scores = Vec::from_iter(scores.filter(|it| it.0 > 0.0));
                if scores.len() > CANDIDATES {
                    scores.select_nth_unstable_by(CANDIDATES, |a, b| b.0.total_cmp(&a.0));
                }
                candidates.extend(scores.iter().take(CANDIDATES).map(|it| it.1));
            }
        }
        candidates.sort_unstable();
        candidates.dedup();
        let mut places = vec![None; docs];
        candidates.iter().enumerate().for_each(|(place, &doc)| places[doc] = Some(place));
        for Found { postings, .. } in both {
            postings.retain_mut(|it| places[it.doc].map(|place| it.doc = place).is_some());
        }
        candidates
    }

    fn find(&mut self, analysis: usize, query: &str) -> Result<Found> {
        let (segment, docs) = (self.searcher.segment_reader(0), self.searcher.num_docs() as f32);
        let [whole, title] = [analysis, 2 + analysis].map(|id| Field::from_field_id(id as u32));
        let norms = [segment.get_fieldnorms_reader(whole)?, segment.get_fieldnorms_reader(title)?];
        let mut postings = Vec::new();
        for text in peers::term_texts(&mut self.analyzers[analysis], query) {
            let open = |field| -> Result<_> {
                let term = Term::from_field_text(field, &text);
                let index = segment.inverted_index(field)?;
                let found = index.read_postings(&term, IndexRecordOption::WithFreqs)?;
                Ok(found.unwrap_or_else(SegmentPostings::empty))
            };
            let (mut all, mut titles) = (open(whole)?, open(title)?);
            let doc_freq = all.doc_freq() as f32;
            let idf = (1.0 + (docs - doc_freq + 0.5) / (doc_freq + 0.5)).ln();
            while all.doc() != TERMINATED {
                let doc = all.doc();
                let is_in_title = titles.doc() <= doc && titles.seek(doc) == doc;
                let counts = [all.term_freq(), if is_in_title { titles.term_freq() } else { 0 }];
                let lengths = norms.each_ref().map(|it| it.fieldnorm(doc) as f32);
                let counts = counts.map(|count| count as f32);
                postings.push(Posting { doc: doc as usize, idf, counts, lengths });
                all.advance();
            }
        }
        let tokens =
            [self.searcher.total_num_tokens(whole)?, self.searcher.total_num_tokens(title)?];
        Ok(Found { postings, mean_lengths: tokens.map(|it| it as f32 / docs) })
    }
}

impl Found {
    fn bm25(&self, docs: usize, Setting { k1, b, title, .. }: Setting) -> Vec<f32> {
        let weigh = |[whole, of_title]: [f32; 2]| whole + (title - 1.0) * of_title;
        let (mut scores, per_token) = (vec![0.0; docs], b / weigh(self.mean_lengths));
        for &Posting { doc, idf, counts, lengths } in &self.postings {
            let count = weigh(counts);
            scores[doc] += idf * count / (count + k1 * (1.0 - b + per_token * weigh(lengths)));
        }
        scores
    }
}
