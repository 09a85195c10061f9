//! Sequences of terms, which share what they have in common.

use std::ops::Range;

use crate::query::graph::{END, Path, START, Step};
use crate::query::lattice::{Edges, Source};

/// The sequences of terms that may stand for some words. Its nodes are numbered from 0, the start.
#[derive(Clone, Debug)]
pub struct Sequences {
    words: Range<usize>,
    /// Two nodes and a term each. Those into a node come before those out of it.
    steps: Vec<(usize, usize, String)>,
    /// For each node, whether a sequence may end there.
    ends: Vec<bool>,
    /// The nodes from which the sequence being written goes on.
    open: Vec<usize>,
}

impl Sequences {
    /// Starts the first sequence.
    pub fn new(words: Range<usize>) -> Sequences {
        Sequences { words, steps: Vec::new(), ends: vec![false], open: vec![0] }
    }

    /// Single terms for one word.
    pub fn of_word(i: usize, terms: impl IntoIterator<Item = impl Into<String>>) -> Sequences {
        let mut forms = Sequences::new(i..i + 1);
        forms.then(terms).end();
        forms
    }

    pub fn add_to(self, edges: &mut Edges, source: Source) {
        let (mut path, mut goes_on) = (Path::default(), vec![false; self.ends.len()]);
        self.steps.iter().for_each(|&(from, ..)| goes_on[from] = true);
        for (from, to, term) in self.steps {
            let from = if from == 0 { START } else { from + 1 };
            if goes_on[to] {
                path.0.push(Step { from, to: to + 1, term: term.clone().into() });
            }
            path.0.extend(self.ends[to].then(|| Step { from, to: END, term: term.into() }));
        }
        edges.add(self.words, source, 1.0, path.trimmed());
    }

    /// Goes on with any one of these terms.
    pub fn then(&mut self, terms: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.maybe(terms);
        self.open.drain(..self.open.len() - 1);
        self
    }

    /// Goes on with one of these terms, or with none.
    pub fn maybe(&mut self, terms: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        let next = self.ends.len();
        for term in terms.into_iter().map(Into::<String>::into) {
            self.steps.extend(self.open.iter().map(|&from| (from, next, term.clone())));
        }
        self.ends.push(false);
        self.open.push(next);
        self
    }

    /// Goes on with what `steps` adds, or with one of `terms` in place of all that.
    pub fn either(&mut self, terms: Vec<String>, steps: impl FnOnce(&mut Self)) -> &mut Self {
        let before = self.open.clone();
        steps(self);
        let last = self.ends.len() - 1;
        for term in terms {
            self.steps.extend(before.iter().map(|&from| (from, last, term.clone())));
        }
        self
    }

    /// Ends the sequence, and starts another.
    pub fn end(&mut self) -> &mut Self {
        for node in std::mem::replace(&mut self.open, vec![0]) {
            self.ends[node] = true;
        }
        self
    }
}
