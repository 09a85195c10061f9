//! Conditions on fields: as the user gives them, and checked against an index's types.

mod syntax;

use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::{Not, RangeBounds};

use super::date::Zone;
use super::number::Number;
use super::types::{FieldType, FieldTypes};
use super::value::FieldValue;
use crate::{Error, Result};

/// A condition on a document's own fields. It decides what may be found, and adds to no score.
///
/// Build one, or parse what a person wrote. A string stands for a number, a date or a boolean
/// where the field holds those, and a day stands for all of its times.
///
/// ```
/// # use tantivy_linky::Filter;
/// let built = Filter::all([
///     Filter::any_of("kind", ["本", "雑誌"]),
///     Filter::range("price", 1000..=1500),
///     !Filter::is("sold_out", true),
/// ]);
/// let parsed: Filter = "kind:(本 OR 雑誌) price:[1000 TO 1500] -sold_out:true".parse()?;
/// # Ok::<(), tantivy_linky::Error>(())
/// ```
///
/// | Syntax | The field |
/// |---|---|
/// | `kind:本`, `kind:"古い 本"` | Has this value. In quotes, `\` protects the next character |
/// | `price:[1000 TO 1500]`, `price:{1000 TO *]` | Lies in a range. A brace leaves its end out |
/// | `price:>=1000`, and `>`, `<=`, `<` | Lies in an open range |
/// | `price:*` | Has any value |
///
/// `-` and `NOT` negate, and bind tightest. Then come `AND`, then `OR`, and last a space, which
/// means `AND`. Parentheses group, also after a field's name. Unlike a query, a filter that makes
/// no sense is an error.
#[derive(Clone, Debug, PartialEq)]
pub struct Filter(Node);

#[derive(Clone, Debug, PartialEq)]
enum Node {
    All(Vec<Filter>),
    Any(Vec<Filter>),
    Not(Box<Filter>),
    Values(String, Vec<FieldValue>),
    Range(String, Bound<FieldValue>, Bound<FieldValue>),
}

/// A filter whose values have the types of their fields.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    /// Without members it always holds.
    All(Vec<Condition>),
    /// Without members it never does.
    Any(Vec<Condition>),
    Not(Box<Condition>),
    Field(String, FieldType, Test),
}

/// What some value of a field must pass.
#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Exists,
    /// Any of them.
    Keywords(Vec<String>),
    Bool(bool),
    KeywordRange(Bound<String>, Bound<String>),
    /// Of numbers, or of dates as microseconds since 1970.
    Range(Bound<Number>, Bound<Number>),
}

impl Filter {
    /// The field has this value. Of a list, on either side, any one keyword will do.
    pub fn is(field: &str, value: impl Into<FieldValue>) -> Filter {
        Self::any_of(field, [value])
    }

    /// The field has one of these values.
    pub fn any_of(field: &str, values: impl IntoIterator<Item: Into<FieldValue>>) -> Filter {
        let values = values.into_iter().flat_map(|value| match value.into() {
            FieldValue::Keywords(list) => list.into_iter().map(FieldValue::Keyword).collect(),
            value => vec![value],
        });
        Filter(Node::Values(field.to_owned(), values.collect()))
    }

    /// The field has a value in this range, such as `1000..=1500` or `"2024-04-01"..`.
    pub fn range<T: Clone + Into<FieldValue>>(field: &str, range: impl RangeBounds<T>) -> Filter {
        let end = |bound: Bound<&T>| bound.cloned().map(Into::into);
        Filter(Node::Range(field.to_owned(), end(range.start_bound()), end(range.end_bound())))
    }

    /// The field has any value. An empty list is none.
    pub fn exists(field: &str) -> Filter {
        Filter(Node::Range(field.to_owned(), Unbounded, Unbounded))
    }

    /// All of these hold. Every document passes if there are none.
    pub fn all(filters: impl IntoIterator<Item = Filter>) -> Filter {
        Filter(Node::All(filters.into_iter().collect()))
    }

