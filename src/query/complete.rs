//! Completes what is being typed to the words and compounds of the documents.
//!
//! The terms say which words there are. A sample of the stored texts then shows how they are
//! spelled and which nouns follow them, and the positions how common each compound is.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use super::corpus::{BRISK, Vocabulary};
use super::plan::Joint;
use super::rewrite::completion::completions;
use crate::analysis::{Sentence, TermForm};
use crate::lexicon::Pos;
use crate::phrase::Phrase;
use crate::{LinkyTokenizer, Result};

/// How many documents are read for the commonest words, besides one for each other word.
const SAMPLE_DOCS: u64 = 32;
/// How many documents of a segment are counted before the count is extrapolated.
const COUNTED_DOCS: usize = 32;
/// How much of a text is searched for a word, and how many clauses that spell out its term are read.
const MAX_TEXT_BYTES: usize = 1 << 18;
const MAX_CLAUSES: usize = 3;
/// The most words of a compound.
const MAX_WORDS: usize = 6;

/// A word, compound or name of the documents. See
/// [`LinkyQueryParser::complete`](crate::LinkyQueryParser::complete).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Completion {
    /// As documents spell it.
    pub text: String,
    /// How many documents have it, counting each field apart. In a large index it is an estimate.
    pub documents: u64,
}

/// A completion, before its spelling is chosen.
#[derive(Default)]
struct Candidate {
    terms: Vec<String>,
    documents: Option<u64>,
    /// How often the sample has each spelling.
    spellings: BTreeMap<String, usize>,
}

/// By their terms end to end, so that a compound's term and its words are one candidate.
type Candidates = BTreeMap<String, Candidate>;

pub fn complete(
    index: &Vocabulary,
    tokenizer: &mut LinkyTokenizer,
    prefix: &str,
    limit: usize,
) -> Result<Vec<Completion>> {
    let phrase = Phrase::new(tokenizer, prefix.split_whitespace().next_back().unwrap_or_default());
    let mut starts = starts(&phrase, index)?;
    starts.truncate(limit.saturating_mul(2));
    let keys = Vec::from_iter(starts.iter().map(|(terms, _)| terms.concat()));
    let total: u64 = starts.iter().take(limit).map(|(_, documents)| documents).sum();
    let (mut found, mut read) = (Candidates::new(), foldhash::HashSet::default());
    for ((terms, documents), key) in starts.into_iter().zip(&keys) {
        let share = (SAMPLE_DOCS * documents / total).max(1) as usize;
        for &field in index.fields {
            for text in
                index.corpus.sample_texts(field, &borrowed(&terms), Joint::InPlace, share)?
            {
                if text.is_empty() {
                    found.entry(key.clone()).or_default().spellings.insert(key.clone(), 0);
                } else if read.insert(text.clone()) || !found.contains_key(key) {
                    read_text(tokenizer, &text, &terms[0], key, &keys, &mut found);
                }
            }
        }
        if let Some(candidate) = found.get_mut(key) {
            candidate.documents = Some(documents);
        }
    }
    rank(found, index, limit)
}

fn borrowed(terms: &[String]) -> Vec<&str> {
    terms.iter().map(String::as_str).collect()
}

/// The runs of terms that finish the phrase's last word, with their documents, commonest first.
fn starts(phrase: &Phrase, index: &Vocabulary) -> Result<Vec<(Vec<String>, u64)>> {
    let (mut starts, mut seen) = (Vec::new(), foldhash::HashSet::default());
    let renderings = completions(phrase, index)?;
    let effort = index.effort(BRISK);
    for rendering in renderings {
        let head = phrase.words[..rendering.words.start].iter().map(|word| word.term.clone());
        let terms = Vec::from_iter(head.chain(rendering.terms));
        if (terms.len() == 1 || effort.is_left()) && seen.insert(terms.concat()) {
            let documents = count(index, &terms)?;
            starts.extend((documents > 0).then_some((terms, documents)));
        }
    }
    starts.sort_by_key(|&(_, documents)| Reverse(documents));
    Ok(starts)
}

fn count(index: &Vocabulary, terms: &[String]) -> Result<u64> {
    index.count(&borrowed(terms), COUNTED_DOCS)
}

