//! What says only a part of what a word does: a piece of it, or a word of similar meaning.

use tantivy_linky_models::typo::RELATED;

use super::context::Context;
use crate::Result;
use crate::lexicon::{self, Pos};
use crate::phrase::{Phrase, TypedWord};
use crate::query::graph::Text;
use crate::query::lattice::{Edges, Source};
use crate::query::policy::is_grammar;
use crate::text::Script;

/// The most related words of one word.
const MAX_RELATED: usize = 8;
/// A longer word has no parts.
const MAX_CUT_CHARS: usize = 24;

pub fn rewrite(phrase: &Phrase, context: &mut Context, edges: &mut Edges) -> Result<()> {
    for (i, word) in phrase.words[..context.words].iter().enumerate().filter(|it| !it.1.is_function)
    {
        // An unknown word that no document has is mostly a compound, or a name with its kind.
        let is_absent = word.is_unknown && context.index.doc_freq(&word.term)? == 0;
        for (part, is_listed, share) in parts(phrase, word) {
            let source = if is_absent && is_listed && part.chars().nth(1).is_some() {
                Source::Fallback
            } else {
                Source::Part
            };
            edges.add_term(i..i + 1, source, share, part);
        }
        let mut related = RELATED.get(&word.term).take(MAX_RELATED).peekable();
        if related.peek().is_none() || word.class.pos() == Pos::ProperNoun || is_grammar(word) {
            continue;
        }
        let is_indexed = context.index.doc_freq(&word.term)? > 0;
        let source = if is_indexed { Source::Related } else { Source::Fallback };
        for cell in related {
            let confidence = f32::from(cell.as_bytes()[0] - b'0') / 10.0;
            if !edges.has_term(i, &cell[1..]) {
                edges.add_term(i..i + 1, source, confidence, &cell[1..]);
            }
        }
    }
    Ok(())
}

/// The starts and the ends of a word that are words, each with whether the lexicon has it and
/// with its share of the characters.
fn parts<'a>(
    phrase: &'a Phrase,
    word: &'a TypedWord,
) -> impl Iterator<Item = (Text, bool, f32)> + 'a {
    let chars = &phrase.chars[word.chars.clone()];
    let has_parts = phrase.scripts[word.chars.start].is_japanese()
        && word.class.pos() != Pos::Numeral
        && chars.len() <= MAX_CUT_CHARS;
    let parts =
        (1..chars.len()).filter(move |_| has_parts).flat_map(|cut| [&chars[..cut], &chars[cut..]]);
    let is_telling = |part: &&[char]| {
        let has_kanji = || part.iter().any(|&c| Script::of(c) == Script::Kanji);
        3 * part.len() >= chars.len() && (part.len() > 2 || has_kanji())
    };
    parts.filter(is_telling).filter_map(|part| {
        let entry = lexicon::get(part).iter().next();
        let term = match entry {
            Some(entry) => entry.record.term().into(),
            None => word.is_unknown.then(|| String::from_iter(part))?.into(),
        };
        Some((term, entry.is_some(), part.len() as f32 / chars.len() as f32))
    })
}
