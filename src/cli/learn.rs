//! `linky learn`.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::note;
use super::options::{Analysis, progress_bar};
use super::reading::{Reading, show};
use crate::files::Event;
use crate::files::input::Input;
use crate::files::log::Log;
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
    let mut files = args.reading.files(&args.files, args.analysis.encoding);
    files.reading.passages = true;
    let bar = progress_bar(0, "{bytes}/{total_bytes}")?;
    let mut observe = |event: Event| show(event, &bar);
    let mut log = Log::new(false, &mut observe);
    let run = files.start(&mut log)?;
    if let Some(output) = &args.output {
        check_output(output, &run.found.inputs)?;
    }
    let mut learner = LinkyLearner::new(&args.analysis.tokenizer(Edition::NEWEST)?);
    run.read(&mut log, &mut |document| {
        document.title.iter().chain([&document.text]).for_each(|text| learner.read(text));
        Ok(())
    })?;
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
