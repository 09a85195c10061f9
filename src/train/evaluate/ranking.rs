//! Ranking on any number of sets, with weights that may be set without a rebuild.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};

use super::sets::Folder;
use crate::MatchMode;
use crate::query::policy::Weights;

#[derive(clap::Args)]
pub struct Args {
    /// Folders with a corpus.jsonl, and with NAME.queries.tsv and NAME.qrels for each set.
    #[arg(required = true)]
    folders: Vec<PathBuf>,
    /// Also measure with some weights changed, as in `k1=0.6,near=0` (repeatable).
    #[arg(long)]
    with: Vec<String>,
    /// The most queries of one set.
    #[arg(long, default_value_t = usize::MAX)]
    queries: usize,
    /// Match as `Auto` does, and not as `Any`.
    #[arg(long)]
    auto: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let changes = Vec::from_iter(std::iter::once("").chain(args.with.iter().map(String::as_str)));
    let all = changes.iter().map(|change| changed(change)).collect::<Result<Vec<_>>>()?;
    let mode = if args.auto { MatchMode::Auto } else { MatchMode::Any };
    let (mut names, mut rows) = (Vec::new(), vec![Vec::new(); all.len()]);
    for folder in Folder::read_all(&args.folders) {
        let Folder { collection, sets, .. } = folder?;
        for set in sets {
            for (weights, row) in all.iter().zip(&mut rows) {
                let (parser, start) = (collection.parser.clone().weights(*weights), Instant::now());
                let ndcg = set.ndcg(&collection, &parser.match_mode(mode), args.queries)?;
                let queries = set.sample(args.queries).len() as f64;
                row.push((ndcg, start.elapsed().as_secs_f64() * 1e6 / queries));
            }
            names.push(set.name);
        }
    }
    println!("{}\tmean\tµs", names.join("\t"));
    for (change, row) in changes.iter().zip(rows) {
        let mean = |of: fn(&(f64, f64)) -> f64| row.iter().map(of).sum::<f64>() / row.len() as f64;
        let cells = Vec::from_iter(row.iter().map(|it| format!("{:.4}", it.0))).join("\t");
        println!("{cells}\t{:.4}\t{:.0}\t{change}", mean(|it| it.0), mean(|it| it.1));
    }
    Ok(())
}

fn changed(changes: &str) -> Result<Weights> {
    let mut weights = serde_json::to_value(Weights::FITTED)?;
    for change in changes.split_terminator(',') {
        let (name, value) =
            change.split_once('=').with_context(|| format!("{change:?} has no ="))?;
        weights[name] = value.parse::<f64>().with_context(|| change.to_owned())?.into();
    }
    Ok(serde_json::from_value(weights)?)
}
