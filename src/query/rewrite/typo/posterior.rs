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

/// How many hypotheses are looked at, and how many of them are weighed.
const MAX_EXAMINED: usize = 96;
const MAX_WEIGHED: usize = 24;
/// After so many, a hypothesis must share a document with the rest of the query.
const ALWAYS_EXAMINED: usize = 3;
/// They are weighed so many at a time, until one has this probability.
const BATCH: usize = 4;
const SURE: f32 = 0.9;

/// The weight of each feature of [`Evidence`], by family: `models/typo/weights.json`.
#[derive(Debug, Deserialize, Serialize)]
pub struct Weights(pub [Vec<f32>; FAMILIES]);

pub static WEIGHTS: LazyLock<Weights> = LazyLock::new(|| {
    serde_json::from_str(tantivy_linky_models::typo::WEIGHTS)
        .expect("the embedded weights are JSON")
});

impl Weights {
    /// The odds of a hypothesis against the words as typed.
    fn odds(&self, Evidence { family, features, .. }: &Evidence) -> f32 {
        self.0[*family].iter().zip(features).map(|(a, b)| a * b).sum::<f32>().min(30.0).exp()
    }

    /// The probability of each hypothesis. What is left of 1 is that of the words as typed.
    pub fn posteriors<'a>(&self, rivals: impl Iterator<Item = &'a Evidence>) -> Vec<f32> {
        let odds = Vec::from_iter(rivals.map(|it| self.odds(it)));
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
    let distinct = ranked.into_iter().map(|it| it.1).filter(|it| seen.insert(it.edit()));

    let most = found.len() + MAX_WEIGHED;
    for (rank, hypothesis) in distinct.take(MAX_EXAMINED).enumerate() {
        if rank >= ALWAYS_EXAMINED && witness.is_off_topic(hypothesis)? {
            continue;
        }
        let Some(evidence) = witness.examine(tokenizer, hypothesis)? else { continue };
        let ((gone, come), offset) = (hypothesis.edit(), window.chars.start);
        let (chars, replacement) = (offset + gone.start..offset + gone.end, come.iter().collect());
        let new = (Correction { chars, replacement, probability: 0.0 }, evidence);
        // The likeliest slip counts: 船体 for 全体 is one of voicing, and no arbitrary kanji.
        match found.iter_mut().find(|old| old.1.terms == new.1.terms) {
            Some(old) if WEIGHTS.odds(&old.1) < WEIGHTS.odds(&new.1) => *old = new,
            Some(_) => {}
            None => found.push(new),
        }
        if found.len() == most || found.len().is_multiple_of(BATCH) && update(found) >= SURE {
            break;
        }
    }
    update(found);
    Ok(())
}

/// Gives each correction its probability, and returns the greatest.
fn update(found: &mut [(Correction, Evidence)]) -> f32 {
    let posteriors = WEIGHTS.posteriors(found.iter().map(|(_, evidence)| evidence));
    found.iter_mut().zip(&posteriors).for_each(|(it, &posterior)| it.0.probability = posterior);
    posteriors.into_iter().fold(0.0, f32::max)
}
