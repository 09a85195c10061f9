//! Finds the runs of terms that documents have side by side, and that some sounds may stand for.
//!
//! The search is A*: the cheapest run in general text is looked for first, and only a run that the
//! index has is extended. It needs nothing but morphemes and their positions.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::f32::consts::LN_2;

use crate::Result;
use crate::lexicon::Pos;
use crate::overlay::link;
use crate::query::corpus::Vocabulary;
use crate::spelling::likeness::Alphabet;
use crate::spelling::readings::{self, Homophone};
use crate::spelling::sounds::Sounds;

/// A run of several words may cost this much more than the likeliest way to read the sounds.
const MAX_EXCESS: f32 = 11.0;
/// A word that costs more is a rare reading of a kanji, which only a compound can vouch for.
pub const MAX_WORD_COST: f32 = 19.0;
/// How many runs of several terms are looked for, however long that takes.
const MIN_LOOKUPS: usize = 6;
/// How many runs are tried at all.
const MAX_TRIED: usize = 2000;
/// How many words are tried as the end of an unfinished run: as its only word, and after others.
const MAX_ENDINGS: [usize; 2] = [300, 200];

/// How many kanji of one reading are tried in a word that the lexicon lacks.
const MAX_KANJI: usize = 24;

/// Terms that stand side by side.
#[derive(Clone, Debug)]
pub struct Run {
    pub words: Vec<Homophone>,
    /// The sum of the words' costs.
    pub cost: f32,
    /// How much more than the likeliest way to read the sounds it costs, once it is complete.
    pub excess: f32,
    /// Whether it reaches the end of the sounds.
    pub is_complete: bool,
}

impl Run {
    pub fn terms(&self) -> Vec<&'static str> {
        self.words.iter().map(|word| word.term).collect()
    }
}

/// The linking score of two nouns, in nats. It tells nothing of other words.
pub fn link(left: &Homophone, right: &Homophone) -> f32 {
    match left.pos.is_nominal() && right.pos.is_nominal() {
        true => LN_2 * link::strength(left.term, right.term, f32::NEG_INFINITY),
        false => 0.0,
    }
}

/// The most runs that are wanted, what each must cost less than, and the steps that they may take.
#[derive(Clone, Copy)]
pub struct Limits {
    pub runs: usize,
    pub cost: f32,
    pub steps: u64,
}

/// A word, after the node where it ends.
type Edge = (usize, Homophone);

pub struct RunFinder<'a> {
    sounds: &'a Sounds,
    index: &'a Vocabulary<'a>,
    /// Whether the last word may go on beyond the sounds.
    pub is_open: bool,
    /// Whether it may be an inflected form.
    may_inflect: bool,
    /// For each node that has been asked about, the words from there, and the least cost
    /// of reaching the end.
    nodes: Vec<Option<(Vec<Edge>, f32)>>,
}

impl<'a> RunFinder<'a> {
    pub fn new(sounds: &'a Sounds, index: &'a Vocabulary<'a>, is_open: bool) -> Self {
        let nodes = vec![None; sounds.edges.len()];
        RunFinder { sounds, index, is_open, may_inflect: true, nodes }
    }

    /// Finds only the runs that end in a dictionary form. A term stands for all its forms, so あり
    /// would otherwise find every 有る.
    pub fn uninflected(sounds: &'a Sounds, index: &'a Vocabulary<'a>, is_open: bool) -> Self {
        RunFinder { may_inflect: false, ..RunFinder::new(sounds, index, is_open) }
    }

    /// The cost of the likeliest way to read the sounds, whatever the index has.
    pub fn least_cost(&mut self) -> f32 {
        self.rest(0)
    }

    /// The least cost from a node to the end, whatever the index has.
    fn rest(&mut self, node: usize) -> f32 {
        if node == self.sounds.end {
            return 0.0;
        }
        if let Some((_, rest)) = &self.nodes[node] {
            return *rest;
        }
        let (mut words, end) = (Vec::new(), self.sounds.end);
        let mut reached = Vec::new();
        readings::walk(self.sounds, node, |to, prefix, cost| reached.push((to, prefix, cost)));
        let endings = reached.iter().filter(|(to, ..)| *to == end).count().max(1);
        for (to, prefix, extra) in reached {
            let found = match self.is_open && to == end {
                true => prefix.completions(MAX_ENDINGS[usize::from(node > 0)] / endings.isqrt()),
                false => prefix.words().collect(),
            };
            // きょうと is not 今日と.
            let is_inner = node > 0 && to != end;
            let fits = |word: &Homophone| {
                (is_inner || !matches!(word.pos, Pos::Particle | Pos::Auxiliary))
                    && (self.may_inflect || to != end || !word.is_inflected)
                    && (node > 0 || to != end || word.cost <= MAX_WORD_COST)
            };
            let found = found.into_iter().filter(fits);
            words.extend(found.map(|word| (to, Homophone { cost: word.cost + extra, ..word })));
        }
        let costs = words.iter().map(|&(to, word)| word.cost + self.rest(to));
        let rest = costs.fold(f32::INFINITY, f32::min);
        self.nodes[node] = Some((words, rest));
        rest
    }

