//! What the speller knows of Japanese before it sees an index.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::channel::{Channel, ChannelCounts};
use super::hmm::Counts;
use crate::lexicon::Pos;

/// The version of `models/typo/`.
pub const FORMAT: u32 = 1;

/// The stored counts, `models/typo/counts.json`.
#[derive(Debug, Deserialize, Serialize)]
pub struct ModelCounts {
    pub format: u32,
    /// For each [`Pos`], those that follow it. Sentences start after [`Pos::Symbol`].
    pub transitions: Vec<Counts>,
    pub channel: ChannelCounts,
}

/// How a word or a pair of nouns is used in general text: a value of `models/typo/usage.fst`.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub probability: f64,
    /// Its commonest part of speech.
    pub pos: Pos,
}

impl Usage {
    /// Probabilities are rounded to this many steps for each factor of e.
    pub const STEPS: f64 = 3.0;

    fn decode(value: u64) -> Self {
        let (cost, pos) = (value as usize / Pos::ALL.len(), value as usize % Pos::ALL.len());
        Self { probability: (-(cost as f64) / Self::STEPS).exp(), pos: Pos::ALL[pos] }
    }
}

pub struct Model {
    /// p(column | row), by [`Pos`].
    pub transitions: Vec<Vec<f64>>,
    /// The share of all words that each [`Pos`] has.
    pub shares: Vec<f64>,
    pub channel: Channel,
    usage: fst::Map<&'static [u8]>,
}

/// Read when the first doubtful query needs it.
pub static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let counts: ModelCounts = serde_json::from_str(tantivy_linky_models::typo::COUNTS)
        .expect("the embedded counts are JSON");
    assert_eq!(counts.format, FORMAT, "the models crate is pinned to this version");
    let totals = counts.transitions.iter().map(|row| row.0.iter().sum()).collect();
    Model {
        transitions: counts.transitions.iter().map(Counts::estimates).collect(),
        shares: Counts(totals).estimates(),
        channel: Channel::new(&counts.channel),
        usage: fst::Map::new(tantivy_linky_models::typo::USAGE)
            .expect("the embedded usage is an fst"),
    }
});

impl Model {
    /// `None` for a term that is rare in general text.
    pub fn usage(&self, term: &str) -> Option<Usage> {
        self.usage.get(term).map(Usage::decode)
    }
}
