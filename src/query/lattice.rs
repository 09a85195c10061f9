//! The query lattice: every way in which a document may write one clause of a query.
//!
//! Its nodes are the gaps between the typed words, and each edge replaces some of those words.
//! For 東京のりんご, the edges over りんご are 林檎 (typed), リンゴ (a variant) and アップル (a
//! related word). Matching, ranking, highlighting, explanations and a cluster's query all read it.

mod cohesion;

use std::fmt;
use std::ops::Range;

use tantivy_linky_models::written::CLASSES;

use super::graph::{END, Graph, Path, START, Slop, Step, Text};
use crate::analysis::PIECE_MARK;
use crate::phrase::Phrase;

/// Where an edge comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The best analysis of what was typed.
    Typed,
    /// The same characters, cut or normalised in another way.
    Segmentation,
    /// Another spelling or inflection.
    Variant,
    /// Another way to write a date, a time, a code or an amount.
    Number,
    /// The words that kana or romaji stand for, or the kana of a word.
    Reading,
    Synonym,
    /// A word that starts with what was typed, or fits its wildcards.
    Completion,
    Correction,
    /// A part of a word.
    Part,
    /// A word of similar meaning.
    Related,
    /// A related word of one that no document has.
    Fallback,
}

#[derive(Clone, Debug)]
pub struct Edge {
    /// The typed words that it replaces.
    pub words: Range<usize>,
    pub path: Path,
    pub source: Source,
    /// How likely a document with this path is to mean what was typed.
    pub confidence: f32,
    /// The class of the words that give it another sense by following it: 携帯する is no telephone.
    pub not_before: Option<&'static str>,
    /// The term that a document has at the same position if it wrote the word with other kanji.
    pub rival: Option<String>,
}

/// The edges of a lattice, to which rewriters add.
#[derive(Clone, Debug, Default)]
pub struct Edges(Vec<Edge>);

impl Edges {
    /// Each term that spans the path alone becomes an edge of its own, which needs no positions.
    pub fn add(&mut self, words: Range<usize>, source: Source, confidence: f32, mut path: Path) {
        if path.0.len() > 1 {
            for step in path.0.extract_if(.., |step| step.is_whole()) {
                self.add(words.clone(), source, confidence, Path(vec![step]));
            }
        }
        let mut siblings = self.0.iter().rev().take_while(|it| it.source == source);
        if !path.0.is_empty() && !siblings.any(|it| it.words == words && it.path == path) {
            self.0.push(Edge { words, path, source, confidence, not_before: None, rival: None });
        }
    }

    /// The edge of word `i` as it was typed.
    pub fn typed_mut(&mut self, i: usize) -> &mut Edge {
        &mut self.0[i]
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Edge> {
        self.0.iter_mut()
    }

    /// Whether a term already stands for word `i` alone.
    pub fn has_term(&self, i: usize, term: &str) -> bool {
        self.0.iter().any(|edge| edge.words == (i..i + 1) && edge.path.term() == Some(term))
    }

    /// Adds edges that do not count before the words of a class.
    pub fn add_guarded(&mut self, not_before: Option<&'static str>, add: impl FnOnce(&mut Edges)) {
        let first = self.0.len();
        add(self);
        self.0[first..].iter_mut().for_each(|edge| edge.not_before = not_before);
    }

    pub fn add_term(
        &mut self,
        words: Range<usize>,
        source: Source,
        confidence: f32,
        term: impl Into<Text>,
    ) {
        self.add(words, source, confidence, Path::phrase([term]));
    }
}

/// What a match asks of one typed word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Nothing,
    Anywhere,
    /// After the word before it, with at most so many positions between them.
    Within(u8),
}

#[derive(Clone, Debug)]
pub struct Lattice {
    pub phrase: Phrase,
    pub edges: Edges,
}

impl Lattice {
    /// The lattice of the words as typed. Edge `i` is that of word `i`.
    pub fn new(phrase: Phrase) -> Lattice {
        let mut edges = Vec::with_capacity(4 * phrase.words.len());
        edges.extend(phrase.words.iter().enumerate().map(|(i, word)| {
            let path = Path::phrase([word.term.clone()]);
            let (source, confidence) = (Source::Typed, 1.0);
            Edge { words: i..i + 1, path, source, confidence, not_before: None, rival: None }
        }));
        Lattice { phrase, edges: Edges(edges) }
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges.0
    }

