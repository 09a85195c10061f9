//! Other names of the same thing: the user's, and built-in ones that need no file.

use std::ops::Range;

use tantivy_linky_models::typo::{SYNONYMS, UNITS};

use super::context::Context;
use super::segmentation;
use crate::phrase::Phrase;
use crate::query::lattice::{Edges, Source};
use crate::{LinkyTokenizer, Result};

/// The most words in a unit's name, in a built-in name, and in one of the user's.
const MAX_UNIT_WORDS: usize = 3;
const MAX_WORDS: usize = 8;
const MAX_USER_WORDS: usize = 12;
/// The most synonyms that are analysed for one clause.
const MAX_SYNONYMS: usize = 64;
/// Kana shorter than this spell too many things to be cut in other ways.
const MIN_TELLING_KANA: usize = 4;
/// The confidence of a short name that has other senses too.
const POLYSEME: f32 = 0.3;

pub fn rewrite(phrase: &Phrase, context: &mut Context, edges: &mut Edges) -> Result<()> {
    let mut all = of_user(context.tokenizer, phrase);
    let (own, mut start) = (all.len(), 0);
    while start < context.words && context.tokenizer.has_builtin_synonyms() {
        let follows_number =
            start > 0 && phrase.words[start - 1].term.starts_with(|c: char| c.is_ascii_digit());
        let longest = follows_number.then(|| unit(phrase, start)).flatten();
        let (end, names) =
            longest.or_else(|| word(phrase, start)).unwrap_or((start + 1, Vec::new()));
        // The user's own replace the built-in ones.
        if all[..own].iter().all(|(words, _)| words.end <= start || end <= words.start) {
            all.extend(names.into_iter().map(|name| (start..end, name.to_owned())));
        }
        start = end;
    }
    for (i, (words, text)) in all.into_iter().enumerate().take(MAX_SYNONYMS) {
        let doubtful = text.strip_prefix('?').filter(|_| i >= own);
        let (text, confidence) = doubtful.map_or((&*text, 1.0), |text| (text, POLYSEME));
        let mut other = Phrase::new(context.tokenizer, text);
        let is_grammar = other.words.iter().all(|word| word.class.pos().is_grammar());
        let (joined, typed) = (other.joined(0..other.words.len()), phrase.joined(words.clone()));
        if !is_grammar && joined != typed {
            other.glue_all();
            let is_short_kana = other.chars.len() < MIN_TELLING_KANA
                && other.scripts.iter().all(|script| script.is_kana());
            let path = segmentation::path(&other, 0..other.words.len(), !is_short_kana);
            // The first word of a compound is its short name only as a noun.
            let is_clipped =
                i >= own && words.len() > 1 && joined == phrase.words[words.start].term;
            let add = |edges: &mut Edges| edges.add(words, Source::Synonym, confidence, path);
            edges.add_guarded(is_clipped.then_some("does"), add);
        }
    }
    Ok(())
}

/// The user's synonyms of every run of a phrase's words, those of longer runs first.
pub fn of_user(tokenizer: &LinkyTokenizer, phrase: &Phrase) -> Vec<(Range<usize>, String)> {
    let (count, mut found) = (phrase.words.len(), Vec::new());
    let most = if tokenizer.has_synonyms() { MAX_USER_WORDS.min(count) } else { 0 };
    for run in (1..=most).rev().flat_map(|n| (n..=count).map(move |end| end - n..end)) {
        let words = &phrase.words[run.clone()];
        if words.len() == count || words.iter().any(|word| !word.is_function) {
            let texts =
                tokenizer.synonyms(&phrase.spelling(run.clone()), &phrase.joined(run.clone()));
            found.extend(texts.into_iter().map(|text| (run.clone(), text)));
        }
    }
    found
}

/// The end of the longest name of a unit from word `start` on, and its other names.
fn unit(phrase: &Phrase, start: usize) -> Option<(usize, Vec<&'static str>)> {
    (start + 1..=phrase.words.len().min(start + MAX_UNIT_WORDS)).rev().find_map(|end| {
        let typed = phrase.spelling(start..end);
        let units = UNITS.text.lines().map(str::split_ascii_whitespace);
        let units = units.filter(|names| names.clone().any(|name| name == typed));
        let others = Vec::from_iter(units.flatten().filter(|&name| name != typed));
        (!others.is_empty()).then_some((end, others))
    })
}

/// The same for any other name.
fn word(phrase: &Phrase, start: usize) -> Option<(usize, Vec<&'static str>)> {
    let first = Some(&phrase.words[start]).filter(|word| !word.is_function)?;
    let mut typed = phrase.spelling(start..phrase.words.len().min(start + MAX_WORDS));
    (start + 1..=phrase.words.len().min(start + MAX_WORDS)).rev().find_map(|end| {
        let chars = &phrase.chars[phrase.range_char(start..end)];
        typed.truncate(chars.iter().map(|c| c.len_utf8()).sum());
        let mut names = Vec::from_iter(SYNONYMS.get(&typed));
        if names.is_empty() && end == start + 1 && first.class.pos().is_nominal() {
            names.extend(SYNONYMS.get(&first.term));
        }
        // The long vowel that ends a loanword comes and goes inside a compound too.
        if names.is_empty() && end > start + 1 && first.term.ends_with('ー') {
            let stem = first.term.trim_end_matches('ー');
            names.extend(SYNONYMS.get(&[stem, &phrase.spelling(start + 1..end)].concat()));
        }
        // A unit's symbol is no acronym: km is not knowledge management.
        (!names.is_empty() && UNITS.get(&typed).next().is_none()).then_some((end, names))
    })
}
