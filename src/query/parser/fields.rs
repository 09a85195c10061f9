//! The fields that a parser searches.

use tantivy::Index;
use tantivy::schema::{Field, FieldType};
use tantivy::tokenizer::{TextAnalyzer, TokenStream, Tokenizer};

use super::{LinkyQueryParser, Piece};
use crate::LinkyTokenizer;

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
    pub fn new(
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

impl LinkyQueryParser {
    pub(super) fn text_field(&self, name: &str) -> Option<Field> {
        self.schema
            .get_field(name)
            .ok()
            .filter(|&field| self.fields.iter().any(|f| f.field == field))
    }

    pub(super) fn japanese_fields(&self, piece: &Piece) -> Vec<Field> {
        let searched = self.fields.iter().filter(|field| field.is_searched_by(piece.field));
        searched.filter(|field| field.foreign.is_none()).map(|field| field.field).collect()
    }
}
