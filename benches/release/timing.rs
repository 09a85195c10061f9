//! Times a row on both sides, and prints the tables.

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use crate::measure::{interleave, median, paired_ratio, print_table, quantile, timed};
use crate::rows::Row;
use crate::sides::SIDES;

/// One side's turn at a row.
struct Pass {
    seconds: Vec<f64>,
    with_hits: usize,
}

pub struct Timing {
    row: Row,
    /// Each side's passes, one a round.
    sides: Vec<Vec<Pass>>,
}

impl Timing {
    pub fn measure(
        row: Row,
        indexes: &[PathBuf],
        warm_up: &[String],
        queries: &[String],
        rounds: usize,
    ) -> Result<Timing> {
        let sides = interleave(&[0, 1], rounds, |&side| {
            let (side, mut pass) =
                ((SIDES[side].open)(&indexes[side])?, Pass { seconds: Vec::new(), with_hits: 0 });
            warm_up.iter().try_for_each(|query| row.run(&*side, query).map(drop))?;
            for query in queries {
                let (seconds, has_hits) = timed(|| row.run(&*side, query));
                pass.seconds.push(seconds);
                pass.with_hits += usize::from(has_hits?);
            }
            Ok(pass)
        })?;
        Ok(Timing { row, sides })
    }

    fn name(&self) -> String {
        self.row.to_possible_value().expect("no row is hidden").get_name().to_owned()
    }

    /// A quantile of the queries' microseconds, for each side in each round.
    fn micros(&self, share: f64) -> [Vec<f64>; 2] {
        let of = |pass: &Pass| 1e6 * quantile(pass.seconds.iter().copied(), share);
        [0, 1].map(|side| self.sides[side].iter().map(of).collect())
    }

    /// That quantile in the release and in the tree, and the speed-up.
    fn cells(&self, share: f64) -> [String; 3] {
        let [release, tree] = self.micros(share);
        let speed_up = paired_ratio(&release, Some(&tree));
        [format!("{:.0}", median(release)), format!("{:.0}", median(tree)), speed_up]
    }
}

pub fn print(timings: &[Timing]) {
    let (worst, usual): (Vec<_>, Vec<_>) = timings.iter().partition(|it| it.row.is_worst_case());
    if !usual.is_empty() {
        print_usual(&usual);
    }
    let keywords = usual.iter().find(|it| it.row == Row::LargeKeywords);
    if let Some(keywords) = keywords.filter(|_| !worst.is_empty()) {
        print_worst(&worst, keywords);
    }
}

fn print_usual(timings: &[&Timing]) {
    let header = [
        "row",
        "release, median",
        "tree",
        "speed-up",
        "release, 95%",
        "tree",
        "speed-up",
        "with hits",
    ];
    let row = |timing: &&Timing| {
        let ([a, b, c], [d, e, f]) = (timing.cells(0.5), timing.cells(0.95));
        let [release, tree] = [0, 1].map(|side| &timing.sides[side][0]);
        let hits = format!("{}; {} of {}", release.with_hits, tree.with_hits, tree.seconds.len());
        [timing.name(), a, b, c, d, e, f, hits]
    };
    print_table("Queries, µs", header, timings.iter().map(row));
}

fn print_worst(timings: &[&Timing], keywords: &Timing) {
    let header = ["row", "release", "tree", "speed-up", "release, × keywords", "tree, × keywords"];
    let usual = keywords.micros(0.5);
    let row = |timing: &&Timing| {
        let ([a, b, c], own) = (timing.cells(0.5), timing.micros(0.5));
        let [d, e] = [0, 1].map(|side| paired_ratio(&own[side], Some(&usual[side])));
        [timing.name(), a, b, c, d, e]
    };
    let title = "Worst cases, µs, and against the median of large-keywords";
    print_table(title, header, timings.iter().map(row));
}
