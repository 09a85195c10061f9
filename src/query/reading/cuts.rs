//! The other ways in which a document may have cut and normalised a phrase.
//!
//! A short query is often cut differently from the same string in a document. So beside the best
//! analysis, the graph holds every span that the boundary model finds plausible. A match must
//! still start and end where the document's words do, which keeps 京都 out of 東京都.

use std::ops::Range;

use super::Link;
use crate::boundary::{NAT, Spans};
use crate::lexicon::{self, Pos};
use crate::query::phrase::Phrase;
use crate::text::{Script, to_katakana};

/// Spans that cost more are not matched.
const MAX_SPAN_COST: i32 = 9 * NAT;
/// A span's other entries are matched if they cost at most this much more than its cheapest.
const MAX_ENTRY_EXCESS: i16 = 8 * NAT as i16;
/// Only so many characters of a piece are matched in other ways than the best.
pub const MAX_DOUBTED_CHARS: usize = 256;
/// How many kanji words a word in kana may stand for.
const MAX_HOMOPHONES: usize = 4;

/// The plausible spans of Japanese text, with the terms that each would have in a document.
pub fn other_cuts(phrase: &Phrase, by_sound: bool) -> Vec<Link> {
    let len = phrase.chars.len().min(MAX_DOUBTED_CHARS);
    // Kana alone gives the boundary model little to go by.
    let max_cost = if phrase.scripts.iter().all(|&script| script == Script::Hiragana) {
        2 * MAX_SPAN_COST
    } else {
        MAX_SPAN_COST
    };
    let mut spans: Vec<_> = Spans::default()
        .find(&phrase.scores[..=len], max_cost)
        .iter()
        .map(|span| span.chars())
        .collect();
    // A document may hold as one unknown word what the query has as several.
    let starts = phrase.words.iter().enumerate().take_while(|(_, word)| word.chars.end <= len);
    spans.extend(starts.flat_map(|(i, word)| {
        phrase.words[i..].iter().take(4).map(|last| word.chars.start..last.chars.end)
    }));
    let splits_number = |gap: usize| {
        let word = phrase.words.get(phrase.covering(&(gap..gap + 1)).start);
        word.is_some_and(|word| word.chars.start < gap && word.class.pos() == Pos::Numeral)
    };
    spans.retain(|span| {
        let is_japanese = |c: usize| phrase.scripts[c].is_japanese() || phrase.chars[c] == '・';
        let ends_well = phrase.chars[span.start] != '・' && phrase.chars[span.end - 1] != '・';
        span.clone().all(is_japanese)
            && ends_well
            && !splits_number(span.start)
            && !splits_number(span.end)
    });
    // Particles need no match, and the best analysis has its own links.
    spans.retain(|span| {
        phrase.words[phrase.covering(span)]
            .iter()
            .any(|word| !word.is_function && word.chars != *span)
    });
    spans.sort_unstable_by_key(|span| (span.start, span.end));
    spans.dedup();
    let links = |span: Range<usize>| {
        other_terms(phrase, span.clone(), by_sound)
            .into_iter()
            .map(move |term| (span.clone(), Some(term)))
    };
    spans.into_iter().flat_map(links).collect()
}

/// The terms that some characters may have as one word.
pub fn other_terms(phrase: &Phrase, span: Range<usize>, by_sound: bool) -> Vec<String> {
    let chars: Vec<char> =
        phrase.chars[span.clone()].iter().copied().filter(|&c| c != '・').collect();
    let entries = lexicon::entries(&chars);
    let cheapest = entries.clone().map(|entry| entry.cost).min().unwrap_or_default();
    let likely = entries.clone().filter(|entry| entry.cost - cheapest <= MAX_ENTRY_EXCESS);
    // Katakana, or a noun on its own, is not the grammar word that it sounds like: マス and ます, いん and 居る.
    let is_lone_noun =
        matches!(&phrase.words[..], [word] if word.chars == span && word.class.pos().is_nominal());
    let is_kana = phrase.scripts[span.clone()].iter().all(|script| script.is_kana());
    let is_no_grammar = is_kana && (is_lone_noun || phrase.scripts[span.start] == Script::Katakana);
    let likely = likely.filter(|entry| !(is_no_grammar && entry.class.pos().is_grammar()));
    let mut terms: Vec<String> = likely.map(|entry| entry.record.term().to_owned()).collect();
    terms.push(chars.iter().collect());
    // Katakana is how many words are written, so only hiragana is taken for a reading if it is a word.
    let is_sound = |script: &Script| {
        *script == Script::Hiragana || *script == Script::Katakana && entries.len() == 0
    };
    let is_all_kana = phrase.scripts.iter().all(|script| script.is_kana());
    let is_word = phrase.words.iter().any(|word| word.chars == span && !word.is_function);
    if by_sound
        && (is_all_kana && phrase.chars.len() > 1 || is_word && span.len() > 1)
        && phrase.scripts[span].iter().all(is_sound)
    {
        let reading: String = chars.iter().copied().map(to_katakana).collect();
        let words = lexicon::by_reading(&reading);
        // A piece of a word is held in check by its neighbours; a whole word is not.
        let likely = words.iter().take(if is_word && phrase.words.len() == 1 || !is_all_kana {
            MAX_HOMOPHONES
        } else {
            usize::MAX
        });
        terms.extend(likely.map(|entry| entry.record.term().to_owned()));
    }
    terms.sort_unstable();
    terms.dedup();
    terms
}
