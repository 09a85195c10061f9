//! Builds tantivy queries from the readings of a query's pieces.

mod typos;

use std::sync::{Arc, Mutex, PoisonError};

use tantivy::query::{
    AllQuery, BooleanQuery, BoostQuery, ConstScoreQuery, Occur, PhraseQuery, Query, TermQuery,
};
use tantivy::schema::{Field, FieldType, IndexRecordOption, Schema};
use tantivy::tokenizer::{TextAnalyzer, TokenStream, Tokenizer};
use tantivy::{Index, Searcher, Term};

use super::graph::GraphQuery;
use super::phrase::Phrase;
use super::rank::{self, RankQuery};
use super::reading::{Completions, Extras, Reading};
use super::typo::{Speller, Suggestion};
use super::{LinkyQuery, prefix, spelling, syntax, user};
use crate::{Error, LinkyTokenizer, Result};

/// The longest query, in characters.
const MAX_QUERY_CHARS: usize = 10_000;
/// The word being typed may have been cut into this many.
const MAX_OPEN_WORDS: usize = 3;

/// Which documents a query matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchMode {
    /// Those with every content word. Particles are optional.
    #[default]
    All,
    /// Those with any word, best first. For questions and sentences.
    Any,
}

/// Parses what people type into a search box.
///
/// It takes spaces of any width, quotes, `-word`, `OR` and `field:word`. No input is a syntax error.
#[derive(Clone)]
pub struct LinkyQueryParser {
    tokenizer: LinkyTokenizer,
    /// Clones of `tokenizer` that earlier queries have warmed.
    idle: Arc<Mutex<Vec<LinkyTokenizer>>>,
    schema: Schema,
    /// Every indexed text field.
    fields: Vec<TextField>,
    mode: MatchMode,
    prefix: bool,
    /// `None` if typos are not corrected.
    speller: Option<Arc<Speller>>,
}

#[derive(Clone)]
struct TextField {
    field: Field,
    boost: f32,
    is_default: bool,
    has_positions: bool,
    /// Its own analyzer, if it is not indexed by a [`LinkyTokenizer`].
    foreign: Option<TextAnalyzer>,
}

type Piece<'a> = syntax::Piece<'a, Field>;
type Clauses = Vec<(Occur, Box<dyn Query>)>;

impl LinkyQueryParser {
    /// A parser that searches `fields`, and any other text field that a query names.
    ///
    /// `tokenizer` is the one registered with the index. Fields that use another tokenizer are
    /// searched with that one.
    ///
    /// # Errors
    /// One of `fields` is not indexed text, has no registered tokenizer, or is Japanese and has no
    /// positions.
    pub fn new(index: &Index, tokenizer: &LinkyTokenizer, fields: &[Field]) -> Result<Self> {
        let (schema, mut tokenizer) = (index.schema(), tokenizer.clone());
        let mut usable = Vec::new();
        for (field, entry) in schema.fields() {
            let is_default = fields.contains(&field);
            match TextField::new(index, &mut tokenizer, field, entry.field_type()) {
                Ok(text_field) => usable.push(TextField { is_default, ..text_field }),
                Err(cause) if is_default => {
                    return Err(Error::Invalid(format!("field {:?} {cause}", entry.name())));
                }
                Err(_) => {}
            }
        }
        Ok(Self {
            tokenizer,
            idle: Arc::default(),
            schema,
            fields: usable,
            mode: MatchMode::All,
            prefix: false,
            speller: Some(Arc::default()),
        })
    }

    /// Sets which documents match.
    pub fn match_mode(mut self, mode: MatchMode) -> Self {
        self.mode = mode;
        self
    }

    /// Multiplies the scores of matches in a field.
    pub fn boost(mut self, field: Field, boost: f32) -> Self {
        self.fields.iter_mut().filter(|f| f.field == field).for_each(|f| f.boost = boost);
        self
    }

