//! Builds the tantivy query from the readings of the pieces.

use tantivy::Term;
use tantivy::query::{
    AllQuery, BooleanQuery, BoostQuery, ConstScoreQuery, Occur, PhraseQuery, Query, TermQuery,
};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::tokenizer::TokenStream;

use super::{LinkyQueryParser, MatchMode, Part, Piece};
use crate::query::rank;
use crate::query::reading::Reading;
use crate::query::search::Search;

type Clauses = Vec<(Occur, Box<dyn Query>)>;

impl LinkyQueryParser {
    /// One [`Search`] takes all that it can, so a plain query has no other clause.
    pub(super) fn build(&self, parts: &[Part], readings: &[Reading]) -> Box<dyn Query> {
        let (mut search, mut clauses) = (Search::default(), Clauses::new());
        let mut unread = readings.iter();
        for group in parts.chunk_by(|a, b| a.group == b.group) {
            let (occur, mut options) = (self.occur(&group[0].piece), Clauses::new());
            for (Part { piece, is_alone, .. }, reading) in group.iter().zip(&mut unread) {
                options.extend(self.foreign_queries(piece).map(|query| (Occur::Should, query)));
                if occur == Occur::Must && *is_alone && options.is_empty() {
                    search.require(&reading.graph, self.japanese_fields(piece));
                } else if occur == Occur::Must || piece.is_literal() {
                    options.push((Occur::Should, self.filter(piece, reading, occur)));
                }
                for quotation in &reading.quotations {
                    options.push((Occur::Should, self.filter(piece, quotation, occur)));
                }
            }
            clauses.extend((!options.is_empty()).then(|| (occur, combine(options))));
        }
        if !parts.is_empty() && parts.iter().all(|part| part.piece.is_excluded) {
            clauses.push((Occur::Must, Box::new(ConstScoreQuery::new(Box::new(AllQuery), 1.0))));
        }
        let ranked = (parts.iter().map(|part| &part.piece).zip(readings))
            .filter(|(piece, _)| !piece.is_literal() || self.occur(piece) == Occur::Must);
        self.rank(&mut search, ranked.map(|(piece, reading)| (piece.field, reading)));
        let occur = if search.has_requirements() { Occur::Must } else { Occur::Should };
        clauses.push((occur, search.into_query()));
        combine(clauses)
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
    fn rank<'a>(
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
    fn foreign_queries(&self, piece: &Piece) -> impl Iterator<Item = Box<dyn Query>> {
        self.fields.iter().filter(|field| field.is_searched_by(piece.field)).filter_map(|field| {
            let mut terms = Vec::new();
            field.foreign.clone()?.token_stream(piece.text).process(&mut |token| {
                terms.push((token.position, Term::from_field_text(field.field, &token.text)));
            });
            let is_loose = self.mode == MatchMode::Any && !piece.is_literal();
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

/// A boolean query, or its only clause: wrapping that would turn pruning off.
fn combine(mut clauses: Clauses) -> Box<dyn Query> {
    match clauses.pop() {
        Some((Occur::Must | Occur::Should, only)) if clauses.is_empty() => only,
        last => Box::new(BooleanQuery::new(clauses.into_iter().chain(last).collect())),
    }
}
