//! Programs and scripts of the second release keep working. `release_0_1/` has what the first
//! release offered, and `stored.rs` what the second stored.
//!
//! These tests pass on that release itself (commit 3b41ebb), so they may use nothing newer. They
//! pin names, types and formats. They pin no score, no weight and no hit that rests on a guess.
#![cfg(feature = "cli")]

mod api;
mod cluster;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod easy;
#[path = "../cluster/server.rs"]
mod server;
