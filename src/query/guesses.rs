//! Decides what else a piece may match: other spellings, synonyms, completions and corrections.

use std::cell::Cell;
use std::ops::Range;

use tantivy::schema::Field;

use super::clauses::Planner;
use super::corpus::Corpus;
use super::expansion::{Extras, expand};
use super::parts::Part;
use super::plan::{MatchMode, Role};
use super::syntax::Piece;
use super::user;
use crate::phrase::Phrase;
use crate::spelling::variants::{self, Alternative, Relation};
use crate::spelling::{Speller, Stretch, Vocabulary, renderings, synonyms};
use crate::text::Script;
use crate::{Error, LinkyTokenizer, Result};

/// How many stretches of one query are respelled.
const MAX_STRETCHES: usize = 6;
/// How many texts of one query are looked for by their reading, which may take milliseconds each.
const MAX_READINGS: usize = 64;

pub struct Guesser<'a> {
    corpus: Corpus<'a>,
    planner: Planner<'a>,
    /// Whether the last word may be unfinished.
    prefix: bool,
    readings: Cell<usize>,
}

impl<'a> Guesser<'a> {
    pub fn new(corpus: Corpus<'a>, planner: Planner<'a>, prefix: bool) -> Self {
        Guesser { corpus, planner, prefix, readings: Cell::new(0) }
    }

    /// What a piece matches besides its best analysis and its corrections.
    pub fn extras(
        &self,
        tokenizer: &mut LinkyTokenizer,
        piece: &Piece<Field>,
        phrase: &Phrase,
    ) -> Result<Extras> {
        if piece.is_literal() {
            return Ok(Extras { is_required: true, ..Extras::default() });
        }
        let index = self.vocabulary(piece)?;
        let mut renderings = match self.readings.replace(self.readings.get() + 1) {
            ..MAX_READINGS => renderings::by_reading(phrase, &index).map_err(Error::index)?,
            _ => Vec::new(),
        };
        let ends_in_word =
            phrase.words.last().is_some_and(|word| word.chars.end == phrase.chars.len());
        if self.prefix && piece.is_open && ends_in_word {
            renderings.extend(renderings::completions(phrase, &index).map_err(Error::index)?);
        }
        let mut alternatives = variants::variants(phrase);
        let own = user::synonyms(tokenizer, phrase);
        let built_in = built_in_synonyms(tokenizer, phrase, &own, &index).map_err(Error::index)?;
        alternatives.extend(own.into_iter().chain(built_in));
        Ok(Extras {
            is_required: self.planner.role(piece) == Role::Required,
            by_sound: true,
            alternatives,
            renderings,
            misspelled: Vec::new(),
        })
    }

