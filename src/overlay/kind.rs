//! The kinds of token.

use serde::{Deserialize, Serialize};

/// What a token stands for. A span that is several of these reports the last, but is
/// [`Namelike`](Self::Namelike) only if it is nothing else.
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
    /// Words that would be a name on their own, though not in this context. A query for them has
    /// that token, and tantivy's own parser requires it. Edition 1 has none.
    Namelike,
    /// A word that the best analysis lacks but that the same characters may well be, such as 点眼
    /// in 点眼液 if that is cut after 点. From edition 3 on.
    Alternative,
    /// What a word's term leaves out: the kanji of 揚げる, whose term is 上げる, or the sign of B+.
    /// From edition 3 on.
    Written,
}

impl TokenKind {
    /// What a span that is of both kinds reports.
    pub(super) fn or(self, other: TokenKind) -> TokenKind {
        std::cmp::max_by_key(self, other, |&kind| (kind != TokenKind::Namelike, kind))
    }
}

/// Which kinds of overlapping token to emit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kinds {
    pub linky: bool,
    pub locutions: bool,
    pub names: bool,
}
