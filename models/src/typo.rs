//! The query side's data. It shapes no index, so it stays out of the checksum of lib.rs's files.

/// The speller's counts of parts of speech and of slips, as JSON.
pub static COUNTS: &str = include_str!("../typo/counts.json");
/// An `fst` from common words and pairs of nouns to their frequency and part of speech.
pub static USAGE: &[u8] = include_bytes!("../typo/usage.fst");
/// Each kanji's four-corner code, stroke count and readings.
pub static KANJI: &str = include_str!("../typo/kanji.tsv");
/// Sorted lines of a common word and its related words, each after its credit in tenths.
pub static RELATED: &str = include_str!("../related.tsv");
