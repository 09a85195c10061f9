//! Step 4: the tokens that lie over several morphemes.

mod compound;

use std::ops::Range;

use serde::{Deserialize, Serialize};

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
/// text stands twice at one position.
pub fn find(sentence: &Sentence, kinds: Kinds, found: &mut Vec<Overlap>) {
    found.clear();
    if kinds.linky {
        compound::find(sentence, found);
    }
    let in_order = found.len();
    if found.len() > in_order {
        merge(sentence, found);
    }
}

/// Puts overlaps in order, and leaves each text once at a position.
pub fn merge(sentence: &Sentence, found: &mut Vec<Overlap>) {
    found.sort_unstable_by_key(|o| (o.terms.start, o.terms.end, o.kind, o.text));
    let mut kept = 0;
    for i in 0..found.len() {
        let overlap = found[i].clone();
        let (start, text) = (overlap.terms.start, overlap.text(sentence));
        let mut stacked = found[..kept].iter_mut().rev().take_while(|o| o.terms.start == start);
        if let Some(twin) = stacked.find(|o| o.text(sentence) == text) {
            twin.kind = twin.kind.max(overlap.kind);
        } else if text != sentence.term(start) {
            found[kept] = overlap;
            kept += 1;
        }
    }
    found.truncate(kept);
}
