//! Adds the corrections of a misspelled stretch beside the words as typed.

use super::{Extras, Reader};
use crate::query::graph::Node;
use crate::query::phrase::Phrase;
use crate::query::typo::{Correction, Stretch};

/// The most weight that a word as typed gives up to one correction.
const MAX_FADE: f32 = 0.95;

impl Reader<'_> {
    /// Each correction matches as if it had been typed.
    pub(super) fn add_corrections(
        &mut self,
        phrase: &Phrase,
        stretch: &Stretch,
        other_cuts: bool,
        (start, end): (Node, Node),
    ) {
        let typed_terms = self.terms.len();
        for Correction { chars, replacement, probability } in &stretch.corrections {
            let before = &phrase.chars[stretch.chars.start..chars.start];
            let after = &phrase.chars[chars.end..stretch.chars.end];
            let text = String::from_iter(before) + replacement + &String::from_iter(after);
            let mut meant = Phrase::new(self.tokenizer, &text);
            let at = before.len().min(meant.chars.len().saturating_sub(1));
            let Some(mended) = meant.words.iter().find(|word| word.chars.contains(&at)) else {
                continue;
            };
            let chars_after = meant.chars.len() - mended.chars.end;
            let place = stretch.chars.start + mended.chars.start
                ..stretch.chars.end.saturating_sub(chars_after);
            let replaced = &phrase.words[phrase.covering(&place)];
            // What was taken for a content word must not become optional.
            if mended.is_function {
                meant.glue_all();
            }
            let first = self.terms.len();
            self.add(&meant, &Extras { other_cuts, ..Extras::default() }, start, end);

            // The new terms share the idf of the words that they replace. The root keeps a second
            // guess in play, and ranks better than the probability itself.
            let rival = String::from_iter(replaced.iter().map(|word| word.term.as_str()));
            let (earlier, added) = self.terms.split_at_mut(first);
            for term in added.iter_mut() {
                term.weight *= probability.sqrt();
                term.rival = Some(rival.clone());
            }
            // The pieces of a misspelled word, such as 段 in 温段化, are noise.
            for word in
                replaced.iter().filter(|word| added.iter().all(|term| term.text != word.term))
            {
                if let Some(term) =
                    earlier[..typed_terms].iter_mut().find(|term| term.text == word.term)
                {
                    term.weight *= 1.0 - probability.min(MAX_FADE);
                }
            }
        }
    }
}
