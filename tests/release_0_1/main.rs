//! Programs, scripts and stored data of release 0.1 keep working.
//!
//! These tests pass on that release itself (commit fb51902), so they may use nothing newer. They
//! pin names, types and formats, and no score or weight.
#![cfg(feature = "query")]

mod api;
#[cfg(feature = "cli")]
mod command;
#[path = "../common/mod.rs"]
mod common;
mod indexes;
