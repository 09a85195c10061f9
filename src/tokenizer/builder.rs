//! Builds a tokenizer with other than the default settings.

use std::sync::Arc;

use super::{Config, LinkyTokenizer};
use crate::Error;
use crate::overlay::Kinds;

/// Chooses what a [`LinkyTokenizer`] emits.
#[derive(Clone, Debug)]
pub struct LinkyTokenizerBuilder {
    kinds: Kinds,
}

impl Default for LinkyTokenizerBuilder {
    fn default() -> Self {
        Self { kinds: LinkyTokenizer::default().config.kinds }
    }
}

impl LinkyTokenizerBuilder {
    /// Turns compounds and other linky strings on or off.
    pub fn linky(mut self, on: bool) -> Self {
        self.kinds.linky = on;
        self
    }

    /// Turns fixed locutions on or off.
    pub fn locutions(mut self, on: bool) -> Self {
        self.kinds.locutions = on;
        self
    }

    /// Turns names on or off.
    pub fn names(mut self, on: bool) -> Self {
        self.kinds.names = on;
        self
    }

    /// Makes the tokenizer.
    pub fn build(self) -> Result<LinkyTokenizer, Error> {
        Ok(LinkyTokenizer::new(Arc::new(Config { kinds: self.kinds })))
    }
}
