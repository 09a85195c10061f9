//! Sequences of terms, as paths through a graph whose steps are terms.
//!
//! A node says how far apart its two steps may stand in a document. At a *loose* node they may
//! stand anywhere, even in different fields. tantivy's phrase queries have neither alternatives nor
//! loose nodes.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

pub type Node = usize;
pub const START: Node = 0;
pub const END: Node = 1;

/// How many positions may lie between two terms. `None` at a loose node.
pub type Slop = Option<u8>;

/// A term of a query. Most come from the embedded tables.
pub type Text = Cow<'static, str>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step<T> {
    pub from: Node,
    pub to: Node,
    pub term: T,
}

impl<T> Step<T> {
    /// Whether it leads from the start to the end alone.
    pub fn is_whole(&self) -> bool {
        (self.from, self.to) == (START, END)
    }
}

/// Terms that stand side by side: one term, a phrase, or a small graph of phrases.
///
/// All the steps into a node come before any step out of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Path(pub Vec<Step<Text>>);

impl Path {
    pub fn phrase(terms: impl IntoIterator<Item = impl Into<Text>>) -> Path {
        let step = |(i, term): (usize, Text)| Step {
            from: if i == 0 { START } else { i + 1 },
            to: i + 2,
            term,
        };
        let mut steps = Vec::from_iter(terms.into_iter().map(Into::into).enumerate().map(step));
        if let Some(last) = steps.last_mut() {
            last.to = END;
        }
        Path(steps)
    }

    /// Its term, if it has only one.
    pub fn term(&self) -> Option<&str> {
        match &self.0[..] {
            [only] => Some(&only.term),
            _ => None,
        }
    }

    pub fn nodes(&self) -> usize {
        self.0.iter().map(|step| step.to.max(step.from)).max().unwrap_or(END) + 1
    }

    /// Drops the steps that lie on no way from the start to the end.
    pub fn trimmed(mut self) -> Path {
        let mut is_reached = vec![false; self.nodes()];
        is_reached[START] = true;
        self.0.retain(|step| {
            let is_kept = is_reached[step.from];
            is_reached[step.to] |= is_kept;
            is_kept
        });
        let leads_on = leads_on(&self.0, is_reached.len());
        self.0.retain(|step| leads_on[step.to]);
        self
    }

    /// Up to `most` of its phrases.
    pub fn phrases(&self, most: usize) -> Vec<Vec<&str>> {
        let mut open = vec![Vec::<Vec<&str>>::new(); self.nodes()];
        open[START].push(Vec::new());
        for Step { from, to, term } in &self.0 {
            let longer = open[*from].iter().map(|terms| [&terms[..], &[&**term]].concat());
            let longer = Vec::from_iter(longer.take(most - open[*to].len()));
            open[*to].extend(longer);
        }
        open.swap_remove(END)
    }
}

/// For each node, whether the steps lead from it to the end.
pub fn leads_on<T>(steps: &[Step<T>], nodes: usize) -> Vec<bool> {
    let mut leads_on = vec![false; nodes];
    leads_on[END] = true;
    steps.iter().rev().for_each(|step| leads_on[step.from] |= leads_on[step.to]);
    leads_on
}

/// Its first phrases, with `+` between their terms.
impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const SHOWN: usize = 6;
        let phrases = self.phrases(SHOWN + 1);
        let shown = Vec::from_iter(phrases.iter().take(SHOWN).map(|terms| terms.join("+")));
        write!(f, "{}{}", shown.join(" | "), if phrases.len() > SHOWN { " | …" } else { "" })
    }
}

