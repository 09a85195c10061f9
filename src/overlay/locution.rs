//! Fixed locutions: one term for every inflection and spelling of an idiom.
//!
//! The table lists spellings, and is matched against characters from the start of one word to the
//! end of another. So it does not matter how the analyser cut the kana between them, or which
//! homophone it chose. Where a word's own spelling leads nowhere, its normalised form is tried.

use std::ops::Range;
use std::sync::LazyLock;

use tantivy_linky_models::{LOCUTION_SPELLINGS, LOCUTIONS};

use super::table::{Place, Probe, Table};
use super::{Overlap, Text, TokenKind};
use crate::analysis::Sentence;
use crate::text::to_hiragana;

/// The fewest characters in a spelling.
pub const MIN_CHARS: usize = 3;

static SPELLINGS: LazyLock<Table> = LazyLock::new(|| Table::embedded(LOCUTION_SPELLINGS));

/// Starts to fetch what [`find`] reads first.
pub fn start(sentence: &Sentence, buffers: &mut Buffers) {
    probe(&SPELLINGS, sentence, buffers);
}

pub fn find(sentence: &Sentence, buffers: &Buffers, found: &mut Vec<Overlap>) {
    matches(&SPELLINGS, sentence, buffers, |terms, value| {
        let text = &LOCUTIONS[(value >> 8) as usize..][..value as u8 as usize];
        found.push(Overlap { terms, kind: TokenKind::Locution, text: Text::Fixed(text) });
    });
}

/// One thread's working memory.
#[derive(Debug, Default)]
pub struct Buffers {
    codes: Vec<Code>,
    probes: Vec<Probe>,
}

/// Starts to fetch the cell of a table's filter for each term.
#[inline]
pub fn probe(table: &Table, sentence: &Sentence, Buffers { codes, probes }: &mut Buffers) {
    codes.clear();
    codes.extend(sentence.text.chars.iter().map(|&c| code(c)));
    codes.extend([Code::default(); MIN_CHARS]);
    let (filter, codes) = (table.filter(), &codes[..]);
    probes.clear();
    probes.extend(sentence.terms.iter().map(move |term| {
        let (head, next) = split(&codes[term.word.start.into()..][..=MIN_CHARS]);
        filter.probe(head, next)
    }));
}

/// Visits the terms and the value of each spelling in a sentence that was [`probe`]d.
#[inline]
pub fn matches(
    table: &Table,
    sentence: &Sentence,
    Buffers { probes, .. }: &Buffers,
    mut visit: impl FnMut(Range<usize>, u64),
) {
    let filter = table.filter();
    for (first, _) in probes.iter().enumerate().filter(|&(_, &probe)| filter.passes(probe)) {
        extend(table.cursor(), sentence, first..first, &mut visit);
    }
}

/// Tries to add a word to the terms that led to `cursor`. Returns whether a spelling ended there
/// or later.
fn extend(
    cursor: Place,
    sentence: &Sentence,
    matched: Range<usize>,
    visit: &mut impl FnMut(Range<usize>, u64),
) -> bool {
    let (next, terms) = (matched.end, matched.start..matched.end + 1);
    if next == sentence.terms.len() {
        return false;
    }
    let mut arrive = |cursor: Place| {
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

/// What the filter sees of a character.
pub type Code = [u8; 2];

#[inline]
pub fn code(c: char) -> Code {
    // `to_hiragana`, in a form that compilers vectorise.
    (c as u16 - 0x60 * u16::from(('ァ' as u16..='ヶ' as u16).contains(&(c as u16)))).to_le_bytes()
}

/// The head and the next code among four codes.
#[inline]
pub fn split(codes: &[Code]) -> (u64, u32) {
    let all = codes.as_flattened().try_into().map_or(0, u64::from_le_bytes);
    (all % (1 << 48), (all >> 48) as u32)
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
