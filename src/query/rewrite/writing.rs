//! Asks for what the typed words' terms leave out, where documents keep it: kanji and signs.
//!
//! It comes after the rewriters, since their edges may lose the same.

use tantivy_linky_models::written::CLASSES;

use crate::analysis::RESPELLED_MARK;
use crate::analysis::written::signs;
use crate::phrase::{Phrase, TypedWord};
use crate::query::graph::Path;
use crate::query::lattice::{Edges, Lattice, Source};
use crate::query::policy::MIDDLING;
use crate::text::Script;

/// How closely a clause is held to its writing.
#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    /// It finds nothing else.
    Literal,
    /// Other kanji rank lower. A sign at its end may be a hyphen, if it `is_open` and so goes on.
    Keyword { is_open: bool },
}

pub fn keep(Lattice { phrase, edges }: &mut Lattice, care: Care) {
    for i in (0..phrase.words.len()).filter(|_| phrase.keeps_writing()) {
        keep_kanji(phrase, edges, i, care);
        keep_signs(phrase, edges, i, care);
    }
}

/// Makes the typed edge one for the same kanji. The word's other kanji become a variant.
fn keep_kanji(phrase: &Phrase, edges: &mut Edges, i: usize, care: Care) {
    let word = &phrase.words[i];
    if word.is_unknown || !phrase.scripts[word.chars.clone()].contains(&Script::Kanji) {
        return;
    }
    let others = match &word.written {
        Some(written) => {
            edges.typed_mut(i).path = Path::phrase([written.clone()]);
            word.term.clone()
        }
        None => edges.typed_mut(i).rival.insert(format!("{}{RESPELLED_MARK}", word.term)).clone(),
    };
    if care != Care::Literal {
        return edges.add_term(i..i + 1, Source::Variant, 1.0, others);
    }
    // Another cut or entry has a normalised term too, which may have lost the kanji.
    let kanji = word.chars.clone().filter(|&at| phrase.scripts[at] == Script::Kanji);
    let kanji = Vec::from_iter(kanji.map(|at| phrase.chars[at]));
    for edge in edges.iter_mut().filter(|it| it.source != Source::Typed && it.words.contains(&i)) {
        if !kanji.iter().all(|&c| edge.path.0.iter().any(|step| step.term.contains(c))) {
            edge.source = Source::Variant;
        }
    }
}

/// Makes the typed edge one for the word with its sign. Without that it is only plausible.
fn keep_signs(phrase: &Phrase, edges: &mut Edges, i: usize, care: Care) {
    let word = &phrase.words[i];
    let [before, after] = signs(&phrase.chars, &phrase.scripts, word.chars.clone());
    // Between two words it may be a mere joint: 図-1, Ctrl+クリック.
    let is_meant = |other: usize, at: usize| {
        let touches = |it: &TypedWord| it.chars.contains(&at);
        care == Care::Literal
            || phrase.words.get(other).is_none_or(|it| it.is_function || !touches(it))
    };
    let is_unfinished =
        care == Care::Keyword { is_open: true } && word.chars.end + 1 == phrase.chars.len();
    let before = before.filter(|_| is_meant(i.wrapping_sub(1), word.chars.start.wrapping_sub(2)));
    let after = after.filter(|_| is_meant(i + 1, word.chars.end + 1) && !is_unfinished);
    let signed = match (before, after) {
        (Some(sign), _) => format!("{sign}{}", word.term),
        (None, Some(sign)) => format!("{}{sign}", word.term),
        (None, None) => return,
    };
    edges.add_term(i..i + 1, Source::Variant, MIDDLING, word.term.clone());
    for edge in edges.iter_mut().filter(|it| it.source != Source::Typed && it.words.contains(&i)) {
        (edge.source, edge.confidence) = (Source::Variant, edge.confidence.min(MIDDLING));
    }
    let typed = edges.typed_mut(i);
    (typed.path, typed.rival) = (Path::phrase([signed]), None);
    for minus in CLASSES.get("minus").filter(|_| before == Some('-')) {
        edges.add(
            i..i + 1,
            Source::Variant,
            1.0,
            Path::phrase([minus.to_owned(), word.term.clone()]),
        );
    }
}
