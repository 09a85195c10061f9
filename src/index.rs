//! An index with its analysis.

#[cfg(not(target_family = "wasm"))]
mod damage;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod disk;
#[cfg(not(target_family = "wasm"))]
mod draft;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod easy;
#[cfg(not(target_family = "wasm"))]
mod folder;
#[cfg_attr(target_family = "wasm", allow(dead_code))]
mod ledger;
#[cfg(not(target_family = "wasm"))]
mod lock;
#[cfg(not(target_family = "wasm"))]
mod passing;
#[cfg(not(target_family = "wasm"))]
mod reindex;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod search_index;
#[cfg_attr(target_family = "wasm", allow(dead_code))]
mod stamp;
#[cfg(not(target_family = "wasm"))]
mod writer;

pub use stamp::Freshness;
