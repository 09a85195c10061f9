//! Ranking on any number of sets, with weights that may be set without a rebuild.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use foldhash::HashMap;
use tantivy::collector::TopDocs;

use super::retrieval::Collection;
use crate::query::policy::Weights;
use crate::train::read;
use crate::{Edition, LinkyQueryParser, LinkyTokenizer, MatchMode};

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

/// A query, and the grade of each right document.
type Judged = (String, HashMap<u32, f64>);

pub fn run(args: &Args) -> Result<()> {
    let changes = Vec::from_iter(std::iter::once("").chain(args.with.iter().map(String::as_str)));
    let all = changes.iter().map(|change| changed(change)).collect::<Result<Vec<_>>>()?;
    let mode = if args.auto { MatchMode::Auto } else { MatchMode::Any };
    let (mut names, mut rows) = (Vec::new(), vec![Vec::new(); all.len()]);
    for folder in &args.folders {
        let collection = Collection::read_with(folder, &LinkyTokenizer::new(Edition::V2))?;
        for name in set_names(folder)? {
            let mut queries = judged(&collection, folder, &name)?;
            queries = Vec::from_iter(
                queries.iter().step_by(queries.len().div_ceil(args.queries)).cloned(),
            );
            for (weights, row) in all.iter().zip(&mut rows) {
                let (parser, start) = (collection.parser.clone().weights(*weights), Instant::now());
                let ndcg = ndcg(&collection, &parser.match_mode(mode), &queries)?;
                row.push((ndcg, start.elapsed().as_secs_f64() * 1e6 / queries.len() as f64));
            }
            names.push(name);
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

fn set_names(folder: &Path) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in folder.read_dir().with_context(|| folder.display().to_string())? {
        names
            .extend(entry?.file_name().to_string_lossy().strip_suffix(".qrels").map(str::to_owned));
    }
    names.sort();
    Ok(names)
}

fn judged(collection: &Collection, folder: &Path, set: &str) -> Result<Vec<Judged>> {
    let (qrels, mut grades) = (read(&folder.join(format!("{set}.qrels")))?, HashMap::default());
    for line in qrels.lines() {
        let [query, _, id, grade] = Vec::from_iter(line.split_whitespace())[..] else { continue };
        let own: &mut HashMap<_, _> = grades.entry(query).or_default();
        own.insert(
            collection.number(id).with_context(|| format!("{set}: no {id}"))?,
            grade.parse()?,
        );
    }
    let queries = read(&folder.join(format!("{set}.queries.tsv")))?;
    let rows = queries.lines().filter_map(|line| line.split_once('\t'));
    Ok(rows.filter_map(|(id, query)| Some((query.to_owned(), grades.remove(id)?))).collect())
}

/// The mean nDCG@10.
fn ndcg(collection: &Collection, parser: &LinkyQueryParser, queries: &[Judged]) -> Result<f64> {
    let gain = |grades: &mut dyn Iterator<Item = f64>| {
        grades.take(10).zip(2..).map(|(grade, rank)| grade / f64::from(rank).log2()).sum::<f64>()
    };
    let (searcher, mut sum) = (&collection.searcher, 0.0);
    for (query, grades) in queries {
        let top = TopDocs::with_limit(10).order_by_score();
        let top = searcher.search(&parser.parse(searcher, query)?, &top)?;
        let mut ideal = Vec::from_iter(grades.values().copied());
        ideal.sort_by(|a, b| b.total_cmp(a));
        let found = &mut top.iter().map(|hit| grades.get(&hit.1.doc_id).copied().unwrap_or(0.0));
        sum += gain(found) / gain(&mut ideal.into_iter()).max(f64::MIN_POSITIVE);
    }
    Ok(sum / queries.len() as f64)
}
