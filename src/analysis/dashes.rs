//! Tells a dash typed for the long-vowel mark (コ-ヒ-) from a dash between words (パリ-ロンドン).

use crate::lexicon;
use crate::text::{Folded, Script, is_dash};

/// No word that is worth a look-up has more characters on one side of a dash.
const REACH_CHARS: usize = 12;

/// Rewrites each dash after katakana that is better read as ー.
pub fn restore_long_vowels(text: &mut Folded) {
    for i in 1..text.chars.len() {
        if is_dash(text.chars[i]) && text.scripts[i - 1] == Script::Katakana && is_vowel(text, i) {
            (text.chars[i], text.scripts[i]) = ('ー', Script::Katakana);
        }
    }
}

/// A dash is a vowel if that makes a known word of the katakana around it, or if it leaves a
/// single kana on one side.
fn is_vowel(text: &Folded, dash: usize) -> bool {
    let is_kana = |i: &usize| text.scripts[*i] == Script::Katakana;
    let before = (0..dash).rev().take(REACH_CHARS).take_while(is_kana).count();
    let after = (dash + 1..text.chars.len()).take(REACH_CHARS).take_while(is_kana).count();
    if matches!(text.chars[dash - 1], 'ー' | 'ン' | 'ッ') {
        return false;
    }
    let mut run = text.chars[dash - before..=dash + after].to_vec();
    run[before] = 'ー';
    let is_word = |chars: &[char]| !lexicon::get(chars).is_empty();
    let (left, right) = (&run[..before], &run[before + 1..]);
    if before == 1 || after == 1 || is_word(&run) {
        return true;
    }
    let stands_alone = before > 2 && is_word(left) && (after == 0 || is_word(right));
    let mut around =
        (0..before - 1).flat_map(|start| (before..run.len()).map(move |end| start..=end));
    !stands_alone && around.any(|span| span.clone().count() > 3 && is_word(&run[span]))
}