    /// The index's terms of two kanji that the lexicon lacks, as many names are, by the readings of
    /// their kanji.
    pub fn unlisted(&self) -> Result<Vec<String>> {
        let kanji_from = |node: usize| {
            let mut found = Vec::new();
            readings::walk(self.sounds, node, |to, prefix, _| {
                let kanji = prefix.words().filter_map(|word| word.term.parse::<char>().ok());
                let kanji = kanji.filter(|&c| Alphabet::of(c) == Alphabet::Kanji);
                found.push((to, Vec::from_iter(kanji.take(MAX_KANJI))));
            });
            found
        };
        let mut terms = Vec::new();
        for (middle, firsts) in kanji_from(0).into_iter().filter(|(_, kanji)| !kanji.is_empty()) {
            let seconds = kanji_from(middle).into_iter().filter(|&(to, _)| to == self.sounds.end);
            for second in seconds.flat_map(|(_, kanji)| kanji) {
                for pair in firsts.iter().map(|&first| [first, second]) {
                    let term = String::from_iter(pair);
                    if self.index.contains(&term)? && crate::lexicon::get(&pair).is_empty() {
                        terms.push(term);
                    }
                }
            }
        }
        Ok(terms)
    }

    /// The runs that the index has, likeliest first. `accepts` must take each, and all its starts.
    pub fn find(&mut self, limits: Limits, accepts: impl Fn(&Run) -> bool) -> Result<Vec<Run>> {
        let (end, best) = (self.sounds.end, self.rest(0));
        let (mut found, mut lookups) = (Vec::<Run>::new(), 0);
        let effort = self.index.effort(limits.steps);
        let is_spent = |lookups: usize| lookups >= MIN_LOOKUPS && !effort.is_left();
        let (mut tried, mut doc_freqs) =
            (foldhash::HashSet::default(), foldhash::HashMap::default());
        // Each run is its last word, its last node, and the place here of the run before that.
        let mut runs = Vec::<(Homophone, usize, Option<usize>)>::new();
        let mut queue = BinaryHeap::new();
        let mut extended = Some((0, None, 0.0));
        while found.len() < limits.runs && tried.len() < MAX_TRIED {
            if let Some((node, before, cost)) = extended.take().filter(|_| !is_spent(lookups)) {
                let words =
                    self.nodes[node].as_ref().map_or(Vec::new(), |(words, _)| words.clone());
                for (to, word) in words {
                    let mut total = cost + word.cost + self.rest(to);
                    let is_last = to == end && (node == 0 || self.is_open);
                    if !is_last && total - best > MAX_EXCESS || total >= limits.cost {
                        continue;
                    }
                    if self.is_open && to == end {
                        // What is common in these documents, and goes with the word before, is the likeliest ending.
                        let docs = match doc_freqs.entry(word.term) {
                            Entry::Occupied(known) => *known.get(),
                            Entry::Vacant(new) => *new.insert(self.index.doc_freq(word.term)?),
                        };
                        total = cost + (self.index.tokens() as f32 / docs as f32).ln().max(0.0);
                        let link =
                            before.filter(|_| docs > 0).map(|i: usize| link(&runs[i].0, &word));
                        total = (total - link.unwrap_or_default()).max(0.0);
                    }
                    if total.is_finite() {
                        queue.push(Reverse((total.to_bits(), runs.len())));
                        runs.push((word, to, before));
                    }
                }
            }
            let Some(Reverse((_, last))) = queue.pop() else { break };
            let places = std::iter::successors(Some(last), |&i| runs[i].2);
            let mut words = Vec::from_iter(places.map(|i| runs[i].0));
            words.reverse();
            let (cost, node) = (words.iter().map(|word| word.cost).sum(), runs[last].1);
            let excess = cost + self.rest(node) - best;
            let run = Run { words, cost, excess, is_complete: node == end };
            let terms = run.terms();
            let is_spent = terms.len() > 1 && is_spent(lookups);
            if is_spent || !accepts(&run) || !tried.insert((terms.clone(), node)) {
                continue;
            }
            if self.index.contains(runs[last].0.term)? {
                lookups += usize::from(terms.len() > 1);
                match terms.len() == 1 || self.index.has_phrase(&terms)? {
                    true if node == end => found.push(run),
                    true => extended = Some((node, Some(last), run.cost)),
                    false => {}
                }
            }
        }
        Ok(found)
    }
}
