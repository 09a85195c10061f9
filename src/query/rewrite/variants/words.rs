//! The relatives of single words.

use std::ops::Range;

use tantivy_linky_models::written::{CLASSES, POLITE, RELATIVES, WHOLES};

use super::{english, loanwords};
use crate::analysis::PIECE_MARK;
use crate::lexicon::Pos;
use crate::phrase::{Phrase, is_in_class};
use crate::query::lattice::{Edges, Source};
use crate::query::rewrite::context::Context;
use crate::query::rewrite::reading::nouns;
use crate::text::Script;

pub fn add(phrase: &Phrase, context: &Context, edges: &mut Edges) {
    let words = phrase.words[..context.words].iter().enumerate();
    for (i, word) in words.filter(|it| !it.1.is_function) {
        let is_keyword = i < context.thorough_words;
        let (term, chars) = (word.term.as_str(), &phrase.chars[word.chars.clone()]);
        let mut terms = match phrase.scripts[word.chars.start] {
            // The s of AWS is no plural.
            Script::Latin if !(term.ends_with('s') && phrase.is_capital(word.chars.end - 1)) => {
                english::inflections(term)
            }
            Script::Katakana if chars.len() > 3 => loanwords::respellings(chars, phrase.edition),
            _ if word.class.pos() == Pos::Suffix && is_in_class("titles", term) => {
                CLASSES.get("titles").map(String::from).collect()
            }
            _ => Vec::new(),
        };
        terms.extend(RELATIVES.get(term).map(String::from));
        let is_alone = !word.is_glued && phrase.words.get(i + 1).is_none_or(|next| !next.is_glued);
        let spelling = String::from_iter(chars);
        for form in [term].into_iter().chain((spelling != term).then_some(&*spelling)) {
            if is_keyword && is_alone {
                // くに finds 島国, but not 外国.
                let is_read = form != spelling
                    && phrase.scripts[word.chars.clone()].iter().all(|it| it.is_kana());
                let wholes =
                    WHOLES.get(form).filter(|it| !is_read || nouns::is_heard_in(chars, it));
                terms.extend(wholes.map(String::from));
            }
            // One character of spaced-out text says too little for a sentence.
            let has_plain_marks = phrase.has_inner_tokens && !phrase.keeps_writing();
            if has_plain_marks && is_alone && (is_keyword || chars.len() > 1) {
                terms.push(format!("{form}{PIECE_MARK}"));
            }
        }
        for other in terms.into_iter().filter(|other| other != term) {
            edges.add_term(i..i + 1, Source::Variant, 1.0, other);
        }
        if let Some(words) = with_honorifics(phrase, i) {
            for plain in RELATIVES.get(term).map(String::from).chain([term.to_owned()]) {
                edges.add_term(words.clone(), Source::Variant, 1.0, plain);
            }
        }
    }
}

/// Word `i` with its honorifics, if it has some that do not make it another word: お守り, 奥さん.
fn with_honorifics(phrase: &Phrase, i: usize) -> Option<Range<usize>> {
    let word = &phrase.words[i];
    let has_prefix = i > 0 && word.is_glued && phrase.words[i - 1].term == "御" && {
        let (prefix, spelling) = (
            phrase.chars[word.chars.start - 1],
            String::from_iter(&phrase.chars[word.chars.clone()]),
        );
        !POLITE.get(&spelling).any(|fixed| prefix == '御' || fixed.starts_with(prefix))
    };
    let has_title = phrase.words.get(i + 1).is_some_and(|next| {
        let is_name = word.class.tag().contains("人名");
        next.class.pos() == Pos::Suffix
            && (is_in_class("titles", &next.term)
                && (is_name || has_prefix || word.chars.len() > 1)
                || is_name && is_in_class("name-titles", &next.term))
    });
    (has_prefix || has_title).then(|| i - usize::from(has_prefix)..i + 1 + usize::from(has_title))
}
