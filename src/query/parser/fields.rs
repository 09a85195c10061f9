//! The fields that a parser searches, and the queries that it makes in them.

use tantivy::query::{BoostQuery, Occur, PhraseQuery, Query, TermQuery};
use tantivy::schema::{Field, FieldType, IndexRecordOption};
use tantivy::tokenizer::{TextAnalyzer, TokenStream, Tokenizer};
use tantivy::{Index, Term};

use super::{LinkyQueryParser, MatchMode, Piece, combine};
use crate::LinkyTokenizer;
use crate::query::rank;
use crate::query::reading::Reading;
use crate::query::search::Search;

#[derive(Clone)]
pub struct TextField {
    pub field: Field,
    pub boost: f32,
    is_default: bool,
    has_positions: bool,
    /// Its own analyzer, if it is not indexed by a [`LinkyTokenizer`].
    foreign: Option<TextAnalyzer>,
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

    fn is_searched_by(&self, named: Option<Field>) -> bool {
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

    /// Matches a piece's graph. An optional quotation also carries its score, which documents
    /// with its scattered words must not get.
    pub(super) fn filter(&self, piece: &Piece, reading: &Reading, occur: Occur) -> Box<dyn Query> {
        let mut search = Search::default();
        search.require(&reading.graph, self.japanese_fields(piece));
        if occur == Occur::Should {
            self.rank(&mut search, [(piece.field, reading)].into_iter());
        }
        search.into_query()
    }

    /// Scores readings in the Japanese fields. A reading may name its own field.
    pub(super) fn rank<'a>(
        &self,
        search: &mut Search,
        readings: impl Iterator<Item = (Option<Field>, &'a Reading)> + Clone,
    ) {
        for field in self.fields.iter().filter(|field| field.foreign.is_none()) {
            let readings = readings.clone().filter(|(named, _)| field.is_searched_by(*named));
            let terms = rank::merge(readings.flat_map(|(_, reading)| &reading.terms));
            search.rank(field.field, field.boost, &terms);
        }
    }

    /// A piece in each field that has a tokenizer of its own.
    pub(super) fn foreign_queries(&self, piece: &Piece) -> impl Iterator<Item = Box<dyn Query>> {
        self.fields.iter().filter(|field| field.is_searched_by(piece.field)).filter_map(|field| {
            let mut terms = Vec::new();
            field.foreign.clone()?.token_stream(piece.text).process(&mut |token| {
                terms.push((token.position, Term::from_field_text(field.field, &token.text)));
            });
            let is_loose = self.mode == MatchMode::Any && !piece.is_quoted && !piece.is_excluded;
            let query: Box<dyn Query> = match terms.len() {
                0 => return None,
                2.. if field.has_positions && !is_loose => {
                    Box::new(PhraseQuery::new_with_offset(terms))
                }
                _ => {
                    let occur = if is_loose { Occur::Should } else { Occur::Must };
                    let query = |(_, term)| {
                        Box::new(TermQuery::new(term, IndexRecordOption::WithFreqs))
                            as Box<dyn Query>
                    };
                    combine(terms.into_iter().map(|term| (occur, query(term))).collect())
                }
            };
            Some(Box::new(BoostQuery::new(query, field.boost)) as Box<dyn Query>)
        })
    }
}
