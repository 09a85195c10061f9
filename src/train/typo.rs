//! Counts what the speller's models hold: `models/typo/counts.json` and `usage.fst`.

mod corrected;
pub mod evaluate;

use std::path::Path;

use anyhow::Result;
use foldhash::HashMap;

use super::{read, write};
use crate::analysis::{Analyzer, Sentence};
use crate::lexicon::Pos;
use crate::spelling::channel::ChannelCounts;
use crate::spelling::hmm::Counts;
use crate::spelling::model::{FORMAT, ModelCounts, Usage};
use crate::spelling::slip::Kind;
use corrected::Part;

/// The raw corpora that stand for general text, and how many megabytes of each.
const CORPORA: [(&str, usize); 7] = [
    ("wikipedia-general", 9),
    ("wikinews", 8),
    ("wikipedia-kyoto", 8),
    ("chat", 10),
    ("mdn", 4),
    ("laws", 2),
    ("aozora", 4),
];
/// How often a word, and a pair of nouns, must be seen to be listed.
const MIN_WORD_COUNT: u32 = 3;
const MIN_PAIR_COUNT: u32 = 6;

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

    fn usage(mut self) -> Result<fst::Map<Vec<u8>>> {
        let total: u64 = self.transitions.iter().flat_map(|row| &row.0).sum();
        for (pair, count) in self.pairs.into_iter().filter(|&(_, count)| count >= MIN_PAIR_COUNT) {
            self.words.entry(pair).or_default()[Pos::Noun as usize] += count;
        }
        let entry = |(term, counts): (String, [u32; Pos::ALL.len()])| {
            let count: u32 = counts.iter().sum();
            let pos = Pos::ALL.into_iter().max_by_key(|&pos| counts[pos as usize])?;
            let usage = Usage { probability: f64::from(count) / total as f64, pos };
            (count >= MIN_WORD_COUNT).then(|| (term, encode(usage)))
        };
        let mut entries: Vec<_> = self.words.into_iter().filter_map(entry).collect();
        entries.sort_unstable();
        Ok(fst::Map::from_iter(entries)?)
    }
}

fn count_slips(data: &Path) -> Result<ChannelCounts> {
    let mut counts = ChannelCounts {
        errors: Counts(vec![0; 2]),
        kinds: std::array::from_fn(|_| Counts(vec![0; Kind::Homophone as usize + 1])),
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

/// Reads the corpora in `data`, and writes models/typo/.
pub fn train(data: &Path) -> Result<()> {
    let mut text = TextCounts {
        transitions: vec![Counts(vec![0; Pos::ALL.len()]); Pos::ALL.len()],
        words: HashMap::default(),
        pairs: HashMap::default(),
    };
    let mut analyzer = Analyzer::default();
    for (name, megabytes) in CORPORA {
        let corpus = read(&data.join(format!("raw/{name}.txt.xz")))?;
        for line in corpus.lines().step_by((corpus.len() / (megabytes << 20)).max(1)) {
            analyzer.for_each(line, |sentence| text.add(sentence));
        }
    }
    let counts = ModelCounts {
        format: FORMAT,
        transitions: text.transitions.clone(),
        channel: count_slips(data)?,
    };
    write("models/typo/counts.json", serde_json::to_string(&counts)? + "\n")?;
    write("models/typo/usage.fst", text.usage()?.as_fst().as_bytes())
}

/// A value of the usage table.
fn encode(Usage { probability, pos }: Usage) -> u64 {
    (-probability.ln() * Usage::STEPS).round() as u64 * Pos::ALL.len() as u64 + pos as u64
}