/// Reads the clauses that spell out `term`. If those lack `key`, it reads on until one has it.
fn read_text(
    tokenizer: &mut LinkyTokenizer,
    text: &str,
    term: &str,
    key: &str,
    keys: &[String],
    found: &mut Candidates,
) {
    let clauses = || text.split_inclusive(['。', '、']);
    let mut read = |text: &str| {
        let mut has_key = false;
        tokenizer.for_each_sentence(text, |sentence, _| {
            for first in 0..sentence.terms.len() {
                if keys.iter().any(|key| opens(key, sentence.term(first))) {
                    has_key |= tally(sentence, text, first, keys, found).iter().any(|it| it == key);
                }
            }
        });
        has_key
    };
    let is_short = |text: &&str| text.len() <= MAX_TEXT_BYTES;
    let spelled = clauses().filter(|text| text.contains(term)).filter(is_short);
    if spelled.take(MAX_CLAUSES).filter(|text| read(text)).count() == 0 {
        let mut left = MAX_TEXT_BYTES;
        for text in clauses().flat_map(|text| match is_short(&text) {
            true => vec![text],
            false => text.lines().filter(is_short).collect(),
        }) {
            left = left.saturating_sub(text.len());
            if read(text) || left == 0 {
                break;
            }
        }
    }
}

/// Most terms are turned away by one byte, which is quicker than comparing them.
fn opens(key: &str, term: &str) -> bool {
    key.as_bytes().get(term.len() - 1) == term.as_bytes().last() && key.starts_with(term)
}

/// Counts the keys that start at a term, and the compounds that go on from them. Returns the keys
/// that it met, also those that are no word to offer.
fn tally(
    sentence: &Sentence,
    text: &str,
    first: usize,
    keys: &[String],
    found: &mut Candidates,
) -> Vec<String> {
    let (mut met, mut joined) = (Vec::new(), String::new());
    let pos = |i: usize| sentence.terms[i].pos();
    let is_noun = |i: usize| pos(i).is_nominal() && pos(i) != Pos::Numeral;
    for last in first..sentence.terms.len().min(first + MAX_WORDS) {
        let touches = last > first && matches!(sentence.gap_before(last), [] | ['・' | '-']);
        let extends = !met.is_empty() && touches && is_noun(last - 1) && is_noun(last);
        joined.push_str(sentence.term(last));
        let is_key = keys.contains(&joined);
        if !extends && !keys.iter().any(|key| key.starts_with(&joined)) {
            break;
        }
        met.extend(is_key.then(|| joined.clone()));
        let is_whole = !matches!(pos(first), Pos::Particle | Pos::Auxiliary | Pos::Suffix)
            && !matches!(pos(last), Pos::Particle | Pos::Auxiliary | Pos::Prefix);
        // Edition 1 has a term for any two nouns with の between them.
        let is_chance = (first..last).any(|i| sentence.term(i) == "の") && pos(last).is_nominal();
        if (is_key || extends) && is_whole && !is_chance {
            let bytes = sentence.range_byte(first..last + 1);
            let mut spelling = text[bytes.clone()].to_owned();
            if matches!(pos(last), Pos::Verb | Pos::LightVerb | Pos::Adjective) {
                spelling.truncate(sentence.range_byte(last..last + 1).start - bytes.start);
                sentence.push_term_form(last, TermForm::Dictionary, &mut spelling);
            }
            spelling.retain(|c| !c.is_control());
            let candidate = found.entry(joined.clone()).or_default();
            candidate.terms = (first..=last).map(|i| sentence.term(i).to_owned()).collect();
            *candidate.spellings.entry(spelling).or_default() += 1;
        }
    }
    met
}

/// Counts the compounds that the sample has most often, and gives each its commonest spelling.
fn rank(found: Candidates, index: &Vocabulary, limit: usize) -> Result<Vec<Completion>> {
    let mut found = Vec::from_iter(found.into_values());
    found.sort_by_key(|it| Reverse(it.spellings.values().sum::<usize>()));
    let (mut completions, effort) = (Vec::new(), index.effort(BRISK));
    for Candidate { terms, documents, spellings } in found {
        let documents = match documents {
            Some(documents) => documents,
            None if effort.is_left() => count(index, &terms)?,
            None => 1,
        };
        let commonest = spellings.into_iter().rev().max_by_key(|&(_, times)| times);
        completions.extend(commonest.map(|(text, _)| Completion { text, documents }));
    }
    completions.sort_by_key(|it| (Reverse(it.documents), it.text.len(), it.text.clone()));
    let mut seen = foldhash::HashSet::default();
    completions.retain(|it| seen.insert(it.text.clone()));
    completions.truncate(limit);
    Ok(completions)
}
