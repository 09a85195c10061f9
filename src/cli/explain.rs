//! `linky explain`.

use std::io::Write;

use anyhow::{Result, ensure};

use super::options::Analysis;
use crate::Edition;
use crate::picture::Explanation;

/// Show why a text gets its tokens
#[derive(clap::Args)]
pub struct Args {
    /// The text
    text: String,
    /// Write an SVG image instead of text
    #[arg(long)]
    svg: bool,
    /// Wrap at this many columns [default: the terminal's width]
    #[arg(long, value_name = "COLUMNS", conflicts_with = "svg")]
    width: Option<usize>,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: Args) -> Result<()> {
    let explanation = Explanation::new(&mut args.analysis.tokenizer(Edition::NEWEST)?, &args.text);
    ensure!(!explanation.is_empty(), "the text has no words to explain");
    let width = args.width.or_else(terminal_width).unwrap_or(100);
    let drawing = if args.svg { explanation.to_svg() } else { explanation.to_text(width) };
    Ok(std::io::stdout().write_all(drawing.as_bytes())?)
}

fn terminal_width() -> Option<usize> {
    let measured = console::Term::stdout().size_checked().map(|(_, columns)| columns.into());
    measured.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok())
}
