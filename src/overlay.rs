//! The tokens that lie over several morphemes.

pub mod compound;
mod kind;
pub mod link;
pub mod linked;
pub mod locution;
pub mod name;
mod overlap;
pub mod strings;
pub mod table;
pub mod user;

pub use kind::{Kinds, TokenKind};
pub use link::LinkModel;
pub use overlap::{Overlap, Text, merge};
pub use strings::Strings;

use crate::Edition;
use crate::analysis::Sentence;

/// Finds overlapping tokens, and keeps its buffers.
#[derive(Debug, Default)]
pub struct Overlay {
    /// In order of their first and then their last terms. No text stands twice at one position.
    pub found: Vec<Overlap>,
    gaps: Vec<u16>,
    locutions: locution::Buffers,
    names: name::Buffers,
    namelike: Vec<Overlap>,
}

impl Overlay {
    /// `learned` holds the user's tables of linky strings. Without `wants_kinds`, a name may be
    /// reported as another token with the same term; most names then need no search.
    pub fn find(
        &mut self,
        sentence: &Sentence,
        kinds: Kinds,
        learned: &[Strings],
        wants_kinds: bool,
    ) {
        let Overlay { found, gaps, locutions, names, namelike } = self;
        found.clear();
        let is_first_edition = sentence.text.edition == Edition::V1;
        // The tables outgrow the caches. Their reads start first, and the names fill the wait.
        let pairs =
            if kinds.linky && !is_first_edition { linked::start(sentence, gaps) } else { &[] };
        if kinds.locutions {
            locution::start(sentence, locutions);
        }
        if kinds.names && !is_first_edition {
            name::find_namelike(sentence, names, namelike);
        }
        if kinds.linky && is_first_edition {
            compound::find(sentence, found);
        }
        linked::find(sentence, pairs, found);
        let in_order = found.len();
        if kinds.linky {
            strings::BUILT_IN.find(sentence, found);
            learned.iter().for_each(|strings| strings.find(sentence, found));
        }
        if kinds.locutions {
            locution::find(sentence, locutions, found);
        }
        found.append(namelike);
        if kinds.names && (is_first_edition || wants_kinds) {
            name::find(sentence, !wants_kinds && kinds.linky, names, found);
        }
        merge(sentence, found, in_order);
    }
}
