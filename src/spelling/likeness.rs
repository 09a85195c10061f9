//! Which characters are easily taken for one another.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use foldhash::HashMap;
use foldhash::fast::FixedState;
use unicode_normalization::char::decompose_canonical;

use super::romaji;
use crate::text::{Script, to_katakana};

/// The alphabet that a folded character belongs to.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Alphabet {
    Kanji,
    Hiragana,
    Katakana,
    /// Latin, and the letters of every other language.
    Letter,
    /// Digits, punctuation and symbols, which are never respelled.
    Other,
}

impl Alphabet {
    pub fn of(c: char) -> Self {
        match Script::of(c) {
            Script::Kanji | Script::Numeral => Self::Kanji,
            Script::Hiragana => Self::Hiragana,
            Script::Katakana => Self::Katakana,
            Script::Latin | Script::Letter => Self::Letter,
            _ => Self::Other,
        }
    }

    /// Whether a character stands for a sound, so that words are long and typed key by key.
    pub fn is_phonetic(self) -> bool {
        matches!(self, Self::Hiragana | Self::Katakana | Self::Letter)
    }

    /// About how many characters are in everyday use.
    pub fn size(self) -> usize {
        match self {
            Self::Kanji => 2136,
            Self::Hiragana | Self::Katakana => 80,
            Self::Letter | Self::Other => 26,
        }
    }
}

/// Groups of look-alikes that involve kana. Those among kanji come from the kanji table.
const SHAPES: &[&str] = &[
    "カ力",
    "エ工",
    "ロ口",
    "タ夕",
    "ト卜",
    "ニ二",
    "ハ八",
    "ー一",
    "オ才",
    "チ千",
    "ミ三",
    "ヒ匕",
    "ソンリ",
    "シツ",
    "シン",
    "ジヅ",
    "クワケ",
    "ウワ",
    "クタ",
    "コユ",
    "スヌ",
    "アマ",
    "チテ",
    "ナメ",
    "ラヲ",
    "ぬめ",
    "ねれわ",
    "るろ",
    "はほ",
    "さちき",
    "あお",
    "いり",
];

const KEY_ROWS: [&str; 3] = ["qwertyuiop", "asdfghjkl", "zxcvbnm"];

const SMALL: &str = "ァィゥェォッャュョヮヵヶ";
const LARGE: &str = "アイウエオツヤユヨワカケ";

struct Kanji {
    /// The four-corner code, which describes the outline.
    corners: &'static str,
    strokes: u8,
    /// Separated by spaces.
    readings: &'static str,
    /// A bit for each reading, by its hash.
    sounds: u128,
}

/// Read when the first misspelled query needs it.
static KANJI: LazyLock<HashMap<char, Kanji>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let mut columns = line.split('\t');
        let kanji = columns.next()?.parse().ok()?;
        let (corners, strokes) = (columns.next()?, columns.next()?.parse().ok()?);
        let readings = columns.next()?;
        let bit = |reading| 1 << (FixedState::default().hash_one(reading) % 128);
        let sounds = readings.split_ascii_whitespace().fold(0, |bits, it| bits | bit(it));
        Some((kanji, Kanji { corners, strokes, readings, sounds }))
    };
    tantivy_linky_models::typo::KANJI.lines().filter_map(row).collect()
});

fn both_kanji(a: char, b: char) -> Option<(&'static Kanji, &'static Kanji)> {
    if (Alphabet::of(a), Alphabet::of(b)) != (Alphabet::Kanji, Alphabet::Kanji) {
        return None;
    }
    KANJI.get(&a).zip(KANJI.get(&b))
}

/// A kanji's readings in hiragana, without okurigana.
pub fn readings_of(kanji: char) -> impl Iterator<Item = &'static str> {
    KANJI.get(&kanji).map_or("", |kanji| kanji.readings).split_ascii_whitespace()
}

fn same_syllabary(a: char, b: char) -> bool {
    Alphabet::of(a) == Alphabet::of(b)
        && matches!(Alphabet::of(a), Alphabet::Hiragana | Alphabet::Katakana)
}

pub fn differ_in_voicing(a: char, b: char) -> bool {
    let unvoiced = |c| {
        let mut base = None;
        decompose_canonical(c, |part| base = base.or(Some(part)));
        base
    };
    same_syllabary(a, b) && unvoiced(a) == unvoiced(b)
}

pub fn differ_in_size(a: char, b: char) -> bool {
    let pair = (to_katakana(a), to_katakana(b));
    same_syllabary(a, b)
        && SMALL.chars().zip(LARGE.chars()).any(|(s, l)| pair == (s, l) || pair == (l, s))
}

/// The katakana that a kanji or a dash looks like.
pub fn katakana_of_shape(c: char) -> Option<char> {
    let pair = SHAPES.iter().find(|group| Alphabet::of(c) == Alphabet::Kanji && group.contains(c));
    pair.and_then(|pair| pair.chars().next()).or((c == '-').then_some('ー'))
}

pub fn look_alike(a: char, b: char) -> bool {
    match both_kanji(a, b) {
        Some((a, b)) => {
            !a.corners.is_empty() && a.corners == b.corners && a.strokes.abs_diff(b.strokes) <= 2
        }
        None => SHAPES.iter().any(|group| group.contains(a) && group.contains(b)),
    }
}

pub fn sound_alike(a: char, b: char) -> bool {
    match both_kanji(a, b) {
        Some((a, b)) => {
            let readings = |kanji: &Kanji| kanji.readings.split_ascii_whitespace();
            a.sounds & b.sounds != 0
                && readings(a).any(|reading| readings(b).any(|other| other == reading))
        }
        None => {
            let pair = (to_katakana(a), to_katakana(b));
            // A last n stays a letter until the next key.
            pair.0 == pair.1
                || matches!(pair, ('n' | 'm', 'ン'))
                || matches!(pair, ('ジ', 'ヂ') | ('ヂ', 'ジ') | ('ズ', 'ヅ') | ('ヅ', 'ズ'))
        }
    }
}

/// Whether one key was missed for the next, or one vowel taken for another.
pub fn type_alike(a: char, b: char) -> bool {
    let near = |a: char, b: char| {
        let adjoin =
            |row: &&str| row.find(a).zip(row.find(b)).is_some_and(|(a, b)| a.abs_diff(b) == 1);
        KEY_ROWS.iter().any(adjoin) || [a, b].iter().all(|&c| romaji::VOWELS.contains(&c))
    };
    if !same_syllabary(a, b) {
        return a.is_ascii() && b.is_ascii() && near(a, b);
    }
    match romaji::keys(to_katakana(a)).zip(romaji::keys(to_katakana(b))) {
        Some(((c, v), (d, w))) => c == d || v == w && near(c, d),
        None => false,
    }
}
