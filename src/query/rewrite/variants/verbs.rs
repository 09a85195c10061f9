//! The forms of a predicate that have other terms.

use tantivy_linky_models::written::CLASSES;

use crate::lexicon::{self, Pos};
use crate::phrase::Phrase;
use crate::query::lattice::{Edges, Source};
use crate::query::rewrite::context::Context;
use crate::query::rewrite::sequences::Sequences;
use crate::spelling::model::MODEL;

/// The last kana of a verb, and what it becomes before the す of a causative.
const ENDINGS: [&str; 2] = ["うくぐつぬぶむる", "わかがたなばまら"];
/// A short causative that is this common against its verb is as likely a verb of its own: 動かす.
const LEXICALISED: f64 = 0.1;

pub fn add(phrase: &Phrase, context: &Context, edges: &mut Edges) {
    for i in 0..context.thorough_words {
        if let Some((term, confidence)) = short_causative(phrase, i) {
            edges.add_term(i..i + 1, Source::Variant, confidence, term);
        }
        // 入らない is also 入りません and 入っていない.
        if let Some(words) = phrase.negation(i + 1) {
            let mut forms = Sequences::new(words);
            CLASSES.get("negative-ending").for_each(|slot| _ = forms.maybe(slot.split('|')));
            forms.then(CLASSES.get("negations")).end();
            forms.add_to(edges, Source::Variant);
        }
    }
}

/// The lexicon takes the 待たさ of 待たされた for a verb 待たす.
fn short_causative(phrase: &Phrase, i: usize) -> Option<(String, f32)> {
    let word =
        Some(&phrase.words[i]).filter(|it| matches!(it.class.pos(), Pos::Verb | Pos::LightVerb))?;
    let mut chars = Vec::from_iter(word.term.chars());
    let last = chars.pop()?;
    chars.extend([ENDINGS[0].chars().zip(ENDINGS[1].chars()).find(|it| it.0 == last)?.1, 'す']);
    let entry = lexicon::get(&chars).iter().find(|entry| entry.class.pos() == Pos::Verb)?;
    let term = entry.record.term_in(phrase.edition, &chars);
    let share = MODEL.usage(term).map_or(0.0, |it| it.probability) / MODEL.emission(word);
    Some((term.to_owned(), (LEXICALISED / (LEXICALISED + share)) as f32))
}
