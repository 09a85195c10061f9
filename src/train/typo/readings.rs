//! Lists the lexicon's words by their readings: `readings.fst` and `readings.bin`.

use std::collections::BTreeMap;

use anyhow::Result;
use foldhash::HashMap;
use fst::Streamer;

use crate::Edition;
use crate::analysis::Sentence;
use crate::lexicon::{self, Entries, Pos, Record};
use crate::spelling::likeness::{Alphabet, readings_of};
use crate::spelling::model::Usage;
use crate::spelling::readings::{COUNT_BITS, Row, SHARE_STEPS};
use crate::spelling::sounds::code;
use crate::train::write;

/// What a reading that the text lacks counts as: one of the lexicon, another of a dictionary's, and
/// one that a kanji has only in compounds.
const LISTED: f64 = 0.3;
const OTHER: f64 = 0.15;
const IN_COMPOUNDS: f64 = 0.02;
/// The share of a word's uses that a second common reading is taken to have.
const COMMON_SHARE: f64 = 0.2;

/// How often a term has a reading, and with which part of speech most often.
struct Tally {
    count: f64,
    /// How much of the count is in the dictionary form.
    uninflected: f64,
    pos: Pos,
    /// By how many votes `pos` leads, in Boyer and Moore's majority vote.
    lead: u32,
}

pub struct Readings {
    counts: HashMap<(Vec<u8>, &'static str), Tally>,
    records: HashMap<&'static str, Record>,
    uses: HashMap<&'static str, f64>,
}

fn has_kanji(chars: &[char]) -> bool {
    chars.iter().any(|&c| Alphabet::of(c) == Alphabet::Kanji)
}

fn is_dictionary_form(record: Record, pos: Pos, surface: &[char]) -> bool {
    let mut form = String::new();
    record.push_dictionary_form(surface, &mut form);
    !pos.inflects() || form.chars().eq(surface.iter().copied())
}

impl Readings {
    /// Starts with the lexicon's words in their uninflected forms.
    pub fn new() -> Readings {
        let (counts, records, uses) = Default::default();
        let (mut all, mut stream) =
            (Readings { counts, records, uses }, lexicon::surfaces().stream());
        while let Some((key, entries)) = stream.next() {
            let spelled = String::from_utf8_lossy(key);
            let surface = Vec::from_iter(spelled.chars());
            for entry in Entries(entries.value() as u32).iter() {
                let (term, pos, mut reading) =
                    (entry.record.term(), entry.class.pos(), String::new());
                all.records.entry(term).or_insert(entry.record);
                entry.record.push_reading(&surface, &mut reading);
                let is_japanese = surface.iter().all(|&c| !c.is_ascii());
                // A row must hold for both editions.
                if entry.record.term_in(Edition::NEWEST, &surface) != term {
                    continue;
                }
                if is_japanese && pos != Pos::Sign && (pos.is_nominal() || term == spelled) {
                    all.raise(&reading, term, pos, LISTED, true);
                }
                if let ([kanji], Pos::Noun | Pos::Suffix) = (&surface[..], pos) {
                    readings_of(*kanji).for_each(|it| all.raise(it, term, pos, IN_COMPOUNDS, true));
                }
            }
        }
        all
    }

    fn entry(&mut self, reading: &str, term: &'static str, pos: Pos) -> Option<&mut Tally> {
        let codes: Vec<u8> = reading.chars().map(code).collect::<Option<_>>()?;
        let new = Tally { count: 0.0, uninflected: 0.0, pos, lead: 0 };
        (!codes.is_empty()).then(|| self.counts.entry((codes, term)).or_insert(new))
    }

    fn raise(&mut self, reading: &str, term: &'static str, pos: Pos, least: f64, is_whole: bool) {
        if let Some(Tally { count, uninflected, .. }) = self.entry(reading, term, pos) {
            *count = count.max(least);
            *uninflected = uninflected.max(if is_whole { least } else { 0.0 });
        }
    }

    pub fn count(&mut self, sentence: &Sentence) {
        for (i, term) in sentence.terms.iter().enumerate() {
            let (surface, mut reading) = (sentence.surface(i..i + 1), String::new());
            let record = term.word.record;
            if record.is_listed() && record.term_in(Edition::NEWEST, surface) != record.term() {
                continue;
            }
            let listed = self.records.get_key_value(sentence.term(i)).map(|(&text, _)| text);
            if let Some(text) = listed.filter(|_| !surface[0].is_ascii() && term.pos() != Pos::Sign)
            {
                term.word.record.push_reading(surface, &mut reading);
                *self.uses.entry(text).or_default() += 1.0;
                let is_whole = is_dictionary_form(record, term.pos(), surface);
                if let Some(tally) = self.entry(&reading, text, term.pos()) {
                    let Tally { count, uninflected, pos, lead } = tally;
                    *pos = if *lead == 0 { term.pos() } else { *pos };
                    *lead = if *pos == term.pos() { *lead + 1 } else { *lead - 1 };
                    *count += 1.0;
                    *uninflected += f64::from(is_whole);
                }
            }
        }
    }

    /// Adds a dictionary's reading, since the lexicon keeps only one for each part of speech.
    pub fn add_known(&mut self, word: &str, reading: &str, rank: &str) {
        let surface = Vec::from_iter(word.chars());
        for entry in lexicon::get(&surface).iter().filter(|_| has_kanji(&surface)) {
            let (term, pos) = (entry.record.term(), entry.class.pos());
            let uses = self.uses.get(term).copied().unwrap_or_default();
            let least = match rank {
                "common" => OTHER.max(COMMON_SHARE * uses),
                "word" => OTHER,
                _ if uses > 0.0 && pos == Pos::ProperNoun && surface.len() > 1 => OTHER,
                _ => continue,
            };
            self.raise(reading, term, pos, least, is_dictionary_form(entry.record, pos, &surface));
        }
    }

    /// `total` is the number of words that were counted.
    pub fn write(self, total: f64) -> Result<()> {
        let mut by_reading = BTreeMap::<Vec<u8>, Vec<Row>>::new();
        // In thousandths, so that the sums do not depend on their order.
        let (mut sums, units) = (HashMap::<&str, [u64; 2]>::default(), |it| (it * 1e3_f64) as u64);
        for ((_, term), tally) in &self.counts {
            let [all, whole] = sums.entry(term).or_default();
            (*all, *whole) = (*all + units(tally.count), *whole + units(tally.uninflected));
        }
        for ((reading, term), Tally { count, uninflected, pos, .. }) in self.counts {
            let steps =
                |part, sum: u64| (units(part) as f32 / sum as f32 * SHARE_STEPS).round() as i8;
            let share = match sums[term] {
                [_, whole] if uninflected > 0.0 => steps(uninflected, whole),
                [all, _] => -steps(count, all).max(1),
            };
            let [a, b, c, d] = self.records[term].0.to_le_bytes();
            let cost = (-(count / total).ln() * Usage::STEPS).round() as u8;
            by_reading.entry(reading).or_default().push([a, b, c, d, cost, pos as u8, share as u8]);
        }
        let (mut fst, mut rows) = (fst::MapBuilder::memory(), Vec::new());
        for (reading, mut own) in by_reading {
            own.sort_unstable_by_key(|&row| (row[4], row));
            own.truncate((1 << COUNT_BITS) - 1);
            fst.insert(reading, (rows.len() << COUNT_BITS | own.len()) as u64)?;
            rows.append(&mut own);
        }
        write("models/typo/readings.fst", fst.into_inner()?)?;
        write("models/typo/readings.bin", rows.as_flattened())
    }
}
