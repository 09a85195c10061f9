//! Adds a phrase's own words, in every plausible cut, to a graph and to the ranking terms.

use std::borrow::Cow;
use std::sync::Arc;

use super::cuts::{Link, add_other_cuts, add_other_terms};
use crate::lexicon::Pos;
use crate::phrase::{Phrase, TypedWord};
use crate::query::plan::{Graph, Node, WeightedTerm};
use crate::spelling::Stretch;
use crate::spelling::variants::Alternative;
use crate::text::Script;
use crate::{LinkyTokenizer, TokenKind};

/// Weights against 1 for a noun: of a pair of words or a locution, of a longer run, of another
/// analysis of a word, and of a completion.
const PAIR: f32 = 0.45;
const RUN: f32 = 0.15;
const OTHER_ANALYSIS: f32 = 0.5;
const COMPLETION: f32 = 0.5;

#[derive(Debug)]
pub struct Expansion {
    pub graph: Arc<Graph>,
    pub terms: Vec<WeightedTerm>,
    /// Synonyms of several words. Their terms count only where their own graphs match.
    pub quotations: Vec<Expansion>,
}

/// Terms that may finish a phrase from one of its characters on.
pub type Completions = Vec<(usize, Vec<String>)>;

pub struct Expander<'a> {
    pub tokenizer: &'a mut LinkyTokenizer,
    graph: Graph,
    pub terms: Vec<WeightedTerm>,
    pub quotations: Vec<Expansion>,
}

/// What to add to a phrase's own words.
#[derive(Default)]
pub struct Extras {
    /// Whether the graph decides what matches. It then needs the other cuts.
    pub is_required: bool,
    /// Whether kana may stand for the kanji words of that reading.
    pub by_sound: bool,
    pub alternatives: Vec<Alternative>,
    pub completions: Completions,
    pub misspelled: Vec<Stretch>,
}

impl Expansion {
    /// Its own terms and those of its quotations.
    pub fn all_terms(&self) -> impl Iterator<Item = &WeightedTerm> {
        self.terms.iter().chain(self.quotations.iter().flat_map(|quotation| &quotation.terms))
    }
}

impl<'a> Expander<'a> {
    /// Starts with nothing, and with room for `phrase`.
    pub fn new(tokenizer: &'a mut LinkyTokenizer, phrase: &Phrase) -> Self {
        let (graph, terms) = (Graph::for_chars(phrase.chars.len()), Vec::with_capacity(8));
        Expander { tokenizer, graph, terms, quotations: Vec::new() }
    }

    pub fn finish(self) -> Expansion {
        Expansion { graph: Arc::new(self.graph), terms: self.terms, quotations: self.quotations }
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
        for (first, terms) in &extras.completions {
            self.terms.extend(terms.iter().map(|term| WeightedTerm::new(term, COMPLETION)));
            links.extend(terms.iter().map(|term| (*first..phrase.chars.len(), Some(term.into()))));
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
        for word in &phrase.words {
            links.push((word.chars.clone(), (!word.is_function).then(|| Cow::from(&word.term))));
            if word.is_function {
                continue;
            }
            let weight = weight(phrase, word);
            self.terms.push(WeightedTerm::new(&word.term, weight));
            let first = links.len() - 1;
            add_other_terms(phrase, word.chars.clone(), extras.by_sound, &mut links, first);
            let others = links[first + 1..].iter().filter_map(|link| link.1.as_deref());
            self.terms.extend(others.map(|other| WeightedTerm {
                rival: Some(word.term.clone()),
                ..WeightedTerm::new(other, weight * OTHER_ANALYSIS)
            }));
        }
        for overlap in &phrase.overlaps {
            let content =
                phrase.words[overlap.words.clone()].iter().filter(|word| !word.is_function);
            let is_strong = content.count() <= 2 || overlap.kind == TokenKind::Locution;
            self.terms.push(WeightedTerm::new(&overlap.term, if is_strong { PAIR } else { RUN }));
            let is_phrase =
                phrase.words.iter().skip(1).all(|word| word.is_glued) && !extras.by_sound;
            if !is_phrase || overlap.kind != TokenKind::Locution {
                links.push((
                    phrase.range_char(overlap.words.clone()),
                    Some(Cow::from(&overlap.term)),
                ));
            }
        }
        links
    }
}

/// What a required word counts for in ranking.
pub fn weight(phrase: &Phrase, word: &TypedWord) -> f32 {
    let is_hiragana =
        phrase.scripts[word.chars.clone()].iter().all(|&script| script == Script::Hiragana);
    match word.class.pos() {
        Pos::Particle | Pos::Auxiliary | Pos::Pronoun => 0.1,
        Pos::LightVerb if is_hiragana => 0.1,
        Pos::Numeral if word.term == "何" => 0.1,
        Pos::ProperNoun | Pos::Numeral => 1.3,
        Pos::Verb
        | Pos::LightVerb
        | Pos::Adjective
        | Pos::Adnominal
        | Pos::Conjunction
        | Pos::Prefix
        | Pos::Suffix => 0.6,
        _ => 1.0,
    }
}
