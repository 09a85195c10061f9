//! Other ways to write the same words, which neither folding nor the lexicon's normalised forms
//! cover. They matter most for words that the lexicon lacks.

mod english;
mod kana;
mod loanwords;
mod verbs;
mod words;

use std::ops::Range;

use tantivy_linky_models::written::SPELLINGS;

use super::context::Context;
use super::reading::nouns;
use super::segmentation;
use crate::lexicon;
use crate::phrase::Phrase;
use crate::query::lattice::{Edges, Source};
use crate::spelling::model::MODEL;
use crate::text::Script;
use crate::{Result, TokenKind};

/// The most other spellings that are analysed for one clause.
const MAX_SPELLINGS: usize = 32;
/// The most words into which the analysis cuts a spelling that JMdict lists.
const MAX_LISTED_WORDS: usize = 3;
/// Kana shorter than this spell too many things to be cut in other ways or read as grammar.
const MIN_TELLING_CHARS: usize = 4;
/// Minus the logarithm of the chance that a word is written in another script than its usual one.
const RESPELLING_COST: f32 = 4.0;
/// Words that cost more between them seldom stand together by accident.
const RARE_COST: f32 = 18.0;

pub fn rewrite(phrase: &Phrase, context: &mut Context, edges: &mut Edges) -> Result<()> {
    for locution in phrase.overlaps.iter().filter(|it| it.kind == TokenKind::Locution) {
        edges.add_term(locution.words.clone(), Source::Variant, 1.0, locution.term.clone());
    }
    words::add(phrase, context, edges);
    verbs::add(phrase, context, edges);
    let (mut spellings, mut typed) = (kana::spellings(phrase), String::new());
    for first in (0..context.words).filter(|&i| !phrase.words[i].is_function) {
        for end in (first + 1..=context.words).take(MAX_LISTED_WORDS) {
            let chars = phrase.range_char(first..end);
            typed.clear();
            typed.extend(&phrase.chars[chars.clone()]);
            spellings.extend(SPELLINGS.get(&typed).map(|text| (chars.clone(), text.to_owned())));
        }
    }
    for (chars, text) in spellings.into_iter().take(MAX_SPELLINGS) {
        add_spelling(phrase, context, edges, chars, &text);
    }
    Ok(())
}

/// Adds the words around some characters, with another text for those.
fn add_spelling(
    phrase: &Phrase,
    context: &mut Context,
    edges: &mut Edges,
    chars: Range<usize>,
    text: &str,
) {
    let words = phrase.covering(&chars);
    let Some(typed) = phrase.words.get(words.clone()).filter(|it| !it.is_empty()) else { return };
    // A loanword of the lexicon is one word in any katakana, which saves analysing that.
    let is_katakana = |c: char| c == 'ー' || Script::of(c) == Script::Katakana;
    if let [word] = typed
        && !word.is_unknown
        && word.chars == chars
        && phrase.scripts[chars.start] == Script::Katakana
        && text.chars().all(is_katakana)
        && lexicon::get(&Vec::from_iter(text.chars())).is_empty()
    {
        return edges.add_term(words, Source::Variant, 1.0, text.to_owned());
    }
    let mut other =
        phrase.respell(context.tokenizer, phrase.range_char(words.clone()), &chars, text);
    // マス is not the auxiliary ます.
    let grammar = other.words.iter().filter(|word| word.class.pos().is_grammar()).count();
    let is_short = other.chars.len() < MIN_TELLING_CHARS;
    let is_short_kana = is_short && other.scripts.iter().all(|script| script.is_kana());
    if grammar == other.words.len() || grammar > 0 && is_short_kana {
        return;
    }
    // Nor is ホテル the verb ほてる. A document has such a noun as it is spelled.
    let is_noun = typed.iter().all(|word| !word.class.pos().inflects())
        && (is_short_kana || segmentation::is_in_kana_noun(phrase, &chars));
    if is_noun && other.words.iter().any(|word| word.class.pos().inflects()) {
        return edges.add_term(words, Source::Variant, 1.0, String::from_iter(other.chars));
    }
    other.glue_all();
    // A word of the lexicon is cut alike in any text, and so are its spellings.
    let recuts = !is_short
        && words.start < context.thorough_words
        && !matches!(typed, [word] if !word.is_unknown)
        && !nouns::is_reading(&other.chars);
    let mut path = segmentation::path(&other, 0..other.words.len(), recuts);
    path.0.retain(|step| !step.is_whole() || !matches!(typed, [word] if word.term == step.term));
    // The other spelling may stand for something else by accident: タベルカ and 食べるか.
    let confidence = match other.words.len() <= typed.len()
        || phrase.scripts[chars.start] != Script::Katakana
        || other.words.iter().all(|word| word.class.pos().is_nominal())
    {
        true => 1.0,
        false => {
            let own = (MODEL.cost(typed) + RESPELLING_COST).min(RARE_COST);
            1.0 / (1.0 + (own - MODEL.cost(&other.words)).exp())
        }
    };
    edges.add(words, Source::Variant, confidence, path);
}
