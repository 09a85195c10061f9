//! Japanese search for tantivy.
