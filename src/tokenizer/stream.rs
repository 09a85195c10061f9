//! The stream of one text's tokens: each morpheme, then the tokens that start with it.

use std::ops::Range;

use tantivy_tokenizer_api::{Token, TokenStream};

use super::LinkyTokenizer;
use crate::overlay::TokenKind;

/// The stream of [`LinkyTokenizer`].
///
/// An overlapping token carries the offsets of its first morpheme, since tantivy's
/// `SnippetGenerator` panics on offsets that go backwards.
#[derive(Debug)]
pub struct LinkyTokenStream<'a> {
    tokenizer: &'a mut LinkyTokenizer,
    text: &'a str,
    /// Whether anyone will ask for [`Self::kind_and_span`].
    wants_kinds: bool,
    /// The byte at which the next sentence starts.
    unread_byte: usize,
    /// That of the last morpheme.
    position: usize,
    next_term: usize,
    next_overlap: usize,
}

impl<'a> LinkyTokenStream<'a> {
    pub(super) fn new(tokenizer: &'a mut LinkyTokenizer, text: &'a str, wants_kinds: bool) -> Self {
        #[cfg(feature = "query")]
        tokenizer.answer(text);
        tokenizer.analyzer.sentence.terms.clear();
        tokenizer.overlay.found.clear();
        Self {
            tokenizer,
            text,
            wants_kinds,
            unread_byte: 0,
            position: 0,
            next_term: 0,
            next_overlap: 0,
        }
    }

    /// The kind and the whole span of the current token.
    pub(super) fn kind_and_span(&self) -> (TokenKind, Range<usize>) {
        let LinkyTokenizer { analyzer, overlay, token, .. } = &*self.tokenizer;
        match overlay.found[..self.next_overlap].last() {
            Some(overlap) if overlap.terms.start + 1 == self.next_term => {
                (overlap.kind, analyzer.sentence.range_byte(overlap.terms.clone()))
            }
            _ => (TokenKind::Morpheme, token.offset_from..token.offset_to),
        }
    }

    /// Moves to the next sentence that has a term.
    fn read_sentence(&mut self) -> bool {
        let is_first = self.next_term == 0;
        while self.unread_byte < self.text.len() {
            self.unread_byte =
                self.tokenizer.read_sentence(self.text, self.unread_byte, self.wants_kinds);
            (self.next_term, self.next_overlap) = (0, 0);
            if let Some(term) = self.tokenizer.analyzer.sentence.terms.first() {
                // A text's first term has position 0, whatever stands before it.
                self.position = if is_first { term.step().wrapping_neg() } else { self.position };
                return true;
            }
        }
        false
    }
}

impl TokenStream for LinkyTokenStream<'_> {
    #[inline]
    fn advance(&mut self) -> bool {
        let LinkyTokenizer { analyzer, overlay, token, .. } = &mut *self.tokenizer;
        if let Some(overlap) = overlay.found.get(self.next_overlap)
            && overlap.terms.start < self.next_term
        {
            self.next_overlap += 1;
            token.text.clear();
            overlap.push_text(&analyzer.sentence, &mut token.text);
            token.position_length = analyzer.sentence.position_length(overlap.terms.clone());
            return true;
        }
        if self.next_term == analyzer.sentence.terms.len() && !self.read_sentence() {
            return false;
        }
        let LinkyTokenizer { analyzer, token, .. } = &mut *self.tokenizer;
        let sentence = &analyzer.sentence;
        let term = &sentence.terms[self.next_term];
        self.next_term += 1;
        token.text.clear();
        sentence.push_term(term, &mut token.text);
        Range { start: token.offset_from, end: token.offset_to } =
            sentence.text.range_byte(term.word.chars());
        self.position = self.position.wrapping_add(term.step());
        (token.position, token.position_length) = (self.position, 1);
        true
    }

    fn token(&self) -> &Token {
        &self.tokenizer.token
    }

    fn token_mut(&mut self) -> &mut Token {
        &mut self.tokenizer.token
    }
}
