//! Completes what is being typed to the words and compounds of the documents.
//!
//! The terms say which words there are. A [`sample`] of the stored texts then shows how they are
//! spelled and which nouns follow them, and the [`scope`] how many documents have each.

mod sample;
mod scope;

use std::cmp::Reverse;

use serde::Serialize;

use super::corpus::CURSORY;
use super::rewrite::completion::completions;
use super::rewrite::reading::is_in;
use crate::phrase::Phrase;
use crate::spelling::likeness::Alphabet;
use crate::{LinkyTokenizer, Result};
use sample::{Candidate, Sample};
pub use scope::Scope;

/// How many documents are read for the commonest words, besides one for each other word.
const SAMPLE_DOCS: u64 = 12;
/// The most ways in which a word is tried to go on, by its spelling and again by its reading.
const MAX_TRIED: usize = 200;

/// A word, compound or name of the documents. See
/// [`LinkyQueryParser::complete`](crate::LinkyQueryParser::complete).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Completion {
    /// As documents spell it.
    pub text: String,
    /// How many documents have it, and also the earlier words. In a large index it is an estimate.
    pub documents: u64,
}

pub fn complete(
    scope: &Scope,
    tokenizer: &mut LinkyTokenizer,
    word: &str,
    limit: usize,
) -> Result<Vec<Completion>> {
    let starts = starts(scope, tokenizer, word, limit.saturating_mul(2))?;
    let total: u64 = starts.iter().take(limit).map(|(_, documents)| documents).sum();
    let mut sample = Sample::new(starts.iter().map(|(terms, _)| terms.concat()).collect());
    let mut offered = 0;
    for (terms, documents) in &starts {
        // What goes on from a word is no commoner than it is.
        if offered == limit {
            break;
        }
        let (key, share) = (terms.concat(), (SAMPLE_DOCS * documents / total) as usize);
        if share > 1 || !sample.found.contains_key(&key) {
            for text in scope.texts(terms, share.max(1))? {
                sample.read(tokenizer, &text, terms);
            }
        }
        if let Some(candidate) = sample.found.get_mut(&key) {
            candidate.documents = Some(*documents);
            offered += usize::from(candidate.longer.is_empty());
        }
    }
    rank(sample, scope, limit)
}

/// The `most` commonest runs of terms that finish a word, with their documents.
fn starts(
    scope: &Scope,
    tokenizer: &mut LinkyTokenizer,
    word: &str,
    most: usize,
) -> Result<Vec<(Vec<String>, u64)>> {
    let (phrase, mut starts) = (Phrase::new(tokenizer, word), Vec::new());
    // What is common beside the earlier words may be rare elsewhere.
    let tried = match scope.earlier {
        Some(_) => MAX_TRIED,
        None if phrase.words.len() > 1 && !is_in(&phrase.chars, Alphabet::Hiragana) => {
            MAX_TRIED / 4
        }
        None => most.min(MAX_TRIED),
    };
    let renderings = completions(&phrase, &scope.index, tokenizer, tried)?;
    let (effort, mut seen) = (scope.index.effort(2 * CURSORY), foldhash::HashSet::default());
    for rendering in renderings {
        let head = phrase.words[..rendering.words.start].iter().map(|word| word.term.clone());
        let terms = Vec::from_iter(head.chain(rendering.terms));
        if (terms.len() == 1 || effort.is_left()) && seen.insert(terms.concat()) {
            let documents = scope.estimate(&terms)?;
            starts.extend((documents > 0).then_some((terms, documents)));
        }
    }
    starts.sort_by_key(|&(_, documents)| Reverse(documents));
    starts.truncate(most);
    Ok(starts)
}

/// Counts the compounds that the sample has most often, and leaves out the fragments.
fn rank(Sample { mut found, .. }: Sample, scope: &Scope, limit: usize) -> Result<Vec<Completion>> {
    let mut uncounted = Vec::from_iter(found.values_mut().filter(|it| it.documents.is_none()));
    uncounted.sort_by_key(|it| Reverse(it.spellings.values().sum::<usize>()));
    let effort = scope.index.effort(CURSORY);
    for candidate in uncounted.into_iter().take_while(|_| effort.is_left()) {
        candidate.documents = Some(scope.estimate(&candidate.terms)?);
    }
    // Most documents with 第二次世界 go on with 大戦.
    let is_fragment = |it: &Candidate| {
        let longer: Option<u64> = it.longer.iter().map(|key| found.get(key)?.documents).sum();
        !it.longer.is_empty() && longer.is_none_or(|documents| Some(2 * documents) >= it.documents)
    };
    let mut whole =
        Vec::from_iter(found.values().filter(|it| !is_fragment(it)).map(|it| (it, it.spelling())));
    whole.sort_by_key(|&(it, text)| (Reverse(it.documents), text.len(), text));
    let mut completions = Vec::<Completion>::new();
    for (Candidate { terms, documents, .. }, text) in whole {
        if completions.len() < limit && completions.iter().all(|it| it.text != text) {
            let documents = scope.settle(terms, documents.unwrap_or(1))?;
            completions
                .extend((documents > 0).then(|| Completion { text: text.to_owned(), documents }));
        }
    }
    completions.sort_by_key(|it| (Reverse(it.documents), it.text.len()));
    Ok(completions)
}