    /// Takes the last word as unfinished unless a space follows it, for search as you type.
    pub fn prefix(mut self, on: bool) -> Self {
        self.prefix = on;
        self
    }

    /// Reads a query. `searcher` supplies the words that it may be completed or corrected to.
    ///
    /// # Errors
    /// The query has more than 10,000 characters, or the index cannot be read.
    pub fn parse(&self, searcher: &Searcher, query: &str) -> Result<LinkyQuery> {
        if query.chars().nth(MAX_QUERY_CHARS).is_some() {
            return Err(Error::QueryTooLong {
                chars: query.chars().count(),
                max_chars: MAX_QUERY_CHARS,
            });
        }
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut tokenizer = idle().pop().unwrap_or_else(|| self.tokenizer.clone());
        let named = |name: &str| {
            self.schema.get_field(name).ok().filter(|&f| self.fields.iter().any(|t| t.field == f))
        };
        let mut analyse = |piece| {
            let piece: Piece = piece;
            let phrase = Phrase::new(&mut tokenizer, piece.text);
            (!phrase.words.is_empty()).then_some((piece, phrase))
        };
        let groups =
            user::join_spaced(&self.tokenizer, query, syntax::parse(query, named)).into_iter();
        let mut groups: Vec<Vec<_>> =
            groups.map(|group| group.into_iter().filter_map(&mut analyse).collect()).collect();
        groups.retain(|group| !group.is_empty());
        let is_grammar = |(piece, phrase): &(Piece, Phrase)| {
            !piece.is_quoted
                && !piece.is_excluded
                && phrase.words.iter().all(|word| word.is_function)
        };
        if groups.iter().flatten().any(|pair| !pair.0.is_excluded && !is_grammar(pair)) {
            let is_being_typed = |piece: &Piece| self.prefix && piece.is_open;
            groups.retain(|group| !matches!(&group[..], [only] if is_grammar(only) && !is_being_typed(&only.0)));
        }

        let stretches =
            self.respell(searcher, &mut tokenizer, &Vec::from_iter(groups.iter().flatten()))?;
        let places = groups.iter().flatten().map(|(piece, _)| piece.range_byte(query));
        let stretches: Vec<_> = places.zip(stretches).collect();
        let suggestions = Suggestion::best(query, &stretches).into();
        let mut stretches = stretches.into_iter().map(|(_, stretches)| stretches);

        let (mut clauses, mut pieces, mut ranked) = (Clauses::new(), Vec::new(), Vec::new());
        for group in groups {
            let occur = match self.mode {
                _ if group[0].0.is_excluded => Occur::MustNot,
                MatchMode::All => Occur::Must,
                MatchMode::Any => Occur::Should,
            };
            let (mut options, shown) =
                (Clauses::new(), if group.len() > 1 { Occur::Should } else { occur });
            for (piece, mut phrase) in group {
                let is_literal = piece.is_quoted || piece.is_excluded;
                if piece.is_quoted || phrase.words.iter().all(|word| word.is_function) {
                    phrase.glue_all();
                } else if piece.is_excluded {
                    phrase.glue_compounds();
                }
                let misspelled = stretches.next().unwrap_or_default();
                let extras = Extras { misspelled, ..self.extras(searcher, &piece, &phrase)? };
                let reading = Reading::new(&mut tokenizer, &phrase, &extras);
                options.extend(self.foreign_queries(&piece).map(|query| (Occur::Should, query)));
                if is_literal || occur == Occur::Must {
                    options.push((Occur::Should, self.filter(&piece, &reading, occur)));
                }
                if !is_literal || occur == Occur::Must {
                    ranked.push((piece.field, pieces.len()));
                }
                pieces.push((shown, piece.text.to_owned(), reading));
            }
            clauses.extend((!options.is_empty()).then(|| (occur, combine(options))));
        }
        let mut rank = RankQuery::default();
        for field in self.fields.iter().filter(|field| field.foreign.is_none()) {
            let readings = ranked.iter().filter(|(named, _)| field.is_searched_by(*named));
            rank.add(
                field.field,
                field.boost,
                &rank::merge(readings.flat_map(|&(_, i)| &pieces[i].2.terms)),
            );
        }
        if !pieces.is_empty() && pieces.iter().all(|piece| piece.0 == Occur::MustNot) {
            clauses.push((Occur::Must, Box::new(ConstScoreQuery::new(Box::new(AllQuery), 1.0))));
        }
        clauses.push((Occur::Should, Box::new(rank)));
        idle().push(tokenizer);
        Ok(LinkyQuery {
            query: combine(clauses),
            pieces: pieces.into(),
            suggestions,
            tokenizer: self.tokenizer.clone(),
        })
    }

