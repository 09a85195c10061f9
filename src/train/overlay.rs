//! Learns and measures the tables behind the overlapping tokens.
//!
//! Each stage but the first runs the embedded analysis, so it follows a build with new dict/ or models/.

mod evaluate;
mod locutions;
mod names;

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{read, write};
use crate::analysis::Sentence;
use crate::overlay::compound;
use crate::overlay::link::{Counts, MAX_DISTANCE};
use crate::overlay::table::Table;
use crate::text::{Folded, Script};
use crate::{LinkyLearner, LinkyTokenizer};

/// The d-bigrams in the built-in link model.
const MAX_PAIRS: usize = 250_000;
/// The strings in the built-in table.
const MAX_STRINGS: usize = 6_000;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Counts d-bigrams, and writes the link model. Build again before mining locutions.
    Links { work: PathBuf },
    /// Finds linky strings by valleys, and writes their table.
    Strings { work: PathBuf },
    /// Mines locutions, joins them with WORK/idioms.tsv, and writes their table.
    Locutions { work: PathBuf },
    /// Learns the name rules from the errors of the analysis.
    Names { data: PathBuf },
    /// Measures the embedded link model, locutions and names, and the stock query parser.
    EvaluateOverlay { data: PathBuf, work: Option<PathBuf> },
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Command::Links { work } => {
                let counts = count_pairs(&plain_text(&work)?);
                write("models/links.bin", counts.to_bytes(MAX_DISTANCE, MAX_PAIRS))
            }
            Command::Strings { work } => learn_strings(&plain_text(&work)?),
            Command::Locutions { work } => locutions::learn(&plain_text(&work)?, &work),
            Command::Names { data } => names::learn(&data),
            Command::EvaluateOverlay { data, work } => evaluate::all(&data, work.as_deref()),
        }
    }
}

/// The teachers' sample of the raw corpora without its labels, one sentence a line. It is balanced
/// over the sources, and holds no evaluation sentence.
fn plain_text(work: &Path) -> Result<String> {
    let silver = read(&work.join("silver.tsv"))?;
    let surface = |line| match line {
        "" => "\n",
        _ => line.split_once('\t').map_or(line, |(surface, _)| surface),
    };
    Ok(silver.lines().map(surface).collect())
}

fn count_pairs(text: &str) -> Counts {
    let (mut counts, mut sentence) = (Counts::default(), Folded::default());
    for line in text.lines() {
        sentence.read(line, 0);
        counts.add(&sentence.chars);
    }
    counts
}

fn learn_strings(text: &str) -> Result<()> {
    let mut learner = LinkyLearner::new(&LinkyTokenizer::morphemes());
    learner.wanted = is_new_string;
    learner.read(text);
    write_table("models/strings.bin", &learner.best_strings(MAX_STRINGS).table)
}

/// Writes what [`Table::embedded`] reads.
fn write_table(path: &str, table: &Table) -> Result<()> {
    let cells = (table.filter.len() / 4) as u32;
    write(path, [&cells.to_le_bytes()[..], &table.filter, table.key_bytes()].concat())
}

/// Whether a span is a compound noun, or several joined by の, that no other token covers.
/// Dates and amounts are left out.
fn is_new_string(sentence: &Sentence, terms: Range<usize>) -> bool {
    let fits = |i: usize| {
        let term = sentence.terms[i];
        let is_figure = sentence.text.scripts[usize::from(term.word.start)] == Script::Digit;
        (term.pos().is_nominal() && !is_figure) || sentence.term(i) == "の"
    };
    let mut compounds = Vec::new();
    terms.clone().all(fits) && {
        compound::find(sentence, &mut compounds);
        compounds.iter().all(|compound| compound.terms != terms)
    }
}
