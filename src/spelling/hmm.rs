//! The counts behind the hidden Markov model, and their Dirichlet posterior-predictive estimates.
//!
//! Equation numbers are those of Maeda, Yoshida, Fujiwara and Matsushima, "A Note on Morphological
//! Analysis with Misspellings".

use serde::{Deserialize, Serialize};

/// The Dirichlet parameter of an outcome about which nothing is known beforehand (Jeffreys).
pub const FLAT_PRIOR: f64 = 0.5;

/// The probability that the next outcome is one seen `count` times in `total`, under a Dirichlet
/// prior that gives it `prior` of `prior_total` (equation 11).
pub fn predictive(count: f64, total: f64, prior: f64, prior_total: f64) -> f64 {
    (count + prior) / (total + prior_total)
}

/// How often each outcome of one distribution was seen.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Counts(pub Vec<u64>);

impl Counts {
    /// The predictive probability of each outcome under the flat prior (equations 12 and 14).
    pub fn estimates(&self) -> Vec<f64> {
        let total = self.0.iter().sum::<u64>() as f64;
        let prior_total = FLAT_PRIOR * self.0.len() as f64;
        let estimate = |&count| predictive(count as f64, total, FLAT_PRIOR, prior_total);
        self.0.iter().map(estimate).collect()
    }
}

/// The paper's channel: the probability of one given misspelling of a word of `length` characters,
/// when all of them are equally likely (equation 13).
pub fn uniform_channel(error_rate: f64, length: usize, alphabet: usize) -> f64 {
    error_rate / (length * (alphabet - 1)) as f64
}
