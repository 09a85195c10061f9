//! From a typed phrase and the vocabulary of an index to what else it may mean: [`variants`] of its
//! spelling, the [`completion`] of its last word, and the corrections of the [`speller`].
//!
//! For those, [`window`] finds the doubtful stretches, [`proposals`] lists the terms that their
//! spans may stand for, and [`posterior`] weighs them in a hidden Markov model over parts of speech
//! ([`trellis`]) with a [`channel`] of Japanese slips.

pub mod channel;
pub mod completion;
mod correction;
pub mod equivalents;
mod hamming;
mod heads;
pub mod hmm;
mod hypothesis;
pub mod likeness;
pub mod model;
mod neighbours;
mod posterior;
mod proposals;
pub mod slip;
mod speller;
mod suggestion;
mod topic;
mod trellis;
pub mod variants;
mod vocabulary;
mod window;

pub use correction::{Correction, Stretch};
pub use speller::Speller;
pub use suggestion::Suggestion;
