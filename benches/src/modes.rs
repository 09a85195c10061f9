//! The measurements. Each prints one table.

pub mod footprint;
pub mod index;
pub mod outside;
pub mod query;
pub mod rank;
pub mod speed;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use crate::engine::Name;
use crate::input;

/// What to measure on, and how often.
#[derive(clap::Args)]
pub struct Options {
    /// UTF-8 text with one document a line, or a .jsonl file with `text` and an optional `title`
    pub file: PathBuf,
    /// Lines of `id<TAB>query`, for the query and short modes
    #[arg(long, value_name = "FILE")]
    pub queries: Option<PathBuf>,
    /// Read this many megabytes of FILE
    #[arg(long, default_value = "12")]
    pub max_mb: NonZeroUsize,
    /// Rounds to take the median of
    #[arg(long, default_value = "9")]
    pub rounds: NonZeroUsize,
    /// Tokenizers for the tokenize, short and threads modes [default: all]
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    only: Vec<Name>,
}

impl Options {
    pub fn texts(&self) -> Result<Vec<String>> {
        input::texts(&self.file, self.max_mb.get().saturating_mul(1_000_000))
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        let all = Name::value_variants().iter().copied();
        all.filter(|name| self.only.is_empty() || self.only.contains(name))
    }
}
