//! `linky learn`.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::documents::{self, Files};
use super::note;
use super::options::{Analysis, read_lines};
use crate::{Edition, Keyword, LinkyLearner};

/// Learn the linky strings of your own texts, for --linky-strings
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("goal").required(true).multiple(true))]
pub struct Args {
    /// Text files; JSON Lines with `id`, `text` and an optional `title`; folders; or `-`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write the table of strings to this file
    #[arg(short, long, value_name = "FILE", group = "goal")]
    output: Option<PathBuf>,
    /// List the N best strings, with their counts
    #[arg(long, value_name = "N", group = "goal")]
    keywords: Option<usize>,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: Args) -> Result<()> {
    let files = Files::find(&args.files, Path::new(""))?;
    if let Some(output) = &args.output {
        check_output(output, &files.paths)?;
    }
    let mut learner = LinkyLearner::new(&args.analysis.tokenizer(Edition::NEWEST)?);
    let bar = files.progress_bar()?;
    for path in &files.paths {
        let lines = read_lines(path, args.analysis.encoding, &bar)?;
        documents::read_texts(path, lines, |text| learner.read(text))?;
    }
    bar.set_message("cutting the last block");
    let keywords = learner.keywords(args.keywords.unwrap_or(0));
    bar.finish_and_clear();
    if let Some(output) = &args.output {
        note(format_args!("wrote {} strings to {}", learner.save(output)?, output.display()));
    }
    let mut out = BufWriter::new(std::io::stdout().lock());
    for Keyword { text, count, .. } in keywords {
        writeln!(out, "{text}\t{count}")?;
    }
    Ok(out.flush()?)
}

/// Fails before a long run rather than after it, and never lets the table replace a text.
fn check_output(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    let name = output.display();
    ensure!(output.with_file_name(".").is_dir(), "{name}: its folder does not exist");
    if let Ok(real) = output.canonicalize() {
        ensure!(real.is_file(), "{name}: not a regular file");
        let is_input = inputs.iter().any(|input| input.canonicalize().is_ok_and(|it| it == real));
        ensure!(!is_input, "{name}: the output is also an input");
    }
    Ok(())
}
