//! What is known of spellings and sounds before any index is seen: a [`model`] of Japanese with a
//! [`channel`] of slips, and the words of each reading.

pub mod channel;
pub mod hmm;
pub mod likeness;
pub mod model;
pub mod readings;
pub mod romaji;
pub mod slip;
pub mod sounds;
mod trellis;
