//! The query side's data. It shapes no index, so it stays out of the checksum of lib.rs's files.

use crate::WordTable;

/// The speller's counts of parts of speech and of slips, as JSON.
pub static COUNTS: &str = include_str!("../typo/counts.json");
/// The weights of the evidence for a correction, as JSON.
pub static WEIGHTS: &str = include_str!("../typo/weights.json");
/// An `fst` from words and compounds to their frequency and part of speech.
pub static USAGE: &[u8] = include_bytes!("../typo/usage.fst");
/// An `fst` from strings of up to three katakana or letters to the number of words that hold them.
pub static TRIGRAMS: &[u8] = include_bytes!("../typo/trigrams.fst");
/// Each kanji's four-corner code, stroke count and readings.
pub static KANJI: &str = include_str!("../typo/kanji.tsv");
/// An `fst` from readings to their rows.
pub static READINGS: &[u8] = include_bytes!("../typo/readings.fst");
/// The words of each reading.
pub static READING_ROWS: &[u8] = include_bytes!("../typo/readings.bin");
/// Words with their other names.
pub static SYNONYMS: WordTable = word_table!("typo/synonyms.tsv");
/// The symbol of each unit, with its names. They count only after a number.
pub static UNITS: WordTable = word_table!("typo/units.tsv");
/// Common words with their related words, each after its credit in tenths.
pub static RELATED: WordTable = word_table!("related.tsv");
