//! Finds the tokenizer inside one of tantivy's analysers, which hide their types: the analyser is
//! given a text that makes a [`LinkyTokenizer`] come forward, whatever filters lie on top of it.

use std::cell::Cell;

use tantivy::tokenizer::TextAnalyzer;

use crate::LinkyTokenizer;

thread_local! {
    static ANSWER: Cell<Option<LinkyTokenizer>> = const { Cell::new(None) };
}

impl LinkyTokenizer {
    pub(crate) const QUESTION: &str = "\0which linky?";

    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    pub(crate) fn inside(analyzer: &TextAnalyzer) -> Option<LinkyTokenizer> {
        ANSWER.take();
        analyzer.clone().token_stream(Self::QUESTION).advance();
        ANSWER.take()
    }

    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    pub(crate) fn is_inside(&self, analyzer: &TextAnalyzer) -> bool {
        Self::inside(analyzer).is_some_and(|found| found.fingerprint() == self.fingerprint())
    }

    #[inline]
    pub(super) fn answer(&self, text: &str) {
        if text == Self::QUESTION {
            ANSWER.set(Some(self.clone()));
        }
    }
}
