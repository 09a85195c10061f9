//! Reads a phrase as a graph that matches it and terms that rank it.

mod corrections;
mod cuts;

use std::ops::Range;
use std::sync::Arc;

use super::graph::{Graph, Node};
use super::phrase::{Phrase, Word};
use super::rank::WeightedTerm;
use super::spelling::Alternative;
use super::typo::Stretch;
use crate::lexicon::Pos;
use crate::text::Script;
use crate::{LinkyTokenizer, TokenKind};
pub use cuts::MAX_DOUBTED_CHARS;
use cuts::{other_cuts, other_terms};

const MAX_ALTERNATIVES: usize = 32;

/// Weights against 1 for a noun: of a pair of words or a locution, of a longer run, of another
/// analysis of a word, and of a completion.
const PAIR: f32 = 0.45;
const RUN: f32 = 0.15;
const OTHER_ANALYSIS: f32 = 0.5;
const COMPLETION: f32 = 0.5;

#[derive(Debug, Default)]
pub struct Reading {
    pub graph: Arc<Graph>,
    pub terms: Vec<WeightedTerm>,
    /// The words, with `+` between those that must stand together and optional ones in brackets.
    pub outline: String,
}

/// Terms that may finish a phrase from one of its characters on.
pub type Completions = Vec<(usize, Vec<String>)>;

pub struct Reader<'a> {
    tokenizer: &'a mut LinkyTokenizer,
    graph: Graph,
    terms: Vec<WeightedTerm>,
}

/// What to add to a phrase's own words.
#[derive(Default)]
pub struct Extras {
    pub other_cuts: bool,
    pub by_sound: bool,
    pub alternatives: Vec<Alternative>,
    pub completions: Completions,
    pub misspelled: Vec<Stretch>,
}

impl Reading {
    pub fn new(tokenizer: &mut LinkyTokenizer, phrase: &Phrase, extras: &Extras) -> Reading {
        let mut reader = Reader { tokenizer, graph: Graph::default(), terms: Vec::new() };
        reader.add(phrase, extras, Graph::START, Graph::END);
        let mut outline = String::new();
        for word in &phrase.words {
            let (open, close) = if word.is_function { ("(", ")") } else { ("", "") };
            let joint = if word.is_glued {
                "+"
            } else if outline.is_empty() {
                ""
            } else {
                " "
            };
            outline.extend([joint, open, &word.term, close]);
        }
        Reading { graph: Arc::new(reader.graph), terms: reader.terms, outline }
    }
}

/// An edge over some characters.
type Link = (Range<usize>, Option<String>);

