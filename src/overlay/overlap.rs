//! An overlapping token, and the order of a sentence's.

use std::ops::Range;

use super::TokenKind;
use crate::analysis::Sentence;
use crate::analysis::user::UserText;

/// A token over some of a sentence's terms.
#[derive(Clone, Debug)]
pub struct Overlap {
    pub terms: Range<usize>,
    pub kind: TokenKind,
    pub text: Text,
}

/// Where an overlap's text comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Text {
    /// The terms' texts end to end.
    Joined,
    Fixed(&'static str),
    User(UserText),
    /// One of [`Sentence::inner`].
    Inner(usize),
}

impl Overlap {
    #[cfg(feature = "query")]
    pub fn text(&self, sentence: &Sentence) -> String {
        let mut text = String::new();
        self.push_text(sentence, &mut text);
        text
    }

    #[inline]
    pub fn push_text(&self, sentence: &Sentence, out: &mut String) {
        match self.own_text(sentence) {
            Some(text) => out.push_str(text),
            None => sentence.terms[self.terms.clone()]
                .iter()
                .for_each(|term| sentence.push_term(term, out)),
        }
    }

    #[inline]
    fn own_text<'a>(&self, sentence: &'a Sentence) -> Option<&'a str> {
        match self.text {
            Text::Joined => None,
            Text::Fixed(text) => Some(text),
            Text::Inner(i) => Some(&sentence.inner.texts[sentence.inner.found[i].bytes.clone()]),
            Text::User(text) => Some(sentence.user.as_ref()?.text(text)),
        }
    }

    /// Whether it spells the same as another that starts at the same term.
    #[inline]
    fn is_twin(&self, other: &Overlap, sentence: &Sentence) -> bool {
        let spells = |text: &str, mut terms: Range<usize>| {
            terms.try_fold(text, |rest, i| rest.strip_prefix(sentence.term(i))) == Some("")
        };
        match (self.own_text(sentence), other.own_text(sentence)) {
            (None, None) => self.terms.end == other.terms.end,
            (Some(text), None) => spells(text, other.terms.clone()),
            (None, Some(text)) => spells(text, self.terms.clone()),
            (Some(one), Some(other)) => one == other,
        }
    }
}

/// Puts overlaps in order, given that the first `in_order` already are. A text is left once at a
/// position, with the last of its kinds.
pub fn merge(sentence: &Sentence, found: &mut Vec<Overlap>, mut in_order: usize) {
    let unsettled = in_order..found.len();
    for i in unsettled {
        let (new, settled) = (found[i].clone(), &mut found[..in_order]);
        let Range { start, end } = new.terms;
        let morpheme =
            Overlap { terms: start..start + 1, kind: TokenKind::Morpheme, text: Text::Joined };
        let stack = settled.partition_point(|other| other.terms.start < start);
        let mut stacked = settled[stack..].iter_mut().take_while(|o| o.terms.start == start);
        if let Some(twin) = stacked.find(|other| new.is_twin(other, sentence)) {
            twin.kind = twin.kind.or(new.kind);
        } else if !new.is_twin(&morpheme, sentence) {
            let place = settled.partition_point(|o| (o.terms.start, o.terms.end) <= (start, end));
            found[in_order] = new;
            found[place..=in_order].rotate_right(1);
            in_order += 1;
        }
    }
    found.truncate(in_order);
}
