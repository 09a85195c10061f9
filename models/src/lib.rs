//! The embedded models of `tantivy-linky`.
//!
//! The layouts are private to that crate, which depends on exactly this version. NOTICE.md names
//! the sources.

#![no_std]
#![deny(missing_docs)]

mod slots;
#[macro_use]
mod tables;
pub mod typo;
pub mod written;

pub use tables::{WordTable, link, link_slot};

/// A checksum of all the data, for the fingerprint of an analysis.
pub const CHECKSUM: &str = env!("DATA_CHECKSUM");

#[repr(align(64))]
struct CacheAligned<T: ?Sized>(T);

/// The weights of the maximum-entropy boundary model.
pub static BOUNDARY: &[u8] = &CacheAligned(*include_bytes!("../boundary.bin")).0;
/// The cost of each pair of neighbouring word classes.
pub static CONNECTIONS: &[u8] = &CacheAligned(*include_bytes!("../connections.bin")).0;
/// Whether a bunsetsu starts between each pair of word classes.
pub static BUNSETSU: &[u8] = include_bytes!("../bunsetsu.bin");
/// The mutual information of character d-bigrams.
pub static LINKS: &[u8] = include_bytes!("../links.bin");
/// The built-in linky strings.
pub static STRINGS: &[u8] = include_bytes!("../strings.bin");
/// The terms of the fixed locutions, one a line.
pub static LOCUTIONS: &str = include_str!("../locutions.txt");
/// Their spellings and inflections.
pub static LOCUTION_SPELLINGS: &[u8] = include_bytes!("../locutions.bin");
/// The rules that merge words into names.
pub static NAMES: &str = include_str!("../names.txt");
