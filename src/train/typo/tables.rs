//! Counts what the speller knows of Japanese: `counts.json`, `usage.fst` and `trigrams.fst`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use foldhash::HashMap;

use super::corrected::{self, Part};
use super::general;
use super::readings::Readings;
use crate::analysis::{Analyzer, Sentence};
use crate::lexicon::Pos;
use crate::spelling::channel::ChannelCounts;
use crate::spelling::hmm::Counts;
use crate::spelling::likeness::Alphabet;
use crate::spelling::model::{EDGE, FORMAT, MAX_COMPOUND_WORDS, ModelCounts, RARE, Usage};
use crate::spelling::slip::Kind;
use crate::text::fold;
use crate::train::{read, write};

/// How often a word, and a pair of nouns, must be seen to be listed.
const MIN_WORD_COUNT: u32 = 3;
const MIN_PAIR_COUNT: u32 = 4;
/// The least probability of a dictionary's common words, and of its others.
pub const COMMON_WORD: f64 = 3e-7;
const LISTED_WORD: f64 = 4e-8;

/// Longer words of a dictionary are seldom one slip from another.
const MAX_KNOWN_CHARS: usize = 10;

struct TextCounts {
    transitions: Vec<Counts>,
    /// How often a term had each part of speech.
    words: HashMap<String, [u32; Pos::ALL.len()]>,
    pairs: HashMap<String, u32>,
}

impl TextCounts {
    fn add(&mut self, sentence: &Sentence) {
        let mut previous = Pos::Symbol;
        for pos in sentence.words.iter().map(|word| word.class.pos()) {
            self.transitions[previous as usize].0[pos as usize] += 1;
            previous = pos;
        }
        let is_noun = |i: usize| {
            sentence.terms[i].pos().is_nominal() && sentence.terms[i].pos() != Pos::Numeral
        };
        for (i, term) in sentence.terms.iter().enumerate() {
            if !sentence.term(i).starts_with(|c: char| c.is_ascii_digit()) {
                self.words.entry(sentence.term(i).to_owned()).or_default()[term.pos() as usize] +=
                    1;
            }
            if i > 0 && is_noun(i - 1) && is_noun(i) && sentence.gap_before(i).is_empty() {
                *self.pairs.entry(sentence.joined(i - 1..i + 1)).or_default() += 1;
            }
        }
    }

    fn total(&self) -> f64 {
        self.transitions.iter().flat_map(|row| &row.0).sum::<u64>() as f64
    }

    fn usage(mut self) -> BTreeMap<String, Usage> {
        let total = self.total();
        for (pair, count) in self.pairs.into_iter().filter(|&(_, count)| count >= MIN_PAIR_COUNT) {
            self.words.entry(pair).or_default()[Pos::Noun as usize] += count;
        }
        let entry = |(term, counts): (String, [u32; Pos::ALL.len()])| {
            let count: u32 = counts.iter().sum();
            let pos = Pos::ALL.into_iter().max_by_key(|&pos| counts[pos as usize])?;
            let usage = Usage { probability: f64::from(count) / total, pos };
            (count >= MIN_WORD_COUNT).then_some((term, usage))
        };
        self.words.into_iter().filter_map(entry).collect()
    }
}

fn is_in(word: &str, alphabet: Alphabet) -> bool {
    word.chars().all(|c| Alphabet::of(c) == alphabet)
}

/// Lists a dictionary's word or compound, unless the lexicon's entry says as much.
fn add_known(usage: &mut BTreeMap<String, Usage>, sentence: &Sentence, rank: &str) {
    let (terms, term) = (&sentence.terms, sentence.joined(0..sentence.terms.len()));
    let probability = match rank {
        "common" => COMMON_WORD,
        _ if matches!(&terms[..], [it] if !it.word.is_unknown()) => return,
        "word" => LISTED_WORD,
        _ if is_in(&term, Alphabet::Katakana) && (4..=8).contains(&term.chars().count()) => RARE,
        _ => return,
    };
    let is_short = term.chars().count() <= MAX_KNOWN_CHARS;
    if is_short
        && (1..=MAX_COMPOUND_WORDS).contains(&terms.len())
        && terms.iter().all(|it| it.pos().is_nominal())
    {
        let listed = usage.entry(term).or_insert(Usage { probability, pos: Pos::Noun });
        listed.probability = listed.probability.max(probability);
    }
}

fn count_trigrams<'a>(words: impl Iterator<Item = &'a String>) -> Result<fst::Map<Vec<u8>>> {
    let mut counts = BTreeMap::<String, u64>::new();
    let is_english = |word: &str| word.bytes().all(|byte| byte.is_ascii_lowercase());
    for word in words.filter(|word| is_in(word, Alphabet::Katakana) || is_english(word)) {
        let chars = Vec::from_iter([EDGE; 2].into_iter().chain(word.chars()).chain([EDGE]));
        for gram in (1..=3).flat_map(|length| chars.windows(length)) {
            *counts.entry(gram.iter().collect()).or_default() += 1;
        }
    }
    Ok(fst::Map::from_iter(counts.into_iter().filter(|&(_, count)| count > 1))?)
}

fn count_slips(data: &Path) -> Result<ChannelCounts> {
    let mut counts = ChannelCounts {
        errors: Counts(vec![0; 2]),
        kinds: std::array::from_fn(|_| Counts(vec![0; Kind::COUNT])),
    };
    for row in corrected::read(data)?.into_iter().filter(|row| row.part == Part::Training) {
        counts.errors.0[0] += row.words as u64 - u64::from(row.slip.is_some());
        if let Some(slip) = row.slip {
            counts.errors.0[1] += 1;
            counts.kinds[slip.row()].0[slip.kind as usize] += 1;
        }
    }
    Ok(counts)
}

pub fn learn(data: &Path, work: &Path) -> Result<()> {
    let mut text = TextCounts {
        transitions: vec![Counts(vec![0; Pos::ALL.len()]); Pos::ALL.len()],
        words: HashMap::default(),
        pairs: HashMap::default(),
    };
    let (mut analyzer, mut readings) = (Analyzer::default(), Readings::new());
    general::for_each_counted(data, |line| {
        analyzer.for_each(line, |sentence| {
            text.add(sentence);
            readings.count(sentence);
        });
    })?;
    let (transitions, total) = (text.transitions.clone(), text.total());
    let mut usage = text.usage();
    for line in read(&work.join("known-words.tsv"))?.lines() {
        let [word, reading, rank] = <[&str; 3]>::try_from(Vec::from_iter(line.split('\t')))
            .ok()
            .with_context(|| format!("known-words.tsv: expected three fields in {line:?}"))?;
        readings.add_known(&fold(word), reading, rank);
        if rank != "name" || reading.is_empty() {
            analyzer.for_each(word, |sentence| add_known(&mut usage, sentence, rank));
        }
    }
    let counts = ModelCounts { format: FORMAT, transitions, channel: count_slips(data)? };
    write("models/typo/counts.json", serde_json::to_string(&counts)? + "\n")?;
    write("models/typo/trigrams.fst", count_trigrams(usage.keys())?.as_fst().as_bytes())?;
    let encode = |Usage { probability, pos }| {
        (-probability.ln() * Usage::STEPS).round() as u64 * Pos::ALL.len() as u64 + pos as u64
    };
    let usage = fst::Map::from_iter(usage.into_iter().map(|(term, usage)| (term, encode(usage))))?;
    write("models/typo/usage.fst", usage.as_fst().as_bytes())?;
    readings.write(total)
}
