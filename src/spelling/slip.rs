//! The single slips that turn a word into what was typed, and what kind each is.

use std::ops::Range;

use super::likeness::{self, Alphabet};
use super::sounds::{Sounds, katakana};

/// Why a character came out wrong. The order is that of the model's counts.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Kind {
    /// A voicing mark added, lost or changed: プログラミンク.
    Voicing,
    /// A large kana for a small one, or the reverse: エンコーデイング.
    SmallKana,
    /// A conversion error, or the other syllabary: 温段化.
    SameReading,
    /// 国士地理院, パンコン.
    LookAlike,
    /// The next key, or another vowel: スケジューリ.
    NearKey,
    /// Any other character of the same script.
    SameAlphabet,
    /// Any character at all: the paper's channel.
    Any,
    /// Two neighbours in the wrong order: シュミレーション.
    Swapped,
    /// インデクス.
    Dropped,
    /// ディレクトティブ.
    Extra,
    /// Another word of the same reading, which differs in more than one character: 児童 for 自動.
    Homophone,
    /// An arbitrary slip in the reading, which was then converted: 濃厚 for 方向.
    Misconverted,
}

impl Kind {
    pub const COUNT: usize = Kind::Misconverted as usize + 1;

    pub fn of_replacement(typed: char, meant: char) -> Self {
        if likeness::differ_in_voicing(typed, meant) {
            Self::Voicing
        } else if likeness::differ_in_size(typed, meant) {
            Self::SmallKana
        } else if likeness::look_alike(typed, meant) {
            Self::LookAlike
        } else if likeness::sound_alike(typed, meant) {
            Self::SameReading
        } else if likeness::type_alike(typed, meant) {
            Self::NearKey
        } else if Alphabet::of(typed) == Alphabet::of(meant) {
            Self::SameAlphabet
        } else {
            Self::Any
        }
    }

    /// The slip by which a reading became the sounds between two nodes, before they were converted.
    pub fn in_reading(sounds: &Sounds, nodes: Range<usize>, meant: &[u8]) -> Self {
        fn fits(sounds: &Sounds, nodes: Range<usize>, meant: &[u8], slip: Option<Kind>) -> bool {
            let Some((&kana, rest)) = meant.split_first() else { return nodes.start == nodes.end };
            sounds.edges[nodes.start].iter().any(|&(typed, to)| match typed == kana {
                true => fits(sounds, to..nodes.end, rest, slip),
                false => {
                    slip.is_some()
                        && fits(sounds, to..nodes.end, rest, None)
                        && slip == Some(Kind::of_replacement(katakana(typed), katakana(kana)))
                }
            })
        }
        let mut likely = [Self::Voicing, Self::NearKey].into_iter();
        likely
            .find(|&kind| fits(sounds, nodes.clone(), meant, Some(kind)))
            .unwrap_or(Self::Misconverted)
    }
}

/// The one difference between two strings.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Slip {
    /// The characters of the typed string that have to go.
    pub typed: Range<usize>,
    /// The characters of the meant string that take their place.
    pub meant: Range<usize>,
    pub kind: Kind,
    /// The script of the character that was meant, or of the extra one.
    pub alphabet: Alphabet,
}

/// What is left of two strings without the start and the end that they share.
pub fn difference<T: PartialEq>(typed: &[T], meant: &[T]) -> (Range<usize>, Range<usize>) {
    let same = |(a, b): &(&T, &T)| a == b;
    let start = typed.iter().zip(meant).take_while(same).count();
    let tail =
        typed[start..].iter().rev().zip(meant[start..].iter().rev()).take_while(same).count();
    (start..typed.len() - tail, start..meant.len() - tail)
}

impl Slip {
    /// `None` if the strings are equal, or further apart than one character or one swap.
    pub fn between(typed_chars: &[char], meant_chars: &[char]) -> Option<Self> {
        let (typed, meant) = difference(typed_chars, meant_chars);
        let (kind, character) = match (&typed_chars[typed.clone()], &meant_chars[meant.clone()]) {
            (&[typed], &[meant]) => (Kind::of_replacement(typed, meant), meant),
            (&[a, b], &[c, d]) if (a, b) == (d, c) => (Kind::Swapped, c),
            (&[], &[meant]) => (Kind::Dropped, meant),
            (&[typed], &[]) => (Kind::Extra, typed),
            _ => return None,
        };
        Some(Self { typed, meant, kind, alphabet: Alphabet::of(character) })
    }

    /// The slip between two strings that are known to be read alike.
    pub fn of_conversion(typed_chars: &[char], meant_chars: &[char]) -> Self {
        let (typed, meant) = difference(typed_chars, meant_chars);
        let mut changed = typed_chars[typed.clone()].iter().chain(&meant_chars[meant.clone()]);
        let has_kanji = changed.any(|&c| Alphabet::of(c) == Alphabet::Kanji);
        let kind =
            if (typed.len(), meant.len()) == (1, 1) { Kind::SameReading } else { Kind::Homophone };
        Self {
            typed,
            meant,
            kind,
            alphabet: if has_kanji { Alphabet::Kanji } else { Alphabet::Katakana },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_are_located_and_told_apart() {
        let cases = [
            ("プログラミンク", "プログラミング", Some((6..7, Kind::Voicing))),
            ("プロバティ", "プロパティ", Some((2..3, Kind::Voicing))),
            ("デイスク", "ディスク", Some((1..2, Kind::SmallKana))),
            ("温段化", "温暖化", Some((1..2, Kind::SameReading))),
            ("ひラがな", "ひらがな", Some((1..2, Kind::SameReading))),
            ("国士", "国土", Some((1..2, Kind::LookAlike))),
            ("週未", "週末", Some((1..2, Kind::LookAlike))),
            ("力メラ", "カメラ", Some((0..1, Kind::LookAlike))),
            ("パンコン", "パソコン", Some((1..2, Kind::LookAlike))),
            ("スケジューリ", "スケジュール", Some((5..6, Kind::NearKey))),
            ("東京", "東北", Some((1..2, Kind::SameAlphabet))),
            ("東ぬ", "東北", Some((1..2, Kind::Any))),
            ("シュミレート", "シミュレート", Some((1..3, Kind::Swapped))),
            ("serch", "search", Some((2..2, Kind::Dropped))),
            ("サーーバ", "サーバ", Some((2..3, Kind::Extra))),
            ("東京", "東京", None),
            ("補足", "捕捉", None),
        ];
        for (typed, meant, expected) in cases {
            let chars = |text: &str| text.chars().collect::<Vec<_>>();
            let slip = Slip::between(&chars(typed), &chars(meant));
            assert_eq!(slip.map(|slip| (slip.typed, slip.kind)), expected, "{typed}");
        }
    }
}
