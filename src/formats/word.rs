//! One entry of a user dictionary, as the user gives it.

use std::fmt;
use std::ops::Range;

use serde::de::{self, value::MapAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::text::{Script, fold};

/// The longest user word.
pub const MAX_USER_CHARS: usize = 255;

/// A word of your own. It is folded like text, and may hold spaces and punctuation.
///
/// ```
/// use tantivy_linky::{LinkyTokenizer, UserWord};
///
/// let mut tokenizer = LinkyTokenizer::builder()
///     .user_word("MI6")
///     .user_word(UserWord::new("鬼滅祭").parts(["鬼滅", "祭"]))
///     .build()?;
/// let words = tokenizer.analyze("ｍｉ６と鬼滅祭");
/// assert_eq!(Vec::from_iter(words.map(|word| word.surface)), ["ｍｉ６", "と", "鬼滅", "祭"]);
/// # Ok::<(), tantivy_linky::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct UserWord(pub(crate) Fields);

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Fields {
    pub text: String,
    #[serde(default)]
    pub parts: Vec<String>,
    #[serde(default)]
    pub reading: String,
    #[serde(default)]
    pub term: String,
    #[serde(default)]
    pub tag: String,
}

impl UserWord {
    /// A word that is one morpheme.
    pub fn new(text: impl Into<String>) -> UserWord {
        UserWord(Fields { text: text.into(), ..Fields::default() })
    }

    /// Names the word's parts, which become morphemes under one name token.
    pub fn parts(mut self, parts: impl IntoIterator<Item = impl Into<String>>) -> UserWord {
        self.0.parts = parts.into_iter().map(Into::into).collect();
        self
    }

    /// Gives the reading in kana; for a word with parts, theirs with spaces between.
    pub fn reading(mut self, reading: impl Into<String>) -> UserWord {
        self.0.reading = reading.into();
        self
    }

    /// Indexes the word under another spelling, so that each finds the other.
    pub fn term(mut self, term: impl Into<String>) -> UserWord {
        self.0.term = term.into();
        self
    }

    /// Gives the part of speech, such as `名詞-固有名詞-人名`. Levels that UniDic lacks are ignored.
    pub fn tag(mut self, tag: impl Into<String>) -> UserWord {
        self.0.tag = tag.into();
        self
    }
}

impl Fields {
    /// The folded spelling, with single spaces, and the characters of each part in it.
    pub fn layout(&self) -> Result<(String, Vec<Range<u16>>), String> {
        let mut spelling = fold(&self.text);
        let is_space = |c| Script::of(c) == Script::Space;
        if spelling.contains(is_space) {
            spelling = Vec::from_iter(spelling.split(is_space).filter(|p| !p.is_empty())).join(" ");
        }
        match spelling.chars().count() {
            0 => return Err("the word is empty".into()),
            1..=MAX_USER_CHARS if self.term.chars().count() <= MAX_USER_CHARS => {}
            _ => return Err(format!("a word has at most {MAX_USER_CHARS} characters")),
        }
        let mismatch =
            || format!("the parts `{}` do not spell `{}`", self.parts.join(" "), self.text);
        let is_gap = |c| !Script::of(c).is_searchable();
        let offset = |rest: &str| spelling[..spelling.len() - rest.len()].chars().count() as u16;
        let (mut rest, mut parts) = (spelling.as_str(), Vec::new());
        for part in self.parts.iter().map(|part| fold(part.trim())).filter(|p| !p.is_empty()) {
            while !rest.starts_with(&part) {
                rest = rest.strip_prefix(is_gap).ok_or_else(mismatch)?;
            }
            parts.push(offset(rest)..offset(&rest[part.len()..]));
            rest = &rest[part.len()..];
        }
        match parts.is_empty() || rest.chars().all(is_gap) {
            true => Ok((spelling, parts)),
            false => Err(mismatch()),
        }
    }
}

impl From<&str> for UserWord {
    fn from(text: &str) -> UserWord {
        UserWord::new(text)
    }
}

impl From<String> for UserWord {
    fn from(text: String) -> UserWord {
        UserWord::new(text)
    }
}

impl Serialize for UserWord {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

/// From a string, or a table with `text` and any of `parts`, `reading`, `term` and `tag`.
impl<'de> Deserialize<'de> for UserWord {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<UserWord, D::Error> {
        // An untagged enum would not name an unknown key.
        struct Visitor;
        impl<'de> de::Visitor<'de> for Visitor {
            type Value = UserWord;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a word, or a table with `text`")
            }

            fn visit_str<E>(self, text: &str) -> Result<UserWord, E> {
                Ok(text.into())
            }

            fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<UserWord, A::Error> {
                Fields::deserialize(MapAccessDeserializer::new(map)).map(UserWord)
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}
