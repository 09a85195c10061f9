//! The fields that a parser searches.

use tantivy::Index;
use tantivy::schema::{Field, FieldType, Schema};
use tantivy::tokenizer::{TextAnalyzer, TokenStream, Tokenizer};

use crate::{Error, LinkyTokenizer, Result};

#[derive(Clone)]
pub struct TextField {
    pub field: Field,
    pub boost: f32,
    is_default: bool,
    pub has_positions: bool,
    /// Its own analyzer, if it is not indexed by a [`LinkyTokenizer`].
    pub foreign: Option<TextAnalyzer>,
}

impl TextField {
    fn new(
        index: &Index,
        ours: &mut LinkyTokenizer,
        field: Field,
        kind: &FieldType,
        is_default: bool,
    ) -> Result<Self, &'static str> {
        let FieldType::Str(options) = kind else { return Err("is not a text field") };
        let indexing = options.get_indexing_options().ok_or("is not indexed")?;
        let mut analyzer =
            index.tokenizers().get(indexing.tokenizer()).ok_or("has no registered tokenizer")?;
        // An analyzer hides its type, and may be registered under any name: try it out.
        const PROBE: &str = "髙い";
        let first_term =
            |stream: &mut dyn TokenStream| stream.next().map(|token| token.text.clone());
        let is_ours = first_term(&mut analyzer.token_stream(PROBE))
            == first_term(&mut ours.token_stream(PROBE));
        let has_positions = indexing.index_option().has_positions();
        if is_ours && !has_positions {
            return Err("needs positions: index it with IndexRecordOption::WithFreqsAndPositions");
        }
        Ok(TextField {
            field,
            boost: 1.0,
            is_default,
            has_positions,
            foreign: (!is_ours).then_some(analyzer),
        })
    }

    /// Whether a piece that names this field, another or none is looked for here.
    pub fn is_searched_by(&self, named: Option<Field>) -> bool {
        named.map_or(self.is_default, |field| field == self.field)
    }
}

/// Every indexed text field of a schema.
#[derive(Clone)]
pub struct SearchedFields {
    schema: Schema,
    pub all: Vec<TextField>,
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
            match TextField::new(index, ours, field, entry.field_type(), is_default) {
                Ok(text_field) => all.push(text_field),
                Err(cause) if is_default => {
                    return Err(Error::Invalid(format!("field {:?} {cause}", entry.name())));
                }
                Err(_) => {}
            }
        }
        Ok(SearchedFields { schema, all })
    }

    pub fn named(&self, name: &str) -> Option<Field> {
        self.schema.get_field(name).ok().filter(|&field| self.all.iter().any(|f| f.field == field))
    }

    /// The Japanese fields in which a piece that names this field, or none, is looked for.
    pub fn japanese(&self, named: Option<Field>) -> Vec<Field> {
        let searched = self.all.iter().filter(|field| field.is_searched_by(named));
        searched.filter(|field| field.foreign.is_none()).map(|field| field.field).collect()
    }
}
