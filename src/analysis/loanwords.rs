//! Cuts a known loanword off an unknown one: ゾルミナセンサー.
//!
//! The lattice tends to take the whole run for one unknown word, which hides both from a search.

use crate::boundary::NAT;
use crate::lattice::Word;
use crate::lexicon::{self, Entry, Pos};
use crate::text::{Folded, Script};

/// The least characters on each side of a cut.
const MIN_PART_CHARS: usize = 3;
/// Each character of the known word beyond the least outweighs this much of the model's doubt.
const TRUST_PER_CHAR: i32 = 3 * NAT;
const MAX_KNOWN_CHARS: usize = 12;

/// `odd` has the places of the unknown Japanese words, and perhaps others.
pub fn split_unknown(text: &Folded, scores: &[i16], odd: &[u16], words: &mut Vec<Word>) {
    let is_long = |word: &Word| word.is_unknown() && word.chars().len() >= 2 * MIN_PART_CHARS;
    let Some(mut i) = odd.iter().map(|&i| usize::from(i)).find(|&i| is_long(&words[i])) else {
        return;
    };
    while let Some(skipped) = words[i..].iter().position(is_long) {
        i += skipped;
        match split(text, scores, words[i]) {
            Some(parts) => drop(words.splice(i..=i, parts)),
            None => i += 1,
        }
    }
}

#[cold]
fn split(text: &Folded, scores: &[i16], word: Word) -> Option<[Word; 2]> {
    let (start, end) = (word.chars().start, word.chars().end);
    text.scripts[start..end].iter().all(|&script| script == Script::Katakana).then_some(())?;
    let noun = |from: usize, to: usize| {
        let entry = (to - from <= MAX_KNOWN_CHARS)
            .then(|| lexicon::get(&text.chars[from..to]).iter().next());
        entry.flatten().filter(|entry| entry.class.pos() == Pos::Noun)
    };
    let can_cut = |&cut: &usize| {
        !"ーンッァィゥェォャュョ".contains(text.chars[cut]) && text.chars[cut - 1] != 'ッ'
    };
    let cuts = (start + MIN_PART_CHARS..=end - MIN_PART_CHARS).filter(can_cut);
    let sides = cuts.flat_map(|cut| [(cut, start, cut), (cut, cut, end)]);
    let worth = |&(cut, from, to): &(usize, usize, usize)| {
        i32::from(scores[cut]) + (to - from - MIN_PART_CHARS) as i32 * TRUST_PER_CHAR + NAT
    };
    let (cut, ..) =
        sides.filter(|side| worth(side) > 0 && noun(side.1, side.2).is_some()).max_by_key(worth)?;
    Some([(start, cut), (cut, end)].map(|(from, to)| {
        let part = Word { start: from as u16, end: to as u16, ..word };
        let known = lexicon::get(&text.chars[from..to]).iter().next();
        known.map_or(part, |Entry { class, record, .. }| Word { class, record, ..part })
    }))
}
