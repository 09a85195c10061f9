//! The embedded models of `tantivy-linky`.
//!
//! The layouts are private to that crate, which depends on exactly this version. NOTICE.md names
//! the sources.

#![no_std]
#![deny(missing_docs)]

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
