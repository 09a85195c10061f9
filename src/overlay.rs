//! Step 4: the tokens that lie over several morphemes.

pub mod compound;
pub mod link;
pub mod locution;
pub mod name;
mod overlap;
pub mod phrases;
mod strings;

use serde::{Deserialize, Serialize};

pub use link::LinkModel;
pub use overlap::{Overlap, Text, merge};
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

/// Finds overlapping tokens, and keeps its buffers.
#[derive(Debug, Default)]
pub struct Overlay {
    /// In order of their first and then their last terms. No text stands twice at one position.
    pub found: Vec<Overlap>,
    locutions: locution::Buffers,
    names: name::Buffers,
}

impl Overlay {
    /// `learned` holds the user's tables of linky strings. Without `wants_kinds`, a name may be
    /// reported as the compound over it, which has the same term; most names then need no search.
    pub fn find(
        &mut self,
        sentence: &Sentence,
        kinds: Kinds,
        learned: &[Strings],
        wants_kinds: bool,
    ) {
        let Overlay { found, locutions, names } = self;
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
            name::find(sentence, !wants_kinds && kinds.linky, names, found);
        }
        merge(sentence, found, in_order);
    }
}
