//! Turns what people type into a ranked search, in stages that hand each other plain data.
//!
//! | Stage | From | To |
//! |---|---|---|
//! | [`syntax`] | The input, and what [`signs`] finds in the index | A tree of pieces |
//! | [`parts`] | Pieces | Analysed phrases |
//! | [`guesses`] | A phrase and the index | What else it may mean |
//! | [`expansion`] | A phrase and those guesses | What matches it, and what ranks it |
//! | [`clauses`] | All the expansions | A [`plan`], which names no scorer |
//! | [`score`] | The plan | A tantivy query |
//! | [`highlight`] | What matches, and a text | Byte ranges and snippets |
//!
//! [`parser`] runs them in turn. tests/layout.rs holds the order of their imports.

mod clauses;
mod complete;
#[cfg_attr(target_family = "wasm", allow(dead_code))]
pub mod corpus;
mod expansion;
mod fields;
mod guesses;
mod highlight;
mod parsed;
mod parser;
mod parts;
pub mod plan;
pub mod score;
mod signs;
mod speller;
mod stock;
mod syntax;
mod user;

pub use complete::Completion;
pub use highlight::Snippet;
pub use parsed::LinkyQuery;
pub use parser::LinkyQueryParser;
#[cfg(not(target_family = "wasm"))]
pub use plan::Bm25;
pub use plan::{MatchMode, WeightedTerm};
pub use speller::LinkySpeller;
