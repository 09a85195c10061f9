//! The public parser, which runs the stages in turn.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use tantivy::schema::Field;
use tantivy::{Index, Searcher};

use super::clauses::Planner;
use super::expansion::{Extras, expand};
use super::fields::SearchedFields;
use super::guesses::Guesser;
use super::parsed::{LinkyQuery, ParsedPiece};
use super::parts::{self, Part, Parts};
use super::plan::{Bm25, MatchMode, Role};
use super::score;
use crate::spelling::{Speller, Suggestion};
use crate::{Error, LinkyTokenizer, Result};

/// The longest query, in characters.
const MAX_QUERY_CHARS: usize = 10_000;

/// Parses what people type into a search box.
///
/// It takes spaces of any width, quotes, `-word`, `AND`, `OR`, `NOT`, parentheses and `field:word`.
/// No input is a syntax error.
#[derive(Clone)]
pub struct LinkyQueryParser {
    tokenizer: Arc<LinkyTokenizer>,
    /// Clones of `tokenizer` that earlier queries have warmed.
    idle: Arc<Mutex<Vec<LinkyTokenizer>>>,
    fields: SearchedFields,
    mode: MatchMode,
    bm25: Bm25,
    prefix: bool,
    /// `None` if typos are not corrected.
    speller: Option<Arc<Speller>>,
}

impl LinkyQueryParser {
    /// A parser that searches `fields`, and any other text field that a query names.
    ///
    /// `tokenizer` is the one registered with the index. SearchedFields that use another tokenizer are
    /// searched with that one.
    ///
    /// # Errors
    /// One of `fields` is not indexed text, has no registered tokenizer, or is Japanese and has no
    /// positions.
    pub fn new(index: &Index, tokenizer: &LinkyTokenizer, fields: &[Field]) -> Result<Self> {
        let mut tokenizer = tokenizer.clone();
        Ok(Self {
            fields: SearchedFields::new(index, &mut tokenizer, fields)?,
            tokenizer: Arc::new(tokenizer),
            idle: Arc::default(),
            mode: MatchMode::All,
            bm25: Bm25::default(),
            prefix: false,
            speller: Some(Arc::new(Speller::new(None))),
        })
    }

    /// Sets which documents match.
    pub fn match_mode(mut self, mode: MatchMode) -> Self {
        self.mode = mode;
        self
    }

    /// Multiplies the scores of matches in a field.
    pub fn boost(mut self, field: Field, boost: f32) -> Self {
        self.fields.all.iter_mut().filter(|f| f.field == field).for_each(|f| f.boost = boost);
        self
    }

    /// Sets BM25's `k1`, how much a repeated word counts, and `b`, how much a long document is
    /// held back. They are 0.5 and 0.8 by default.
    ///
    /// # Errors
    /// `k1` is not from 0 to 1,000, or `b` is not from 0 to 1.
    pub fn bm25(self, k1: f32, b: f32) -> Result<Self> {
        for (name, value, most) in [("k1", k1, 1000.0), ("b", b, 1.0)] {
            if !(0.0..=most).contains(&value) {
                return Err(Error::Invalid(format!(
                    "{name} must be from 0 to {most}, not {value}"
                )));
            }
        }
        Ok(Self { bm25: Bm25 { k1, b }, ..self })
    }

    /// Takes the last word as unfinished unless a space follows it, for search as you type.
    pub fn prefix(mut self, on: bool) -> Self {
        self.prefix = on;
        self
    }

    /// Sets whether misspelled words also match their corrections. They do by default.
    ///
    /// A parser and its clones share what they learn about an index, so keep one for all queries.
    pub fn typos(self, on: bool) -> Self {
        match on == self.speller.is_some() {
            true => self,
            false => self.speller(on.then(|| Speller::new(None))),
        }
    }

    pub(crate) fn speller(self, speller: Option<Speller>) -> Self {
        Self { speller: speller.map(Arc::new), ..self }
    }

    /// Reads a query. `searcher` supplies the words that it may be completed or corrected to.
    ///
    /// # Errors
    /// The query has more than 10,000 characters or nests parentheses more than 64 deep, or the
    /// index cannot be read.
    pub fn parse(&self, searcher: &Searcher, query: &str) -> Result<LinkyQuery> {
        if query.chars().nth(MAX_QUERY_CHARS).is_some() {
            return Err(Error::QueryTooLong {
                chars: query.chars().count(),
                max_chars: MAX_QUERY_CHARS,
            });
        }
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut tokenizer = idle().pop().unwrap_or_else(|| (*self.tokenizer).clone());
        let parsed = self.choose(searcher, &mut tokenizer, query);
        idle().push(tokenizer);
        parsed
    }

    /// Settles what `Auto` means for a query.
    fn choose(
        &self,
        searcher: &Searcher,
        tokenizer: &mut LinkyTokenizer,
        query: &str,
    ) -> Result<LinkyQuery> {
        let mut parts = parts::analyse(searcher, tokenizer, &self.fields, query, self.prefix)?;
        if self.mode == MatchMode::Auto && !parts.all.iter().any(Part::is_prose) {
            let strict = self.read(searcher, tokenizer, query, parts, MatchMode::All)?;
            if score::has_match(searcher, &strict).map_err(Error::index)? {
                return Ok(strict);
            }
            parts = parts::analyse(searcher, tokenizer, &self.fields, query, self.prefix)?;
        }
        if self.mode == MatchMode::Any {
            parts.unquote_prose();
        }
        self.read(searcher, tokenizer, query, parts, self.mode)
    }

    fn read(
        &self,
        searcher: &Searcher,
        tokenizer: &mut LinkyTokenizer,
        query: &str,
        mut parts: Parts,
        mode: MatchMode,
    ) -> Result<LinkyQuery> {
        let planner = Planner { fields: &self.fields, mode, bm25: self.bm25 };
        let guesser = Guesser { searcher, planner, prefix: self.prefix };
        let stretches = guesser.respell(self.speller.as_deref(), tokenizer, &parts.all)?;
        let places = parts.all.iter().map(|part| part.piece.range_byte(query));
        let suggestions = Suggestion::best(query, places.zip(&stretches));
        let (mut expansions, mut absent_words) = (Vec::with_capacity(parts.all.len()), Vec::new());
        for (part, misspelled) in parts.all.iter_mut().zip(stretches) {
            part.glue();
            if mode == MatchMode::Auto {
                absent_words.extend(guesser.absent_words(tokenizer, part)?);
            }
            let extras = guesser.extras(tokenizer, &part.piece, &part.phrase)?;
            expansions.push(expand(tokenizer, &part.phrase, &Extras { misspelled, ..extras }));
        }
        let mut seen = foldhash::HashSet::default();
        absent_words.retain(|word| seen.insert(word.clone()));

        let query = score::query(planner.plan(&parts, &expansions));
        let pieces = parts.all.into_iter().zip(expansions).map(|(part, expansion)| ParsedPiece {
            role: match planner.role(&part.piece) {
                Role::Required if part.is_option => Role::Optional,
                role => role,
            },
            text: part.piece.text.to_owned(),
            phrase: part.phrase,
            expansion,
        });
        Ok(LinkyQuery {
            query,
            pieces: pieces.collect(),
            suggestions,
            is_relaxed: mode == MatchMode::Auto,
            absent_words,
            tokenizer: self.tokenizer.clone(),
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
