//! The user's words and synonyms in a query.

use std::ops::Range;

use super::syntax::Piece;
use crate::phrase::Phrase;
use crate::spelling::variants::Alternative;
use crate::{LinkyTokenizer, TokenKind};

/// The most morphemes in a word that has synonyms.
const MAX_WORDS: usize = 12;

/// The synonyms of every run of a phrase's words, those of longer runs first.
pub fn synonyms(tokenizer: &LinkyTokenizer, phrase: &Phrase) -> Vec<Alternative> {
    if !tokenizer.has_synonyms() {
        return Vec::new();
    }
    let (count, mut found) = (phrase.words.len(), Vec::new());
    for run in
        (1..=MAX_WORDS.min(count)).rev().flat_map(|n| (n..=count).map(move |end| end - n..end))
    {
        let (words, chars) = (&phrase.words[run.clone()], phrase.range_char(run.clone()));
        if words.len() < count && words.iter().all(|word| word.is_function) {
            continue;
        }
        let terms = phrase.joined(run);
        let texts = tokenizer.synonyms(&String::from_iter(&phrase.chars[chars.clone()]), &terms);
        let alternative = |text| Alternative { chars: chars.clone(), text, is_synonym: true };
        found.extend(texts.into_iter().map(alternative));
    }
    found
}

/// Makes one piece of neighbouring plain ones if a user word or a synonym spans a space between
/// them, as New York does. `groups` must come from `input`.
pub fn join_spaced<'a, F>(
    tokenizer: &mut LinkyTokenizer,
    input: &'a str,
    mut groups: Vec<Vec<Piece<'a, F>>>,
) -> Vec<Vec<Piece<'a, F>>> {
    if !tokenizer.has_user_words() && !tokenizer.has_synonyms() {
        return groups;
    }
    let is_plain = |group: &Vec<Piece<F>>| {
        matches!(&group[..], [Piece { field: None, is_quoted: false, is_excluded: false, .. }])
    };
    for run in groups.chunk_by_mut(|a, b| is_plain(a) && is_plain(b)) {
        let [first, .., last] = run else { continue };
        let text = &input[first[0].range_byte(input).start..last[0].range_byte(input).end];
        let phrase = Phrase::new(tokenizer, text);
        let has_space = |chars: Range<usize>| phrase.chars[chars].contains(&' ');
        let names = phrase.overlaps.iter().filter(|overlap| overlap.kind == TokenKind::Name);
        let mut spans = (phrase.words.iter().map(|word| word.chars.clone()))
            .chain(names.map(|name| phrase.range_char(name.words.clone())))
            .chain(synonyms(tokenizer, &phrase).into_iter().map(|synonym| synonym.chars));
        if spans.any(has_space) {
            (first[0].text, first[0].is_open) = (text, last[0].is_open);
            run[1..].iter_mut().for_each(Vec::clear);
        }
    }
    groups.retain(|group| !group.is_empty());
    groups
}
