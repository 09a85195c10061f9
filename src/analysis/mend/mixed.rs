//! Restores the kanji of a word that was written partly in kana: う回路, 遠そく.
//!
//! Most such spellings also occur by chance, as は手 does in 彼は手を振る. So this looks only where
//! the analysis could make no sense of the kana.

use std::ops::Range;

use tantivy_linky_models::written::MIXED;

use crate::lattice::Word;
use crate::lexicon::Pos;
use crate::text::{Edit, Folded, Script, WordTable};

/// Words in hiragana whose records lie before this byte are too common to be taken for a piece.
const COMMON_BYTES: usize = 60_000;
const MAX_KANA_CHARS: usize = 4;
const MAX_KANJI_CHARS: usize = 2;

/// The edits that `words` call for, in order.
pub fn find(text: &Folded, words: &[Word]) -> Vec<Edit> {
    let mut edits = Vec::<Edit>::new();
    for &word in words.iter().filter(|&&word| is_senseless(text, word)) {
        let free = edits.last().map_or(0, |edit| edit.chars.end);
        edits.extend(restore(text, word).filter(|edit| edit.chars.start >= free));
    }
    edits
}

#[inline]
fn is_senseless(text: &Folded, word: Word) -> bool {
    let is_hiragana = |i: u16| text.scripts[usize::from(i)] == Script::Hiragana;
    let is_rare = word.record.term_bytes().start > COMMON_BYTES;
    let pos = word.class.pos() as u32;
    let is_one_of =
        |all: &[Pos]| all.iter().fold(0, |set, &it| set | 1 << it as u32) >> pos & 1 == 1;
    // No branches, as this sees every word.
    let is_odd = is_rare
        & is_one_of(&[Pos::Noun, Pos::ProperNoun, Pos::Adverb, Pos::Prefix, Pos::Suffix])
        | is_one_of(&[Pos::Interjection, Pos::Sign]);
    let (starts, ends) = (is_hiragana(word.start), is_hiragana(word.end - 1));
    is_odd & starts & ends | word.is_unknown() & (starts | ends)
}

/// Tries each run of hiragana in a word with the kanji on either side.
#[cold]
fn restore(text: &Folded, word: Word) -> Option<Edit> {
    let is_kanji = |i: &usize| matches!(text.scripts[*i], Script::Kanji | Script::Numeral);
    let kanji_in = |spelling: Range<usize>| {
        WordTable(MIXED).get(&String::from_iter(&text.chars[spelling])).next()
    };
    let mut end = word.chars().start;
    text.scripts[word.chars()].chunk_by(PartialEq::eq).find_map(|run| {
        let start = end;
        end += run.len();
        (run[0] == Script::Hiragana && run.len() <= MAX_KANA_CHARS).then_some(())?;
        let after = (end..text.chars.len()).take(MAX_KANJI_CHARS).take_while(is_kanji);
        let before = (0..start).rev().take(MAX_KANJI_CHARS).take_while(is_kanji);
        let spellings = after.map(|last| start..last + 1).chain(before.map(|first| first..end));
        let found = spellings.filter_map(|chars| Some((chars.len(), kanji_in(chars)?)));
        Some(Edit { chars: start..end, text: found.max()?.1 })
    })
}
