//! The relatives of single words.

use tantivy_linky_models::written::{POLITE, RELATIVES, WHOLES};

use super::paths::Equivalent;
use super::{english, loanwords};
use crate::analysis::PIECE_MARK;
use crate::lexicon::Pos;
use crate::phrase::Phrase;
use crate::text::Script;

/// Each of these may stand for another after a noun: お客様, お客さん.
const TITLES: [&str; 3] = ["さん", "様", "ちゃん"];

/// These only follow a name.
const NAME_TITLES: [&str; 3] = ["君", "氏", "殿"];

/// Looks at the first `count` words.
pub fn find(phrase: &Phrase, count: usize, is_keyword: bool, found: &mut Vec<Equivalent>) {
    for (i, word) in phrase.words[..count].iter().enumerate().filter(|it| !it.1.is_function) {
        let (term, chars) = (word.term.as_str(), &phrase.chars[word.chars.clone()]);
        let mut terms = match phrase.scripts[word.chars.start] {
            // The s of AWS is no plural.
            Script::Latin if !(term.ends_with('s') && phrase.is_capital(word.chars.end - 1)) => {
                english::inflections(term)
            }
            Script::Katakana if chars.len() > 3 => loanwords::respellings(chars, phrase.edition),
            _ if word.class.pos() == Pos::Suffix && TITLES.contains(&term) => {
                TITLES.map(String::from).into()
            }
            _ => Vec::new(),
        };
        terms.extend(RELATIVES.get(term).map(String::from));
        let is_alone = !word.is_glued && phrase.words.get(i + 1).is_none_or(|next| !next.is_glued);
        let spelling = String::from_iter(chars);
        for form in [term].into_iter().chain((spelling != term).then_some(&*spelling)) {
            if is_keyword && is_alone {
                terms.extend(WHOLES.get(form).map(String::from));
            }
            // One character of spaced-out text says too little for a sentence.
            if phrase.has_inner_tokens && is_alone && (is_keyword || chars.len() > 1) {
                terms.push(format!("{form}{PIECE_MARK}"));
            }
        }
        found.extend(plainly(phrase, i));
        terms.retain(|other| other != term);
        found.extend((!terms.is_empty()).then(|| Equivalent::of_word(i, terms)));
    }
}

/// Word `i` without its honorifics, unless they make it another word: お守り, 奥さん.
fn plainly(phrase: &Phrase, i: usize) -> Option<Equivalent> {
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
            && (TITLES.contains(&&*next.term) && (is_name || has_prefix || word.chars.len() > 1)
                || is_name && NAME_TITLES.contains(&&*next.term))
    });
    (has_prefix || has_title).then(|| {
        let mut equivalent =
            Equivalent::new(i - usize::from(has_prefix)..i + 1 + usize::from(has_title));
        equivalent
            .then(RELATIVES.get(&word.term).map(String::from).chain([word.term.clone()]))
            .end();
        equivalent
    })
}
