//! Interleaved rounds, their statistics, and the tables that show them.

use std::time::Instant;

use anyhow::Result;

/// Runs every case once a round, each round starting one case later, so that a drift in the
/// machine's speed falls on all alike. Returns each case's results.
pub fn interleave<C, T>(
    cases: &[C],
    rounds: usize,
    mut run: impl FnMut(&C) -> Result<T>,
) -> Result<Vec<Vec<T>>> {
    let mut results: Vec<Vec<T>> = cases.iter().map(|_| Vec::new()).collect();
    for round in 0..rounds {
        for step in 0..cases.len() {
            let index = (round + step) % cases.len();
            results[index].push(run(&cases[index])?);
        }
    }
    Ok(results)
}

/// The wall-clock seconds that `work` takes, and its result.
pub fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = work();
    (start.elapsed().as_secs_f64(), result)
}

/// The value below which `share` of `values` lie, interpolated. There must be at least one.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut sorted: Vec<f64> = values.into_iter().collect();
    sorted.sort_by(f64::total_cmp);
    let rank = share * (sorted.len() - 1) as f64;
    let (low, high) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    low + (high - low) * rank.fract()
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// `value` as a multiple of `base`, or a dash if the base was left out of the run.
pub fn ratio(value: f64, base: Option<f64>) -> String {
    base.map_or("-".into(), |base| format!("{:.2}", value / base))
}

/// The median of each round's ratio, which a drift in the machine's speed moves less than it moves
/// the ratio of the medians.
pub fn paired_ratio(values: &[f64], bases: Option<&[f64]>) -> String {
    let ratios = |bases| values.iter().zip(bases).map(|(value, base)| value / base);
    bases.map_or("-".into(), |bases| format!("{:.2}", median(ratios(bases))))
}

/// Prints a Markdown table with aligned columns.
pub fn print_table<const N: usize>(
    title: &str,
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) {
    let mut rows: Vec<_> = [header.map(String::from)].into_iter().chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        (rows.iter()).fold(0, |width, row| width.max(row[column].chars().count()))
    });
    rows.insert(1, widths.map(|width| "-".repeat(width)));
    println!("{title}\n");
    for row in rows {
        print!("| {:1$} |", row[0], widths[0]);
        for (cell, width) in row.iter().zip(widths).skip(1) {
            print!(" {cell:>width$} |");
        }
        println!();
    }
    println!();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_rotate_and_results_stay_with_their_case() {
        let mut order = String::new();
        let results = interleave(&['a', 'b', 'c'], 2, |&case| {
            order.push(case);
            Ok(case)
        });
        assert_eq!(results.unwrap(), [['a'; 2], ['b'; 2], ['c'; 2]]);
        assert_eq!(order, "abcbca");
    }

    #[test]
    fn a_ratio_pairs_the_rounds() {
        assert_eq!(paired_ratio(&[2.0, 8.0, 3.0], Some(&[1.0, 4.0, 3.0])), "2.00");
    }

    #[test]
    fn quantiles_interpolate() {
        assert_eq!(median([9.0, 1.0, 2.0]), 2.0);
        assert_eq!(median([4.0, 1.0]), 2.5);
        assert_eq!(quantile([4.0, 1.0], 1.0), 4.0);
    }
}
