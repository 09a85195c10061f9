//! Closes the spaces of 議 事 録, and a stray one inside a word.

use std::ops::Range;

use super::probe::Probe;
use crate::text::{Edit, Folded, Script, Seam};
use crate::{Edition, lexicon};

/// The level of a d-bigram whose characters have no mutual information.
const INDEPENDENT: u8 = 64;

/// Whether character `i` is a space that makes [`close`] worth its time.
#[inline]
pub fn may_close(text: &Folded, i: usize) -> bool {
    text.chars[i] == ' '
        && i > 0
        && text.scripts[i - 1].is_japanese()
        && match text.scripts[i + 1..] {
            [Script::Space, ..] | [_, Script::Space, ..] => true,
            [next, ..] if next.is_japanese() => may_be_stray(text, i) || is_alone(text, i - 1),
            [_, ..] => text.chars[i + 1] == '-',
            [] => false,
        }
}

/// Whether a lone space is worth a probe. From edition 3 on, general text must often have its two
/// neighbours together, which spares most keywords the time.
fn may_be_stray(text: &Folded, i: usize) -> bool {
    let level = || tantivy_linky_models::link(text.chars[i - 1], text.chars[i + 1], 1);
    text.edition < Edition::V3 || level().is_some_and(|level| level >= INDEPENDENT)
}

#[cold]
pub fn close(source: &str, text: &mut Folded, probe: &mut Probe) {
    let blanks = blanks(text);
    for blank in &blanks {
        // Folding takes ー for a dash unless it follows kana.
        let is_vowel = source[text.range_byte(blank.end..blank.end + 1)].starts_with(['ー', 'ｰ']);
        if is_vowel && text.scripts[blank.start - 1].is_kana() {
            (text.chars[blank.end], text.scripts[blank.end]) = ('ー', Script::Katakana);
        }
    }
    let mut closing = Vec::new();
    let parts_letters =
        |blank: &Range<usize>| is_alone(text, blank.start - 1) && is_alone(text, blank.end);
    let continues = |a: &Range<usize>, b: &Range<usize>| {
        b.start - a.end <= 2 && parts_letters(a) && parts_letters(b)
    };
    for run in blanks.chunk_by(continues) {
        let scripts = &text.scripts[run[0].start - 1..=run[run.len() - 1].end];
        let japanese = scripts.iter().filter(|script| script.is_japanese()).count();
        let is_spaced_out = japanese > 1 && parts_letters(&run[0]);
        // A wider space among them is one that the text had before it was spaced out.
        let narrowest = run.iter().map(Range::len).min();
        for blank in run.iter().filter(|blank| Some(blank.len()) == narrowest) {
            if is_spaced_out || is_stray(text, blank, probe) {
                closing.push(blank.clone());
            }
        }
    }
    remove(text, closing);
}

/// Turns blanks into seams.
pub fn remove(text: &mut Folded, blanks: impl IntoIterator<Item = Range<usize>>) {
    let edits = Vec::from_iter(blanks.into_iter().map(|chars| Edit { chars, text: "" }));
    let seam =
        |it: &Edit| Seam { bytes: text.range_byte(it.chars.clone()), bonus: 0, keeps_pieces: true };
    let seams = Vec::from_iter(edits.iter().map(seam));
    text.edit(&edits);
    text.seams.extend(seams);
    text.seams.sort_unstable_by_key(|seam| seam.bytes.start);
}

/// Whether character `i` is one written space between two Japanese characters.
pub fn is_lone(text: &Folded, i: usize) -> bool {
    let is_japanese = |i: usize| text.scripts.get(i).is_some_and(|script| script.is_japanese());
    text.chars[i] == ' '
        && is_japanese(i.wrapping_sub(1))
        && is_japanese(i + 1)
        && [i, i + 1].iter().all(|&i| text.start_byte(i).is_some())
}

/// The runs of spaces that were written between two other characters.
fn blanks(text: &Folded) -> Vec<Range<usize>> {
    let (mut blanks, mut end) = (Vec::new(), 0);
    for run in text.chars.chunk_by(|&a, &b| (a == ' ') == (b == ' ')) {
        let start = end;
        end += run.len();
        let is_text = |i: usize| text.scripts.get(i).is_some_and(|&script| script != Script::Space);
        let is_written = |i: usize| text.start_byte(i).is_some();
        if run[0] == ' '
            && is_text(start.wrapping_sub(1))
            && is_text(end)
            && is_written(start)
            && is_written(end)
        {
            blanks.push(start..end);
        }
    }
    blanks
}

/// Whether no letter or digit was written next to a character, or it is none itself.
fn is_alone(text: &Folded, i: usize) -> bool {
    let is_letter = |i: usize| text.scripts.get(i).is_some_and(|script| script.is_searchable());
    let touches = |gap: usize| {
        is_letter(gap.wrapping_sub(1)) && is_letter(gap) && text.seam_before(gap).is_none()
    };
    !touches(i) && !touches(i + 1)
}

fn is_stray(text: &Folded, blank: &Range<usize>, probe: &mut Probe) -> bool {
    let (before, after) = (&text.chars[..blank.start], &text.chars[blank.end..]);
    // A character that stands alone, then a word: 田中 学 校正.
    let is_between_words = || {
        before.iter().nth_back(1) == Some(&' ')
            && after.get(..2).is_some_and(|word| !lexicon::get(word).is_empty())
    };
    is_lone(text, blank.start) && may_be_stray(text, blank.start) && !is_between_words() && {
        let gap = probe.read(before, after.iter().copied());
        probe.is_inside_word(gap)
    }
}
