//! `linky learn`.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::documents::Reading;
use super::files::{Files, Input};
use super::note;
use super::options::{Analysis, open_input};
use crate::error::describe;
use crate::{Edition, Keyword, LinkyLearner};

/// Learn the linky strings of your own texts, for --linky-strings
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("goal").required(true).multiple(true))]
pub struct Args {
    /// Files, folders or `-`, as for `index`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write the table of strings to this file
    #[arg(short, long, value_name = "FILE", group = "goal")]
    output: Option<PathBuf>,
    /// List the N best strings, with their counts
    #[arg(long, value_name = "N", group = "goal")]
    keywords: Option<usize>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: Args) -> Result<()> {
    let mut files = Files::find(&args.files);
    files.failures.drain(..).try_for_each(|(_, error)| Err(error))?;
    if let Some(output) = &args.output {
        check_output(output, &files.inputs)?;
    }
    let mut learner = LinkyLearner::new(&args.analysis.tokenizer(Edition::NEWEST)?);
    let bar = files.progress_bar()?;
    for input in &files.inputs {
        let (name, bytes) = open_input(&input.path, &bar)?;
        let opened = args.reading.open(&name, bytes, args.analysis.encoding)?;
        match opened.read_texts(|text| learner.read(text)) {
            Err(error) if input.is_other_table(&error) => {
                bar.suspend(|| note(format_args!("skipped {}", describe(&error))));
            }
            outcome => outcome?,
        }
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
fn check_output(output: &Path, inputs: &[Input]) -> Result<()> {
    let name = output.display();
    ensure!(output.with_file_name(".").is_dir(), "{name}: its folder does not exist");
    if let Ok(real) = output.canonicalize() {
        ensure!(real.is_file(), "{name}: not a regular file");
        let is_input =
            inputs.iter().any(|input| input.path.canonicalize().is_ok_and(|it| it == real));
        ensure!(!is_input, "{name}: the output is also an input");
    }
    Ok(())
}
