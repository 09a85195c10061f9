//! Measures the working tree beside a release. manifest.sh makes it a crate. See docs/performance.md.

#![forbid(unsafe_code)]

mod cache;
#[expect(dead_code, reason = "the peers' benchmark uses the rest")]
#[path = "../src/input.rs"]
mod input;
#[expect(dead_code, reason = "the peers' benchmark uses the rest")]
#[path = "../src/measure.rs"]
mod measure;
#[path = "../prefixes.rs"]
mod prefixes;
mod rows;
#[path = "../src/sets.rs"]
mod sets;
mod sides;
mod timing;
mod tokenizing;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Parser, ValueEnum};

use rows::Row;
use sides::SIDES;
use timing::Timing;

/// Measures the working tree beside a release
#[derive(Parser)]
struct Args {
    /// A folder with corpus.jsonl, and the sets keywords, typos and jsquad
    passages: PathBuf,
    /// The documents of the large index, from scripts/sentences.py
    sentences: PathBuf,
    /// What to time [default: all, or none with --ndcg or --tokenizing]
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    rows: Vec<Row>,
    /// Rounds to take the median of
    #[arg(long, default_value = "3")]
    rounds: NonZeroUsize,
    /// Folders of sets on which to compare nDCG@10 in `Any`
    #[arg(long, num_args = 1.., value_name = "DIR")]
    ndcg: Vec<PathBuf>,
    /// Time tokenizing and indexing, with this file's lines as short texts
    #[arg(long, value_name = "CHAT")]
    tokenizing: Option<PathBuf>,
    /// Where the indexes are kept between runs
    #[arg(long, value_name = "DIR", default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/indexes"))]
    cache: PathBuf,
}

fn main() -> Result<()> {
    let mut args = Args::parse();
    ensure!(!cfg!(debug_assertions), "build the benchmark with --release");
    if args.rows.is_empty() && args.ndcg.is_empty() && args.tokenizing.is_none() {
        args.rows.extend(Row::value_variants());
    }
    if args.rows.iter().any(|row| row.is_worst_case()) && !args.rows.contains(&Row::LargeKeywords) {
        args.rows.push(Row::LargeKeywords);
    }
    if !args.rows.is_empty() {
        compare_times(&args)?;
    }
    if let Some(chat) = &args.tokenizing {
        tokenizing::compare(&sets::read(&args.passages)?, chat, args.rounds.get())?;
    }
    if !args.ndcg.is_empty() {
        compare_rankings(&args)?;
    }
    Ok(())
}

fn compare_times(args: &Args) -> Result<()> {
    let passages = sets::read(&args.passages)?;
    let sentences = match args.rows.iter().any(|row| row.is_large()) {
        true => input::texts(&args.sentences, usize::MAX)?,
        false => Vec::new(),
    };
    let warm_up = rows::warm_up(&passages)?;
    let measure = |&row: &Row| {
        let texts = if row.is_large() { &sentences } else { &passages.texts };
        let indexes = SIDES.iter().map(|version| cache::index(&args.cache, version, texts));
        let (indexes, queries) =
            (indexes.collect::<Result<Vec<_>>>()?, row.queries(&passages, &sentences)?);
        Timing::measure(row, &indexes, &warm_up, &queries, args.rounds.get())
    };
    timing::print(&args.rows.iter().map(measure).collect::<Result<Vec<_>>>()?);
    Ok(())
}

fn compare_rankings(args: &Args) -> Result<()> {
    let mut rows = Vec::new();
    for folder in &args.ndcg {
        let corpus = sets::read(folder)?;
        for set in &corpus.sets {
            let [release, tree] = SIDES.each_ref().map(|version| {
                let side =
                    (version.open)(&cache::index(&args.cache, version, &corpus.with_titles())?)?;
                set.ndcg(|query| side.search(query, false))
            });
            let (release, tree) = (release?, tree?);
            let change = format!("{:+.4}", tree - release);
            rows.push([set.name.clone(), format!("{release:.4}"), format!("{tree:.4}"), change]);
        }
    }
    measure::print_table("nDCG@10 in Any", ["set", "release", "tree", "change"], rows);
    Ok(())
}
