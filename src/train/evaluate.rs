//! Measures the embedded data on the development sets.

mod analysis;
mod exhaustive;
pub mod findability;
pub mod ranking;
pub mod retrieval;
pub mod sets;

pub use analysis::run as analysis;

pub fn percent(part: usize, whole: usize) -> String {
    format!("{:.2}% ({part}/{whole})", 100.0 * part as f64 / whole as f64)
}
