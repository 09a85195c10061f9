//! The value of a field.

use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::date::{Date, Zone};
use super::number::Number;

/// The value of one of a document's own fields. `.into()` makes one of a string, a list of strings,
/// a number, a `bool` or a [`Date`].
///
/// serde writes it with its type. [`to_json`](Self::to_json) gives the value alone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FieldValue {
    /// A text that matches only whole and as it is written.
    Keyword(String),
    /// Any number of those. One field may have a keyword in one document and a list in another.
    Keywords(Vec<String>),
    /// A whole number.
    Integer(i64),
    /// Any finite number. One field may have integers and floats.
    Float(#[serde(with = "exact")] f64),
    /// True or false.
    Bool(bool),
    /// A day, or a time of a day.
    Date(Date),
}

impl FieldValue {
    /// The plain JSON value. A date is a string in the form of ISO 8601.
    pub fn to_json(&self) -> serde_json::Value {
        match self {
            Self::Keyword(keyword) => keyword.as_str().into(),
            Self::Keywords(keywords) => keywords.as_slice().into(),
            &Self::Integer(number) => number.into(),
            &Self::Float(number) => number.into(),
            &Self::Bool(truth) => truth.into(),
            Self::Date(date) => date.to_string().into(),
        }
    }

    /// Its keywords, whether it has one or a list. Other values have none.
    pub fn keywords(&self) -> &[String] {
        match self {
            Self::Keyword(keyword) => std::slice::from_ref(keyword),
            Self::Keywords(keywords) => keywords,
            _ => &[],
        }
    }

    /// The least and the greatest number that it stands for. A date's are microseconds.
    pub(crate) fn span(&self, zone: &Zone) -> Option<[Number; 2]> {
        match *self {
            Self::Integer(number) => Some([Number::Integer(number); 2]),
            Self::Float(number) => Some([Number::Float(number); 2]),
            Self::Bool(truth) => Some([Number::Integer(truth.into()); 2]),
            Self::Date(date) => {
                Some(<[i64; 2]>::from(date.micros(zone).into_inner()).map(Number::Integer))
            }
            Self::Keyword(_) | Self::Keywords(_) => None,
        }
    }

    /// The order of two values of one field.
    pub(crate) fn compare(&self, other: &FieldValue, zone: &Zone) -> Ordering {
        (self.span(zone), self.keywords()).cmp(&(other.span(zone), other.keywords()))
    }
}

impl fmt::Display for FieldValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Keyword(_) | Self::Keywords(_) => self.keywords().join(", ").fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Float(number) => number.fmt(f),
            Self::Bool(truth) => truth.fmt(f),
            Self::Date(date) => date.fmt(f),
        }
    }
}

macro_rules! conversions {
    ($($variant:ident: $($from:ty),+;)+) => {$($(
        impl From<$from> for FieldValue {
            fn from(value: $from) -> FieldValue {
                FieldValue::$variant(value.into())
            }
        }
    )+)+};
}

conversions! {
    Keyword: &str, String;
    Integer: i32, i64, u32;
    Float: f64;
    Bool: bool;
    Date: Date;
}

impl<S: Into<String>> From<Vec<S>> for FieldValue {
    fn from(keywords: Vec<S>) -> FieldValue {
        FieldValue::Keywords(keywords.into_iter().map(Into::into).collect())
    }
}

impl<S: Into<String>, const N: usize> From<[S; N]> for FieldValue {
    fn from(keywords: [S; N]) -> FieldValue {
        Vec::from(keywords).into()
    }
}

/// A float as a string, since serde_json may read a number back with another last digit.
mod exact {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(number: &f64, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(&format_args!("{number:?}"))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
        String::deserialize(from)?.parse().map_err(D::Error::custom)
    }
}
