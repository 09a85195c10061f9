//! Adds a phrase's own words, in every plausible cut, to a graph and to the ranking terms.

mod weights;

use std::borrow::Cow;
use std::sync::Arc;

pub use weights::weight;

use super::cuts::{Link, add_other_cuts, add_other_terms};
use crate::phrase::Phrase;
use crate::query::plan::{Graph, Node, WeightedTerm};
use crate::spelling::Stretch;
use crate::spelling::renderings::Rendering;
use crate::spelling::variants::Alternative;
use crate::{LinkyTokenizer, TokenKind, lexicon};

/// Weights against 1 for a noun: of a locution, of any other token over several words, and of
/// another analysis of a word.
const LOCUTION: f32 = 0.45;
const OVERLAP: f32 = 0.05;
const OTHER_ANALYSIS: f32 = 0.5;

#[derive(Debug)]
pub struct Expansion {
    pub graph: Arc<Graph>,
    pub terms: Vec<WeightedTerm>,
    /// Synonyms of several words. Their terms count only where their own graphs match.
    pub quotations: Vec<Expansion>,
    /// The terms of its first and its last content word.
    pub ends: Option<[String; 2]>,
}

pub struct Expander<'a> {
    pub tokenizer: &'a mut LinkyTokenizer,
    pub graph: Graph,
    pub terms: Vec<WeightedTerm>,
    pub quotations: Vec<Expansion>,
    pub ends: Option<[String; 2]>,
}

/// What to add to a phrase's own words.
#[derive(Default)]
pub struct Extras {
    /// Whether the graph decides what matches. It then needs the other cuts.
    pub is_required: bool,
    /// Whether kana may stand for the kanji words of that reading.
    pub by_sound: bool,
    pub alternatives: Vec<Alternative>,
    pub renderings: Vec<Rendering>,
    pub misspelled: Vec<Stretch>,
}

impl Expansion {
    /// The terms that find documents: its own, and those of its quotations.
    pub fn all_terms(&self) -> impl Iterator<Item = &WeightedTerm> {
        let quoted = self.quotations.iter().flat_map(|quotation| &quotation.terms);
        self.terms.iter().chain(quoted).filter(|term| !term.is_grammar)
    }
}

impl<'a> Expander<'a> {
    /// Starts with nothing, and with room for `phrase`.
    pub fn new(tokenizer: &'a mut LinkyTokenizer, phrase: &Phrase) -> Self {
        let (graph, terms) = (Graph::for_chars(phrase.chars.len()), Vec::with_capacity(8));
        let content = || phrase.words.iter().filter(|word| !word.is_function);
        let ends = content().next().zip(content().next_back());
        let ends = ends.map(|(first, last)| [first.term.clone(), last.term.clone()]);
        Expander { tokenizer, graph, terms, quotations: Vec::new(), ends }
    }

    pub fn finish(self) -> Expansion {
        let Expander { graph, terms, quotations, ends, .. } = self;
        Expansion { graph: Arc::new(graph), terms, quotations, ends }
    }

    /// Adds a phrase that has at least one word between two nodes.
    pub fn add(&mut self, phrase: &Phrase, extras: &Extras, ends: (Node, Node)) {
        self.add_with(phrase, extras, ends, |_, _, _| {});
    }

    /// The same. `branch` may add other paths from the start of each word: it gets the word's
    /// number, and the node before each character.
    pub fn add_with(
        &mut self,
        phrase: &Phrase,
        extras: &Extras,
        (start, end): (Node, Node),
        branch: impl Fn(&mut Expander, usize, &[Node]),
    ) {
        let mut links = self.read_words(phrase, extras);
        if extras.is_required {
            add_other_cuts(phrase, extras.by_sound, &mut links);
        }
        // A locution's token stands for all its spellings, and a quotation wants only this one.
        if !extras.by_sound && phrase.words.iter().skip(1).all(|word| word.is_glued) {
            for locution in phrase.overlaps.iter().filter(|it| it.kind == TokenKind::Locution) {
                let is_word = !lexicon::get(&Vec::from_iter(locution.term.chars())).is_empty();
                links.retain(|link| is_word || link.1.as_deref() != Some(&locution.term));
            }
        }
        links.sort_by_key(|link| link.0.start);

        let nodes = self.add_nodes(phrase, start, end);
        let mut links = links.into_iter().peekable();
        for (i, word) in phrase.words.iter().enumerate() {
            branch(self, i, &nodes);
            while let Some((chars, term)) = links.next_if(|link| link.0.start < word.chars.end) {
                if chars.start >= word.chars.start {
                    self.graph.add_edge(nodes[chars.start], nodes[chars.end], term.as_deref());
                }
            }
        }
    }

    /// The node before each character and after the last. Punctuation takes no step.
    fn add_nodes(&mut self, phrase: &Phrase, start: Node, end: Node) -> Vec<Node> {
        let mut nodes = Vec::with_capacity(phrase.chars.len() + 1);
        for (i, word) in phrase.words.iter().enumerate() {
            let before = if i == 0 { start } else { self.graph.add_node(!word.is_glued) };
            nodes.resize(word.chars.start + 1, before);
            nodes.resize_with(word.chars.end, || self.graph.add_node(false));
        }
        nodes.resize(phrase.chars.len() + 1, end);
        nodes
    }

    /// Ranks by the best analysis and its overlapping tokens, and returns their links.
    fn read_words<'p>(&mut self, phrase: &'p Phrase, extras: &Extras) -> Vec<Link<'p>> {
        let mut links = Vec::with_capacity(4 * phrase.chars.len());
        for (i, word) in phrase.words.iter().enumerate() {
            links.push((word.chars.clone(), (!word.is_function).then(|| Cow::from(&word.term))));
            let mut term = weights::term(phrase, i);
            if extras.by_sound && !extras.is_required && !word.is_function {
                weights::back_off(phrase, i, &mut term);
            }
            let weight = term.weight;
            self.terms.push(term);
            if word.is_function {
                continue;
            }
            let first = links.len() - 1;
            add_other_terms(phrase, word.chars.clone(), extras.by_sound, &mut links, first);
            let others = links[first + 1..].iter().filter_map(|link| link.1.as_deref());
            self.terms.extend(others.map(|other| WeightedTerm {
                rival: Some(word.term.clone()),
                ..WeightedTerm::new(other, weight * OTHER_ANALYSIS)
            }));
            // Where any term makes a match, so does a compound that a document holds as one word.
            for words in weights::compounds(phrase, i)
                .filter(|words| words.start == i && !extras.is_required)
            {
                let joined = phrase.joined(words.clone());
                self.terms.push(WeightedTerm::new(&joined, OVERLAP));
                links.push((phrase.range_char(words), Some(joined.into())));
            }
        }
        for overlap in &phrase.overlaps {
            let weight = if overlap.kind == TokenKind::Locution { LOCUTION } else { OVERLAP };
            self.terms.push(WeightedTerm::new(&overlap.term, weight));
            links.push((phrase.range_char(overlap.words.clone()), Some(Cow::from(&overlap.term))));
        }
        links
    }
}
