//! The embedded models of `tantivy-linky`.
