//! `linky complete`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use super::any_index;
use crate::Filter;

/// List the index's words that start with what was typed, commonest first
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder, or its URL in an OpenSearch cluster
    #[arg(value_name = "INDEX")]
    dir: PathBuf,
    /// The start of a word or of its reading: 東, とうき, touk
    #[arg(allow_hyphen_values = true)]
    prefix: String,
    /// Only the words of the documents whose fields pass this (repeatable)
    #[arg(long, value_name = "QUERY", allow_hyphen_values = true)]
    filter: Vec<String>,
    /// The most words to list
    #[arg(long, value_name = "N", default_value_t = 10)]
    limit: usize,
    /// Follow each with a tab and about how many documents have it
    #[arg(long)]
    counts: bool,
}

pub fn run(args: Args) -> Result<()> {
    let (index, mut out) = (any_index::open(&args.dir)?, std::io::stdout().lock());
    let filters = args.filter.iter().map(|text| text.parse()).collect::<Result<Vec<_>, _>>()?;
    let completions = match filters.is_empty() {
        true => index.complete(&args.prefix, args.limit)?,
        false => index.complete_within(&args.prefix, args.limit, &Filter::all(filters))?,
    };
    for completion in completions {
        match args.counts {
            true => writeln!(out, "{}\t{}", completion.text, completion.documents)?,
            false => writeln!(out, "{}", completion.text)?,
        }
    }
    Ok(())
}
