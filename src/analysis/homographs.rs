//! Tells 降り in バスを降ります (おりる) from 降り in 雨が降ります (ふる).
//!
//! Edition 1 gave both one term, so the model never had to learn the difference.

use crate::lattice::Word;
use crate::lexicon::{self, Entry};
use crate::text::Folded;

/// What falls from the sky.
const WEATHER: [char; 9] = ['雨', '雪', '雹', '霰', '霙', '灰', '星', '空', '天'];
const REACH_CHARS: usize = 12;

/// Gives each 降り the entry that the words before it call for.
pub fn choose(text: &Folded, words: &mut [Word]) {
    for word in words.iter_mut().filter(|word| text.chars[word.chars()] == ['降', 'り']) {
        let (before, after) = (&text.chars[..word.chars().start], &text.chars[word.chars().end..]);
        let near = &before[before.len().saturating_sub(REACH_CHARS)..];
        let verb = match (near, after) {
            // Only おりる has these forms.
            (_, ['て' | 'ら' | 'よ', ..] | ['な', 'い' | 'か' | 'く', ..] | ['た', ..]) => {
                "降りる"
            }
            ([.., 'を'], _) => "降りる",
            _ if near.iter().any(|c| WEATHER.contains(c)) => "降る",
            ([.., 'で' | 'へ' | 'に'] | [.., 'か', 'ら'], _) => "降りる",
            _ => continue,
        };
        let is_meant = |entry: &Entry| {
            let mut form = String::new();
            entry.record.push_dictionary_form(&text.chars[word.chars()], &mut form);
            form == verb && entry.class.pos() == word.class.pos()
        };
        if let Some(entry) = lexicon::get(&text.chars[word.chars()]).iter().find(is_meant) {
            word.record = entry.record;
        }
    }
}