/// Paths joined at nodes of any slop. A step without a term stands for a word that may be missing.
#[derive(Debug)]
pub struct Graph<'a> {
    /// For each node.
    pub slops: Vec<Slop>,
    /// All the steps into a node come before any step out of it.
    pub steps: Vec<Step<Option<&'a str>>>,
    /// The places of some steps, in order, each with a term that must not follow it.
    pub guards: Vec<(usize, &'a str)>,
    /// Likewise, each with a term that must not stand at its own position.
    pub rivals: Vec<(usize, &'a str)>,
    /// The nodes at which punctuation was typed, each with the empty positions that a document may
    /// have there beside the slop.
    pub stops: Vec<(Node, u8)>,
}

impl<'a> Graph<'a> {
    pub fn with_capacity(steps: usize) -> Self {
        let mut slops = Vec::with_capacity(steps + 2);
        slops.extend([None; 2]);
        let (guards, rivals, stops) = Default::default();
        Graph { slops, steps: Vec::with_capacity(steps), guards, rivals, stops }
    }

    /// Terms in order, with the same slop between each two.
    pub fn chain(terms: &[&'a str], slop: Slop) -> Self {
        let mut graph = Graph::with_capacity(terms.len());
        let mut from = START;
        for (i, &term) in terms.iter().enumerate() {
            let to = if i + 1 == terms.len() { END } else { graph.add_node(slop) };
            graph.steps.push(Step { from: std::mem::replace(&mut from, to), to, term: Some(term) });
        }
        graph
    }

    pub fn add_node(&mut self, slop: Slop) -> Node {
        self.slops.push(slop);
        self.slops.len() - 1
    }

    pub fn guards(&self, step: usize) -> impl Iterator<Item = &'a str> {
        let own = self.guards[self.guards.partition_point(|guard| guard.0 < step)..].iter();
        own.take_while(move |guard| guard.0 == step).map(|guard| guard.1)
    }

    pub fn rival(&self, step: usize) -> Option<&'a str> {
        self.rivals.binary_search_by_key(&step, |it| it.0).ok().map(|at| self.rivals[at].1)
    }

    pub fn stop(&self, node: Node) -> u8 {
        self.stops.binary_search_by_key(&node, |it| it.0).map_or(0, |at| self.stops[at].1)
    }

    /// None of the terms `not_before` may follow it.
    pub fn add_path(&mut self, path: &'a Path, (start, end): (Node, Node), not_before: &[&'a str]) {
        for (i, _) in (self.steps.len()..).zip(&path.0).filter(|(_, step)| step.to == END) {
            self.guards.extend(not_before.iter().map(|&term| (i, term)));
        }
        let first = self.slops.len();
        self.slops.resize(first + path.nodes() - 2, Some(0));
        let node = |node| match node {
            START => start,
            END => end,
            inner => first + inner - 2,
        };
        self.steps.extend(path.0.iter().map(|Step { from, to, term }| Step {
            from: node(*from),
            to: node(*to),
            term: Some(&**term),
        }));
    }

    /// The positions covered by each path from one loose node to the next. `occurrences` gives
    /// the positions of a term's tokens, in order. Guards are not heeded.
    pub fn matches<'p>(
        &self,
        occurrences: impl Fn(&str) -> &'p [Range<usize>],
    ) -> Vec<Range<usize>> {
        let (mut open, mut found) =
            (vec![Vec::<Range<usize>>::new(); self.slops.len()], Vec::new());
        for (i, &Step { from, to, term }) in self.steps.iter().enumerate() {
            let mut tokens = Cow::from(term.map_or(&[][..], &occurrences));
            if let Some(rivals) = self.rival(i).map(&occurrences) {
                tokens.to_mut().retain(|token| {
                    rivals.binary_search_by_key(&token.start, |it| it.start).is_err()
                });
            }
            let extend = |path: &Range<usize>, slop: u8| {
                [0, self.stop(from)].into_iter().find_map(|stop| {
                    let least = path.end + usize::from(stop);
                    let next = tokens.get(tokens.partition_point(|token| token.start < least))?;
                    (next.start <= least + usize::from(slop)).then_some(path.start..next.end)
                })
            };
            let paths = match self.slops[from] {
                None => tokens.to_vec(),
                Some(slop) => open[from].iter().filter_map(|path| extend(path, slop)).collect(),
            };
            let arrived = if self.slops[to].is_none() { &mut found } else { &mut open[to] };
            arrived.extend(paths);
            arrived.sort_unstable_by_key(|path| (path.start, path.end));
            arrived.dedup();
        }
        found
    }
}