impl Reader<'_> {
    /// Adds a phrase that has at least one word between two nodes.
    fn add(&mut self, phrase: &Phrase, extras: &Extras, start: Node, end: Node) {
        let mut links = self.read_words(phrase, extras);
        if extras.other_cuts {
            links.extend(other_cuts(phrase, extras.by_sound));
        }
        for (first, terms) in &extras.completions {
            self.terms.extend(terms.iter().map(|term| WeightedTerm::new(term, COMPLETION)));
            links.extend(terms.iter().map(|term| (*first..phrase.chars.len(), Some(term.clone()))));
        }
        links.sort_by_key(|link| link.0.start);

        let nodes = self.add_nodes(phrase, start, end);
        let alternatives = extras.alternatives.iter().take(MAX_ALTERNATIVES);
        let alternatives: Vec<_> =
            alternatives.map(|other| (phrase.covering(&other.chars), other)).collect();
        let mut links = links.into_iter().peekable();
        for (i, word) in phrase.words.iter().enumerate() {
            for (words, other) in
                alternatives.iter().filter(|(words, _)| words.start == i && words.end > i)
            {
                let chars = phrase.range_char(words.clone());
                self.add_alternative(
                    phrase,
                    words.clone(),
                    other,
                    extras.other_cuts,
                    nodes[chars.start],
                    nodes[chars.end],
                );
            }
            for stretch in extras.misspelled.iter().filter(|s| s.chars.start == word.chars.start) {
                let ends = (nodes[stretch.chars.start], nodes[stretch.chars.end]);
                self.add_corrections(phrase, stretch, extras.other_cuts, ends);
            }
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
    fn read_words(&mut self, phrase: &Phrase, extras: &Extras) -> Vec<Link> {
        let mut links = Vec::new();
        for word in &phrase.words {
            links.push((word.chars.clone(), (!word.is_function).then(|| word.term.clone())));
            if word.is_function {
                continue;
            }
            let weight = weight(phrase, word);
            self.terms.push(WeightedTerm::new(&word.term, weight));
            for other in other_terms(phrase, word.chars.clone(), extras.by_sound)
                .into_iter()
                .filter(|t| *t != word.term)
            {
                let rival = Some(word.term.clone());
                self.terms.push(WeightedTerm {
                    text: other.clone(),
                    weight: weight * OTHER_ANALYSIS,
                    rival,
                });
                links.push((word.chars.clone(), Some(other)));
            }
        }
        for overlap in &phrase.overlaps {
            let content =
                phrase.words[overlap.words.clone()].iter().filter(|word| !word.is_function);
            let is_strong = content.count() <= 2 || overlap.kind == TokenKind::Locution;
            self.terms.push(WeightedTerm::new(&overlap.term, if is_strong { PAIR } else { RUN }));
            let is_phrase =
                phrase.words.iter().skip(1).all(|word| word.is_glued) && !extras.by_sound;
            if !is_phrase || overlap.kind != TokenKind::Locution {
                links.push((phrase.range_char(overlap.words.clone()), Some(overlap.term.clone())));
            }
        }
        links
    }

    /// Adds another spelling of some words. All its terms together weigh less than theirs.
    fn add_alternative(
        &mut self,
        phrase: &Phrase,
        words: Range<usize>,
        other: &Alternative,
        other_cuts: bool,
        start: Node,
        end: Node,
    ) {
        let chars = phrase.range_char(words.clone());
        let before = &phrase.chars[chars.start..other.chars.start.max(chars.start)];
        let after = &phrase.chars[other.chars.end.min(chars.end)..chars.end];
        let text: String =
            before.iter().copied().chain(other.text.chars()).chain(after.iter().copied()).collect();
        let mut respelt = Phrase::new(self.tokenizer, &text);
        // マス is not the auxiliary ます.
        let grammar = respelt.words.iter().filter(|word| word.class.pos().is_grammar()).count();
        let is_short_kana =
            respelt.chars.len() < 4 && respelt.scripts.iter().all(|script| script.is_kana());
        if grammar == respelt.words.len() || grammar > 0 && is_short_kana {
            return;
        }
        respelt.glue_all();
        let other_cuts = other_cuts && respelt.chars.len() >= 4;
        let first = self.terms.len();
        self.add(&respelt, &Extras { other_cuts, ..Extras::default() }, start, end);
        let typed = &phrase.words[words];
        let rival: String = typed.iter().map(|word| word.term.as_str()).collect();
        let is_new = |term: &&mut WeightedTerm| typed.iter().all(|word| word.term != term.text);
        let total: f32 = self.terms[first..]
            .iter()
            .filter(|term| term.rival.is_none())
            .map(|term| term.weight)
            .sum();
        let worth: f32 = typed.iter().map(|word| weight(phrase, word)).sum();
        let scale = other.weight * (worth / total).min(1.0);
        self.terms[first..].iter_mut().for_each(|term| term.weight *= scale);
        self.terms[first..]
            .iter_mut()
            .filter(is_new)
            .for_each(|term| term.rival = Some(rival.clone()));
    }
}

/// What a required word counts for in ranking.
fn weight(phrase: &Phrase, word: &Word) -> f32 {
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
