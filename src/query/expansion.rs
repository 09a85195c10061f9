//! Expands a phrase to a graph that matches it and terms that rank it.

mod cuts;
mod equivalents;
mod expander;
mod respellings;

pub use expander::{Expansion, Extras};

use crate::LinkyTokenizer;
use crate::phrase::Phrase;
use crate::query::plan::{Graph, Node};
use crate::spelling::equivalents::equivalents;
use expander::Expander;

const MAX_ALTERNATIVES: usize = 32;

/// The expansion of a phrase that has at least one word.
pub fn expand(tokenizer: &mut LinkyTokenizer, phrase: &Phrase, extras: &Extras) -> Expansion {
    let alternatives = extras.alternatives.iter().take(MAX_ALTERNATIVES);
    let alternatives = Vec::from_iter(alternatives.map(|it| (phrase.covering(&it.chars), it)));
    let equivalents =
        if extras.by_sound { equivalents(phrase, extras.is_required) } else { Vec::new() };
    let respell = |expander: &mut Expander, i: usize, nodes: &[Node]| {
        for (words, other) in alternatives.iter().filter(|(it, _)| it.start == i && it.end > i) {
            let chars = phrase.range_char(words.clone());
            let ends = (nodes[chars.start], nodes[chars.end]);
            expander.add_alternative(phrase, words.clone(), other, extras.is_required, ends);
        }
        for other in equivalents.iter().filter(|other| other.words.start == i) {
            let chars = phrase.range_char(other.words.clone());
            expander.add_equivalent(
                phrase,
                other,
                extras.is_required,
                (nodes[chars.start], nodes[chars.end]),
            );
        }
        for rendering in extras.renderings.iter().filter(|it| it.words.start == i) {
            let chars = phrase.range_char(rendering.words.clone());
            expander.add_rendering(phrase, rendering, (nodes[chars.start], nodes[chars.end]));
        }
        let start = phrase.words[i].chars.start;
        for stretch in extras.misspelled.iter().filter(|stretch| stretch.chars.start == start) {
            let ends = (nodes[stretch.chars.start], nodes[stretch.chars.end]);
            expander.add_corrections(phrase, stretch, extras.is_required, ends);
        }
    };
    let mut expander = Expander::new(tokenizer, phrase);
    expander.add_with(phrase, extras, (Graph::START, Graph::END), respell);
    expander.finish()
}
