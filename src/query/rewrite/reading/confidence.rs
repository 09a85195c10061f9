//! How likely a document with some terms is to mean the sounds that were typed.
//!
//! A cost is minus the logarithm of a probability in general text. A confidence is the product of
//! two chances: that the document's terms are [read so](of_run), and that what was typed stands for
//! them [and not](against) for a [`rival`], such as a loanword or an English word.

use std::ops::Range;

use super::runs::{Run, link};
use crate::Result;
use crate::lexicon::Pos;
use crate::phrase::Phrase;
use crate::query::corpus::Vocabulary;
use crate::spelling::likeness::Alphabet;
use crate::spelling::model::MODEL;
use crate::spelling::readings::Homophone;

/// About the share of its uses from which a word's reading is a usual one.
const USUAL_SHARE: f32 = 0.1;
/// What it costs that a word is typed in katakana or in romaji.
const SCRIPT_COST: f32 = 2.0;
/// What each letter of an acronym costs, after its first.
const CAPITAL_COST: f32 = 3.5;
/// What a run costs beyond its words, and each gap after an inflected word.
const RUN_COST: f32 = 4.0;
const INFLECTION_COST: f32 = 2.0;
/// What each of its kana takes off its cost.
const KANA_CREDIT: f32 = 1.5;
/// What the links of an incomplete run may yet take off its cost.
const LINKS_TO_COME: f32 = 4.0;
/// The most that the last word of an unfinished run counts for. To be rare is no sign of chance.
const MAX_ENDING_COST: f32 = 9.0;
/// A noun that is usually written in kana is commoner than its kanji show, so it counts as costing
/// no more than this. Its kana may be commoner by the margin.
const MAX_KANJI_COST: f32 = 12.5;
const KANA_MARGIN: f32 = 1.5;

/// The chance of words of some cost against a rival of another.
pub fn against(cost: f32, rival: f32) -> f32 {
    1.0 / (1.0 + (cost - rival).exp())
}

/// Infinite for a term that neither general text nor a dictionary has.
fn cost_of(term: &str) -> f32 {
    MODEL.usage(term).map_or(f32::INFINITY, |usage| -usage.probability.ln() as f32)
}

/// The chance that a word on its own has its reading.
pub fn of_word(word: &Homophone) -> f32 {
    (1.0 + USUAL_SHARE) * word.share / (word.share + USUAL_SHARE)
}

/// The chance that a run is read as sounds of so many `kana`, or about the most that it may have once
/// it is complete.
///
/// Several words may have those sounds by accident, as 手 and 以下 have those of 低下. So they count
/// by how near they come to the likeliest way to read the sounds. Their linking scores bring them
/// nearer, and each kana leaves less to chance.
pub fn of_run(run: &Run, kana: f32, is_open: bool) -> f32 {
    let credit = match (&run.words[..], run.is_complete) {
        ([word], true) => return of_word(word),
        ([.., last], true) if last.pos == Pos::Prefix => return 0.0,
        ([.., last], true) if is_open => (last.cost - MAX_ENDING_COST).max(0.0),
        (_, true) => 0.0,
        (_, false) => LINKS_TO_COME,
    };
    let gaps = run.words.windows(2).map(|pair| match pair[0].is_inflected {
        true => INFLECTION_COST,
        false => -link(&pair[0], &pair[1]),
    });
    against(run.excess + RUN_COST + gaps.sum::<f32>() - credit, KANA_CREDIT * kana)
}

/// The chance that a noun and its kana mean the same. Kana that are far commoner than the noun are
/// mostly another word: タイ is seldom 鯛.
pub fn of_kana(noun: &str, kana: &str) -> f32 {
    against(cost_of(noun).min(MAX_KANJI_COST) - KANA_MARGIN, cost_of(kana))
}

/// The cost below which other words are likelier to be meant than some typed ones themselves.
/// Hiragana is only a sound, and has no rival.
pub fn rival(phrase: &Phrase, words: Range<usize>, index: &Vocabulary) -> Result<f32> {
    let (chars, term) = (phrase.range_char(words.clone()), phrase.joined(words));
    let is_katakana = |c: char| Alphabet::of(c) == Alphabet::Katakana || c == 'ー';
    if phrase.chars[chars.clone()].iter().copied().chain(term.chars()).all(is_katakana) {
        return Ok(cost_of(&term) - SCRIPT_COST);
    } else if Alphabet::of(phrase.chars[chars.start]) != Alphabet::Letter {
        return Ok(f32::INFINITY);
    }
    let in_index = (index.tokens().max(1.0) / index.doc_freq(&term)? as f64).ln() as f32;
    let as_acronym = match chars.clone().all(|i| phrase.is_capital(i)) {
        true => CAPITAL_COST * (chars.len() - 1) as f32,
        false => f32::INFINITY,
    };
    Ok(as_acronym.min(cost_of(&term).min(in_index) - SCRIPT_COST))
}
