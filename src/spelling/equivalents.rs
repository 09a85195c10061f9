//! Other terms that say the same as some typed words: 2024/4/1 for 2024年4月1日, 支払う for 支払い.
//!
//! An [`Alternative`](super::variants::Alternative) is text, which is analysed again. These are the
//! terms themselves, which is cheaper and lets one value hold a whole family of forms.

mod calendar;
mod codes;
mod counts;
mod english;
mod loanwords;
mod numbers;
mod paths;
mod words;

pub use paths::Equivalent;

use crate::phrase::{MAX_DOUBTED_CHARS, Phrase};
use crate::text::Script;

/// The equivalents of a phrase's words. `is_required` says whether a document must hold them all.
pub fn equivalents(phrase: &Phrase, is_required: bool) -> Vec<Equivalent> {
    let mut found = Vec::new();
    let count = phrase.words.partition_point(|word| word.chars.end <= MAX_DOUBTED_CHARS);
    // Where any word makes a match, the loosest forms of a sentence's words would only add noise.
    let is_keyword = is_required || phrase.words.iter().skip(1).all(|word| word.is_glued);
    words::find(phrase, count, is_keyword, &mut found);
    if phrase.scripts.iter().any(|&script| script == Script::Latin || script.is_numeric())
        || phrase.chars.contains(&'元')
    {
        let mut numbers = numbers::Numbers::new(phrase, count);
        calendar::find(&mut numbers, &mut found);
        codes::find(&mut numbers, is_keyword, &mut found);
        counts::find(&mut numbers, &mut found);
    }
    found.retain(|equivalent| !equivalent.is_empty());
    found
}
