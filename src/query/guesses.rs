//! Decides what else a piece may match: other spellings, synonyms, completions and corrections.

use std::ops::Range;

use tantivy::schema::Field;
use tantivy::{Searcher, Term};

use super::clauses::Planner;
use super::expansion::{Completions, Extras, expand};
use super::parts::Part;
use super::plan::Role;
use super::syntax::Piece;
use super::{score, user};
use crate::phrase::Phrase;
use crate::spelling::{Speller, Stretch, completion, variants};
use crate::text::Script;
use crate::{Error, LinkyTokenizer, Result};

/// The word being typed may have been cut into this many.
const MAX_OPEN_WORDS: usize = 3;
/// How many stretches of one query are respelled.
const MAX_STRETCHES: usize = 6;

/// Whether the documents have a stretch without any correction.
#[derive(PartialEq)]
enum Found {
    /// Perhaps cut in another way, or as the start of a word that is still being typed.
    AsTyped,
    /// In another spelling, or as a synonym.
    AsVariant,
    Nowhere,
}

pub struct Guesser<'a> {
    pub searcher: &'a Searcher,
    pub planner: Planner<'a>,
    /// Whether the last word may be unfinished.
    pub prefix: bool,
}

impl Guesser<'_> {
    /// What a piece matches besides its best analysis and its corrections.
    pub fn extras(
        &self,
        tokenizer: &LinkyTokenizer,
        piece: &Piece<Field>,
        phrase: &Phrase,
    ) -> Result<Extras> {
        if piece.is_literal() {
            return Ok(Extras { is_required: true, ..Extras::default() });
        }
        let mut completions = Completions::new();
        let ends_in_word =
            phrase.words.last().is_some_and(|word| word.chars.end == phrase.chars.len());
        if self.prefix && piece.is_open && ends_in_word {
            let fields = self.planner.fields.japanese(piece.field);
            for word in phrase.words.iter().rev().take(MAX_OPEN_WORDS) {
                let typed = &phrase.chars[word.chars.start..];
                let terms = completion::completions(self.searcher, &fields, typed);
                completions.push((word.chars.start, terms.map_err(Error::index)?));
            }
        }
        let mut alternatives = variants::variants(phrase);
        alternatives.extend(user::synonyms(tokenizer, phrase));
        Ok(Extras {
            is_required: self.planner.role(piece) == Role::Required,
            by_sound: true,
            alternatives,
            completions,
            misspelled: Vec::new(),
        })
    }

    /// The misspelled stretches of each piece.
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
            let fields = self.planner.fields.japanese(piece.field);
            let found = speller.correct(self.searcher, &fields, phrase, &query, &mut budget);
            let mut kept = Vec::new();
            for mut stretch in found.map_err(Error::index)? {
                // A long shot may help a ranking, but must not decide what matches.
                let is_wanted = |stretch: &Stretch| {
                    stretch.is_misspelled || self.planner.role(piece) == Role::Optional
                };
                if is_wanted(&stretch) {
                    let found = self.find(tokenizer, piece, phrase, &stretch.chars)?;
                    stretch.is_misspelled &= found == Found::Nowhere;
                    kept.extend(
                        (found != Found::AsTyped && is_wanted(&stretch)).then_some(stretch),
                    );
                }
            }
            Ok(kept)
        };
        parts.iter().map(respell).collect()
    }

    /// The words of a part that no document has, in any spelling. Words that must stand together
    /// count as one.
    pub fn absent_words(&self, tokenizer: &mut LinkyTokenizer, part: &Part) -> Result<Vec<String>> {
        let (Part { piece, phrase, .. }, mut absent) = (part, Vec::new());
        let fields = self.planner.fields.japanese(piece.field);
        let is_indexed = |term: &str| {
            let count = |&field| self.searcher.doc_freq(&Term::from_field_text(field, term));
            fields.iter().any(|field| count(field).is_ok_and(|count| count > 0))
        };
        if piece.is_excluded || fields.is_empty() {
            return Ok(absent);
        }
        for words in phrase.words.chunk_by(|_, next| next.is_glued) {
            let chars = words[0].chars.start..words[words.len() - 1].chars.end;
            if !matches!(words, [word] if word.is_function || is_indexed(&word.term))
                && self.find(tokenizer, piece, phrase, &chars)? == Found::Nowhere
            {
                absent.push(String::from_iter(&phrase.chars[chars]));
            }
        }
        Ok(absent)
    }

    fn find(
        &self,
        tokenizer: &mut LinkyTokenizer,
        piece: &Piece<Field>,
        phrase: &Phrase,
        chars: &Range<usize>,
    ) -> Result<Found> {
        let text = String::from_iter(&phrase.chars[chars.clone()]);
        let is_open = piece.is_open && chars.end == phrase.chars.len();
        let piece = Piece { text: &text, is_open, ..*piece };
        let mut phrase = Phrase::new(tokenizer, &text);
        if phrase.words.iter().all(|word| word.is_function) {
            return Ok(Found::AsTyped);
        }
        phrase.glue_compounds();
        let Extras { mut alternatives, completions, .. } =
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
        let as_typed = Extras { is_required: true, by_sound, completions, ..Extras::default() };
        let as_variant = Extras { by_sound: true, alternatives, ..Extras::default() };
        for (extras, found) in [(as_typed, Found::AsTyped), (as_variant, Found::AsVariant)] {
            let expansion = expand(tokenizer, &phrase, &extras);
            let plan = self.planner.filter(&piece, &expansion, Role::Required);
            if score::has_match(self.searcher, &score::query(plan)).map_err(Error::index)? {
                return Ok(found);
            }
        }
        Ok(Found::Nowhere)
    }
}
