//! Fits the weights of the ranking, and scores each domain with weights fitted on the others.
//!
//! Each round takes the best documents of every query under the weights so far, with the slope of
//! their scores by each weight. The weights are then fitted to those linear scores, which needs no
//! more searches (Gauss-Newton). The fits that leave a domain out share the last round's slopes.

mod objective;
mod parameters;

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::evaluate::sets::{Folder, Judged, top};
use super::{progress, write};
use crate::MatchMode;
use crate::query::plan::Plan;
use crate::query::policy::Weights;
use crate::query::score::trial;
use objective::{Example, solve};
use parameters::Parameters;

/// So many of a query's best documents are told apart. A query whose right one is lower is left out.
const CANDIDATES: usize = 24;
/// The step by which slopes are measured.
const STEP: f64 = 0.02;
/// What a derived set weighs against another.
const DERIVED: f64 = 0.5;
/// The queries of a smaller set weigh as if it had so many.
const MIN_QUERIES: usize = 300;

#[derive(clap::Args)]
pub struct Args {
    /// Folders of sets, as for `rank`. A folder's name up to its first hyphen is its domain.
    #[arg(required = true)]
    folders: Vec<PathBuf>,
    /// More folders, whose queries a script has made. They weigh half.
    #[arg(long, num_args = 1..)]
    derived: Vec<PathBuf>,
    /// The most queries of one set to fit on. All are scored.
    #[arg(long, default_value_t = 1400)]
    queries: usize,
    /// How many times the best documents and their slopes are gathered, first under the shipped weights.
    #[arg(long, default_value = "2")]
    rounds: std::num::NonZeroUsize,
    /// Where the weights fitted on all the domains go.
    #[arg(long, default_value = "src/query/policy/fitted.rs")]
    out: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let folders = Folder::read_all(&args.folders).chain(Folder::read_all(&args.derived));
    let folders = folders.collect::<Result<Vec<_>>>()?;
    let domains = BTreeSet::from_iter(folders.iter().map(|folder| &*folder.domain));
    ensure!(domains.len() > 1, "a domain can be left out only if there is another");
    let mut fitted = Parameters::new(Weights::FITTED);
    let (mut last, mut examples) = (fitted.clone(), Vec::new());
    for _ in 0..args.rounds.get() {
        examples = gather(&folders, &fitted, args)?;
        last = fitted;
        fitted = solve(&Vec::from_iter(examples.iter().map(|it| &it.1)), &last);
    }
    write(&args.out, fitted.source())?;

    let mut rows = Vec::new();
    println!("set\tleft out\tfitted on all");
    for domain in domains {
        let others = examples.iter().filter(|it| it.0 != domain).map(|it| &it.1);
        let both = [solve(&Vec::from_iter(others), &last), fitted.clone()];
        for Folder { collection, sets, .. } in folders.iter().filter(|it| it.domain == domain) {
            let parser = collection.parser.clone().match_mode(MatchMode::Any);
            let parsers = both.each_ref().map(|it| parser.clone().weights(it.rounded().weights()));
            for set in sets {
                let [left_out, all] =
                    parsers.each_ref().map(|it| set.ndcg(collection, it, usize::MAX));
                let row = [left_out?, all?];
                println!("{}\t{:.4}\t{:.4}", set.name, row[0], row[1]);
                rows.push(row);
            }
        }
    }
    let mean = |i: usize| rows.iter().map(|row| row[i]).sum::<f64>() / rows.len() as f64;
    println!("mean\t{:.4}\t{:.4}", mean(0), mean(1));
    Ok(())
}

/// Each example with its domain.
fn gather<'a>(
    folders: &'a [Folder],
    around: &Parameters,
    args: &Args,
) -> Result<Vec<(&'a str, Example)>> {
    let moved = (0..around.values.len()).map(|i| around.moved(i, STEP).weights());
    let trials = Vec::from_iter([around.weights()].into_iter().chain(moved));
    let (bar, mut examples) = (progress("gathering", folders.len()), Vec::new());
    for (i, folder) in bar.wrap_iter(folders.iter().enumerate()) {
        let share = if i < args.folders.len() { 1.0 } else { DERIVED };
        for set in &folder.sets {
            let weight = share / set.sample(args.queries).len().max(MIN_QUERIES) as f64;
            for query in set.sample(args.queries) {
                let example = example(folder, query, &trials, weight)?;
                examples.extend(example.map(|it| (&*folder.domain, it)));
            }
        }
    }
    Ok(examples)
}

/// `None` also for a query with operators, whose score is not that of one search.
fn example(
    Folder { collection, .. }: &Folder,
    judged: &Judged,
    trials: &[Weights],
    weight: f64,
) -> Result<Option<Example>> {
    let parser = collection.parser.clone().match_mode(MatchMode::Any).weights(trials[0]);
    let query = parser.parse(&collection.searcher, &judged.text)?;
    let Plan::Clauses(clauses) = &query.0.reading.plan else { return Ok(None) };
    let [(_, Plan::Search(search))] = &clauses[..] else { return Ok(None) };
    let mut docs = top(collection, &query, CANDIDATES)?;
    let Some(&right) = docs.iter().find(|&&doc| judged.grade(doc) > 0.0) else { return Ok(None) };
    docs.retain(|&doc| doc == right || judged.grade(doc) <= 0.0);
    docs.sort_unstable();
    let rows = trial::scores(search, trials, &collection.searcher, &docs)?;
    let slopes = rows.iter().flat_map(|row| row[1..].iter().map(|it| (it - row[0]) / STEP as f32));
    Ok(Some(Example {
        weight,
        right: docs.partition_point(|&doc| doc < right),
        scores: rows.iter().map(|row| row[0]).collect(),
        slopes: slopes.collect(),
    }))
}
