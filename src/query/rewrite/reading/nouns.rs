//! Kana that spell a noun, whatever the analysis makes of them.

use super::confidence;
use crate::lexicon::{self, Class, Pos};
use crate::phrase::{Phrase, TypedWord};
use crate::query::graph::Path;
use crate::query::lattice::{Lattice, Source};
use crate::query::policy::HIGH;
use crate::spelling::readings;
use crate::text::{Script, to_katakana};

/// A noun that costs more is too rare to overrule the analysis.
const MAX_COST: f32 = 16.0;
/// Words with so many kana between them seldom stand together by accident.
const TELLING_CHARS: usize = 4;

/// Whether some kana are the usual reading of a noun.
pub fn is_reading(kana: &[char]) -> bool {
    readings::words(kana).any(|word| {
        matches!(word.pos, Pos::Noun | Pos::ProperNoun)
            && word.cost < MAX_COST
            && confidence::of_word(&word) >= HIGH
    })
}

/// Whether a word's reading starts or ends with some kana, of which the first may then be voiced.
pub fn is_heard_in(kana: &[char], word: &str) -> bool {
    let (chars, mut reading) = (Vec::from_iter(word.chars()), String::new());
    lexicon::get(&chars).iter().next().map(|it| it.record.push_reading(&chars, &mut reading));
    let kana = || kana.iter().copied().map(to_katakana);
    kana().eq(reading.chars().take(kana().len()))
        || kana().skip(1).rev().eq(reading.chars().rev().take(kana().len() - 1))
}

/// The lattice of a phrase. Hiragana that is the reading of a noun is one word, although the analysis
/// takes きゃくせん for 客 with two endings, and よび for a form of 呼ぶ.
pub fn lattice(mut phrase: Phrase) -> Lattice {
    let is_inflected = |word: &TypedWord| {
        word.class.pos().inflects() && !word.term.ends_with(phrase.chars[word.chars.end - 1])
    };
    let is_doubtful = match &phrase.words[..] {
        [] => false,
        // A light verb is usually written in kana.
        [word] => is_inflected(word) && !word.class.pos().is_grammar(),
        _ => true,
    };
    let is_hiragana = phrase.scripts.iter().all(|&script| script == Script::Hiragana);
    if !(is_doubtful && is_hiragana && is_reading(&phrase.chars)) {
        return Lattice::new(phrase);
    }
    // A document may hold the same kana, and be analysed in the same way.
    let is_kept = phrase.words.len() > 1
        && (phrase.chars.len() >= TELLING_CHARS || !phrase.words.last().is_some_and(is_inflected));
    let noun = TypedWord {
        chars: 0..phrase.chars.len(),
        term: String::from_iter(&phrase.chars),
        class: Class::all().find(|class| class.pos() == Pos::Noun).unwrap_or_default(),
        is_unknown: true,
        is_function: false,
        is_glued: false,
        gap: 0,
        written: None,
    };
    let analysed = std::mem::replace(&mut phrase.words, vec![noun]);
    phrase.overlaps.clear();
    let mut lattice = Lattice::new(phrase);
    if is_kept {
        lattice.edges.add(
            0..1,
            Source::Segmentation,
            1.0,
            Path::phrase(analysed.into_iter().map(|it| it.term)),
        );
    }
    lattice
}
