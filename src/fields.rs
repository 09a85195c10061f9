//! The fields of the user's own that a document may carry, and the filters and orders on them.
//! It is all plain data, which a folder and a cluster each store and run in their own way.

mod date;
pub mod filter;
mod number;
mod types;
mod value;

use std::collections::BTreeMap;

pub use date::{Date, Zone};
pub use filter::Filter;
pub use number::Number;
pub use types::{FieldType, FieldTypes};
pub use value::FieldValue;

/// A document's fields, by their names.
pub type Fields = BTreeMap<String, FieldValue>;

/// For each field that was asked for, its values among all the matches of a search, each with the
/// number of documents that have it. The commonest come first, and equally common ones in order.
pub type Facets = BTreeMap<String, Vec<(FieldValue, usize)>>;

/// An order of hits by a field: `"price".into()` from the least value up, `"-price".into()` from the
/// greatest down.
///
/// Documents without the field come last either way. Keywords are ordered by their code points,
/// and a list counts as the keyword of its own that comes first in the order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sort {
    /// The field's name.
    pub field: String,
    /// Whether the greatest value comes first.
    pub is_descending: bool,
}

impl From<&str> for Sort {
    fn from(text: &str) -> Sort {
        let rest = text.strip_prefix('-');
        Sort { field: rest.unwrap_or(text).to_owned(), is_descending: rest.is_some() }
    }
}
