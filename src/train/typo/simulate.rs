//! Makes slips in words, since the real ones that may be trained on are too few.

use fastrand::Rng;

use crate::phrase::Phrase;
use crate::spelling::likeness::Alphabet;
use crate::spelling::readings::{self, Homophone};
use crate::spelling::slip::Kind;
use crate::spelling::sounds::Sounds;
use crate::text::{to_hiragana, to_katakana};

/// How often each kind is made, in percent: in kanji, in kana, and in Latin letters. The shares
/// follow the real corrections, with more arbitrary characters, as text from OCR has.
const SHARES: [(Kind, [u32; 3]); 12] = [
    (Kind::Voicing, [3, 14, 0]),
    (Kind::SmallKana, [0, 5, 0]),
    (Kind::SameReading, [16, 5, 0]),
    (Kind::LookAlike, [10, 6, 0]),
    (Kind::NearKey, [4, 12, 22]),
    (Kind::SameAlphabet, [12, 16, 1]),
    (Kind::Any, [0, 0, 0]),
    (Kind::Swapped, [0, 11, 30]),
    (Kind::Dropped, [0, 18, 32]),
    (Kind::Extra, [0, 9, 15]),
    (Kind::Homophone, [54, 4, 0]),
    (Kind::Misconverted, [4, 0, 0]),
];

fn weighted<T>(rng: &mut Rng, items: impl IntoIterator<Item = (T, f64)>) -> Option<T> {
    let keyed = items.into_iter().map(|(item, weight)| (item, -rng.f64().ln() / weight));
    keyed.filter(|(_, key)| key.is_finite()).min_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
}

/// A phrase with a slip in one of its words, if the kind that is drawn fits that word. `kanji` is
/// a sample of running text.
pub fn slip(rng: &mut Rng, phrase: &Phrase, kanji: &[char]) -> Option<String> {
    let at = rng.usize(..phrase.chars.len());
    let i = phrase.covering(&(at..at + 1)).next()?;
    let (word, mut chars) = (&phrase.words[i], phrase.chars.clone());
    // Another spelling of a person's name is another person.
    if word.class.tag().contains("人名") && !word.is_unknown && phrase.words.len() > 1 {
        return None;
    }
    let (own, span) = (chars[at], word.chars.clone());
    let (script, others) = match Alphabet::of(own) {
        Alphabet::Kanji => (0, Vec::from_iter((0..600).filter_map(|_| rng.choice(kanji).copied()))),
        Alphabet::Katakana => (1, ('ァ'..='ヴ').chain("ー一力工口夕卜二".chars()).collect()),
        Alphabet::Hiragana => (1, ('ぁ'..='ん').collect()),
        Alphabet::Letter => (2, ('a'..='z').collect()),
        Alphabet::Other => return None,
    };
    match weighted(rng, SHARES.map(|(kind, shares)| (kind, f64::from(shares[script]))))? {
        Kind::Swapped if at + 1 < span.end => chars.swap(at, at + 1),
        Kind::Dropped if span.len() > 3 => drop(chars.remove(at)),
        Kind::Extra if at > span.start => {
            chars.insert(at, if rng.u8(..3) > 0 { own } else { rng.choice(others)? });
        }
        Kind::Swapped | Kind::Dropped | Kind::Extra => return None,
        // The input method stopped converting, or started late.
        Kind::Homophone if script == 1 => {
            let part = if rng.bool() { span.start..span.start + 2 } else { span.end - 1..span.end };
            chars.get_mut(part)?.iter_mut().for_each(|c| *c = to_hiragana(*c));
        }
        kind @ (Kind::Homophone | Kind::Misconverted | Kind::Voicing | Kind::NearKey)
            if script == 0 =>
        {
            let (sounds, mut found) =
                (Sounds::of(phrase, i..i + 1, false), Vec::<Homophone>::new());
            let mut add = |end, prefix: readings::Prefix| {
                found.extend(prefix.words().filter(|_| end == sounds.end));
            };
            match kind {
                Kind::Homophone => readings::walk(&sounds, 0, |end, prefix, _| add(end, prefix)),
                _ => readings::walk_slipped(&sounds, 0, &mut |end, prefix, kana| {
                    if Kind::in_reading(&sounds, 0..end, kana) == kind {
                        add(end, prefix);
                    }
                }),
            }
            found.retain(|it| {
                it.term != word.term
                    && it.pos.is_nominal()
                    && it.term.chars().any(|c| Alphabet::of(c) == Alphabet::Kanji)
            });
            let other = weighted(rng, found.iter().map(|it| (it.term, f64::from(-it.cost).exp())))?;
            chars.splice(span, other.chars());
        }
        Kind::SameReading if script == 1 => {
            chars[at] = if own == to_katakana(own) { to_hiragana(own) } else { to_katakana(own) };
        }
        kind => {
            let fits = |&other: &char| other != own && Kind::of_replacement(other, own) == kind;
            chars[at] = rng.choice(Vec::from_iter(others.into_iter().filter(fits)))?;
        }
    }
    (chars != phrase.chars).then(|| chars.into_iter().collect())
}
