//! The other ways in which a document may have cut and normalised a phrase.
//!
//! A short query is often cut differently from the same string in a document. So beside the best
//! analysis, the graph holds every span that the boundary model finds plausible. A match must
//! still start and end where the document's words do, which keeps 京都 out of 東京都.

use std::borrow::Cow;
use std::ops::Range;

use crate::boundary::{NAT, Spans};
use crate::lexicon::{self, Entries, Pos};
use crate::phrase::{MAX_DOUBTED_CHARS, Phrase, TypedWord};
use crate::text::{Script, to_katakana};

/// Spans that cost more are not matched.
const MAX_SPAN_COST: i32 = 9 * NAT;
/// A noun of the lexicon is not cut where a boundary has lower log-odds. Its pieces are common,
/// and stand together by accident: 居間 would find 居る間.
const MIN_NOUN_CUT: i16 = -3 * NAT as i16;
/// A span's other entries are matched if they cost at most this much more than its cheapest.
const MAX_ENTRY_EXCESS: i16 = 8 * NAT as i16;
/// How many kanji words a word in kana may stand for.
const MAX_HOMOPHONES: usize = 4;

/// An edge over some characters.
pub type Link<'a> = (Range<usize>, Option<Cow<'a, str>>);

/// Adds the plausible spans of Japanese text, with the terms that each would have in a document.
pub fn add_other_cuts(phrase: &Phrase, by_sound: bool, links: &mut Vec<Link>) {
    let len = phrase.chars.len().min(MAX_DOUBTED_CHARS);
    // Kana alone gives the boundary model little to go by.
    let max_cost = if phrase.scripts.iter().all(|&script| script == Script::Hiragana) {
        2 * MAX_SPAN_COST
    } else {
        MAX_SPAN_COST
    };
    let mut spans = Vec::with_capacity(4 * len);
    let mut finder = Spans::default();
    spans.extend(finder.find(&phrase.scores[..=len], max_cost).iter().map(|span| span.chars()));
    // A document may hold as one unknown word what the query has as several.
    let starts = phrase.words.iter().enumerate().take_while(|(_, word)| word.chars.end <= len);
    spans.extend(starts.flat_map(|(i, word)| {
        phrase.words[i..].iter().take(4).map(|last| word.chars.start..last.chars.end)
    }));
    spans.sort_unstable_by_key(|span| (span.start, span.end));
    spans.dedup();
    for span in spans.into_iter().filter(|span| is_worth_trying(phrase, span)) {
        add_other_terms(phrase, span, by_sound, links, links.len());
    }
}

fn is_worth_trying(phrase: &Phrase, span: &Range<usize>) -> bool {
    let words = &phrase.words[phrase.covering(span)];
    let may_cut = |word: &TypedWord, gap: usize| match word.class.pos() {
        _ if gap <= word.chars.start || word.chars.end <= gap => true,
        Pos::Numeral => false,
        Pos::Noun if !word.is_unknown && phrase.scores[gap] < MIN_NOUN_CUT => {
            phrase.scripts[word.chars.clone()].contains(&Script::Hiragana)
        }
        _ => true,
    };
    let is_japanese = |c: usize| phrase.scripts[c].is_japanese() || phrase.chars[c] == '・';
    // Particles need no match, and the best analysis has its own links.
    words.iter().any(|word| !word.is_function && word.chars != *span)
        && words.iter().all(|word| may_cut(word, span.start) && may_cut(word, span.end))
        && span.clone().all(is_japanese)
        && phrase.chars[span.start] != '・'
        && phrase.chars[span.end - 1] != '・'
}

/// Adds the terms that some characters may have as one word, unless the links from `first` on have them.
pub fn add_other_terms(
    phrase: &Phrase,
    span: Range<usize>,
    by_sound: bool,
    links: &mut Vec<Link>,
    first: usize,
) {
    let mut chars = Cow::from(&phrase.chars[span.clone()]);
    if chars.contains(&'・') {
        chars.to_mut().retain(|&c| c != '・');
    }
    let entries = lexicon::get(&chars).iter();
    let cheapest = entries.clone().map(|entry| entry.cost).min().unwrap_or_default();
    let likely = entries.clone().filter(|entry| entry.cost - cheapest <= MAX_ENTRY_EXCESS);
    // Katakana, or a noun on its own, is not the grammar word that it sounds like: マス and ます, いん and 居る.
    let is_lone_noun =
        matches!(&phrase.words[..], [word] if word.chars == span && word.class.pos().is_nominal());
    let is_kana = phrase.scripts[span.clone()].iter().all(|script| script.is_kana());
    let is_no_grammar = is_kana && (is_lone_noun || phrase.scripts[span.start] == Script::Katakana);
    let likely = likely.filter(|entry| !(is_no_grammar && entry.class.pos().is_grammar()));
    // Nor is a noun in katakana a verb that could be written so: ホテル and 火照る.
    let is_loanword = phrase.scripts[span.start] == Script::Katakana
        && entries.clone().next().is_some_and(|entry| entry.class.pos().is_nominal());
    let likely = likely.filter(|entry| !is_loanword || entry.class.pos().is_nominal());
    // Katakana is how many words are written, so only hiragana is taken for a reading if it is a word.
    let is_sound = |script: &Script| {
        *script == Script::Hiragana || *script == Script::Katakana && entries.len() == 0
    };
    let is_all_kana = phrase.scripts.iter().all(|script| script.is_kana());
    let is_word = phrase.words.iter().any(|word| word.chars == span && !word.is_function);
    let mut homophones = Entries::default();
    if by_sound
        && (is_all_kana && phrase.chars.len() > 1 || is_word && span.len() > 1)
        && phrase.scripts[span.clone()].iter().all(is_sound)
    {
        homophones =
            lexicon::by_reading(&String::from_iter(chars.iter().copied().map(to_katakana)));
    }
    // A piece of a word is held in check by its neighbours; a whole word is not.
    let is_whole = is_word && phrase.words.len() == 1 || !is_all_kana;
    let homophones = homophones.iter().take(if is_whole { MAX_HOMOPHONES } else { usize::MAX });
    for term in likely.chain(homophones).map(|entry| entry.record.term_in(phrase.edition, &chars)) {
        if !links[first..].iter().any(|link| link.1.as_deref() == Some(term)) {
            links.push((span.clone(), Some(term.into())));
        }
    }
    let is_spelling = |term: &str| term.chars().eq(chars.iter().copied());
    if !links[first..].iter().any(|link| link.1.as_deref().is_some_and(is_spelling)) {
        let mut spelling = String::with_capacity(4 * chars.len());
        spelling.extend(&*chars);
        links.push((span, Some(spelling.into())));
    }
}
