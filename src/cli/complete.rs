//! `linky complete`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use super::any_index;

/// List the index's words that start with what was typed, commonest first
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder, or its URL in an OpenSearch cluster
    #[arg(value_name = "INDEX")]
    dir: PathBuf,
    /// The start of a word or of its reading: 東, とうき, touk
    #[arg(allow_hyphen_values = true)]
    prefix: String,
    /// The most words to list
    #[arg(long, value_name = "N", default_value_t = 10)]
    limit: usize,
    /// Follow each with a tab and about how many documents have it
    #[arg(long)]
    counts: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut out = std::io::stdout().lock();
    for completion in any_index::open(&args.dir)?.complete(&args.prefix, args.limit)? {
        match args.counts {
            true => writeln!(out, "{}\t{}", completion.text, completion.documents)?,
            false => writeln!(out, "{}", completion.text)?,
        }
    }
    Ok(())
}
