//! Reads one query: runs the stages in turn, and settles what its match mode means for it.

use std::sync::Arc;

use tantivy::Searcher;

use super::clauses::Planner;
use super::corpus::{Corpus, Vocabulary};
use super::deadline::Deadline;
use super::fields::SearchedFields;
use super::parsed::{ParsedPiece, Reading};
use super::parts::{self, Part, Parts, Typing};
use super::plan::{Clause, MatchMode, Role, Scoring};
use super::policy::{FAINT, Level, SLIP};
use super::relax::Relaxer;
use super::rewrite::typo::{self, Speller, Stretch, Suggestion};
use super::rewrite::writing::{self, Care};
use super::rewrite::{self, Context, Rewriter};
use crate::{LinkyTokenizer, Result};

/// How many spans of one query are respelled.
const MAX_STRETCHES: usize = 6;
/// How many pieces of one query get readings and synonyms, which may take milliseconds each, and how
/// many of its words are checked for being absent.
const MAX_REWRITTEN: usize = 64;

/// What the user of a parser has set.
#[derive(Clone)]
pub struct Options {
    pub mode: MatchMode,
    pub typing: Typing,
    /// Whether words find no readings, synonyms or corrections.
    pub is_as_typed: bool,
    /// `None` if typos are not corrected.
    pub speller: Option<Arc<Speller>>,
    pub scoring: Arc<Scoring>,
}

pub struct Reader<'a> {
    pub corpus: &'a dyn Corpus,
    pub tokenizer: &'a mut LinkyTokenizer,
    pub options: &'a Options,
    pub deadline: Deadline,
}

impl<'a> Reader<'a> {
    /// Beside a cluster, `searcher` has the schema and no documents.
    pub fn read(
        &mut self,
        searcher: &Searcher,
        fields: &SearchedFields,
        query: &str,
    ) -> Result<Reading> {
        let (Options { mode, typing, .. }, defaults) = (self.options, fields.japanese(None));
        let index = Vocabulary::new(self.corpus, &defaults, self.deadline);
        let mut parts = parts::analyse((searcher, &index), self.tokenizer, fields, query, *typing)?;
        let is_prose = parts.all.iter().any(Part::is_prose);
        if *mode == MatchMode::Any {
            parts.unquote_prose();
        }
        for (i, part) in parts.all.iter_mut().enumerate() {
            part.cast(role(*mode, is_prose, part));
            self.rewrite(part, i < MAX_REWRITTEN)?;
            if part.clause.level != Level::Any {
                part.clause.needs = part.clause.lattice.needs();
            }
        }
        let stretches = self.correct(&mut parts.all)?;

        let mut reading = Reading::of(self.planner().plan(&parts));
        let has_long_shots =
            stretches.iter().flatten().any(|it| (FAINT..SLIP).contains(&it.probability()));
        let is_empty = match mode {
            _ if is_prose => false,
            MatchMode::All if has_long_shots => !self.corpus.has_match(&reading.plan)?,
            MatchMode::Auto => !self.corpus.has_match(&reading.plan)?,
            _ => false,
        };
        if *mode == MatchMode::Auto && is_empty {
            reading = self.relax(&mut parts)?;
        }
        if *mode == MatchMode::Auto && (is_prose || reading.is_relaxed) {
            (reading.is_relaxed, reading.absent_words) = (true, self.absent_words(&parts)?);
        }
        let least = if is_empty { FAINT } else { SLIP };
        reading.suggestions = suggestions(query, &parts.all, &stretches, least);
        reading.pieces = Vec::from_iter(parts.all.into_iter().map(|part| ParsedPiece {
            role: if part.role == Role::Required && part.is_option {
                Role::Optional
            } else {
                part.role
            },
            text: part.piece.text.to_owned(),
            is_loose: part.role == Role::Optional && !part.piece.is_literal(),
            clause: part.clause,
        }));
        Ok(reading)
    }

    /// All the corrections of plain text, however improbable.
    pub fn suggest(&mut self, fields: &SearchedFields, text: &str) -> Result<Vec<Suggestion>> {
        let mut parts = [Part::plain(self.tokenizer, text, fields.japanese(None))];
        parts[0].cast(Role::Required);
        self.rewrite(&mut parts[0], true)?;
        let stretches = self.correct(&mut parts)?;
        Ok(suggestions(text, &parts, &stretches, 0.0))
    }

