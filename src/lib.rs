#![cfg_attr(feature = "query", doc = include_str!("../README.md"))]
#![cfg_attr(not(feature = "query"), doc = "A Japanese tokenizer for tantivy.")]
#![deny(missing_docs)]
#![forbid(unsafe_code)]

mod analysis;
mod boundary;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod files;
#[cfg(feature = "query")]
mod index;
mod lattice;
mod lexicon;
mod memory;
mod overlay;
#[cfg(feature = "query")]
mod query;
mod text;
mod tokenizer;
#[cfg(feature = "train")]
#[doc(hidden)]
pub mod train;
mod user;

pub use analysis::{Morpheme, TermForm};
pub use error::{Error, Result};
pub use files::Encoding;
#[cfg(feature = "query")]
pub use index::Freshness;
pub use overlay::{Keyword, LinkModel, LinkyLearner, TokenKind};
#[cfg(feature = "query")]
pub use query::{LinkyQuery, LinkyQueryParser, MatchMode, Snippet, Suggestion, WeightedTerm};
pub use tokenizer::{
    LinkyToken, LinkyTokenStream, LinkyTokenizer, LinkyTokenizerBuilder, Settings,
};
pub use user::UserWord;