    /// What a piece matches besides its best analysis.
    fn extras(&self, searcher: &Searcher, piece: &Piece, phrase: &Phrase) -> Result<Extras> {
        if piece.is_quoted || piece.is_excluded {
            return Ok(Extras { other_cuts: true, ..Extras::default() });
        }
        let mut completions = Completions::new();
        let ends_in_word =
            phrase.words.last().is_some_and(|word| word.chars.end == phrase.chars.len());
        if self.prefix && piece.is_open && ends_in_word {
            let fields = self.japanese_fields(piece);
            for word in phrase.words.iter().rev().take(MAX_OPEN_WORDS) {
                let terms =
                    prefix::completions(searcher, &fields, &phrase.chars[word.chars.start..]);
                completions.push((word.chars.start, terms.map_err(Error::index)?));
            }
        }
        let mut alternatives = spelling::variants(phrase);
        alternatives.extend(user::synonyms(&self.tokenizer, phrase));
        Ok(Extras {
            other_cuts: self.mode == MatchMode::All,
            by_sound: true,
            alternatives,
            completions,
            misspelled: Vec::new(),
        })
    }

    fn japanese_fields(&self, piece: &Piece) -> Vec<Field> {
        let searched = self.fields.iter().filter(|field| field.is_searched_by(piece.field));
        searched.filter(|field| field.foreign.is_none()).map(|field| field.field).collect()
    }

    /// Matches a piece's graph. An optional quotation also carries its score, which documents
    /// with its scattered words must not get.
    fn filter(&self, piece: &Piece, reading: &Reading, occur: Occur) -> Box<dyn Query> {
        let graph = Box::new(GraphQuery {
            graph: reading.graph.clone(),
            fields: self.japanese_fields(piece),
        });
        if occur != Occur::Should {
            return graph;
        }
        let mut rank = RankQuery::default();
        for field in self.fields.iter().filter(|field| graph.fields.contains(&field.field)) {
            rank.add(field.field, field.boost, &rank::merge(&reading.terms));
        }
        combine(vec![(Occur::Must, graph), (Occur::Should, Box::new(rank))])
    }

    /// A piece in each field that has a tokenizer of its own.
    fn foreign_queries(&self, piece: &Piece) -> impl Iterator<Item = Box<dyn Query>> {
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

impl TextField {
    fn new(
        index: &Index,
        ours: &mut LinkyTokenizer,
        field: Field,
        kind: &FieldType,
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
            is_default: false,
            has_positions,
            foreign: (!is_ours).then_some(analyzer),
        })
    }

    fn is_searched_by(&self, named: Option<Field>) -> bool {
        named.map_or(self.is_default, |field| field == self.field)
    }
}

/// A boolean query, or its only clause: wrapping that would turn block-WAND off.
fn combine(mut clauses: Clauses) -> Box<dyn Query> {
    match clauses.pop() {
        Some((Occur::Must | Occur::Should, only)) if clauses.is_empty() => only,
        last => Box::new(BooleanQuery::new(clauses.into_iter().chain(last).collect())),
    }
}
