//! Restores the kanji of a word that was written partly in kana: う回路, 遠そく.
//!
//! Most such spellings also occur by chance, as は手 does in 彼は手を振る. So this looks only where
//! the analysis could make no sense of the kana.

use std::ops::Range;

use tantivy_linky_models::written::MIXED;

use crate::lattice::Word;
use crate::lexicon::Pos;
use crate::text::{Edit, Folded, Script};

/// Words in hiragana whose records lie before this byte are too common to be taken for a piece.
const COMMON_BYTES: u32 = 20_000;
const MAX_KANA_CHARS: usize = 4;
const MAX_KANJI_CHARS: usize = 2;

/// The edits that a sentence's words call for, in order. `odd` has the places of those that are.
pub fn find(text: &Folded, words: &[Word], odd: &[u16]) -> Vec<Edit> {
    let mut edits = Vec::<Edit>::new();
    for word in odd.iter().map(|&i| words[usize::from(i)]) {
        if is_senseless(text, word) {
            let free = edits.last().map_or(0, |edit| edit.chars.end);
            edits.extend(restore(text, words, word).filter(|edit| edit.chars.start >= free));
        }
    }
    edits
}

/// Whether a word is unknown and may hold Japanese, or is hiragana that is seldom a word.
#[inline]
pub fn is_odd(text: &Folded, word: Word) -> bool {
    let script = text.scripts[usize::from(word.start)];
    let is_rare = (word.record.rarity() > COMMON_BYTES) | (word.class.pos() == Pos::Interjection);
    let may_be_japanese = script.is_japanese() | (script != text.scripts[word.chars().end - 1]);
    is_rare & (script == Script::Hiragana) | word.is_unknown() & may_be_japanese
}

#[inline(never)]
fn is_senseless(text: &Folded, word: Word) -> bool {
    use Pos::*;
    let mut hiragana = text.scripts[word.chars()].iter().map(|&it| it == Script::Hiragana);
    match word.class.pos() {
        _ if word.is_unknown() => hiragana.any(|it| it),
        Noun | ProperNoun | Numeral | Adverb | Prefix | Suffix | Interjection | Sign => {
            hiragana.all(|it| it)
        }
        _ => false,
    }
}

/// Tries each run of hiragana in a word with the kanji on either side.
#[cold]
fn restore(text: &Folded, words: &[Word], word: Word) -> Option<Edit> {
    let is_kanji = |i: &usize| matches!(text.scripts[*i], Script::Kanji | Script::Numeral);
    let kanji_in =
        |spelling: Range<usize>| MIXED.get(&String::from_iter(&text.chars[spelling])).next();
    // The kanji must not be the end of a known word: 半分かい.
    let may_start = |at: &usize| {
        let around = words[words.partition_point(|it| it.chars().end <= *at)];
        around.is_unknown() || around.chars().start == *at
    };
    let mut end = word.chars().start;
    text.scripts[word.chars()].chunk_by(PartialEq::eq).find_map(|run| {
        let start = end;
        end += run.len();
        (run[0] == Script::Hiragana && run.len() <= MAX_KANA_CHARS).then_some(())?;
        // One kana between two kanji is the first one's ending.
        let is_ending = run.len() == 1 && start > 0 && is_kanji(&(start - 1));
        let after =
            (end..text.chars.len()).take(MAX_KANJI_CHARS).take_while(|i| is_kanji(i) && !is_ending);
        let before = (0..start).rev().take(MAX_KANJI_CHARS).take_while(is_kanji);
        let spellings = after
            .map(|last| start..last + 1)
            .chain(before.filter(may_start).map(|first| first..end));
        let found = spellings.filter_map(|chars| Some((chars.len(), kanji_in(chars)?)));
        Some(Edit { chars: start..end, text: found.max()?.1 })
    })
}
