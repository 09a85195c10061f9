//! The rivals' nDCG@10 under every setting of BM25. tantivy's own scorer fixes k1 and b, so this
//! scores the postings of its index by the same formula.

use anyhow::Result;
use tantivy::postings::Postings;
use tantivy::query::Bm25StatisticsProvider;
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::tokenizer::TextAnalyzer;
use tantivy::{DocSet, Searcher, TERMINATED};

use crate::peers;
use crate::sets::{Set, gain};

const K1: [f32; 6] = [0.2, 0.35, 0.5, 0.8, 1.2, 2.0];
const B: [f32; 5] = [0.3, 0.5, 0.75, 0.9, 1.0];
/// The weights of the words and of the bigrams: each alone, and then the hybrids.
const MIXES: [[f32; 2]; 7] =
    [[1.0, 0.0], [0.0, 1.0], [1.0, 0.15], [1.0, 0.3], [1.0, 0.5], [1.0, 1.0], [1.0, 2.0]];
/// How many of the best documents under middling settings are scored under all, for each rival.
const CANDIDATES: usize = 60;

#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub k1: f32,
    pub b: f32,
    pub weights: [f32; 2],
}

pub fn settings() -> Vec<Setting> {
    let pairs = K1.into_iter().flat_map(|k1| B.map(|b| (k1, b)));
    pairs.flat_map(|(k1, b)| MIXES.map(|weights| Setting { k1, b, weights })).collect()
}

/// An occurrence of a query's term: its document, count and idf, and the document's length
/// against the mean.
type Posting = (usize, f32, f32, f32);

/// The nDCG@10 under each of the [`settings`], in an index of one segment with both fields.
pub fn scores(
    searcher: &Searcher,
    fields: &mut [(Field, TextAnalyzer); 2],
    set: &Set,
) -> Result<Vec<f64>> {
    let (docs, mut sums) = (searcher.num_docs() as usize, vec![0.0; settings().len()]);
    for (query, right) in &set.queries {
        let [words, bigrams] =
            fields.each_mut().map(|(field, analyzer)| postings(searcher, *field, analyzer, query));
        let mut both = [words?, bigrams?];
        let middling = both.each_ref().map(|postings| bm25(postings, docs, 0.6, 0.75));
        let mut candidates = vec![*right as usize];
        for [word, bigram] in [MIXES[0], MIXES[1], MIXES[4]] {
            let scores =
                (0..docs).map(|doc| (word * middling[0][doc] + bigram * middling[1][doc], doc));
            let mut scores = Vec::from_iter(scores.filter(|it| it.0 > 0.0));
            if scores.len() > CANDIDATES {
                scores.select_nth_unstable_by(CANDIDATES, |a, b| b.0.total_cmp(&a.0));
            }
            candidates.extend(scores.iter().take(CANDIDATES).map(|it| it.1));
        }
        candidates.sort_unstable();
        candidates.dedup();
        let mut places = vec![None; docs];
        candidates.iter().enumerate().for_each(|(place, &doc)| places[doc] = Some(place));
        for postings in &mut both {
            postings.retain_mut(|it| places[it.0].map(|place| it.0 = place).is_some());
        }
        let right = candidates.partition_point(|&doc| doc < *right as usize);
        for (group, sums) in settings().chunks(MIXES.len()).zip(sums.chunks_mut(MIXES.len())) {
            let [words, bigrams] =
                both.each_ref().map(|it| bm25(it, candidates.len(), group[0].k1, group[0].b));
            for (Setting { weights, .. }, sum) in group.iter().zip(sums) {
                let score = |i: usize| weights[0] * words[i] + weights[1] * bigrams[i];
                let is_above =
                    |&i: &usize| score(i) > score(right) || score(i) == score(right) && i < right;
                let above = (0..candidates.len()).filter(is_above).count();
                *sum += if score(right) > 0.0 { gain(above) } else { 0.0 };
            }
        }
    }
    Ok(sums.into_iter().map(|sum| sum / set.queries.len() as f64).collect())
}

fn postings(
    searcher: &Searcher,
    field: Field,
    analyzer: &mut TextAnalyzer,
    query: &str,
) -> Result<Vec<Posting>> {
    let (segment, docs, mut all) =
        (searcher.segment_reader(0), searcher.num_docs() as f32, Vec::new());
    let (index, lengths) = (segment.inverted_index(field)?, segment.get_fieldnorms_reader(field)?);
    let mean = searcher.total_num_tokens(field)? as f32 / docs;
    for term in peers::terms(field, analyzer, query) {
        let Some(mut postings) = index.read_postings(&term, IndexRecordOption::WithFreqs)? else {
            continue;
        };
        let doc_freq = postings.doc_freq() as f32;
        let idf = (1.0 + (docs - doc_freq + 0.5) / (doc_freq + 0.5)).ln();
        while postings.doc() != TERMINATED {
            let length = lengths.fieldnorm(postings.doc()) as f32 / mean;
            all.push((postings.doc() as usize, postings.term_freq() as f32, idf, length));
            postings.advance();
        }
    }
    Ok(all)
}

fn bm25(postings: &[Posting], docs: usize, k1: f32, b: f32) -> Vec<f32> {
    let mut scores = vec![0.0; docs];
    for &(doc, count, idf, length) in postings {
        scores[doc] += idf * count / (count + k1 * (1.0 - b + b * length));
    }
    scores
}
