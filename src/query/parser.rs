//! Builds tantivy queries from the readings of a query's pieces.

mod fields;
mod typos;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use tantivy::query::{AllQuery, BooleanQuery, ConstScoreQuery, Occur, Query};
use tantivy::schema::{Field, Schema};
use tantivy::{Index, Searcher};

use super::phrase::Phrase;
use super::reading::{Completions, Extras, Reading};
use super::search::Search;
use super::typo::{Speller, Suggestion};
use super::{LinkyQuery, ReadPiece, prefix, spelling, syntax, user};
use crate::{Error, LinkyTokenizer, Result};
use fields::TextField;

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
    tokenizer: Arc<LinkyTokenizer>,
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
            match TextField::new(index, &mut tokenizer, field, entry.field_type(), is_default) {
                Ok(text_field) => usable.push(text_field),
                Err(cause) if is_default => {
                    return Err(Error::Invalid(format!("field {:?} {cause}", entry.name())));
                }
                Err(_) => {}
            }
        }
        Ok(Self {
            tokenizer: Arc::new(tokenizer),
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
        let mut tokenizer = idle().pop().unwrap_or_else(|| (*self.tokenizer).clone());
        let groups = self.analyse(&mut tokenizer, query);
        let stretches =
            self.respell(searcher, &mut tokenizer, &Vec::from_iter(groups.iter().flatten()))?;
        let places = groups.iter().flatten().map(|(piece, _)| piece.range_byte(query));
        let stretches: Vec<_> = places.zip(stretches).collect();
        let suggestions = Suggestion::best(query, &stretches);
        let mut stretches = stretches.into_iter().map(|(_, stretches)| stretches);

        let (mut clauses, mut pieces, mut ranked) = (Clauses::new(), Vec::new(), Vec::new());
        let mut search = Search::default();
        for group in groups {
            let occur = match self.mode {
                _ if group[0].0.is_excluded => Occur::MustNot,
                MatchMode::All => Occur::Must,
                MatchMode::Any => Occur::Should,
            };
            let (mut options, is_alone) = (Clauses::new(), group.len() == 1);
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
                if occur == Occur::Must && is_alone && options.is_empty() {
                    search.require(&reading.graph, self.japanese_fields(&piece));
                } else if is_literal || occur == Occur::Must {
                    options.push((Occur::Should, self.filter(&piece, &reading, occur)));
                }
                let quotations = reading.quotations.iter();
                options.extend(quotations.map(|it| (occur, self.filter(&piece, it, occur))));
                if !is_literal || occur == Occur::Must {
                    ranked.push((piece.field, pieces.len()));
                }
                let (occur, text) =
                    (if is_alone { occur } else { Occur::Should }, piece.text.into());
                pieces.push(ReadPiece { occur, text, phrase, reading });
            }
            clauses.extend((!options.is_empty()).then(|| (occur, combine(options))));
        }
        if !pieces.is_empty() && pieces.iter().all(|piece| piece.occur == Occur::MustNot) {
            clauses.push((Occur::Must, Box::new(ConstScoreQuery::new(Box::new(AllQuery), 1.0))));
        }
        self.rank(&mut search, ranked.iter().map(|&(field, i)| (field, &pieces[i].reading)));
        let occur = if search.has_requirements() { Occur::Must } else { Occur::Should };
        clauses.push((occur, search.into_query()));
        idle().push(tokenizer);
        Ok(LinkyQuery {
            query: combine(clauses),
            pieces: pieces.into(),
            suggestions,
            tokenizer: self.tokenizer.clone(),
        })
    }

    /// The query's groups of alternatives, without the pieces that ask for nothing: repeats,
    /// punctuation, and lone particles beside real words.
    fn analyse<'a>(
        &self,
        tokenizer: &mut LinkyTokenizer,
        query: &'a str,
    ) -> Vec<Vec<(Piece<'a>, Phrase)>> {
        let groups = syntax::parse(query, |name| self.text_field(name));
        let groups = user::join_spaced(tokenizer, query, groups);
        let mut analyse = |piece: &Piece<'a>| {
            let phrase = Phrase::new(tokenizer, piece.text);
            (!phrase.words.is_empty()).then_some((*piece, phrase))
        };
        let mut seen = foldhash::HashSet::default();
        let groups = groups.iter().filter(|&group| seen.insert(group));
        let mut groups: Vec<Vec<_>> =
            groups.map(|group| group.iter().filter_map(&mut analyse).collect()).collect();
        groups.retain(|group| !group.is_empty());
        let is_grammar = |(piece, phrase): &(Piece, Phrase)| {
            !piece.is_quoted
                && !piece.is_excluded
                && phrase.words.iter().all(|word| word.is_function)
        };
        if groups.iter().flatten().any(|pair| !pair.0.is_excluded && !is_grammar(pair)) {
            let is_idle =
                |pair: &(Piece, Phrase)| is_grammar(pair) && !(self.prefix && pair.0.is_open);
            groups.retain(|group| !matches!(&group[..], [only] if is_idle(only)));
        }
        groups
    }

    /// What a piece matches besides its best analysis.
    fn extras(&self, searcher: &Searcher, piece: &Piece, phrase: &Phrase) -> Result<Extras> {
        if piece.is_quoted || piece.is_excluded {
            return Ok(Extras { is_required: true, ..Extras::default() });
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
            is_required: self.mode == MatchMode::All,
            by_sound: true,
            alternatives,
            completions,
            misspelled: Vec::new(),
        })
    }
}

impl fmt::Debug for LinkyQueryParser {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        (f.debug_struct("LinkyQueryParser").field("mode", &self.mode))
            .field("prefix", &self.prefix)
            .field("typos", &self.speller.is_some())
            .finish_non_exhaustive()
    }
}

/// A boolean query, or its only clause: wrapping that would turn pruning off.
fn combine(mut clauses: Clauses) -> Box<dyn Query> {
    match clauses.pop() {
        Some((Occur::Must | Occur::Should, only)) if clauses.is_empty() => only,
        last => Box::new(BooleanQuery::new(clauses.into_iter().chain(last).collect())),
    }
}
