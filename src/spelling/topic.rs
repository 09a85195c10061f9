//! The documents that the rest of a query points to. What was meant is likely to stand in them.

use std::io;

use tantivy::{DocId, TERMINATED};

use super::vocabulary::Vocabulary;
use super::window::Window;
use crate::phrase::Phrase;

/// How many of the query's nouns are looked up.
const MAX_NOUNS: usize = 32;
/// How many of the query's terms are consulted, rarest first.
const MAX_TERMS: usize = 3;
/// How many postings they may have together. Commoner terms say little and cost much.
const MAX_POSTINGS: u64 = 4096;

/// A distribution over documents: each consulted term spreads an equal share over its own.
pub(super) struct Topic {
    /// For each segment, in order of document.
    docs: Vec<Vec<(DocId, f64)>>,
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
    pub fn new(vocabulary: &Vocabulary, terms: &[String]) -> io::Result<Option<Self>> {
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
        let (mut docs, mut terms) = (vec![Vec::new(); vocabulary.segments], Vec::new());
        for (doc_freq, term) in &rarest {
            let share = 1.0 / (*doc_freq as f64 * rarest.len() as f64);
            terms.push(((*term).clone(), share));
            for part in &vocabulary.parts {
                part.for_each_doc(term, |doc| {
                    docs[part.segment].push((doc, share));
                    true
                })?;
            }
        }
        docs.iter_mut().for_each(|docs| docs.sort_by_key(|&(doc, _)| doc));
        Ok((!rarest.is_empty()).then_some(Self { docs, terms }))
    }

    /// The probability that a document of the topic holds the term.
    pub fn share(&self, vocabulary: &Vocabulary, term: &str) -> io::Result<f64> {
        let mut share = 0.0;
        if let Some(remote) = &vocabulary.remote {
            let shared = |(own, each): &(String, f64)| each * remote.count_both([own, term]) as f64;
            share = self.terms.iter().map(shared).sum();
        }
        for part in &vocabulary.parts {
            let mut docs = &self.docs[part.segment][..];
            if docs.is_empty() {
                continue;
            }
            let Some(mut postings) = part.postings(term)? else {
                continue;
            };
            while let Some(&(doc, weight)) = docs.first() {
                let at = postings.seek(doc);
                match postings.doc(at) {
                    TERMINATED => break,
                    next if next == doc => (share, docs) = (share + weight, &docs[1..]),
                    next => docs = &docs[docs.partition_point(|&(doc, _)| doc < next)..],
                }
            }
        }
        Ok(share.min(1.0))
    }
}
