//! The fields that a parser searches.

use std::sync::{Arc, Mutex, PoisonError};

use tantivy::Index;
use tantivy::schema::{Field, FieldType, Schema};
use tantivy::tokenizer::{TextAnalyzer, Token, TokenStream, Tokenizer};

use crate::fields::Zone;
use crate::{Error, LinkyTokenizer, Result};

/// A field's registered analyser. It hides its type, so only its tokens say what it does to a text.
pub struct FieldAnalyzer {
    original: TextAnalyzer,
    /// Clones that earlier queries have warmed.
    idle: Mutex<Vec<TextAnalyzer>>,
    /// Whether it cuts Japanese into words.
    pub cuts_words: bool,
}

impl FieldAnalyzer {
    fn new(mut original: TextAnalyzer) -> FieldAnalyzer {
        let cuts_words = morphemes(&mut original.token_stream("猫と犬の話")).len() > 2;
        FieldAnalyzer { original, idle: Mutex::default(), cuts_words }
    }

    /// Of Japanese words, only the morphemes: the tokens above those depend on the text around.
    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut analyzer = idle().pop().unwrap_or_else(|| self.original.clone());
        let read = if self.cuts_words { morphemes } else { all_tokens };
        let tokens = read(&mut analyzer.token_stream(text));
        idle().push(analyzer);
        tokens
    }
}

fn all_tokens(stream: &mut dyn TokenStream) -> Vec<Token> {
    std::iter::from_fn(|| stream.next().cloned()).collect()
}

/// The first token at each position.
pub fn morphemes(stream: &mut dyn TokenStream) -> Vec<Token> {
    let mut tokens = all_tokens(stream);
    tokens.dedup_by_key(|token| token.position);
    tokens
}

#[derive(Clone)]
pub struct SearchedField {
    pub field: Field,
    pub boost: f32,
    pub is_default: bool,
    pub has_positions: bool,
    /// Whether its analyser is built on a `LinkyTokenizer`.
    pub has_our_terms: bool,
    /// Whether the parser's own terms are looked for in it. Its analyser may still make others of
    /// some texts, and those are then looked for too.
    pub is_japanese: bool,
    /// `None` if it holds no indexed text, but numbers or other values.
    pub analyzer: Option<Arc<FieldAnalyzer>>,
}

impl SearchedField {
    fn new(
        index: &Index,
        ours: &mut LinkyTokenizer,
        field: Field,
        kind: &FieldType,
        is_default: bool,
    ) -> Result<Self, &'static str> {
        let (has_positions, has_our_terms, is_japanese, analyzer) = (false, false, false, None);
        let mut searched = Self {
            field,
            boost: 1.0,
            is_default,
            has_positions,
            has_our_terms,
            is_japanese,
            analyzer,
        };
        let indexing = match kind {
            FieldType::Str(options) => options.get_indexing_options(),
            FieldType::JsonObject(options) => options.get_text_indexing_options(),
            FieldType::TieBreaker | FieldType::Custom(_) => return Err("is not a text field"),
            _ if is_default => return Err("is not a text field"),
            _ => None,
        };
        let Some(indexing) = indexing else {
            let has_values = !is_default && (kind.is_indexed() || kind.is_fast());
            return if has_values { Ok(searched) } else { Err("is not indexed") };
        };
        let registered = index.tokenizers().get(indexing.tokenizer());
        let analyzer = FieldAnalyzer::new(registered.ok_or("has no registered tokenizer")?);
        // Few analysers but ours fold this word as ours does.
        const PROBE: &str = "髙い";
        let first_term = |tokens: Vec<Token>| tokens.into_iter().next().map(|token| token.text);
        searched.has_our_terms = first_term(analyzer.tokens(PROBE))
            == first_term(morphemes(&mut ours.token_stream(PROBE)));
        let shares_terms = kind.is_str() && searched.has_our_terms;
        searched.has_positions = indexing.index_option().has_positions();
        if shares_terms && is_default && !searched.has_positions {
            return Err("needs positions: index it with IndexRecordOption::WithFreqsAndPositions");
        }
        searched.is_japanese = shares_terms && searched.has_positions;
        Ok(Self { analyzer: Some(Arc::new(analyzer)), ..searched })
    }

    /// Whether a piece that names this field, another or none is looked for here.
    pub fn is_searched_by(&self, named: Option<Field>) -> bool {
        named.map_or(self.is_default, |field| field == self.field)
    }
}

/// Every field of a schema that can be searched.
#[derive(Clone)]
pub struct SearchedFields {
    pub schema: Schema,
    pub all: Vec<SearchedField>,
    /// That of a query's dates.
    pub zone: Zone,
}

impl SearchedFields {
    /// `defaults` are searched unless a piece names another. Each of them must be usable.
    pub fn new(
        index: &Index,
        ours: &mut LinkyTokenizer,
        defaults: &[Field],
    ) -> Result<SearchedFields> {
        let (schema, mut all) = (index.schema(), Vec::new());
        for (field, entry) in schema.fields() {
            let is_default = defaults.contains(&field);
            match SearchedField::new(index, ours, field, entry.field_type(), is_default) {
                Ok(searched) => all.push(searched),
                Err(cause) if is_default => {
                    return Err(Error::Invalid(format!("field {:?} {cause}", entry.name())));
                }
                Err(_) => {}
            }
        }
        Ok(SearchedFields { schema, all, zone: Zone::default() })
    }

    /// The field that a name starts with, and the rest, which is a path in a JSON field.
    pub fn find<'a>(&self, name: &'a str) -> Option<(&SearchedField, &'a str)> {
        let (field, path) = self.schema.find_field(name)?;
        let is_json = self.schema.get_field_entry(field).field_type().is_json();
        let found = self.all.iter().find(|it| it.field == field)?;
        (is_json || path.is_empty()).then_some((found, path))
    }

    /// The Japanese fields in which a piece that names this field, or none, is looked for.
    pub fn japanese(&self, named: Option<Field>) -> Vec<Field> {
        let searched = self.all.iter().filter(|field| field.is_searched_by(named));
        searched.filter(|field| field.is_japanese).map(|field| field.field).collect()
    }
}
