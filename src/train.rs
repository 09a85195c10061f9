//! The `linky-train` command, which rebuilds and evaluates dict/ and models/.
//!
//! It is no part of the public API. docs/training.md describes its use.

mod bunsetsu;
mod compile;
mod corpus;
mod crf;
mod evaluate;
mod fit;
mod maxent;
mod overlay;
mod typo;
mod vocabulary;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};

/// Rebuilds and evaluates the embedded data. Run it from the repository's root.
#[derive(Parser)]
enum Command {
    /// Learns the boundary model from the teachers' labels alone, into WORK.
    Teach { work: PathBuf },
    /// Fits the boundary model to gold, learns the costs, and writes dict/ and models/.
    Analysis { data: PathBuf, work: PathBuf },
    /// Measures the embedded analysis on gsd-dev.
    EvaluateAnalysis {
        data: PathBuf,
        /// Also print each stretch that is cut wrongly.
        #[arg(long)]
        errors: bool,
    },
    /// Measures ranking and findability.
    EvaluateSearch {
        data: PathBuf,
        /// Also print each findability query that goes wrong.
        #[arg(long)]
        errors: bool,
    },
    /// Measures ranking on any sets, also with other weights.
    Rank(evaluate::ranking::Args),
    /// Fits the weights of the ranking, and scores each domain with those of the others.
    Fit(fit::Args),
    #[command(flatten)]
    Overlay(overlay::Command),
    #[command(flatten)]
    Typo(typo::Command),
}

/// Runs the command.
pub fn main() -> ExitCode {
    match run(Command::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", crate::error::describe(&error));
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Teach { work } => maxent::teach(&corpus::silver(&work)?, &work),
        Command::Analysis { data, work } => train_analysis(&data, &work),
        Command::EvaluateAnalysis { data, errors } => evaluate::analysis(&data, errors),
        Command::EvaluateSearch { data, errors } => {
            evaluate::findability::run(&data, errors)?;
            evaluate::retrieval::run(&data)
        }
        Command::Rank(args) => evaluate::ranking::run(&args),
        Command::Fit(args) => fit::run(&args),
        Command::Overlay(command) => command.run(),
        Command::Typo(command) => command.run(),
    }
}

fn train_analysis(data: &Path, work: &Path) -> Result<()> {
    let silver = corpus::silver(work)?;
    let gold = corpus::gold(&data.join("gold/gsd-train.conllu.xz"))?;
    let (model, gold_scores) = maxent::fit_to_gold(&gold, work)?;
    write("models/boundary.bin", model)?;
    let mut vocabulary = vocabulary::Vocabulary::read(work, &silver.seen, &gold)?;
    let long_units = corpus::gold(&data.join("gold/gsd-long-units-train.conllu.xz"))?;
    write("models/bunsetsu.bin", bunsetsu::learn(&vocabulary, &gold, &long_units))?;
    let connections = crf::learn(&mut vocabulary, &silver.held_out, model, &gold, &gold_scores);
    write("models/connections.bin", connections)?;
    compile::write_lexicon(&vocabulary)
}

/// Reads a text file, which may be compressed with xz.
fn read(path: &Path) -> Result<String> {
    let name = || path.display().to_string();
    let mut bytes = std::fs::read(path).with_context(name)?;
    if path.extension().is_some_and(|extension| extension == "xz") {
        let packed = std::mem::take(&mut bytes);
        lzma_rs::xz_decompress(&mut &packed[..], &mut bytes).with_context(name)?;
    }
    String::from_utf8(bytes).with_context(name)
}

fn write(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
    let (path, bytes) = (path.as_ref(), bytes.as_ref());
    eprintln!("{}: {} bytes", path.display(), bytes.len());
    std::fs::write(path, bytes).with_context(|| path.display().to_string())
}

fn progress(task: &str, steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} {wide_bar} {pos}/{len} {eta}");
    let style = style.expect("the template is valid");
    ProgressBar::new(steps as u64).with_style(style).with_prefix(task.to_owned())
}
