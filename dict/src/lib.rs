//! The embedded lexicon of `tantivy-linky`.
//!
//! The layouts are private to that crate, which depends on exactly this version. NOTICE.md names
//! the sources.

#![no_std]
#![deny(missing_docs)]

/// A checksum of all the data, for the fingerprint of an analysis.
pub const CHECKSUM: &str = env!("DATA_CHECKSUM");

#[repr(align(64))]
struct CacheAligned<T: ?Sized>(T);

/// An `fst` from folded surfaces to their entries.
pub static SURFACES: &[u8] = include_bytes!("../surfaces.fst");
/// A hash table of the commonest surfaces.
pub static COMMON: &[u8] = &CacheAligned(*include_bytes!("../common.bin")).0;
/// Each entry's class, cost and record.
pub static ENTRIES: &[u8] = &CacheAligned(*include_bytes!("../entries.bin")).0;
/// Normalised forms, dictionary forms and readings.
pub static RECORDS: &str = include_str!("../records.dat");
/// The entries of unknown words, by script and length.
pub static UNKNOWN: &[u8] = include_bytes!("../unknown.bin");
/// Each class's part of speech.
pub static CLASSES: &[u8] = include_bytes!("../classes.bin");
/// An `fst` from readings to the entries of common words written with kanji.
pub static READINGS: &[u8] = include_bytes!("../readings.fst");
/// Old and variant kanji, in order, each with its standard form.
pub const VARIANTS: &[(char, char)] = &include!("../variants.in");
