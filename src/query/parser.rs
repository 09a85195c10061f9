//! Reads what was typed: analyses each piece, respells it, and hands the readings to [`clauses`].

mod clauses;
mod fields;
mod typos;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use tantivy::query::Occur;
use tantivy::schema::{Field, Schema};
use tantivy::{Index, Searcher};

use super::phrase::Phrase;
use super::reading::{Completions, Extras, Reading};
use super::typo::{Speller, Stretch, Suggestion};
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

/// An analysed piece.
struct Part<'a> {
    /// Shared by the pieces that `OR` joins.
    group: usize,
    /// Whether it is the only one of its group.
    is_alone: bool,
    piece: Piece<'a>,
    phrase: Phrase,
}

impl Part<'_> {
    fn is_only_grammar(&self) -> bool {
        self.phrase.words.iter().all(|word| word.is_function)
    }
}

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
        let mut parts = self.analyse(&mut tokenizer, query);
        let stretches = self.respell(searcher, &mut tokenizer, &parts)?;
        let places = parts.iter().map(|part| part.piece.range_byte(query));
        let suggestions = Suggestion::best(query, places.zip(&stretches));
        let mut readings = Vec::with_capacity(parts.len());
        for (part, misspelled) in parts.iter_mut().zip(stretches) {
            readings.push(self.read(searcher, &mut tokenizer, part, misspelled)?);
        }
        idle().push(tokenizer);

        let query = self.build(&parts, &readings);
        let pieces = parts.into_iter().zip(readings).map(|(part, reading)| ReadPiece {
            occur: if part.is_alone { self.occur(&part.piece) } else { Occur::Should },
            text: part.piece.text.to_owned(),
            phrase: part.phrase,
            reading,
        });
        let (pieces, tokenizer) = (pieces.collect(), self.tokenizer.clone());
        Ok(LinkyQuery { query, pieces, suggestions, tokenizer })
    }

    /// The query's pieces, without those that ask for nothing: repeats, punctuation, and lone
    /// particles beside real words.
    fn analyse<'a>(&self, tokenizer: &mut LinkyTokenizer, query: &'a str) -> Vec<Part<'a>> {
        let groups = syntax::parse(query, |name| self.text_field(name));
        let groups = user::join_spaced(tokenizer, query, groups);
        let (mut parts, mut seen) = (Vec::new(), foldhash::HashSet::default());
        for (group, pieces) in groups.iter().filter(|&pieces| seen.insert(pieces)).enumerate() {
            let first = parts.len();
            for &piece in pieces {
                let phrase = Phrase::new(tokenizer, piece.text);
                let part = Part { group, is_alone: false, piece, phrase };
                parts.extend((!part.phrase.words.is_empty()).then_some(part));
            }
            if let [only] = &mut parts[first..] {
                only.is_alone = true;
            }
        }
        let is_grammar = |part: &Part| !part.piece.is_literal() && part.is_only_grammar();
        if parts.iter().any(|part| !part.piece.is_excluded && !is_grammar(part)) {
            let is_unfinished = |part: &Part| self.prefix && part.piece.is_open;
            parts.retain(|part| !part.is_alone || !is_grammar(part) || is_unfinished(part));
        }
        parts
    }

    fn read(
        &self,
        searcher: &Searcher,
        tokenizer: &mut LinkyTokenizer,
        part: &mut Part,
        misspelled: Vec<Stretch>,
    ) -> Result<Reading> {
        if part.piece.is_quoted || part.is_only_grammar() {
            part.phrase.glue_all();
        } else if part.piece.is_excluded {
            part.phrase.glue_compounds();
        }
        let extras = Extras { misspelled, ..self.extras(searcher, &part.piece, &part.phrase)? };
        Ok(Reading::new(tokenizer, &part.phrase, &extras))
    }

    /// The role of a piece's group.
    fn occur(&self, piece: &Piece) -> Occur {
        match self.mode {
            _ if piece.is_excluded => Occur::MustNot,
            MatchMode::All => Occur::Must,
            MatchMode::Any => Occur::Should,
        }
    }

    /// What a piece matches besides its best analysis.
    fn extras(&self, searcher: &Searcher, piece: &Piece, phrase: &Phrase) -> Result<Extras> {
        if piece.is_literal() {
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
