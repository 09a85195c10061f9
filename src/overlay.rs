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
    /// Its text, if that is not the terms' texts end to end.
    pub text: Option<&'static str>,
}

impl Overlap {
    #[inline]
    pub fn text<'a>(&self, sentence: &'a Sentence) -> &'a str {
        self.text.unwrap_or_else(|| sentence.joined(self.terms.clone()))
    }
}

/// Finds a sentence's overlapping tokens, in order of their first and then their last terms. No
/// text stands twice at one position. `learned` holds the user's tables of linky strings.
pub fn find(
    sentence: &Sentence,
    kinds: Kinds,
    learned: &[Strings],
    buffers: &mut name::Buffers,
    found: &mut Vec<Overlap>,
) {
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
        locution::find(sentence, found);
    }
    if kinds.names {
        name::find(sentence, buffers, found);
    }
    merge(sentence, found, in_order);
}

/// Puts overlaps in order, given that the first `in_order` already are. A text is left once at a
/// position, with the last of its kinds.
pub fn merge(sentence: &Sentence, found: &mut Vec<Overlap>, mut in_order: usize) {
    let unsettled = in_order..found.len();
    for i in unsettled {
        let (new, settled) = (found[i].clone(), &mut found[..in_order]);
        let (Range { start, end }, text) = (new.terms.clone(), new.text(sentence));
        let stack = settled.partition_point(|other| other.terms.start < start);
        let mut stacked = settled[stack..].iter_mut().take_while(|o| o.terms.start == start);
        if let Some(twin) = stacked.find(|other| other.text(sentence) == text) {
            twin.kind = twin.kind.max(new.kind);
        } else if text != sentence.term(start) {
            let place = settled.partition_point(|o| (o.terms.start, o.terms.end) <= (start, end));
            found[in_order] = new;
            found[place..=in_order].rotate_right(1);
            in_order += 1;
        }
    }
    found.truncate(in_order);
}
