//! The stages that make and measure the speller's data, `models/typo/`.

mod calibrate;
mod corrected;
mod evaluate;
mod general;
mod readings;
mod samples;
mod simulate;
mod speed;
mod tables;

use std::path::PathBuf;

use anyhow::Result;

use crate::{Edition, LinkyTokenizer};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Counts words, readings and real slips, and joins them with WORK/known-words.tsv.
    Typos { data: PathBuf, work: PathBuf },
    /// Fits the weights of the speller's posterior. Build again after `typos` first.
    CalibrateTypos { data: PathBuf },
    /// Measures the speller, and matching by reading.
    EvaluateTypos {
        data: PathBuf,
        /// What to measure [default: all but `large`]
        measures: Vec<evaluate::Measure>,
        #[arg(long, default_value_t = Edition::NEWEST)]
        edition: Edition,
        /// Index morphemes alone.
        #[arg(long)]
        morphemes: bool,
        /// Also print each query that goes wrong.
        #[arg(long)]
        errors: bool,
    },
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Command::Typos { data, work } => tables::learn(&data, &work),
            Command::CalibrateTypos { data } => calibrate::learn(&data),
            Command::EvaluateTypos { data, measures, edition, morphemes, errors } => {
                let builder = LinkyTokenizer::builder().edition(edition);
                let builder = builder.linky(!morphemes).locutions(!morphemes).names(!morphemes);
                evaluate::Evaluation { data, tokenizer: builder.build()?, errors }.run(&measures)
            }
        }
    }
}
