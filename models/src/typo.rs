//! The speller's data. It shapes no index, so it stays out of the checksum of lib.rs's files.

/// The speller's counts of parts of speech and of slips, as JSON.
pub static COUNTS: &str = include_str!("../typo/counts.json");
/// An `fst` from common words and pairs of nouns to their frequency and part of speech.
pub static USAGE: &[u8] = include_bytes!("../typo/usage.fst");
/// Each kanji's four-corner code, stroke count and readings.
pub static KANJI: &str = include_str!("../typo/kanji.tsv");
