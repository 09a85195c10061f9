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
use super::plan::{MatchMode, Role};
use super::{parts, score};
use crate::spelling::{Speller, Suggestion};
use crate::{Error, LinkyTokenizer, Result};

/// The longest query, in characters.
const MAX_QUERY_CHARS: usize = 10_000;

/// Parses what people type into a search box.
///
/// It takes spaces of any width, quotes, `-word`, `OR` and `field:word`. No input is a syntax error.
#[derive(Clone)]
pub struct LinkyQueryParser {
    tokenizer: Arc<LinkyTokenizer>,
    /// Clones of `tokenizer` that earlier queries have warmed.
    idle: Arc<Mutex<Vec<LinkyTokenizer>>>,
    fields: SearchedFields,
    mode: MatchMode,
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
        let Self { fields, mode, prefix, .. } = self;
        let mut parts = parts::analyse(&mut tokenizer, fields, query, *prefix);
        let planner = Planner { fields, mode: *mode };
        let guesser = Guesser { searcher, planner, prefix: *prefix };
        let stretches = guesser.respell(self.speller.as_deref(), &mut tokenizer, &parts)?;
        let places = parts.iter().map(|part| part.piece.range_byte(query));
        let suggestions = Suggestion::best(query, places.zip(&stretches));
        let mut expansions = Vec::with_capacity(parts.len());
        for (part, misspelled) in parts.iter_mut().zip(stretches) {
            part.glue();
            let extras =
                Extras { misspelled, ..guesser.extras(&tokenizer, &part.piece, &part.phrase)? };
            expansions.push(expand(&mut tokenizer, &part.phrase, &extras));
        }
        idle().push(tokenizer);

        let query = score::query(planner.plan(&parts, &expansions));
        let pieces = parts.into_iter().zip(expansions).map(|(part, expansion)| ParsedPiece {
            role: if part.is_alone { planner.role(&part.piece) } else { Role::Optional },
            text: part.piece.text.to_owned(),
            phrase: part.phrase,
            expansion,
        });
        let (pieces, tokenizer) = (pieces.collect(), self.tokenizer.clone());
        Ok(LinkyQuery { query, pieces, suggestions, tokenizer })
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
