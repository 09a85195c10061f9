//! Which typed words are one thing, so that a document must have them together.

use fst::raw::Node;
use tantivy_linky_models::typo::SYNONYMS;
use tantivy_linky_models::written::CLASSES;

use crate::TokenKind;
use crate::overlay::link::strength;
use crate::phrase::Phrase;
use crate::spelling::model::{MAX_COMPOUND_WORDS, MODEL};
use crate::text::Script;

/// The linking score, in bits, from which two nouns are one thing.
const MIN_STRENGTH: f32 = 2.0;

/// Whether the dictionaries, the name rules or the linking score take words `i - 1` and `i` for parts
/// of one compound. Otherwise the user may merely have run two words together.
pub fn holds_together(phrase: &Phrase, i: usize) -> bool {
    let is_listed = |words: std::ops::Range<usize>| {
        (words.start + 1..words.end).all(|gap| phrase.is_compound(gap))
            && (MODEL.usage(&phrase.joined(words.clone())).is_some()
                || SYNONYMS.get(&phrase.spelling(words)).next().is_some())
    };
    let mut names = phrase.overlaps.iter().filter(|it| it.kind == TokenKind::Name);
    let mut runs = (2..=MAX_COMPOUND_WORDS)
        .flat_map(|len| (i + 1..i + len).filter_map(move |end| Some(end.checked_sub(len)?..end)));
    phrase.is_compound(i)
        && (names.any(|name| name.words.start < i && i < name.words.end)
            || strength(&phrase.spelling(i - 1..i), &phrase.spelling(i..i + 1), 0.0)
                >= MIN_STRENGTH
            || runs.any(is_listed)
            || names_a_kind(phrase, i))
}

/// Whether kanji before word `i` narrow down a word that ends in a suffix: 小児外科, 美容皮膚科.
fn names_a_kind(phrase: &Phrase, i: usize) -> bool {
    let last = i + usize::from(phrase.words.get(i + 1).is_some_and(|next| next.is_glued));
    phrase.scripts[phrase.words[i - 1].chars.end - 1] == Script::Kanji
        && CLASSES.get("suffixes").any(|suffix| phrase.words[last].term.ends_with(suffix))
}

/// The suffixes with which word `i` is another word. They may not be the word inside its compound:
/// 小児科、外科 is not 小児外科.
pub fn suffixes(phrase: &Phrase, i: usize) -> impl Iterator<Item = &'static str> {
    let usage = MODEL.usage.as_fst();
    let follow = move |node: Node<'static>, text: &str| {
        text.bytes().try_fold(node, |node, byte| {
            Some(usage.node(node.transition_addr(node.find_input(byte)?)))
        })
    };
    let word = follow(usage.root(), &phrase.words[i].term);
    let next = phrase.words.get(i + 1).map_or("", |next| &next.term);
    CLASSES.get("suffixes").filter(move |suffix| {
        word.and_then(|word| follow(word, suffix)).is_some_and(|end| end.is_final())
            && !next.starts_with(suffix)
    })
}

/// Whether word `i` was typed as a sign whose term is a counter. ℃ is 度, but never that of 三度目.
pub fn is_unit_sign(phrase: &Phrase, i: usize) -> bool {
    phrase.words[i].term.starts_with(|c| Script::of(c) == Script::Kanji) && phrase.is_sign(i)
}
