//! The module `tantivy_linky._native`. It takes and gives plain values, and the Python half of the
//! package makes the public classes of them. `_native.pyi` has its signatures.

#![forbid(unsafe_code)]

mod connection;
mod error;
mod fields;
mod files;
mod gate;
mod handle;
mod index;
mod offsets;
mod request;
mod results;
mod settings;
mod strings;
mod tokenizer;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        connection::Connection,
        fields::Filter,
        gate::{after_fork, before_fork},
        index::Index,
        request::Request,
        results::Results,
        settings::{check_settings, load_settings},
        tokenizer::Tokenizer,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
