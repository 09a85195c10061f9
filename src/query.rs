//! Turns what people type into a ranked search, in stages that hand each other plain data.
//!
//! | Stage | From | To |
//! |---|---|---|
//! | [`syntax`] | The input, and what [`signs`] finds in the index | A tree of pieces |
//! | [`parts`] | Pieces | A [`lattice`] of the typed words for each |
//! | [`rewrite`] | A lattice and the [`corpus`] | More edges: the other ways to write those words |
//! | [`clauses`] | The lattices, and the [`policy`] of what matches | A [`plan`], which names no scorer |
//! | [`ranking`] | The plan and the documents' statistics | What each edge may earn |
//! | [`score`] | The plan and its ranking | A tantivy query |
//! | [`highlight`] | The lattices, and a text | Byte ranges and snippets |
//!
//! [`reader`] runs them in turn. tests/layout.rs holds the order of their imports.

#[cfg(test)]
mod budget;
mod clauses;
mod complete;
pub mod corpus;
pub mod deadline;
mod fields;
pub mod filter;
pub mod graph;
mod highlight;
pub mod lattice;
mod parsed;
mod parser;
mod parts;
mod passage;
pub mod plan;
pub mod policy;
pub mod ranking;
mod reader;
mod relax;
pub mod rewrite;
pub mod score;
mod signs;
mod speller;
mod stock;
mod syntax;
mod terms;
mod user;
mod why;

pub use complete::Completion;
pub use highlight::Snippet;
pub use parsed::LinkyQuery;
pub use parser::LinkyQueryParser;
pub use plan::MatchMode;
pub use rewrite::typo::Suggestion;
pub use speller::LinkySpeller;
pub use terms::WeightedTerm;
pub use why::Why;
