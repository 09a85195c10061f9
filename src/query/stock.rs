//! tantivy's own parser, with a query side that has morphemes alone.

use tantivy::Index;
use tantivy::query::QueryParser;
use tantivy::schema::{Field, FieldType};
use tantivy::tokenizer::{
    PreTokenizedStream, PreTokenizedString, TextAnalyzer, Tokenizer, TokenizerManager,
};

use super::fields::{SearchedFields, morphemes};
use crate::{LinkyTokenizer, Result};

impl LinkyTokenizer {
    /// tantivy's own [`QueryParser`], which reads this tokenizer's fields as morphemes alone.
    ///
    /// `QueryParser::for_index` requires a query's overlapping tokens too. Slop and phrase prefixes
    /// need this one: `"情報処理"~2` then finds 情報を処理する, and `"地球温"*` finds 地球温暖化.
    /// Other fields, and filters on top of this tokenizer, are as the index has them.
    ///
    /// # Errors
    /// As [`LinkyQueryParser::new`](crate::LinkyQueryParser::new).
    pub fn stock_parser(&self, index: &Index, default_fields: &[Field]) -> Result<QueryParser> {
        let SearchedFields { schema, all, .. } =
            SearchedFields::new(index, &mut self.clone(), default_fields)?;
        let analyzers = TokenizerManager::new();
        for searched in all {
            let indexing = match schema.get_field_entry(searched.field).field_type() {
                FieldType::Str(options) => options.get_indexing_options(),
                FieldType::JsonObject(options) => options.get_text_indexing_options(),
                _ => None,
            };
            let name = indexing.map_or("", |indexing| indexing.tokenizer());
            match index.tokenizers().get(name) {
                Some(it) if searched.has_our_terms => analyzers.register(name, Unstacked(it)),
                Some(analyzer) => analyzers.register(name, analyzer),
                None => {}
            }
        }
        Ok(QueryParser::new(schema, default_fields.to_vec(), analyzers))
    }
}

/// An analyser that keeps the first token at each position.
#[derive(Clone)]
struct Unstacked(TextAnalyzer);

impl Tokenizer for Unstacked {
    type TokenStream<'a> = PreTokenizedStream;

    fn token_stream(&mut self, text: &str) -> PreTokenizedStream {
        let tokens = morphemes(&mut self.0.token_stream(text));
        PreTokenizedString { text: String::new(), tokens }.into()
    }
}
