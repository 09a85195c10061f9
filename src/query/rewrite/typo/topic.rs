//! The documents that the rest of a query points to. What was meant is likely to stand in them.

use super::window::Window;
use crate::Result;
use crate::phrase::Phrase;
use crate::query::corpus::Vocabulary;

/// How many of the query's nouns are looked up.
const MAX_NOUNS: usize = 32;
/// How many of the query's terms are consulted, rarest first.
const MAX_TERMS: usize = 3;
/// How many postings they may have together. Commoner terms say little and cost much.
const MAX_POSTINGS: u64 = 4096;

/// A distribution over documents: each consulted term spreads an equal share over its own.
pub(super) struct Topic {
    /// The consulted terms, each with the share of one of its documents.
    terms: Vec<(String, f64)>,
}

/// The terms of a query's nouns, but for those in the window.
pub(super) fn nouns(query: &[&Phrase], window: &Window) -> Vec<String> {
    let inside = window.words().as_ptr_range();
    let words = query.iter().flat_map(|phrase| &phrase.words);
    let nouns = words.filter(|&word| {
        word.class.pos().is_nominal() && !inside.contains(&std::ptr::from_ref(word))
    });
    nouns.take(MAX_NOUNS).map(|word| word.term.clone()).collect()
}

impl Topic {
    /// `None` if the index holds none of the terms, or if they are all too common.
    pub fn new(vocabulary: &Vocabulary, terms: &[String]) -> Result<Option<Self>> {
        let mut rarest = Vec::new();
        for term in terms {
            rarest.push((vocabulary.doc_freq(term)?, term));
        }
        rarest.retain(|&(doc_freq, _)| doc_freq > 0);
        rarest.sort_unstable();
        rarest.dedup();
        rarest.truncate(MAX_TERMS);
        while rarest.iter().map(|&(doc_freq, _)| doc_freq).sum::<u64>() > MAX_POSTINGS {
            rarest.pop();
        }
        let share = |doc_freq: u64| 1.0 / (doc_freq as f64 * rarest.len() as f64);
        let terms = Vec::from_iter(rarest.iter().map(|&(docs, term)| (term.clone(), share(docs))));
        Ok((!terms.is_empty()).then_some(Self { terms }))
    }

    /// The probability that a document of the topic holds the term.
    pub fn share(&self, index: &Vocabulary, term: &str) -> Result<f64> {
        let shared = |(own, each): &(String, f64)| {
            Ok(each * index.corpus.count_both(index.fields, [own, term])? as f64)
        };
        Ok(self.terms.iter().map(shared).sum::<Result<f64>>()?.min(1.0))
    }
}
