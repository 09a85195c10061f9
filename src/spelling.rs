//! From a typed phrase and the vocabulary of an index to what else it may mean: [`variants`] of its
//! spelling, [`synonyms`], the [`renderings`] that its sounds or its unfinished end stand for, and the
//! corrections of the [`speller`].
//!
//! For those, [`window`] finds the stretches that the index lacks. [`neighbours`] and
//! [`conversions`] list what each may have been meant to be, [`evidence`] measures that against a
//! [`model`] of Japanese with a [`channel`] of slips, and [`posterior`] weighs it.

pub mod channel;
mod conversions;
mod correction;
pub mod equivalents;
pub mod evidence;
mod hamming;
mod heads;
pub mod hmm;
mod hypothesis;
pub mod likeness;
pub mod model;
mod neighbours;
pub mod posterior;
pub mod readings;
mod remote;
pub mod renderings;
mod romaji;
pub mod runs;
pub mod slip;
pub mod sounds;
mod speller;
mod suggestion;
pub mod synonyms;
mod topic;
mod trellis;
pub mod variants;
mod vocabulary;
mod window;

pub use correction::{Correction, Stretch};
#[cfg_attr(target_family = "wasm", allow(unused_imports))]
pub use remote::{Pattern, RemoteTerms};
pub use speller::Speller;
pub use suggestion::Suggestion;
pub use vocabulary::{BRISK, Vocabulary};
