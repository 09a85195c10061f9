//! Other ways to write a value: 2024/4/1 for 2024年4月1日, 0312345678 for 03-1234-5678.

mod calendar;
mod codes;
mod counts;
mod reader;

use super::context::Context;
use crate::Result;
use crate::phrase::Phrase;
use crate::query::lattice::{Edges, Source};
use crate::text::Script;

/// The most values of one piece that get other forms.
const MAX_VALUES: usize = 32;

pub fn rewrite(phrase: &Phrase, context: &mut Context, edges: &mut Edges) -> Result<()> {
    if phrase.scripts.iter().any(|&script| script == Script::Latin || script.is_numeric())
        || phrase.chars.contains(&'元')
    {
        let (mut numbers, mut found) = (reader::Numbers::new(phrase, context.words), Vec::new());
        calendar::find(&mut numbers, &mut found);
        codes::find(&mut numbers, context.thorough_words, &mut found);
        counts::find(&mut numbers, &mut found);
        found
            .into_iter()
            .take(MAX_VALUES)
            .for_each(|sequences| sequences.add_to(edges, Source::Number));
    }
    Ok(())
}