    fn vocabulary(&self, piece: &Piece<Field>) -> Result<Vocabulary<'_>> {
        self.corpus.vocabulary(&self.planner.fields.japanese(piece.field))
    }

    /// The stretches of each piece that no document has, in any spelling, and that have corrections.
    pub fn respell(
        &self,
        speller: Option<&Speller>,
        tokenizer: &mut LinkyTokenizer,
        parts: &[Part],
    ) -> Result<Vec<Vec<Stretch>>> {
        let wanted = parts.iter().filter(|part| !part.piece.is_excluded);
        let query: Vec<&Phrase> = wanted.map(|part| &part.phrase).collect();
        let mut budget = MAX_STRETCHES;
        let respell = |Part { piece, phrase, .. }: &Part| {
            let is_open_to_doubt = !piece.is_literal() && budget > 0;
            let Some(speller) = speller.filter(|_| is_open_to_doubt) else {
                return Ok(Vec::new());
            };
            let index = self.vocabulary(piece)?;
            let found = speller.correct(tokenizer, &index, phrase, &query, &mut budget);
            let mut kept = Vec::new();
            // In `Any` a long shot only ranks, which does no harm.
            let keeps_all = self.planner.mode == MatchMode::Any;
            for stretch in found.map_err(Error::index)? {
                let is_harmless = keeps_all && !stretch.is_misspelled;
                if is_harmless || !self.is_found(tokenizer, piece, phrase, &stretch.chars)? {
                    kept.push(stretch);
                } else if keeps_all {
                    kept.push(Stretch { is_misspelled: false, ..stretch });
                }
            }
            Ok(kept)
        };
        parts.iter().map(respell).collect()
    }

    /// The words of a part that no document has, in any spelling. Words that must stand together
    /// count as one. It ends where the query's readings are used up.
    pub fn absent_words(&self, tokenizer: &mut LinkyTokenizer, part: &Part) -> Result<Vec<String>> {
        let (Part { piece, phrase, .. }, mut absent) = (part, Vec::new());
        let fields = self.planner.fields.japanese(piece.field);
        let index = self.corpus.vocabulary(&fields)?;
        let is_indexed = |term: &str| index.contains(term).unwrap_or(false);
        if piece.is_excluded || fields.is_empty() {
            return Ok(absent);
        }
        for words in phrase.words.chunk_by(|_, next| next.is_glued) {
            let chars = words[0].chars.start..words[words.len() - 1].chars.end;
            if !matches!(words, [word] if word.is_function || is_indexed(&word.term))
                && self.readings.get() < MAX_READINGS
                && !self.is_found(tokenizer, piece, phrase, &chars)?
            {
                absent.push(String::from_iter(&phrase.chars[chars]));
            }
        }
        Ok(absent)
    }

    /// Whether the documents have some characters without any correction: perhaps cut in another
    /// way, in another spelling, as a synonym, or as the start of a word that is still being typed.
    fn is_found(
        &self,
        tokenizer: &mut LinkyTokenizer,
        piece: &Piece<Field>,
        phrase: &Phrase,
        chars: &Range<usize>,
    ) -> Result<bool> {
        let text = String::from_iter(&phrase.chars[chars.clone()]);
        let is_open = piece.is_open && chars.end == phrase.chars.len();
        let piece = Piece { text: &text, is_open, ..*piece };
        let mut phrase = Phrase::new(tokenizer, &text);
        if phrase.words.iter().all(|word| word.is_function) {
            return Ok(true);
        }
        phrase.glue_compounds();
        let Extras { mut alternatives, renderings, .. } =
            self.extras(tokenizer, &piece, &phrase)?;
        // A search may also match タベルカ in たべる and か, but such an accident must not pass
        // for proof that the spelling is right. So this is stricter than the expansion.
        let by_sound = !phrase.scripts.contains(&Script::Katakana);
        alternatives.retain(|other| {
            Phrase::new(tokenizer, &other.text)
                .words
                .iter()
                .all(|word| word.class.pos().is_nominal())
        });
        let (completions, renderings) = renderings.into_iter().partition(|it| it.is_completion);
        let as_typed =
            Extras { is_required: true, by_sound, renderings: completions, ..Extras::default() };
        let as_variant = Extras { by_sound: true, alternatives, renderings, ..Extras::default() };
        for extras in [as_typed, as_variant] {
            let expansion = expand(tokenizer, &phrase, &extras);
            let plan = self.planner.filter(&piece, &expansion, Role::Required);
            if self.corpus.has_match(&*self.corpus.query(plan))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The built-in synonyms that the index has, of the words that have none of the user's `own`.
fn built_in_synonyms(
    tokenizer: &mut LinkyTokenizer,
    phrase: &Phrase,
    own: &[Alternative],
    index: &Vocabulary,
) -> std::io::Result<Vec<Alternative>> {
    let mut found = Vec::new();
    if !tokenizer.has_builtin_synonyms() {
        return Ok(found);
    }
    for (words, names) in synonyms::find(phrase) {
        let chars = phrase.range_char(words.clone());
        if own.iter().any(|it| it.chars.start < chars.end && chars.start < it.chars.end) {
            continue;
        }
        let typed = Vec::from_iter(phrase.words[words].iter().map(|word| &*word.term));
        let first = found.len();
        for name in names {
            let other = Phrase::new(tokenizer, name);
            let terms = Vec::from_iter(other.words.iter().map(|word| &*word.term));
            let joined = terms.concat();
            if joined != typed.concat() && (index.contains(&joined)? || index.has_run(&terms)?) {
                let (chars, text) = (chars.clone(), name.to_owned());
                found.push(Alternative { chars, text, relation: Relation::Synonym });
            }
        }
        if first < found.len() && index.has_run(&typed)? {
            found[first..].iter_mut().for_each(|it| it.relation = Relation::Spare);
        }
    }
    Ok(found)
}
