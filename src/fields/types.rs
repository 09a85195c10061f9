//! The type of each field, which its first value sets.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Fields;
use super::value::FieldValue;
use crate::{Error, Result};

const MAX_NAME_BYTES: usize = 255;
/// With its field's name it fits into a term of Lucene's, which are shorter than tantivy's.
const MAX_KEYWORD_BYTES: usize = 32_000;

/// What a field holds. It is read from, and displays as, `keyword`, `number`, `bool` or `date`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FieldType {
    /// Keywords, and lists of them.
    Keyword,
    /// Integers and floats.
    Number,
    /// True or false.
    Bool,
    /// Days and times.
    Date,
}

impl FieldType {
    /// Reads a value as people write it in a table or a filter: `1,200` and `１２００` are numbers,
    /// and a date has any of the forms of [`Date`](crate::Date).
    pub fn parse(self, text: &str) -> Result<FieldValue> {
        let plain = || String::from_iter(text.trim().chars().map(half_width)).to_lowercase();
        let (value, example) = match self {
            Self::Keyword => return Ok(text.into()),
            Self::Date => return text.parse().map(FieldValue::Date),
            Self::Number => (number(&plain()), "1200 or -0.5"),
            Self::Bool => (plain().parse().ok().map(FieldValue::Bool), "true or false"),
        };
        value.ok_or_else(|| Error::Invalid(format!("{text:?} is no {self}, such as {example}")))
    }
}

/// Unlike NFKC, it makes no 102 of 10².
fn half_width(c: char) -> char {
    match c {
        '！'..='～' => char::from((c as u32 - '！' as u32) as u8 + b'!'),
        '−' => '-',
        _ => c,
    }
}

/// Commas may part the digits before the point into threes.
fn number(text: &str) -> Option<FieldValue> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let is_grouped = whole.split(',').skip(1).all(|group| group.len() == 3);
    (is_grouped && !whole.starts_with(',') && !fraction.contains(',')).then_some(())?;
    let text = text.replace(',', "");
    let float = || text.parse().ok().filter(|it: &f64| it.is_finite()).map(FieldValue::Float);
    text.parse().ok().map(FieldValue::Integer).or_else(float)
}

impl fmt::Display for FieldType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Keyword => "keyword",
            Self::Number => "number",
            Self::Bool => "bool",
            Self::Date => "date",
        })
    }
}

impl FromStr for FieldType {
    type Err = Error;

    fn from_str(name: &str) -> Result<FieldType> {
        let all = [Self::Keyword, Self::Number, Self::Bool, Self::Date];
        all.into_iter().find(|it| it.to_string() == name).ok_or_else(|| {
            Error::Invalid(format!("{name:?} is no type; there are keyword, number, bool and date"))
        })
    }
}

impl FieldValue {
    /// The type of a field that has it.
    pub fn field_type(&self) -> FieldType {
        match self {
            Self::Keyword(_) | Self::Keywords(_) => FieldType::Keyword,
            Self::Integer(_) | Self::Float(_) => FieldType::Number,
            Self::Bool(_) => FieldType::Bool,
            Self::Date(_) => FieldType::Date,
        }
    }

    /// Why a field of this type cannot have it.
    pub(super) fn fault(&self, wanted: FieldType) -> Option<String> {
        let own = self.field_type();
        match self {
            _ if own != wanted => {
                Some(format!("it holds {wanted}s, but {} is a {own}", self.to_json()))
            }
            Self::Float(number) if !number.is_finite() => Some(format!("{number} is not finite")),
            _ if self.keywords().iter().any(|keyword| keyword.len() > MAX_KEYWORD_BYTES) => {
                Some(format!("a keyword is longer than {MAX_KEYWORD_BYTES} bytes"))
            }
            _ => None,
        }
    }
}

/// Each field that a document of an index has ever had.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct FieldTypes(pub BTreeMap<String, FieldType>);

impl FieldTypes {
    /// Checks the fields of the document `id`, and gives those that are new.
    pub fn admit(&self, id: &str, fields: &Fields) -> Result<FieldTypes> {
        let mut new = FieldTypes::default();
        for (name, value) in fields {
            let known = self.0.get(name).copied();
            let kind = known.unwrap_or(value.field_type());
            if let Some(fault) = name_fault(name).or_else(|| value.fault(kind)) {
                return Err(Error::Invalid(format!("document {id:?}, field {name:?}: {fault}")));
            }
            new.0.extend(known.is_none().then(|| (name.clone(), kind)));
        }
        Ok(new)
    }

    /// A name that no document has ever had is probably misspelled, so it is an error.
    pub fn get(&self, name: &str) -> Result<FieldType> {
        self.0.get(name).copied().ok_or_else(|| {
            let others = match Vec::from_iter(self.0.keys().map(String::as_str)).join(", ") {
                names if names.is_empty() => "the index has no fields".to_owned(),
                names => format!("the index has {names}"),
            };
            Error::Invalid(format!("no document has the field {name:?}; {others}"))
        })
    }
}

fn name_fault(name: &str) -> Option<String> {
    Some(match name {
        "" => "the name is empty".into(),
        _ if name.len() > MAX_NAME_BYTES => {
            format!("the name is longer than {MAX_NAME_BYTES} bytes")
        }
        _ if name.starts_with('-') => "the name starts with `-`, which reverses an order".into(),
        _ if name.contains(char::is_control) => "the name has a control character".into(),
        _ => return None,
    })
}
