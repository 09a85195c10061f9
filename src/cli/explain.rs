//! `linky explain`.

use std::io::Write;

use anyhow::{Result, ensure};

use super::options::Analysis;
use super::picture::Explanation;
use crate::Edition;

/// Show why a text gets its tokens
#[derive(clap::Args)]
pub struct Args {
    /// The text
    text: String,
    /// Write an SVG image instead of text
    #[arg(long)]
    svg: bool,
    /// Wrap at this many columns
    #[arg(long, value_name = "COLUMNS", default_value_t = 100, conflicts_with = "svg")]
    width: usize,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: Args) -> Result<()> {
    let explanation = Explanation::new(&mut args.analysis.tokenizer(Edition::NEWEST)?, &args.text);
    ensure!(!explanation.is_empty(), "the text has no words to explain");
    let drawing = if args.svg { explanation.to_svg() } else { explanation.to_text(args.width) };
    Ok(std::io::stdout().write_all(drawing.as_bytes())?)
}
