//! The kinds of token.

use serde::{Deserialize, Serialize};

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
