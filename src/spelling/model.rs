//! What the speller knows of Japanese before it sees an index.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::channel::{Channel, ChannelCounts};
use super::hmm::{Counts, predictive};
use super::likeness::Alphabet;
use super::trellis::{Candidate, Trellis};
use crate::lexicon::Pos;
use crate::phrase::{Phrase, TypedWord};
use crate::text::to_katakana;

/// The version of `models/typo/`.
pub const FORMAT: u32 = 2;
/// The probability in general text of a word that exists, but is too rare for the usage table.
pub const RARE: f64 = 1e-8;
/// The share of general text that unknown words of one alphabet have.
const UNKNOWN: f64 = 2e-3;
/// The most words of a compound that the usage table lists.
pub const MAX_COMPOUND_WORDS: usize = 4;
/// Stands twice before a word, and once after it, in the table of trigrams.
pub const EDGE: char = ' ';
/// How many trigrams the estimate from bigrams counts as, and so on.
const SHORTER_GRAMS: f64 = 8.0;

/// The stored counts, `models/typo/counts.json`.
#[derive(Debug, Deserialize, Serialize)]
pub struct ModelCounts {
    pub format: u32,
    /// For each [`Pos`], those that follow it. Sentences start after [`Pos::Symbol`].
    pub transitions: Vec<Counts>,
    pub channel: ChannelCounts,
}

/// How a word or a compound is used in general text: a value of `models/typo/usage.fst`.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub probability: f64,
    /// Its commonest part of speech.
    pub pos: Pos,
}

impl Usage {
    /// Probabilities are rounded to this many steps for each factor of e.
    pub const STEPS: f64 = 3.0;

    fn decode(value: u64) -> Self {
        let (cost, pos) = (value as usize / Pos::ALL.len(), value as usize % Pos::ALL.len());
        Self { probability: (-(cost as f64) / Self::STEPS).exp(), pos: Pos::ALL[pos] }
    }
}

pub struct Model {
    /// p(column | row), by [`Pos`].
    transitions: Vec<Vec<f64>>,
    /// The share of all words that each [`Pos`] has.
    shares: Vec<f64>,
    pub channel: Channel,
    pub usage: fst::Map<&'static [u8]>,
    /// How many words in katakana or Latin letters hold each string of up to three characters.
    trigrams: fst::Map<&'static [u8]>,
}

/// Read when the first query needs it.
pub static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let counts: ModelCounts = serde_json::from_str(tantivy_linky_models::typo::COUNTS)
        .expect("the embedded counts are JSON");
    assert_eq!(counts.format, FORMAT, "the models crate is pinned to this version");
    let totals = counts.transitions.iter().map(|row| row.0.iter().sum()).collect();
    let open = |bytes| fst::Map::new(bytes).expect("the embedded tables are fsts");
    Model {
        transitions: counts.transitions.iter().map(Counts::estimates).collect(),
        shares: Counts(totals).estimates(),
        channel: Channel::new(&counts.channel),
        usage: open(tantivy_linky_models::typo::USAGE),
        trigrams: open(tantivy_linky_models::typo::TRIGRAMS),
    }
});

impl Model {
    /// `None` for a term that neither general text nor a dictionary has.
    pub fn usage(&self, term: &str) -> Option<Usage> {
        self.usage.get(term).map(Usage::decode)
    }

    /// The terms of general text that have one character between `start` and `end`.
    pub fn between(&self, start: &str, end: &str) -> Vec<String> {
        let fst = self.usage.as_fst();
        let follow = |node, text: &str| {
            text.bytes().try_fold(node, |node: fst::raw::Node, byte| {
                Some(fst.node(node.transition_addr(node.find_input(byte)?)))
            })
        };
        // Each node comes with the bytes of the free character so far.
        let mut open = Vec::from_iter(follow(fst.root(), start).map(|node| (node, [0; 4], 0)));
        let mut found = Vec::new();
        while let Some((node, mut bytes, length)) = open.pop() {
            for step in node.transitions() {
                bytes[length] = step.inp;
                let next = fst.node(step.addr);
                if length + 1 < bytes[0].leading_ones() as usize {
                    open.push((next, bytes, length + 1));
                } else if follow(next, end).is_some_and(|node| node.is_final()) {
                    found.push([start, &String::from_utf8_lossy(&bytes[..=length]), end].concat());
                }
            }
        }
        found
    }

    /// The probability that a new word is spelled so.
    pub fn spelling(&self, word: &str) -> f64 {
        let count = |gram: &[char]| self.trigrams.get(String::from_iter(gram)).unwrap_or(0) as f64;
        let chars = [EDGE; 2].into_iter().chain(word.chars().map(to_katakana)).chain([EDGE]);
        let next = |gram: &[char]| match Alphabet::of(gram[2]) {
            // Kanji are not equally common, which halves the choice.
            Alphabet::Kanji => 2.0 / Alphabet::Kanji.size() as f64,
            alphabet => (0..2).rev().fold(0.5 / alphabet.size() as f64, |shorter, from| {
                let (seen, total) = (count(&gram[from..]), count(&gram[from..2]));
                predictive(seen, total.max(seen), SHORTER_GRAMS * shorter, SHORTER_GRAMS)
            }),
        };
        Vec::from_iter(chars).windows(3).map(next).product()
    }

    /// The probability of a word in general text. Any string may be a word that is simply new.
    pub fn emission(&self, word: &TypedWord) -> f64 {
        match self.usage(&word.term) {
            Some(usage) => usage.probability,
            None if word.term.starts_with(|c: char| c.is_ascii_digit()) => UNKNOWN,
            None if word.is_unknown => (UNKNOWN * self.spelling(&word.term)).min(RARE),
            None => RARE,
        }
    }

    /// Minus the logarithm of the probability of some words, each on its own.
    pub fn cost(&self, words: &[TypedWord]) -> f32 {
        words.iter().map(|word| -self.emission(word).ln() as f32).sum()
    }

    /// The logarithm of a phrase's probability in general text, summed over the ways to group its
    /// words into compounds. The words `vouched` for are known to exist.
    pub fn sense(&self, phrase: &Phrase, vouched: std::ops::Range<usize>) -> f64 {
        let (length, mut candidates) = (phrase.words.len(), Vec::new());
        let mut add = |span, pos: Pos, probability: f64| {
            let tag = pos as usize;
            candidates.push(Candidate { span, tag, weight: probability / self.shares[tag] });
        };
        for (i, word) in phrase.words.iter().enumerate() {
            let floor = if vouched.contains(&i) { RARE } else { 0.0 };
            add(i..i + 1, word.class.pos(), self.emission(word).max(floor));
            for end in i + 2..=length.min(i + MAX_COMPOUND_WORDS) {
                if let Some(Usage { probability, pos }) = self.usage(&phrase.joined(i..end)) {
                    add(i..end, pos, probability);
                }
            }
        }
        let initial = &self.transitions[Pos::Symbol as usize];
        let trellis =
            Trellis { initial, transitions: &self.transitions, candidates: &candidates, length };
        trellis.probability().max(f64::MIN_POSITIVE).ln()
    }
}
