//! Weighs the hypotheses of a window against each other, and against there being no slip.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::correction::Correction;
use super::evidence::{Evidence, FAMILIES, Witness};
use super::hypothesis::Hypothesis;
use super::window::Window;
use crate::LinkyTokenizer;
use crate::Result;
use crate::spelling::model::MODEL;

/// How many hypotheses are analysed, and how many of them are weighed.
const MAX_EXAMINED: usize = 64;
const MAX_WEIGHED: usize = 32;

/// The weight of each feature of [`Evidence`], by family: `models/typo/weights.json`.
#[derive(Debug, Deserialize, Serialize)]
pub struct Weights(pub [Vec<f32>; FAMILIES]);

pub static WEIGHTS: LazyLock<Weights> = LazyLock::new(|| {
    serde_json::from_str(tantivy_linky_models::typo::WEIGHTS)
        .expect("the embedded weights are JSON")
});

impl Weights {
    /// The probability of each hypothesis. What is left of 1 is that of the words as typed.
    pub fn posteriors<'a>(&self, rivals: impl Iterator<Item = &'a Evidence>) -> Vec<f32> {
        let odds = |Evidence { family, features, .. }: &Evidence| {
            self.0[*family].iter().zip(features).map(|(a, b)| a * b).sum::<f32>().min(30.0).exp()
        };
        let odds = Vec::from_iter(rivals.map(odds));
        let total = 1.0 + odds.iter().sum::<f32>();
        odds.into_iter().map(|odds| odds / total).collect()
    }
}

/// Adds to `found` the most promising corrections that the index bears out, each once and with its
/// evidence. Gives all their probabilities.
pub(super) fn weigh(
    tokenizer: &mut LinkyTokenizer,
    window: &Window,
    witness: &Witness,
    hypotheses: &[Hypothesis],
    found: &mut Vec<(Correction, Evidence)>,
) -> Result<()> {
    // The more improbable text a hypothesis replaces, and the commoner its own, the better.
    let mut costs = vec![0.0; window.chars.len()];
    for (word, span) in window.words().iter().zip(window.spans()) {
        costs[span].fill(-MODEL.emission(word).ln() / word.chars.len() as f64);
    }
    let promise = |Hypothesis { span, meant, slip, doc_freq }: &Hypothesis| {
        let channel = MODEL.channel.slipped(slip, meant.len());
        costs[span.clone()].iter().sum::<f64>() + channel.ln() + (*doc_freq as f64).ln() / 2.0
    };
    let mut ranked = Vec::from_iter(hypotheses.iter().map(|it| (promise(it), it)));
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut seen = foldhash::HashSet::default();
    ranked.retain(|(_, hypothesis)| seen.insert(hypothesis.edit()));

    let most = found.len() + MAX_WEIGHED;
    for (_, hypothesis) in ranked.into_iter().take(MAX_EXAMINED) {
        let Some(evidence) = witness.examine(tokenizer, hypothesis)? else { continue };
        if found.iter().all(|(_, other)| other.terms != evidence.terms) {
            let ((gone, come), offset) = (hypothesis.edit(), window.chars.start);
            let (chars, replacement) =
                (offset + gone.start..offset + gone.end, come.iter().collect());
            found.push((Correction { chars, replacement, probability: 0.0 }, evidence));
        }
        if found.len() == most {
            break;
        }
    }
    let posteriors = WEIGHTS.posteriors(found.iter().map(|(_, evidence)| evidence));
    found.iter_mut().zip(posteriors).for_each(|(it, posterior)| it.0.probability = posterior);
    Ok(())
}