    /// What a document with all the words must have of each.
    pub fn needs(&self) -> Vec<Need> {
        let phrase = &self.phrase;
        let mut needs =
            Vec::from_iter(phrase.words.iter().enumerate().map(|(i, word)| match word {
                _ if word.is_function => Need::Nothing,
                _ if word.is_glued => Need::Within(0),
                _ if cohesion::holds_together(phrase, i) => Need::Within(1),
                _ => Need::Anywhere,
            }));
        // The pieces of one value stand together.
        for edge in self.edges().iter().filter(|edge| edge.source == Source::Number) {
            let inner = needs[edge.words.clone()].iter_mut().skip(1);
            inner.filter(|need| **need == Need::Anywhere).for_each(|need| *need = Need::Within(1));
        }
        for words in (1..needs.len()).filter_map(|i| phrase.negation(i)) {
            needs[words].fill(Need::Within(0));
        }
        needs
    }

    /// The terms that must not follow an edge, if the next word is needed so.
    pub fn not_before(&self, edge: &Edge, next: Option<Need>) -> Vec<&'static str> {
        let last = edge.words.end - 1;
        let class =
            edge.not_before.or(cohesion::is_unit_sign(&self.phrase, last).then_some("ordinal"));
        let mut terms = Vec::from_iter(class.into_iter().flat_map(|class| CLASSES.get(class)));
        if edge.source == Source::Typed && matches!(next, Some(Need::Within(1..))) {
            terms.extend(cohesion::suffixes(&self.phrase, last));
        }
        terms
    }

    /// The chance that a word is a slip, by its corrections.
    pub fn doubt(&self, word: usize) -> f32 {
        let corrections = self.edges().iter().rev().filter(|it| it.source == Source::Correction);
        corrections.filter(|it| it.words.contains(&word)).map(|it| it.confidence).sum()
    }

    /// The graph of the documents that have each needed word, by one of the edges that `counts`.
    pub fn graph(&self, needs: &[Need], counts: impl Fn(&Edge) -> bool) -> Graph<'_> {
        let is_needed =
            |edge: &&Edge| needs[edge.words.clone()].iter().any(|it| *it != Need::Nothing);
        let slop = |gap: usize| -> Slop {
            match *needs.get(gap.checked_sub(1)?..=gap)? {
                [before, Need::Within(slop)] if before != Need::Nothing => Some(slop),
                _ => None,
            }
        };
        // A piece of a word is next to nothing on the side of its mark.
        let fits = |edge: &&Edge| {
            let term = edge.path.term().unwrap_or_default();
            !(term.starts_with(PIECE_MARK) && slop(edge.words.start).is_some()
                || term.ends_with(PIECE_MARK)
                    && slop(edge.words.end).is_some()
                    && self.phrase.keeps_writing())
        };
        let edges = self.edges().iter().filter(is_needed).filter(|it| counts(it));
        let mut edges = Vec::from_iter(edges.filter(fits));
        edges.sort_by_key(|edge| edge.words.start);
        let steps = edges.iter().map(|edge| edge.path.0.len()).sum::<usize>();
        let mut graph = Graph::with_capacity(steps + needs.len());
        graph.slops.extend((1..needs.len()).map(slop));
        let stops = (1..needs.len()).filter(|&gap| slop(gap).is_some());
        let stops = stops.map(|gap| (gap + 1, self.phrase.words[gap].gap));
        graph.stops.extend(stops.filter(|stop| stop.1 > 0));
        let node = |gap: usize| match gap {
            0 => START,
            _ if gap == needs.len() => END,
            _ => gap + 1,
        };
        let mut edges = edges.into_iter().peekable();
        for (i, need) in needs.iter().enumerate() {
            if *need == Need::Nothing {
                graph.steps.push(Step { from: node(i), to: node(i + 1), term: None });
            }
            while let Some(edge) = edges.next_if(|edge| edge.words.start == i) {
                let not_before = self.not_before(edge, needs.get(edge.words.end).copied());
                graph.rivals.extend(edge.rival.as_deref().map(|it| (graph.steps.len(), it)));
                graph.add_path(&edge.path, (node(i), node(edge.words.end)), &not_before);
            }
        }
        graph
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}
