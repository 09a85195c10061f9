//! Japanese search for tantivy.

mod error;

pub use error::{Error, Result};
