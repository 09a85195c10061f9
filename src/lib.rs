//! Japanese search for tantivy.

#![deny(missing_docs)]
#![forbid(unsafe_code)]

mod analysis;
mod boundary;
mod error;
mod lattice;
mod lexicon;
mod overlay;
mod table;
mod text;
mod tokenizer;
#[cfg(feature = "train")]
#[doc(hidden)]
pub mod train;

pub use analysis::Morpheme;
pub use error::{Error, Result};
pub use overlay::TokenKind;
pub use tokenizer::{LinkyToken, LinkyTokenStream, LinkyTokenizer, LinkyTokenizerBuilder};
