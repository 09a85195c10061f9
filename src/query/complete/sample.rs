//! Reads stored texts for how some terms are spelled, and for the compounds that go on from them.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::LinkyTokenizer;
use crate::analysis::{Sentence, TermForm};
use crate::lexicon::Pos;

/// How much of a text is analysed in search of a word, and how many clauses with it are read.
const MAX_TEXT_BYTES: usize = 1 << 18;
const MAX_CLAUSES: usize = 2;
/// The most words of a compound.
const MAX_WORDS: usize = 8;

/// A completion, before its spelling is chosen.
#[derive(Default)]
pub struct Candidate {
    pub terms: Vec<String>,
    pub documents: Option<u64>,
    /// How often the sample has each spelling.
    pub spellings: BTreeMap<String, usize>,
    /// If it is a compound that the sample has only inside longer ones, the keys of those.
    pub longer: Vec<String>,
}

impl Candidate {
    /// The commonest.
    pub fn spelling(&self) -> &str {
        self.spellings.iter().rev().max_by_key(|(_, times)| **times).map_or("", |(text, _)| text)
    }
}

/// A key is some terms end to end, so that a compound's token and its words are one candidate.
pub struct Sample {
    /// What is looked for.
    keys: Vec<String>,
    pub found: BTreeMap<String, Candidate>,
}

impl Sample {
    pub fn new(keys: Vec<String>) -> Sample {
        Sample { keys, found: BTreeMap::new() }
    }

    /// Reads the clauses of a text that have some terms. An empty text was not stored.
    pub fn read(&mut self, tokenizer: &mut LinkyTokenizer, text: &str, terms: &[String]) {
        let key = terms.concat();
        if text.is_empty() {
            let candidate = self.found.entry(key.clone()).or_default();
            candidate.terms = terms.to_vec();
            candidate.spellings.insert(key, 0);
            return;
        }
        let mut has_key = |clause: &&str| {
            let mut is_met = false;
            tokenizer.for_each_sentence_of_morphemes(clause, |sentence| {
                for first in 0..sentence.terms.len() {
                    if self.keys.iter().any(|key| opens(key, sentence.term(first))) {
                        is_met |= self.tally(sentence, clause, first, &key);
                    }
                }
            });
            is_met
        };
        // Most words are spelled as their terms are, and most others start so.
        let initial = &key[..key.chars().next().map_or(0, char::len_utf8)];
        for (start, most) in [(&*terms[0], MAX_CLAUSES), (initial, 1), ("", 1)] {
            let mut left = MAX_TEXT_BYTES;
            let clauses = clauses_with(text, start).take_while(|it| {
                left = left.saturating_sub(it.len());
                left > 0
            });
            if clauses.filter(&mut has_key).take(most).count() > 0 {
                break;
            }
        }
    }

    /// Counts the keys that start at a term, and the compounds that go on from them. Returns whether
    /// it met `wanted`, even if that is no word to offer.
    fn tally(&mut self, sentence: &Sentence, text: &str, first: usize, wanted: &str) -> bool {
        let (mut joined, mut has_key, mut has_wanted) = (String::new(), false, false);
        for last in first..sentence.terms.len().min(first + MAX_WORDS) {
            joined.push_str(sentence.term(last));
            has_key = has_key && is_compound(sentence, last) || self.keys.contains(&joined);
            has_wanted |= joined == wanted;
            if has_key && may_stand_alone(sentence, first..last + 1) {
                let candidate = self.found.entry(joined.clone()).or_default();
                if last == first || !is_compound(sentence, last + 1) {
                    candidate.longer.clear();
                } else if candidate.terms.is_empty() || !candidate.longer.is_empty() {
                    let is_prefix = |i: &usize| sentence.terms[*i].pos() == Pos::Prefix;
                    let prefixes =
                        (last + 1..sentence.terms.len() - 1).take_while(is_prefix).count();
                    let longer = sentence.joined(first..last + 2 + prefixes);
                    candidate.longer.retain(|it| *it != longer);
                    candidate.longer.push(longer);
                }
                if candidate.terms.is_empty() {
                    candidate.terms.extend((first..=last).map(|i| sentence.term(i).to_owned()));
                }
                *candidate
                    .spellings
                    .entry(spelling(sentence, text, first..last + 1))
                    .or_default() += 1;
            } else if !has_key && !self.keys.iter().any(|key| key.starts_with(&joined)) {
                break;
            }
        }
        has_wanted
    }
}

/// The clauses that hold some text.
fn clauses_with<'a>(text: &'a str, part: &'a str) -> impl Iterator<Item = &'a str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let at = rest.find(part).filter(|_| !rest.is_empty())?;
        let start = rest[..at].rfind(['。', '、']).map_or(0, |mark| mark + '。'.len_utf8());
        let len = at - start + rest[at..].split_inclusive(['。', '、']).next()?.len();
        let clause;
        (clause, rest) = rest[start..].split_at(len);
        Some(clause)
    })
}

/// Most terms are turned away by one byte, which is quicker than comparing them.
fn opens(key: &str, term: &str) -> bool {
    key.as_bytes().get(term.len() - 1) == term.as_bytes().last() && key.starts_with(term)
}

/// Whether terms `i - 1` and `i` are nouns of one compound.
fn is_compound(sentence: &Sentence, i: usize) -> bool {
    let Some(pair) = sentence.terms.get(i.wrapping_sub(1)..i + 1) else { return false };
    pair.iter().all(|term| term.is_noun()) && matches!(sentence.gap_before(i), [] | ['・' | '-'])
}

/// Whether some terms are one word, a compound or a locution, and start and end as such.
fn may_stand_alone(sentence: &Sentence, terms: Range<usize>) -> bool {
    let (pos, last) = (|i: usize| sentence.terms[i].pos(), terms.end - 1);
    let is_bound = terms.start > 0
        && matches!(pos(terms.start - 1), Pos::Numeral | Pos::Prefix)
        && sentence.gap_before(terms.start).is_empty();
    // Edition 1 has a term for any two nouns with の between them. A verb follows a noun only in a
    // locution, after a particle.
    let has_grammar = (terms.start..last).any(|i| pos(i).is_grammar());
    let is_chance = has_grammar == pos(last).is_nominal() && !pos(terms.start).inflects();
    !matches!(pos(terms.start), Pos::Particle | Pos::Auxiliary | Pos::Suffix)
        && !matches!(pos(last), Pos::Particle | Pos::Auxiliary | Pos::Prefix)
        && (terms.len() == 1 || !is_bound && !is_chance)
}

/// Some terms as the text has them, but with the last in its dictionary form.
fn spelling(sentence: &Sentence, text: &str, terms: Range<usize>) -> String {
    let (bytes, last) = (sentence.range_byte(terms.clone()), terms.end - 1);
    let mut spelling = text[bytes.clone()].to_owned();
    if sentence.terms[last].pos().inflects() {
        spelling.truncate(sentence.range_byte(last..last + 1).start - bytes.start);
        sentence.push_term_form(last, TermForm::Dictionary, &mut spelling);
    }
    spelling.retain(|c| !c.is_control());
    spelling
}
