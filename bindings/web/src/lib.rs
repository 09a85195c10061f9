//! What the page asks of the library. Answers with any structure are JSON.

#![forbid(unsafe_code)]

mod search;

use serde_json::json;
use tantivy_linky::LinkyTokenizer;
use wasm_bindgen::prelude::*;

/// A tokenizer with the default settings.
#[wasm_bindgen]
pub struct Analyzer(LinkyTokenizer);

#[wasm_bindgen]
impl Analyzer {
    /// `edition` is its number.
    #[wasm_bindgen(constructor)]
    pub fn new(edition: &str) -> Result<Analyzer, JsError> {
        Ok(Analyzer(LinkyTokenizer::new(edition.parse()?)))
    }

    /// The `morphemes` and the `tokens` of a text. Their offsets are bytes of its UTF-8.
    pub fn analyze(&mut self, text: &str) -> String {
        let morphemes = Vec::from_iter(self.0.analyze(text));
        json!({ "morphemes": morphemes, "tokens": Vec::from_iter(self.0.tokens(text)) }).to_string()
    }

    /// The picture of `linky explain`, as SVG.
    pub fn explain(&mut self, text: &str) -> String {
        self.0.explain_svg(text)
    }
}
