//! The versions of the analysis.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::Error;

/// A version of the analysis. An index holds the terms of the edition that built it, so a released
/// edition's tokens never change, and every later release still serves it.
///
/// Code and settings that name no edition get the first. Name the newest for a new index. In a
/// settings file and on the command line an edition is its number.
///
/// ```
/// use tantivy_linky::{Edition, LinkyTokenizer};
///
/// assert_eq!(LinkyTokenizer::default().edition(), Edition::V1);
/// assert_eq!(LinkyTokenizer::new("3".parse()?).edition(), Edition::V3);
/// # Ok::<(), tantivy_linky::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Edition {
    /// The analysis of the first release.
    #[default]
    V1 = 1,
    /// It mends wrapped lines, spaces and ruby.
    V2 = 2,
    /// The newest. It also indexes the words that a doubtful cut hides, written kanji and symbols,
    /// and keeps words apart across punctuation.
    V3 = 3,
}

impl Edition {
    pub(crate) const ALL: [Edition; 3] = [Edition::V1, Edition::V2, Edition::V3];
    pub(crate) const NEWEST: Edition = Edition::ALL[Edition::ALL.len() - 1];
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        (*self as u8).fmt(f)
    }
}

impl FromStr for Edition {
    type Err = Error;

    fn from_str(number: &str) -> Result<Edition, Error> {
        let found = Edition::ALL.into_iter().find(|it| it.to_string() == number.trim());
        found.ok_or_else(|| {
            let newest = Edition::NEWEST;
            Error::Invalid(format!(
                "unknown edition `{number}`; this release has the editions 1 to {newest}"
            ))
        })
    }
}

impl Serialize for Edition {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u8(*self as u8)
    }
}

/// From its number, which may stand in quotes as Cargo's does.
impl<'de> Deserialize<'de> for Edition {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Edition, D::Error> {
        let number = match serde_json::Value::deserialize(deserializer)? {
            serde_json::Value::String(number) => number,
            other => other.to_string(),
        };
        number.parse().map_err(de::Error::custom)
    }
}
