//! The rewriters, each of which adds the edges of one source to a lattice.
//!
//! A rewriter knows no match mode and no weight, and never runs a search. It first asks a cheap
//! question, such as whether there is a digit, so that a plain keyword pays for little.

pub mod completion;
mod context;
mod numbers;
mod pieces;
pub mod reading;
mod related;
mod segmentation;
mod sequences;
pub mod synonyms;
pub mod typo;
mod variants;
pub mod wildcard;
pub mod writing;

use super::lattice::{Edges, Lattice};
use crate::Result;
use crate::phrase::Phrase;
pub use context::Context;

pub type Rewriter = fn(&Phrase, &mut Context, &mut Edges) -> Result<()>;

/// What holds even in a quotation.
pub const LITERAL: &[Rewriter] = &[segmentation::rewrite, pieces::rewrite];
/// Other ways to write the very same words.
pub const WRITTEN: &[Rewriter] = &[variants::rewrite, numbers::rewrite];
/// Other words that are likely to be meant.
pub const MEANT: &[Rewriter] = &[reading::rewrite, synonyms::rewrite];
pub const UNFINISHED: &[Rewriter] = &[completion::rewrite];
pub const WILDCARD: &[Rewriter] = &[wildcard::rewrite];
/// What says only a part of the same.
pub const RELATED: &[Rewriter] = &[related::rewrite];

pub fn apply(rewriters: &[Rewriter], lattice: &mut Lattice, context: &mut Context) -> Result<()> {
    rewriters.iter().try_for_each(|rewrite| rewrite(&lattice.phrase, context, &mut lattice.edges))
}
