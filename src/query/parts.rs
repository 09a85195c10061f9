//! The pieces of a query, analysed.

use tantivy::schema::Field;

use super::fields::SearchedFields;
use super::syntax::{self, Piece};
use super::user;
use crate::LinkyTokenizer;
use crate::lexicon::Pos;
use crate::phrase::{Phrase, TypedWord};

/// An analysed piece.
pub struct Part<'a> {
    /// Shared by the pieces that `OR` joins.
    pub group: usize,
    /// Whether it is the only one of its group.
    pub is_alone: bool,
    pub piece: Piece<'a, Field>,
    pub phrase: Phrase,
}

impl Part<'_> {
    fn is_only_grammar(&self) -> bool {
        self.phrase.words.iter().all(|word| word.is_function)
    }

    /// Whether it reads as a sentence or a question, and not as a keyword such as 京都の紅葉.
    pub fn is_prose(&self) -> bool {
        let is_grammar = |word: &&TypedWord| {
            word.is_function && word.term != "の" || word.class.pos() == Pos::Pronoun
        };
        let Phrase { chars, words, .. } = &self.phrase;
        let ends_sentence = chars.contains(&'。') || chars.ends_with(&['?']);
        !self.piece.is_literal() && (ends_sentence || words.iter().filter(is_grammar).count() > 1)
    }

    /// Requires the words of a quotation, and the compounds of an exclusion, to stand together.
    pub fn glue(&mut self) {
        if self.piece.is_quoted || self.is_only_grammar() {
            self.phrase.glue_all();
        } else if self.piece.is_excluded {
            self.phrase.glue_compounds();
        }
    }
}

/// The query's pieces, without those that ask for nothing: repeats, punctuation, and lone
/// particles beside real words. With `prefix`, the last may be unfinished.
pub fn analyse<'a>(
    tokenizer: &mut LinkyTokenizer,
    fields: &SearchedFields,
    query: &'a str,
    prefix: bool,
) -> Vec<Part<'a>> {
    let groups = syntax::parse(query, |name| fields.named(name));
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
        let is_unfinished = |part: &Part| prefix && part.piece.is_open;
        parts.retain(|part| !part.is_alone || !is_grammar(part) || is_unfinished(part));
    }
    parts
}
