//! The public parser, which runs the stages in turn.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use tantivy::schema::Field;
use tantivy::{Index, Searcher};

use super::clauses::Planner;
use super::complete::{Completion, complete};
use super::corpus::Corpus;
use super::expansion::{Extras, expand};
use super::fields::SearchedFields;
use super::guesses::Guesser;
use super::parsed::{LinkyQuery, ParsedPiece};
use super::parts::{self, Part, Parts};
use super::plan::{Bm25, MatchMode, Role};
use crate::spelling::{Speller, Stretch, Suggestion};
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
    /// `tokenizer` is the one registered with the index. Fields that use another tokenizer are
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
        self.fields.all.iter_mut().filter(|f| f.field == field).for_each(|f| f.boost = boost);
        self
    }

    /// Sets BM25's `k1`, how much a repeated word counts, and `b`, how much a long document is
    /// held back. They are 0.4 and 0.8 by default.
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
        let speller = on.then(|| self.speller.clone().unwrap_or_default());
        Self { speller, ..self }
    }

    /// Reads a query. `searcher` supplies the words that it may be completed or corrected to.
    ///
    /// # Errors
    /// The query has more than 10,000 characters or nests parentheses more than 64 deep, or the
    /// index cannot be read.
    pub fn parse(&self, searcher: &Searcher, query: &str) -> Result<LinkyQuery> {
        self.parse_in(Corpus::local(searcher), query)
    }

    pub(crate) fn parse_in(&self, corpus: Corpus, query: &str) -> Result<LinkyQuery> {
        self.with_tokenizer(query, |tokenizer| self.choose(corpus, tokenizer, query))
    }

    /// Up to `limit` words, compounds and names of the documents that finish the last word of
    /// `prefix`, commonest first. It may be the start of their spelling, or of their reading in kana
    /// or romaji.
    ///
    /// Stored text supplies the spellings and the compounds. Of a field that is not stored, the
    /// completions are the index's terms as they are: normalised, and in lower case.
    ///
    /// # Errors
    /// The prefix has more than 10,000 characters, or the index cannot be read.
    pub fn complete(
        &self,
        searcher: &Searcher,
        prefix: &str,
        limit: usize,
    ) -> Result<Vec<Completion>> {
        self.complete_in(Corpus::local(searcher), prefix, limit)
    }

    pub(crate) fn complete_in(
        &self,
        corpus: Corpus,
        prefix: &str,
        limit: usize,
    ) -> Result<Vec<Completion>> {
        self.with_tokenizer(prefix, |tokenizer| {
            complete(corpus, tokenizer, &self.japanese_fields(), prefix, limit)
        })
    }

    pub(super) fn japanese_fields(&self) -> Vec<Field> {
        self.fields.japanese(None)
    }

    /// All the corrections of plain text, however improbable.
    pub(super) fn suggest(&self, searcher: &Searcher, text: &str) -> Result<Vec<Suggestion>> {
        self.with_tokenizer(text, |tokenizer| {
            let parts = [Part::plain(tokenizer, text)];
            let planner = Planner { fields: &self.fields, mode: MatchMode::All, bm25: self.bm25 };
            let guesser = Guesser::new(Corpus::local(searcher), planner, false);
            let stretches = guesser.respell(self.speller.as_deref(), tokenizer, &parts)?;
            Ok(suggestions(text, &parts, &stretches, true))
        })
    }

    /// Lends a warm tokenizer, if the input is not too long.
    fn with_tokenizer<T>(
        &self,
        input: &str,
        work: impl FnOnce(&mut LinkyTokenizer) -> Result<T>,
    ) -> Result<T> {
        if input.chars().nth(MAX_QUERY_CHARS).is_some() {
            let chars = input.chars().count();
            return Err(Error::QueryTooLong { chars, max_chars: MAX_QUERY_CHARS });
        }
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut tokenizer = idle().pop().unwrap_or_else(|| (*self.tokenizer).clone());
        let done = work(&mut tokenizer);
        idle().push(tokenizer);
        done
    }

    /// Settles what `Auto` means for a query.
    fn choose(
        &self,
        corpus: Corpus,
        tokenizer: &mut LinkyTokenizer,
        query: &str,
    ) -> Result<LinkyQuery> {
        let mut parts = parts::analyse(corpus, tokenizer, &self.fields, query, self.prefix)?;
        if self.mode == MatchMode::Auto && !parts.all.iter().any(Part::is_prose) {
            let strict = self.read(corpus, tokenizer, query, parts, MatchMode::All)?;
            if corpus.has_match(&*strict.query)? {
                return Ok(strict);
            }
            parts = parts::analyse(corpus, tokenizer, &self.fields, query, self.prefix)?;
        }
        if self.mode == MatchMode::Any {
            parts.unquote_prose();
        }
        self.read(corpus, tokenizer, query, parts, self.mode)
    }

    fn read(
        &self,
        corpus: Corpus,
        tokenizer: &mut LinkyTokenizer,
        query: &str,
        mut parts: Parts,
        mode: MatchMode,
    ) -> Result<LinkyQuery> {
        let planner = Planner { fields: &self.fields, mode, bm25: self.bm25 };
        let guesser = Guesser::new(corpus, planner, self.prefix);
        let stretches = guesser.respell(self.speller.as_deref(), tokenizer, &parts.all)?;
        let (mut expansions, mut absent_words) = (Vec::with_capacity(parts.all.len()), Vec::new());
        for (part, stretches) in parts.all.iter_mut().zip(&stretches) {
            // A long shot may help a ranking, but must not decide what matches.
            let is_optional = planner.role(&part.piece) == Role::Optional;
            let misspelled = stretches.iter().filter(|it| it.is_misspelled || is_optional);
            let misspelled = misspelled.cloned().collect();
            part.glue();
            let extras = guesser.extras(tokenizer, &part.piece, &part.phrase)?;
            expansions.push(expand(tokenizer, &part.phrase, &Extras { misspelled, ..extras }));
        }
        for part in parts.all.iter().filter(|_| mode == MatchMode::Auto) {
            absent_words.extend(guesser.absent_words(tokenizer, part)?);
        }
        let mut seen = foldhash::HashSet::default();
        absent_words.retain(|word| seen.insert(word.clone()));

        let plan = corpus.query(planner.plan(&parts, &expansions));
        let offers_long_shots = stretches.iter().flatten().any(|it| !it.is_misspelled)
            && !parts.all.iter().any(Part::is_prose)
            && match mode {
                MatchMode::All => !corpus.has_match(&*plan)?,
                MatchMode::Auto => true,
                MatchMode::Any => false,
            };
        let suggestions = suggestions(query, &parts.all, &stretches, offers_long_shots);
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
            query: plan,
            pieces: pieces.collect(),
            suggestions,
            is_relaxed: mode == MatchMode::Auto,
            absent_words,
            tokenizer: self.tokenizer.clone(),
        })
    }
}

fn suggestions(
    query: &str,
    parts: &[Part],
    stretches: &[Vec<Stretch>],
    with_long_shots: bool,
) -> Vec<Suggestion> {
    // Where a slip is probable, mending that may be all it takes.
    let with_long_shots = with_long_shots && stretches.iter().flatten().all(|it| !it.is_misspelled);
    let pieces = parts.iter().zip(stretches).map(|(part, stretches)| {
        let offered = stretches.iter().filter(|it| it.is_misspelled || with_long_shots);
        (part.piece.range_byte(query), &part.phrase, offered.collect())
    });
    Suggestion::best(query, pieces)
}

impl fmt::Debug for LinkyQueryParser {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        (f.debug_struct("LinkyQueryParser").field("mode", &self.mode))
            .field("prefix", &self.prefix)
            .field("typos", &self.speller.is_some())
            .finish_non_exhaustive()
    }
}
