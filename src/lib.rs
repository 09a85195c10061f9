//! Japanese search for [tantivy](https://github.com/quickwit-oss/tantivy), with nothing to download
//! or configure. The tokenizer stacks compounds, idioms and names on the morphemes, and the query
//! parser forgives variant spellings and typos.
#![cfg_attr(feature = "query", doc = concat!("\n", include_str!("overview.md")))]
#![deny(missing_docs)]
#![forbid(unsafe_code)]

// Each module uses only those above it. tests/layout.rs holds them to that.

mod error;

mod memory;

mod edition;

mod text;

mod formats;

mod boundary;

mod lexicon;

mod lattice;

mod analysis;

mod overlay;

mod tokenizer;

mod learn;

#[cfg(feature = "query")]
mod picture;

#[cfg(feature = "query")]
mod phrase;

#[cfg(feature = "query")]
mod spelling;

#[cfg(feature = "query")]
#[cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]
mod fields;

#[cfg(feature = "query")]
mod query;

#[cfg(feature = "query")]
mod index;

#[cfg(all(feature = "query", not(target_family = "wasm")))]
pub mod opensearch;

#[cfg(all(feature = "files", not(target_family = "wasm")))]
pub mod files;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "train")]
#[doc(hidden)]
pub mod train;

pub use analysis::{Morpheme, TermForm};
pub use edition::Edition;
pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "query")]
pub use fields::{Date, Facets, FieldType, FieldValue, Fields, Filter, Sort};
pub use formats::{Encoding, UserWord};
#[cfg(feature = "query")]
pub use index::Freshness;
#[cfg(all(feature = "query", not(target_family = "wasm")))]
pub use index::easy::{
    Hit, LinkyIndex, SearchOptions, SearchRequest, SearchResults, document::Document,
};
#[cfg(all(feature = "query", not(target_family = "wasm")))]
pub use index::search_index::SearchIndex;
pub use learn::{Keyword, LinkyLearner};
pub use overlay::{LinkModel, TokenKind};
#[cfg(feature = "query")]
pub use query::{
    Completion, LinkyQuery, LinkyQueryParser, LinkySpeller, MatchMode, Snippet, Suggestion,
    WeightedTerm, Why,
};
pub use tokenizer::{
    LinkyToken, LinkyTokenStream, LinkyTokenizer, LinkyTokenizerBuilder, Settings,
};

/// Tests the README's code. Its links are to files, so overview.md takes its place in rustdoc.
#[cfg(all(doctest, feature = "query"))]
#[doc = include_str!("../README.md")]
struct Readme;
