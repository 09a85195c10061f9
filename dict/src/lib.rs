//! The embedded lexicon of `tantivy-linky`.
