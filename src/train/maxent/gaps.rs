//! Labelled gaps, their likelihood, and its maximisation by L-BFGS.

use anyhow::Result;
use foldhash::HashMap;

use crate::boundary::{self, LAG, TYPE_ROWS};
use crate::train::corpus::Labelled;

/// Six weights, padded to a vector's width.
pub type Row = [f32; 8];
const LANES: usize = 6;
const ABSENT: u32 = u32::MAX;

/// Sentences end to end. The rows at a position weigh on that position's gap and the next five.
pub struct Gaps {
    rows: Vec<[u32; 4]>,
    /// 1 for a boundary, -1 for none, 0 where there is nothing to learn.
    labels: Vec<i8>,
    /// Where the second thread's share starts.
    middle: usize,
}

impl Gaps {
    pub fn new<'a>(sentences: impl IntoIterator<Item = &'a Labelled>, ngrams: &[u64]) -> Gaps {
        let index: HashMap<u64, u32> = ngrams.iter().copied().zip(TYPE_ROWS as u32..).collect();
        let (mut rows, mut labels, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for Labelled { text, labels: words } in sentences {
            let first_gap = rows.len() + LAG;
            starts.push(rows.len());
            boundary::features(text, |_, types, hashes| {
                let [a, b, c] = hashes.map(|hash| index.get(&hash).copied().unwrap_or(ABSENT));
                rows.push([types as u32, a, b, c]);
            });
            rows.extend([[ABSENT; 4]; LANES - LAG - 1]);
            labels.resize(rows.len(), 0);
            let mut ruled = vec![0; text.chars.len() + 1];
            boundary::apply_rules(text, &mut ruled);
            for word in words {
                for gap in word.chars.clone().filter(|&gap| ruled[gap] == 0) {
                    let inside = if word.is_in_doubt() { 0 } else { -1 };
                    labels[first_gap + gap] = if gap == word.chars.start { 1 } else { inside };
                }
            }
        }
        Gaps { rows, labels, middle: starts.get(starts.len() / 2).copied().unwrap_or(0) }
    }

    /// How often each row is used.
    pub fn counts(&self, rows: usize) -> Vec<f32> {
        let mut counts = vec![0.0; rows];
        for &row in self.rows.as_flattened().iter().filter(|&&row| row != ABSENT) {
            counts[row as usize] += 1.0;
        }
        counts
    }

    /// Minus the log-likelihood per labelled gap, with the scores multiplied by `scale`.
    pub fn mean_loss(&self, weights: &[Row], scale: f32) -> f64 {
        let labelled = self.labels.iter().filter(|&&label| label != 0).count();
        errors(&self.rows, &self.labels, weights, scale).0 / labelled as f64
    }

    /// Moves `weights` towards the greatest posterior under a Gaussian prior around `mean`.
    pub fn fit(
        &self,
        weights: &mut [Row],
        mean: &[Row],
        variance: f32,
        iterations: usize,
    ) -> Result<()> {
        // L-BFGS works on the rows in use, each scaled by a guess at its curvature.
        let counts = self.counts(weights.len()).into_iter().enumerate().filter(|row| row.1 > 0.0);
        let used: Vec<_> =
            counts.map(|(row, n)| (row, (n * 0.004 + 1.0 / variance).powf(-0.5))).collect();
        let cells =
            || used.iter().flat_map(|&(row, scale)| (0..LANES).map(move |lane| (row, lane, scale)));
        let mut x: Vec<f64> =
            cells().map(|(r, l, scale)| f64::from((weights[r][l] - mean[r][l]) / scale)).collect();
        let set = |weights: &mut [Row], x: &[f64]| {
            cells()
                .zip(x)
                .for_each(|((r, l, scale), &x)| weights[r][l] = mean[r][l] + x as f32 * scale);
        };
        let objective = |x: &[f64], slopes: &mut [f64]| {
            set(weights, x);
            let share = |range: std::ops::Range<usize>| {
                gradient(&self.rows[range.clone()], &self.labels[range], weights)
            };
            let (first, second) = std::thread::scope(|scope| {
                let other = scope.spawn(|| share(0..self.middle));
                let second = share(self.middle..self.rows.len());
                (other.join().expect("the gradient does not panic"), second)
            });
            let mut loss = first.0 + second.0;
            for ((r, l, scale), slope) in cells().zip(slopes) {
                let shift = weights[r][l] - mean[r][l];
                loss += f64::from(shift * shift / (2.0 * variance));
                *slope = f64::from((first.1[r][l] + second.1[r][l] + shift / variance) * scale);
            }
            Ok(loss)
        };
        let bar = crate::train::progress("L-BFGS", iterations);
        let optimiser = liblbfgs::lbfgs().with_max_iterations(iterations).with_max_step_size(1e9);
        optimiser.minimize(&mut x, objective, |_| {
            bar.inc(1);
            false
        })?;
        bar.finish_and_clear();
        set(weights, &x);
        Ok(())
    }
}

/// The loss, and its slope by each gap's score.
fn errors(rows: &[[u32; 4]], labels: &[i8], weights: &[Row], scale: f32) -> (f64, Vec<f32>) {
    let (mut window, mut errors) = (Row::default(), Vec::with_capacity(rows.len() + 8));
    errors.extend(rows.iter().map(|rows| {
        for row in rows.iter().filter_map(|&row| weights.get(row as usize)) {
            window = std::array::from_fn(|lane| window[lane] + row[lane]);
        }
        let [score, a, b, c, d, e, ..] = window;
        window = [a, b, c, d, e, 0.0, 0.0, 0.0];
        score * scale
    }));
    let mut loss = 0.0;
    for (error, label) in errors.iter_mut().zip(labels.iter().map(|&label| f32::from(label))) {
        let margin = *error * label;
        *error = 0.0;
        if label != 0.0 && margin < 14.0 {
            let odds = (-f64::from(margin)).exp();
            loss += odds.ln_1p();
            *error = -label * (odds / (1.0 + odds)) as f32;
        }
    }
    errors.extend(Row::default());
    (loss, errors)
}

fn gradient(rows: &[[u32; 4]], labels: &[i8], weights: &[Row]) -> (f64, Vec<Row>) {
    let (loss, errors) = errors(rows, labels, weights, 1.0);
    let mut slopes = vec![Row::default(); weights.len()];
    for (rows, errors) in rows.iter().zip(errors.windows(8)) {
        for &row in rows {
            if let Some(slope) = slopes.get_mut(row as usize) {
                *slope = std::array::from_fn(|lane| slope[lane] + errors[lane]);
            }
        }
    }
    (loss, slopes)
}
