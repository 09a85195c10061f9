//! Reads `typos/corrections.jsonl`: sentences before and after a contributor corrected them.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::analysis::Analyzer;
use crate::lexicon::Pos;
use crate::spelling::likeness::Alphabet;
use crate::spelling::slip::{Kind, Slip};
use crate::text::fold;

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Part {
    Training,
    HeldOut,
}

impl Part {
    /// The side on which a text always falls.
    pub fn of(text: &str) -> Part {
        let is_even = crc32fast::hash(text.as_bytes()).is_multiple_of(2);
        if is_even { Part::Training } else { Part::HeldOut }
    }
}

#[derive(Deserialize)]
struct Line {
    wrong: String,
    right: String,
}

pub struct Example {
    pub part: Part,
    /// The corrected sentence, folded.
    pub right: String,
    /// How many content words it has.
    pub words: usize,
    /// `None` for a rewording, and for a slip outside the content words.
    pub slip: Option<Slip>,
    /// The compound, or else the word, that holds the slip: as typed, and as meant.
    pub query: (String, String),
}

/// The searchable words of a folded text: their characters, parts of speech and readings.
fn words(analyzer: &mut Analyzer, text: &str) -> Vec<(Range<usize>, Pos, String)> {
    let (mut words, mut start) = (Vec::new(), 0);
    analyzer.for_each(text, |sentence| {
        for (i, term) in sentence.terms.iter().enumerate() {
            let (span, mut reading) = (sentence.range_char(i..i + 1), String::new());
            term.word.record.push_reading(sentence.surface(i..i + 1), &mut reading);
            words.push((start + span.start..start + span.end, term.pos(), reading));
        }
        start += sentence.text.chars.len();
    });
    words
}

fn is_content(pos: Pos) -> bool {
    pos.is_nominal() && pos != Pos::Numeral
        || matches!(pos, Pos::Verb | Pos::Adjective | Pos::Adverb)
}

fn row(analyzer: &mut Analyzer, line: &Line) -> Example {
    let (wrong, right) = (fold(&line.wrong), fold(&line.right));
    let (typed, meant): (Vec<char>, Vec<char>) = (wrong.chars().collect(), right.chars().collect());
    let (typed_words, words) = (words(analyzer, &wrong), words(analyzer, &right));
    let reading = |words: &[(Range<usize>, Pos, String)]| -> String {
        words.iter().map(|word| word.2.as_str()).collect()
    };
    let slip = Slip::between(&typed, &meant).or_else(|| {
        let slip = Slip::of_conversion(&typed, &meant);
        let is_kanji =
            meant[slip.meant.clone()].iter().all(|&c| Alphabet::of(c) == Alphabet::Kanji);
        (is_kanji && !slip.meant.is_empty() && reading(&typed_words) == reading(&words))
            .then_some(slip)
    });
    let located = slip.and_then(|slip| {
        // An extra character belongs to a word only if it stands inside, and a dropped one only
        // if it is not the whole word.
        let at = words.iter().position(|(span, ..)| span.contains(&slip.meant.start))?;
        let (span, pos, _) = &words[at];
        let is_whole = match slip.kind {
            Kind::Extra => span.start == slip.meant.start,
            kind => kind == Kind::Dropped && span.len() == 1,
        };
        let touch = |i: usize| {
            words[i].0.end == words[i + 1].0.start
                && words[i].1.is_nominal()
                && words[i + 1].1.is_nominal()
        };
        let first = (0..at).rev().take_while(|&i| touch(i)).last().unwrap_or(at);
        let last = (at..words.len() - 1).take_while(|&i| touch(i)).last().map_or(at, |i| i + 1);
        let run = words[first].0.start..words[last].0.end.max(slip.meant.end);
        let as_typed = run.start..run.end + typed.len() - meant.len();
        (is_content(*pos) && !is_whole)
            .then(|| (slip, (String::from_iter(&typed[as_typed]), String::from_iter(&meant[run]))))
    });
    let (slip, query) = located.unzip();
    // Rows that make the same mistake stay on one side.
    let query: (String, String) = query.unwrap_or_default();
    let key = if slip.is_some() { &query.0 } else { &right };
    Example {
        part: Part::of(key),
        words: words.iter().filter(|word| is_content(word.1)).count(),
        right,
        slip,
        query,
    }
}

pub fn read(data: &Path) -> Result<Vec<Example>> {
    let text = crate::train::read(&data.join("typos/corrections.jsonl"))?;
    let mut analyzer = Analyzer::default();
    let slips = real_slips(data)?;
    let example = |line| {
        let line: Line = serde_json::from_str(line)?;
        let mut example = row(&mut analyzer, &line);
        // Both files draw on the same manuals, and the other is for evaluation alone.
        if slips
            .iter()
            .any(|[_, typed, _]| line.wrong.contains(typed) && !line.right.contains(typed))
        {
            example.part = Part::HeldOut;
        }
        Ok(example)
    };
    text.lines().map(example).collect()
}

/// The rows of `typos/real-slips.tsv`: a kind, what was typed, and what was meant.
pub fn real_slips(data: &Path) -> Result<Vec<[String; 3]>> {
    let row = |line: &str| {
        let cells = Vec::from_iter(line.split('\t').map(str::to_owned));
        cells.try_into().ok().with_context(|| format!("real-slips.tsv: bad row {line:?}"))
    };
    crate::train::read(&data.join("typos/real-slips.tsv"))?.lines().skip(1).map(row).collect()
}
