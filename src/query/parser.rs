//! The public parser.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use tantivy::query::{AllQuery, ConstScoreQuery, Query};
use tantivy::schema::Field;
use tantivy::{Index, Searcher};

use super::complete::{Completion, Scope, complete};
use super::corpus::{Corpus, LocalCorpus, Masks, Vocabulary};
use super::deadline::Deadline;
use super::fields::SearchedFields;
use super::filter::Selection;
use super::parsed::{LinkyQuery, Parsed};
use super::parts::Typing;
use super::plan::{MatchMode, Plan, Scoring};
use super::policy::Weights;
use super::reader::{Options, Reader};
use super::rewrite::typo::Suggestion;
use super::score::lookups::SharedLookups;
use crate::fields::Zone;
use crate::{Error, LinkyTokenizer, Result};

/// The longest query, in characters.
const MAX_QUERY_CHARS: usize = 10_000;

/// Parses what people type into a search box.
///
/// It takes spaces of any width, quotes, `-word`, `AND`, `OR`, `NOT`, parentheses, `field:word` and
/// `word^2`. No input is a syntax error.
#[derive(Clone)]
pub struct LinkyQueryParser {
    tokenizer: Arc<LinkyTokenizer>,
    /// Clones of `tokenizer` that earlier queries have warmed.
    idle: Arc<Mutex<Vec<LinkyTokenizer>>>,
    fields: SearchedFields,
    options: Options,
    masks: Arc<Masks>,
    selection: Option<Arc<Selection>>,
    timeout: Option<Duration>,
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
        let fields = SearchedFields::new(index, &mut tokenizer, fields)?;
        let japanese = fields.all.iter().filter(|it| it.is_japanese).map(|it| (it.field, it.boost));
        let options = Options {
            mode: MatchMode::All,
            typing: Typing::default(),
            is_as_typed: false,
            speller: Some(Arc::default()),
            scoring: Arc::new(Scoring { fields: japanese.collect(), weights: Weights::FITTED }),
        };
        let (tokenizer, idle, masks) = (Arc::new(tokenizer), Arc::default(), Arc::default());
        Ok(Self { tokenizer, idle, fields, options, masks, selection: None, timeout: None })
    }

    /// Sets which documents match.
    pub fn match_mode(mut self, mode: MatchMode) -> Self {
        self.options.mode = mode;
        self
    }

    /// Sets a field's weight, which is 1 by default. A word's counts in the Japanese fields are
    /// added by these weights (BM25F). In any other field it multiplies the scores.
    pub fn boost(mut self, field: Field, boost: f32) -> Self {
        self.fields.all.iter_mut().filter(|f| f.field == field).for_each(|f| f.boost = boost);
        let japanese = &mut Arc::make_mut(&mut self.options.scoring).fields;
        japanese.iter_mut().filter(|it| it.0 == field).for_each(|it| it.1 = boost);
        self
    }

    /// Sets BM25's `k1`, how much a repeated word counts, and `b`, how much a long document is
    /// held back. They then hold for every query. By default they differ for keywords and prose.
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
        let weights =
            Weights { k1, b, keyword_k1: k1, keyword_b: b, ..self.options.scoring.weights };
        Ok(self.weights(weights))
    }

    pub(crate) fn weights(mut self, weights: Weights) -> Self {
        Arc::make_mut(&mut self.options.scoring).weights = weights;
        self
    }

    /// Takes the last word as unfinished unless a space follows it, for search as you type.
    pub fn prefix(mut self, on: bool) -> Self {
        self.options.typing.is_unfinished = on;
        self
    }

    /// Sets whether misspelled words also match their corrections. They do by default.
    ///
    /// A parser and its clones share what they learn about an index, so keep one for all queries.
    pub fn typos(mut self, on: bool) -> Self {
        self.options.speller = on.then(|| self.options.speller.take().unwrap_or_default());
        self
    }

    /// Lets words find no readings, synonyms, related words or corrections. They still find their
    /// own inflections and spellings.
    pub fn as_typed(mut self, on: bool) -> Self {
        self.options.is_as_typed = on;
        self
    }

    /// Takes nothing for an operator, for text that a program passes on.
    pub fn plain(mut self, on: bool) -> Self {
        self.options.typing.is_plain = on;
        self
    }

    /// Keeps all that it does to the documents that `filter` matches, in place of any earlier filter.
    ///
    /// Its queries match no others, and score as they do without the filter. [`MatchMode::Auto`]
    /// relaxes if none of these documents matches, and corrections and completions are their words
    /// alone. A blank query matches them all, with the score 0.
    ///
    /// The filter runs once for each segment, so keep a clone of the parser for a filter that recurs.
    pub fn filter(self, filter: Box<dyn Query>) -> Self {
        self.within(Arc::new(Selection::of(filter)))
    }

    pub(crate) fn within(self, selection: Arc<Selection>) -> Self {
        Self { selection: Some(selection), ..self }
    }

    /// Sets the zone of a query's dates that have no offset, as in `day:2024-04-01`. It is a name
    /// such as `Asia/Tokyo`, or an offset such as `+09:00`. By default it is UTC.
    pub fn time_zone(mut self, zone: &str) -> Result<Self> {
        self.fields.zone = Zone::new(Some(zone))?;
        Ok(self)
    }

    /// Limits the time that parsing a query and then running it may take together.
    ///
    /// Past it, parsing fails with [`Error::Timeout`]. A search fails with tantivy's `IoError` of the
    /// kind `TimedOut`. Inside another query, the time is checked only as each segment begins.
    pub fn timeout(self, limit: Duration) -> Self {
        Self { timeout: Some(limit), ..self }
    }

    /// Reads a query. `searcher` supplies the words that it may be completed or corrected to.
    ///
    /// # Errors
    /// The query has more than 10,000 characters or nests parentheses more than 64 deep, the
    /// index cannot be read, or the time is up.
    pub fn parse(&self, searcher: &Searcher, query: &str) -> Result<LinkyQuery> {
        let (corpus, deadline) = self.open(searcher)?;
        self.parse_in(&corpus, corpus.lookups.clone(), searcher, query, deadline)
    }

    /// Beside a cluster, `searcher` has the schema and no documents.
    pub(crate) fn parse_in(
        &self,
        corpus: &dyn Corpus,
        lookups: SharedLookups,
        searcher: &Searcher,
        query: &str,
        deadline: Deadline,
    ) -> Result<LinkyQuery> {
        let mut reading = self.with_tokenizer(query, |tokenizer| {
            Reader { corpus, tokenizer, options: &self.options, deadline }.read(
                searcher,
                &self.fields,
                query,
            )
        })?;
        if let Some(selection) = self.selection.clone() {
            let plan = match query.trim() {
                "" => Plan::Values(Box::new(ConstScoreQuery::new(Box::new(AllQuery), 0.0))),
                _ => reading.plan,
            };
            reading.plan = Plan::Filtered(plan.into(), selection);
        }
        Ok(LinkyQuery(Arc::new(Parsed {
            reading,
            tokenizer: self.tokenizer.clone(),
            scoring: self.options.scoring.clone(),
            lookups,
            deadline: deadline.pause(),
            tantivy_terms: OnceLock::new(),
        })))
    }

    /// Up to `limit` words, compounds and names of the documents that finish the last word of
    /// `prefix`, commonest first. It may be the start of their spelling, or of their reading in kana
    /// or romaji. Only the documents that match the earlier words count.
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
        let (corpus, deadline) = self.open(searcher)?;
        self.complete_in(&corpus, searcher, prefix, limit, deadline)
    }

    pub(crate) fn complete_in(
        &self,
        corpus: &dyn Corpus,
        searcher: &Searcher,
        prefix: &str,
        limit: usize,
        deadline: Deadline,
    ) -> Result<Vec<Completion>> {
        let fields = self.japanese_fields();
        let index = Vocabulary::new(corpus, &fields, deadline);
        let typed = prefix.trim();
        let (before, word) = typed.rsplit_once(char::is_whitespace).unwrap_or(("", typed));
        self.with_tokenizer(prefix, |tokenizer| {
            let mut scope = Scope { index, earlier: None };
            if !before.is_empty() {
                let options = &self.clone().match_mode(MatchMode::All).prefix(false).options;
                let reading = Reader { corpus, tokenizer, options, deadline }.read(
                    searcher,
                    &self.fields,
                    before,
                )?;
                scope.earlier = (!reading.pieces.is_empty()).then_some(reading.plan);
            }
            complete(&scope, tokenizer, word, limit)
        })
    }

    pub(super) fn japanese_fields(&self) -> Vec<Field> {
        self.fields.japanese(None)
    }

    /// All the corrections of plain text, however improbable.
    pub(super) fn suggest(&self, searcher: &Searcher, text: &str) -> Result<Vec<Suggestion>> {
        let (corpus, deadline) = self.open(searcher)?;
        self.with_tokenizer(text, |tokenizer| {
            Reader { corpus: &corpus, tokenizer, options: &self.options, deadline }
                .suggest(&self.fields, text)
        })
    }

    /// Starts the clock.
    fn open<'a>(&'a self, searcher: &'a Searcher) -> Result<(LocalCorpus<'a>, Deadline)> {
        let (fields, deadline) =
            (self.options.scoring.fields.iter(), Deadline::after(self.timeout));
        let (selection, fields) = (self.selection.as_ref(), fields.map(|it| it.0));
        Ok((LocalCorpus::new(searcher, selection, fields, &self.masks, deadline)?, deadline))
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
}

impl fmt::Debug for LinkyQueryParser {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        (f.debug_struct("LinkyQueryParser").field("mode", &self.options.mode))
            .field("prefix", &self.options.typing.is_unfinished)
            .field("typos", &self.options.speller.is_some())
            .finish_non_exhaustive()
    }
}
