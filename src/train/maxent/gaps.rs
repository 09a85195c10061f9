//! Labelled gaps, their likelihood, and its maximisation by L-BFGS.

use anyhow::Result;
use foldhash::HashMap;

use crate::boundary::{self, DENSE_ROWS, LAG};
use crate::train::corpus::Labelled;

/// Six weights, padded to a vector's width.
pub type Lanes = [f32; 8];
const LANES: usize = 6;
const ABSENT: u32 = u32::MAX;
/// Keeps a weight whose gaps all seem certain from taking steps that are too long.
const MIN_DOUBT: f32 = 1e-3;

/// Sentences end to end. The rows at a position weigh on that position's gap and the next five.
pub struct Gaps {
    rows: Vec<[u32; 4]>,
    /// 1 for a boundary, -1 for none, 0 where there is nothing to learn.
    labels: Vec<i8>,
    /// Where the second thread's share starts.
    middle: usize,
}

impl Gaps {
    pub fn new<'a>(sentences: impl IntoIterator<Item = &'a Labelled>, ngrams: &[u32]) -> Gaps {
        let index: HashMap<u32, u32> = ngrams.iter().copied().zip(DENSE_ROWS as u32..).collect();
        let (mut rows, mut labels, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        let mut features = Vec::new();
        for Labelled { text, labels: words } in sentences {
            let first_gap = rows.len() + LAG;
            starts.push(rows.len());
            rows.extend(boundary::features(text, &mut features, drop).iter().map(|features| {
                let [bigram, trigram] =
                    features.hashes().map(|hash| index.get(&hash).copied().unwrap_or(ABSENT));
                [features.rows[0] as u32, features.rows[1] as u32, bigram, trigram]
            }));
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

    /// The loss's second derivative by each weight.
    pub fn curvatures(&self, weights: &[Lanes]) -> Vec<Lanes> {
        let (_, mut doubts) = errors(&self.rows, &self.labels, weights, 1.0);
        for (doubt, label) in doubts.iter_mut().zip(&self.labels) {
            *doubt = doubt.abs() * (1.0 - doubt.abs()) + MIN_DOUBT * f32::from(label.abs());
        }
        scatter(&self.rows, &doubts, weights.len())
    }

    /// Minus the log-likelihood per labelled gap, with the scores multiplied by `scale`.
    pub fn mean_loss(&self, weights: &[Lanes], scale: f32) -> f64 {
        let labelled = self.labels.iter().filter(|&&label| label != 0).count();
        errors(&self.rows, &self.labels, weights, scale).0 / labelled as f64
    }

    /// Moves `weights` towards the greatest posterior under a Gaussian prior around `mean`.
    pub fn fit(
        &self,
        weights: &mut [Lanes],
        mean: &[Lanes],
        variance: f32,
        iterations: usize,
    ) -> Result<()> {
        // L-BFGS works on the weights in use, each scaled by its curvature.
        let curvatures = self.curvatures(weights).into_iter().enumerate();
        let lanes =
            curvatures.flat_map(|(row, all)| (0..LANES).map(move |lane| (row, lane, all[lane])));
        let used = lanes.filter(|cell| cell.2 > 0.0);
        let used: Vec<_> = used
            .map(|(row, lane, curvature)| {
                (row as u32, lane as u8, (curvature + 1.0 / variance).powf(-0.5))
            })
            .collect();
        let cells =
            || used.iter().map(|&(row, lane, scale)| (row as usize, usize::from(lane), scale));
        let mut x: Vec<f64> =
            cells().map(|(r, l, scale)| f64::from((weights[r][l] - mean[r][l]) / scale)).collect();
        let set = |weights: &mut [Lanes], x: &[f64]| {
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
fn errors(rows: &[[u32; 4]], labels: &[i8], weights: &[Lanes], scale: f32) -> (f64, Vec<f32>) {
    let (mut window, mut errors) = (Lanes::default(), Vec::with_capacity(rows.len() + 8));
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
    errors.extend(Lanes::default());
    (loss, errors)
}

fn gradient(rows: &[[u32; 4]], labels: &[i8], weights: &[Lanes]) -> (f64, Vec<Lanes>) {
    let (loss, errors) = errors(rows, labels, weights, 1.0);
    (loss, scatter(rows, &errors, weights.len()))
}

/// Sums, for each weight, the values of the gaps that it weighs on.
fn scatter(rows: &[[u32; 4]], values: &[f32], len: usize) -> Vec<Lanes> {
    let mut sums = vec![Lanes::default(); len];
    for (rows, values) in rows.iter().zip(values.windows(8)) {
        for &row in rows {
            if let Some(sum) = sums.get_mut(row as usize) {
                *sum = std::array::from_fn(|lane| sum[lane] + values[lane]);
            }
        }
    }
    sums
}
