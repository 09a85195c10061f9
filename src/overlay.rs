//! Step 4: the tokens that lie over several morphemes.

pub mod compound;
pub mod link;
pub mod locution;
pub mod name;
pub mod phrases;
mod strings;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use link::LinkModel;
pub use strings::{Keyword, LinkyLearner, Strings};

use crate::analysis::Sentence;
use crate::user::UserText;

/// What a token stands for. A span that is several of these reports the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TokenKind {
    /// One word.
    Morpheme,
    /// Words that belong together, such as the compound 関西国際空港.
    Linky,
    /// A fixed expression in any inflection or spelling, such as 手を貸す.
    Locution,
    /// The name of a person, place or organisation.
    Name,
}

/// Which kinds of overlapping token to emit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kinds {
    pub linky: bool,
    pub locutions: bool,
    pub names: bool,
}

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

/// Finds overlapping tokens, and keeps its buffers.
#[derive(Debug, Default)]
pub struct Overlay {
    /// In order of their first and then their last terms. No text stands twice at one position.
    pub found: Vec<Overlap>,
    /// Whether a name may be reported as the compound over it, which has the same term. tantivy
    /// sees no kinds, and most names then need no search.
    pub ignores_kinds: bool,
    locutions: locution::Buffers,
    names: name::Buffers,
}

impl Overlay {
    /// `learned` holds the user's tables of linky strings.
    pub fn find(&mut self, sentence: &Sentence, kinds: Kinds, learned: &[Strings]) {
        let Overlay { found, ignores_kinds, locutions, names } = self;
        found.clear();
        if kinds.linky {
            compound::find(sentence, found);
        }
        let in_order = found.len();
        if kinds.linky {
            strings::BUILT_IN.find(sentence, found);
            learned.iter().for_each(|strings| strings.find(sentence, found));
        }
        if kinds.locutions {
            locution::find(sentence, locutions, found);
        }
        if kinds.names {
            name::find(sentence, *ignores_kinds && kinds.linky, names, found);
        }
        merge(sentence, found, in_order);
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
            twin.kind = twin.kind.max(new.kind);
        } else if !new.is_twin(&morpheme, sentence) {
            let place = settled.partition_point(|o| (o.terms.start, o.terms.end) <= (start, end));
            found[in_order] = new;
            found[place..=in_order].rotate_right(1);
            in_order += 1;
        }
    }
    found.truncate(in_order);
}
