//! Decides which of the speller's corrections a query takes up.

use std::sync::Arc;

use tantivy::query::{EnableScoring, Occur, Query};
use tantivy::{DocSet, Searcher, TERMINATED};

use super::{LinkyQueryParser, MatchMode, Part, Piece};
use crate::query::phrase::Phrase;
use crate::query::reading::{Extras, Reading};
use crate::query::typo::Stretch;
use crate::text::Script;
use crate::{Error, LinkyTokenizer, Result};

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

impl LinkyQueryParser {
    /// Sets whether misspelled words also match their corrections. They do by default.
    ///
    /// A parser and its clones share what they learn about an index, so keep one for all queries.
    pub fn typos(mut self, on: bool) -> Self {
        self.speller = self.speller.filter(|_| on).or_else(|| on.then(Arc::default));
        self
    }

    /// Corrects by another model of slips.
    #[cfg(feature = "train")]
    pub(crate) fn channel(mut self, channel: crate::query::typo::channel::Channel) -> Self {
        self.speller = Some(Arc::new(crate::query::typo::Speller::with_channel(channel)));
        self
    }

    /// The misspelled stretches of each piece.
    pub(super) fn respell(
        &self,
        searcher: &Searcher,
        tokenizer: &mut LinkyTokenizer,
        parts: &[Part],
    ) -> Result<Vec<Vec<Stretch>>> {
        let wanted = parts.iter().filter(|part| !part.piece.is_excluded);
        let query: Vec<&Phrase> = wanted.map(|part| &part.phrase).collect();
        let mut budget = MAX_STRETCHES;
        let respell = |Part { piece, phrase, .. }: &Part| {
            let is_open_to_doubt = !piece.is_literal() && budget > 0;
            let Some(speller) = self.speller.as_ref().filter(|_| is_open_to_doubt) else {
                return Ok(Vec::new());
            };
            let fields = self.japanese_fields(piece);
            let found = speller.correct(searcher, &fields, phrase, &query, &mut budget);
            let mut kept = Vec::new();
            for mut stretch in found.map_err(Error::index)? {
                // A long shot may help a ranking, but must not decide what matches.
                let is_wanted =
                    |stretch: &Stretch| stretch.is_misspelled || self.mode == MatchMode::Any;
                if is_wanted(&stretch) {
                    let found = self.find(searcher, tokenizer, piece, phrase, &stretch)?;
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

    fn find(
        &self,
        searcher: &Searcher,
        tokenizer: &mut LinkyTokenizer,
        piece: &Piece,
        phrase: &Phrase,
        stretch: &Stretch,
    ) -> Result<Found> {
        let text = String::from_iter(&phrase.chars[stretch.chars.clone()]);
        let is_open = piece.is_open && stretch.chars.end == phrase.chars.len();
        let piece = Piece { text: &text, is_open, ..*piece };
        let mut phrase = Phrase::new(tokenizer, &text);
        if phrase.words.iter().all(|word| word.is_function) {
            return Ok(Found::AsTyped);
        }
        phrase.glue_compounds();
        let Extras { mut alternatives, completions, .. } =
            self.extras(searcher, &piece, &phrase)?;
        // A search may also match タベルカ in たべる and か, but such an accident must not pass
        // for proof that the spelling is right. So this is stricter than the reader.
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
            let query =
                self.filter(&piece, &Reading::new(tokenizer, &phrase, &extras), Occur::Must);
            if has_match(searcher, &query).map_err(Error::index)? {
                return Ok(found);
            }
        }
        Ok(Found::Nowhere)
    }
}

fn has_match(searcher: &Searcher, query: &dyn Query) -> tantivy::Result<bool> {
    let weight = query.weight(EnableScoring::disabled_from_searcher(searcher))?;
    for segment in searcher.segment_readers() {
        let mut docs = weight.scorer(segment, 1.0)?;
        while docs.doc() != TERMINATED {
            if !segment.is_deleted(docs.doc()) {
                return Ok(true);
            }
            docs.advance();
        }
    }
    Ok(false)
}