    /// One of these holds. No document passes if there are none.
    pub fn any(filters: impl IntoIterator<Item = Filter>) -> Filter {
        Filter(Node::Any(filters.into_iter().collect()))
    }

    /// Fails on a field that the index has never had, and on a value of another type.
    pub(crate) fn resolve(&self, types: &FieldTypes, zone: &Zone) -> Result<Condition> {
        let each =
            |all: &[Filter]| all.iter().map(|it| it.resolve(types, zone)).collect::<Result<_>>();
        let field = |name| types.get(name).map(|kind| Typed { name, kind, zone });
        match &self.0 {
            Node::All(all) => each(all).map(Condition::All),
            Node::Any(all) => each(all).map(Condition::Any),
            Node::Not(inner) => Ok(Condition::Not(inner.resolve(types, zone)?.into())),
            Node::Values(name, values) => field(name)?.any_of(values),
            Node::Range(name, from, to) => field(name)?.range(from.as_ref(), to.as_ref()),
        }
    }
}

/// `!filter` holds where `filter` does not, so also of documents that lack its field.
impl Not for Filter {
    type Output = Filter;

    fn not(self) -> Filter {
        Filter(Node::Not(Box::new(self)))
    }
}

/// A field that a filter names.
struct Typed<'a> {
    name: &'a str,
    kind: FieldType,
    zone: &'a Zone,
}

impl Typed<'_> {
    fn any_of(&self, values: &[FieldValue]) -> Result<Condition> {
        let values = values.iter().map(|value| self.value(value)).collect::<Result<Vec<_>>>()?;
        if self.kind == FieldType::Keyword {
            return Ok(
                self.passes(Test::Keywords(values.iter().map(ToString::to_string).collect()))
            );
        }
        let each = values.iter().map(|value| match value {
            &FieldValue::Bool(truth) => Ok(self.passes(Test::Bool(truth))),
            _ => self.range(Included(value), Included(value)),
        });
        each.collect::<Result<_>>().map(Condition::Any)
    }

    fn range(&self, from: Bound<&FieldValue>, to: Bound<&FieldValue>) -> Result<Condition> {
        let typed = |bound| match bound {
            Included(value) => self.value(value).map(Included),
            Excluded(value) => self.value(value).map(Excluded),
            Unbounded => Ok(Unbounded),
        };
        // A day is in a range or out of it as a whole.
        let end = |bound: Bound<FieldValue>, outer: usize| match bound.map(|it| it.span(self.zone))
        {
            Included(Some(span)) => Included(span[outer]),
            Excluded(Some(span)) => Excluded(span[1 - outer]),
            _ => Unbounded,
        };
        Ok(self.passes(match (self.kind, typed(from)?, typed(to)?) {
            (_, Unbounded, Unbounded) => Test::Exists,
            (FieldType::Bool, ..) => return Err(self.error("it holds bools, which have no range")),
            (FieldType::Keyword, from, to) => {
                Test::KeywordRange(from.map(|it| it.to_string()), to.map(|it| it.to_string()))
            }
            (_, from, to) => Test::Range(end(from, 0), end(to, 1)),
        }))
    }

    fn value(&self, given: &FieldValue) -> Result<FieldValue> {
        let value = match given {
            FieldValue::Keyword(text) => {
                self.kind.parse(text).map_err(|cause| self.error(cause))?
            }
            FieldValue::Keywords(_) => return Err(self.error("a list is no end of a range")),
            value => value.clone(),
        };
        value.fault(self.kind).map_or(Ok(value), |fault| Err(self.error(fault)))
    }

    fn passes(&self, test: Test) -> Condition {
        Condition::Field(self.name.to_owned(), self.kind, test)
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::Invalid(format!("the filter on the field {:?}: {cause}", self.name))
    }
}
