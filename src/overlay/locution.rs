//! Fixed locutions: one term for every inflection and spelling of an idiom.
//!
//! The table lists spellings, and is matched against characters from the start of one word to the
//! end of another. So it does not matter how the analyser cut the kana between them, or which
//! homophone it chose. Where a word's own spelling leads nowhere, its normalised form is tried.

use std::ops::Range;
use std::sync::LazyLock;

use tantivy_linky_models::{LOCUTION_SPELLINGS, LOCUTIONS};

use super::phrases::{Cursor, Opening, Phrases};
use super::{Overlap, Text, TokenKind};
use crate::analysis::Sentence;
use crate::text::to_hiragana;

/// The fewest characters in a spelling.
pub const MIN_CHARS: usize = 3;

static SPELLINGS: LazyLock<Phrases> = LazyLock::new(|| Phrases::embedded(LOCUTION_SPELLINGS));

pub fn find(sentence: &Sentence, found: &mut Vec<Overlap>) {
    matches(&SPELLINGS, sentence, |terms, value| {
        let text = &LOCUTIONS[(value >> 8) as usize..][..value as u8 as usize];
        found.push(Overlap { terms, kind: TokenKind::Locution, text: Text::Fixed(text) });
    });
}

/// Visits the terms and the value of each spelling in a sentence.
#[inline]
pub fn matches(table: &Phrases, sentence: &Sentence, mut visit: impl FnMut(Range<usize>, u64)) {
    for (first, term) in sentence.terms.iter().enumerate() {
        let rest = &sentence.text.chars[term.word.start.into()..];
        if opening(rest).is_some_and(|opening| table.may_open(opening)) {
            extend(table.cursor(), sentence, first..first, &mut visit);
        }
    }
}

/// Tries to add a word to the terms that led to `cursor`. Returns whether a spelling ended there
/// or later.
fn extend(
    cursor: Cursor,
    sentence: &Sentence,
    matched: Range<usize>,
    visit: &mut impl FnMut(Range<usize>, u64),
) -> bool {
    let (next, terms) = (matched.end, matched.start..matched.end + 1);
    if next == sentence.terms.len() {
        return false;
    }
    let mut arrive = |cursor: Cursor| {
        let ends_here = cursor.value().map(|value| visit(terms.clone(), value)).is_some();
        extend(cursor, sentence, terms.clone(), visit) | ends_here
    };
    let surface = sentence.surface(next..next + 1).iter().copied();
    let normal = sentence.term(next).chars();
    cursor.follow(key(surface.clone())).is_some_and(&mut arrive)
        || (!matched.is_empty()
            && !normal.clone().map(to_hiragana).eq(surface.map(to_hiragana))
            && cursor.follow(key(normal)).is_some_and(arrive))
}

#[inline]
pub fn opening(chars: &[char]) -> Option<Opening> {
    // `to_hiragana`, without a branch.
    let code = |c: char| c as u64 - 0x60 * u64::from(('ァ'..='ヶ').contains(&c));
    let (head, rest) = chars.split_first_chunk::<MIN_CHARS>()?;
    Some(Opening {
        head: head.iter().fold(0, |head, &c| head << 21 | code(c)),
        next: rest.first().map(|&c| code(c)),
    })
}

/// A prefix code that takes hiragana and katakana alike: one byte for a kana, two for a kanji.
#[inline]
pub fn key(chars: impl Iterator<Item = char>) -> impl Iterator<Item = u8> {
    chars.flat_map(|c| {
        let (code, len) = match to_hiragana(c) as u32 {
            kana @ 0x3040..0x30A0 => ((kana - 0x3040) << 24, 1),
            kanji @ 0x4E00..0xA000 => ((kanji + 0x2000) << 16, 2),
            other => (0xFF00_0000 | other, 4),
        };
        code.to_be_bytes().into_iter().take(len)
    })
}