    fn planner(&self) -> Planner<'a> {
        Planner {
            scoring: &self.options.scoring,
            needs_a_word: self.options.mode == MatchMode::Auto,
        }
    }

    /// Adds all the edges but corrections.
    fn rewrite(&mut self, part: &mut Part, may_guess: bool) -> Result<()> {
        let (is_free, Options { typing, is_as_typed, .. }) =
            (!part.piece.is_literal(), self.options);
        let may_guess = may_guess && is_free && !is_as_typed && !part.has_wildcard;
        let is_open = is_free && typing.is_unfinished && part.piece.is_open && !part.is_question();
        let stages = [
            (rewrite::LITERAL, true),
            (rewrite::WRITTEN, is_free),
            (rewrite::MEANT, may_guess),
            (rewrite::UNFINISHED, is_open),
            (rewrite::WILDCARD, part.has_wildcard),
            (rewrite::RELATED, may_guess && part.clause.level == Level::Any),
        ];
        self.apply(stages.into_iter().filter(|it| it.1).map(|it| it.0), part)?;
        let care = match part.clause.level {
            Level::Literal => Care::Literal,
            Level::Any if part.is_prose() => return Ok(()),
            _ => Care::Keyword { is_open },
        };
        writing::keep(Arc::make_mut(&mut part.clause.lattice), care);
        Ok(())
    }

    fn apply(
        &mut self,
        stages: impl Iterator<Item = &'static [Rewriter]>,
        part: &mut Part,
    ) -> Result<()> {
        self.deadline.check()?;
        let is_loose_sentence = part.clause.level == Level::Any && part.is_prose();
        let Clause { lattice, fields, .. } = &mut part.clause;
        let (lattice, index) =
            (Arc::make_mut(lattice), Vocabulary::new(self.corpus, fields, self.deadline));
        let mut context = Context::new(self.tokenizer, &index, &lattice.phrase, is_loose_sentence);
        let mut stages = stages.filter(|_| !fields.is_empty());
        stages.try_for_each(|rewriters| rewrite::apply(rewriters, lattice, &mut context))
    }

    /// Corrects the spans of each piece that no document has, by any edge.
    fn correct(&mut self, parts: &mut [Part]) -> Result<Vec<Vec<Stretch>>> {
        let speller = self.options.speller.as_deref().filter(|_| !self.options.is_as_typed);
        let query =
            Vec::from_iter(parts.iter().filter(|it| !it.piece.is_excluded).map(Part::phrase));
        let (mut budget, mut all, planner) = (MAX_STRETCHES, Vec::new(), self.planner());
        for part @ Part { piece, clause, .. } in &*parts {
            let index = Vocabulary::new(self.corpus, &clause.fields, self.deadline);
            let is_found = |words| self.corpus.has_match(&planner.words(clause, words));
            all.push(
                match speller.filter(|_| !piece.is_literal() && !part.has_wildcard && budget > 0) {
                    Some(it) => it.correct(
                        self.tokenizer,
                        &index,
                        part.phrase(),
                        &query,
                        &mut budget,
                        is_found,
                    )?,
                    None => Vec::new(),
                },
            );
        }
        for (part, stretches) in parts.iter_mut().zip(&all) {
            for stretch in stretches {
                typo::add_corrections(
                    Arc::make_mut(&mut part.clause.lattice),
                    self.tokenizer,
                    stretch,
                );
            }
        }
        Ok(all)
    }

    /// For keywords that find nothing: lets plausible edges match, and then drops keywords.
    fn relax(&mut self, parts: &mut Parts) -> Result<Reading> {
        let (planner, may_guess) = (self.planner(), !self.options.is_as_typed);
        let free = || (0..parts.all.len()).filter(|&i| parts.all[i].clause.level == Level::Strict);
        let free = Vec::from_iter(free());
        free.iter().for_each(|&i| parts.all[i].clause.level = Level::Relaxed);
        let is_found = self.corpus.has_match(&planner.plan(parts))?;
        let dropped_words = match is_found {
            true => Vec::new(),
            false => Relaxer { corpus: self.corpus, planner, parts }.drop_keywords()?,
        };
        for &i in free.iter().take(MAX_REWRITTEN).filter(|_| may_guess) {
            self.apply([rewrite::RELATED].into_iter(), &mut parts.all[i])?;
        }
        Ok(Reading { is_relaxed: !is_found, dropped_words, ..Reading::of(planner.plan(parts)) })
    }

    /// The words that no document has, by any edge but a correction. Words that must stand together
    /// count as one.
    fn absent_words(&self, parts: &Parts) -> Result<Vec<String>> {
        let (mut absent, mut left) = (Vec::new(), MAX_REWRITTEN);
        for part in
            parts.all.iter().filter(|it| !it.piece.is_excluded && !it.clause.fields.is_empty())
        {
            let index = Vocabulary::new(self.corpus, &part.clause.fields, self.deadline);
            for words in part.clause.groups(0) {
                if left > 0 && !index.has_phrase(&part.phrase().terms(words.clone()))? {
                    left -= 1;
                    let word = part.phrase().spelling(words.clone());
                    let plan = self.planner().words(&part.clause, words);
                    absent.extend(
                        (!absent.contains(&word) && !self.corpus.has_match(&plan)?).then_some(word),
                    );
                }
            }
        }
        Ok(absent)
    }
}

/// The role of a piece, or of the group that `OR` makes it a part of.
fn role(mode: MatchMode, is_prose: bool, Part { piece, .. }: &Part) -> Role {
    match mode {
        _ if piece.is_excluded => Role::Excluded,
        _ if piece.is_required => Role::Required,
        MatchMode::All => Role::Required,
        MatchMode::Auto if !is_prose || piece.is_quoted || piece.field.is_some() => Role::Required,
        MatchMode::Any | MatchMode::Auto => Role::Optional,
    }
}

/// Mends the stretches whose best correction has at least the probability `least`.
fn suggestions(
    query: &str,
    parts: &[Part],
    stretches: &[Vec<Stretch>],
    least: f32,
) -> Vec<Suggestion> {
    if stretches.iter().all(Vec::is_empty) {
        return Vec::new();
    }
    // Where a slip is probable, mending that may be all it takes.
    let has_slip = stretches.iter().flatten().any(|it| it.probability() >= SLIP);
    let least = if has_slip { SLIP } else { least };
    let pieces = parts.iter().zip(stretches).map(|(part, stretches)| {
        let offered = stretches.iter().filter(|it| it.probability() >= least);
        (part.piece.range_byte(query), part.phrase(), offered.collect())
    });
    Suggestion::best(query, pieces)
}
