//! The rivals in ranking, as their careful users set them up: Lindera's words, character bigrams,
//! and the hybrid of both fields.

use std::ops::Range;

use anyhow::Result;
use lindera::segmenter::Segmenter;
use tantivy::Term;
use tantivy::query::{BooleanQuery, BoostQuery, Occur, Query, TermQuery};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::tokenizer::{
    PreTokenizedStream, PreTokenizedString, TextAnalyzer, Token, TokenStream, Tokenizer,
};
use unicode_normalization::UnicodeNormalization;

/// The places of the part of speech and of the base form among an IPADIC entry's details.
const POS_DETAIL: usize = 0;
const BASE_FORM_DETAIL: usize = 6;

/// What all the rivals do first.
fn normalise(text: &str) -> String {
    text.nfkc().flat_map(char::to_lowercase).collect()
}

/// Lindera's base forms, without particles, auxiliaries and punctuation.
pub struct Words(lindera::worker::SegmentWorker);

impl Words {
    pub fn new(segmenter: &Segmenter) -> Words {
        Words(segmenter.new_worker())
    }
}

impl Clone for Words {
    fn clone(&self) -> Words {
        Words::new(self.0.segmenter())
    }
}

impl Tokenizer for Words {
    type TokenStream<'a> = PreTokenizedStream;

    fn token_stream(&mut self, text: &str) -> PreTokenizedStream {
        let (text, mut tokens) = (normalise(text), Vec::new());
        for (position, mut word) in
            self.0.segment(&text).expect("Lindera takes any text").into_iter().enumerate()
        {
            let is_grammar = matches!(word.get_detail(POS_DETAIL), Some("助詞" | "助動詞"));
            if !is_grammar && word.surface.chars().any(char::is_alphanumeric) {
                let base =
                    word.get_detail(BASE_FORM_DETAIL).filter(|&form| form != "*").map(String::from);
                let text = base.unwrap_or_else(|| word.surface.to_string());
                tokens.push(Token { position, text, ..Token::default() });
            }
        }
        PreTokenizedString { text: String::new(), tokens }.into()
    }
}

/// Each two neighbouring letters or digits, and each that stands alone.
#[derive(Clone, Default)]
pub struct Bigrams;

pub struct BigramStream {
    text: String,
    spans: std::vec::IntoIter<Range<usize>>,
    token: Token,
}

impl Tokenizer for Bigrams {
    type TokenStream<'a> = BigramStream;

    fn token_stream(&mut self, text: &str) -> BigramStream {
        let (text, mut spans) = (normalise(text), Vec::new());
        let chars = Vec::from_iter(
            text.char_indices().map(|(at, c)| (at..at + c.len_utf8(), c.is_alphanumeric())),
        );
        for run in chars.split(|&(_, is_letter)| !is_letter).filter(|run| !run.is_empty()) {
            let grams = run.windows(run.len().min(2));
            spans.extend(grams.map(|gram| gram[0].0.start..gram[gram.len() - 1].0.end));
        }
        BigramStream { text, spans: spans.into_iter(), token: Token::default() }
    }
}

impl TokenStream for BigramStream {
    fn advance(&mut self) -> bool {
        let Some(span) = self.spans.next() else { return false };
        self.token.text.replace_range(.., &self.text[span]);
        self.token.position = self.token.position.wrapping_add(1);
        true
    }

    fn token(&self) -> &Token {
        &self.token
    }

    fn token_mut(&mut self) -> &mut Token {
        &mut self.token
    }
}

/// A text's distinct terms.
pub fn term_texts(analyzer: &mut TextAnalyzer, text: &str) -> Vec<String> {
    let mut terms = Vec::new();
    analyzer.token_stream(text).process(&mut |token| terms.push(token.text.clone()));
    terms.sort_unstable();
    terms.dedup();
    terms
}

/// A flat union of weighted terms, the shape that tantivy prunes with block-WAND.
pub fn union(fields: &mut [(Field, TextAnalyzer, f32)], text: &str) -> Result<BooleanQuery> {
    let mut clauses: Vec<(Occur, Box<dyn Query>)> = Vec::new();
    for (field, analyzer, weight) in fields {
        for text in term_texts(analyzer, text) {
            let term = Term::from_field_text(*field, &text);
            let query = Box::new(TermQuery::new(term, IndexRecordOption::WithFreqs));
            clauses.push((Occur::Should, Box::new(BoostQuery::new(query, *weight))));
        }
    }
    Ok(BooleanQuery::new(clauses))
}
