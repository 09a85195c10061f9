//! Learns the lattice's costs as a conditional random field, starting from the teachers' counts.

mod graph;

use foldhash::HashMap;
use indicatif::ProgressIterator;

use super::corpus::Labelled;
use super::vocabulary::{Item, Vocabulary};
use crate::boundary::{Model, NAT};
use crate::lattice::CONNECTION_UNIT;
use crate::lexicon::{Class, MAX_CLASSES, Pos, shape};
use graph::Graph;

const EPOCHS: usize = 3;
/// How often each gold sentence is seen in an epoch.
const GOLD_REPEATS: usize = 2;
const RATE: f32 = 0.15;
/// The share of the rare words that are hidden.
const HIDDEN: f32 = 0.3;

/// A cost is a weighted sum: these are the weights' indices, and the values.
type Features = Vec<(usize, f32)>;

/// The weights of the word counts and the pair counts.
const WORD_COUNTS: usize = 0;
const PAIR_COUNTS: usize = 1;
/// Silver and gold each have their own trust in the boundary model, and cost of an unknown word.
const BOUNDARY: [usize; 2] = [2, 3];
const UNKNOWN: [usize; 2] = [4, 5];
const START: [f32; 6] = [0.4, 0.4, 0.5, 0.5, 5.0, 5.0];

struct Crf {
    weights: Vec<f32>,
    /// AdaGrad's sums of squared slopes.
    squares: Vec<f32>,
    words: Vec<Features>,
    pairs: Vec<Features>,
}

/// Sets the vocabulary's costs, and returns the bytes of the connection costs.
pub fn learn(
    vocabulary: &mut Vocabulary,
    silver: &[Labelled],
    boundary: &'static [u8],
    gold: &[Labelled],
    gold_scores: &[Vec<i16>],
) -> Vec<u8> {
    let mut crf = Crf::new(vocabulary);
    let mut rng = fastrand::Rng::with_seed(0);
    let gold = gold.iter().zip(gold_scores.iter().map(Some));
    let mut examples: Vec<_> = silver.iter().map(|sentence| (sentence, None)).collect();
    examples.extend(std::iter::repeat_n(gold, GOLD_REPEATS).flatten());
    let (mut boundary, mut scores) = (Model::new(boundary), Vec::new());
    for _ in 0..EPOCHS {
        rng.shuffle(&mut examples);
        for &(sentence, gold_scores) in
            examples.iter().progress_with(super::progress("costs", examples.len()))
        {
            boundary.score(&sentence.text, &mut scores);
            let graph = Graph::new(vocabulary, sentence, gold_scores.unwrap_or(&scores), || {
                rng.f32() < HIDDEN
            });
            crf.update(&graph, vocabulary, usize::from(gold_scores.is_some()));
        }
    }
    eprintln!("shared weights: {:?}", &crf.weights[..START.len()]);

    // The lattice gives the boundary model a weight of 1.
    let trust = crf.weights[BOUNDARY[1]];
    for (item, features) in vocabulary.items.iter_mut().zip(&crf.words) {
        let unknown = if item.surface.is_empty() { crf.weights[UNKNOWN[1]] } else { 0.0 };
        item.cost = (crf.cost(features) + unknown) / trust;
    }
    let unit = trust * CONNECTION_UNIT as f32 / NAT as f32;
    crf.pairs.iter().map(|features| (crf.cost(features) / unit).round() as i8 as u8).collect()
}

impl Crf {
    fn new(vocabulary: &Vocabulary) -> Crf {
        let Vocabulary { items, classes, pairs, .. } = vocabulary;
        let mut ids = HashMap::<(&str, usize, usize), usize>::default();
        let mut feature = |name, a, b| {
            let next = START.len() + ids.len();
            (*ids.entry((name, a, b)).or_insert(next), 1.0)
        };
        let pos = |class: usize| {
            classes.groups.get(class).map_or(Pos::Symbol, |group| group.pos()) as usize
        };

        let mut in_class = [1.0; MAX_CLASSES];
        items
            .iter()
            .for_each(|item| in_class[usize::from(item.class.0)] += item.count as f32 + 0.1);
        let word = |(i, item): (usize, &Item)| {
            let (class, shape) = (usize::from(item.class.0), shape(&item.scripts));
            if item.surface.is_empty() {
                let script = item.scripts[0] as usize;
                return vec![
                    feature("unknown", shape, class),
                    feature("shape", shape, 0),
                    feature("script", script, class),
                ];
            }
            let rarity = (item.count + 1).ilog2().min(6) as usize;
            let surprise = -((item.count as f32 + 0.1) / in_class[class]).ln();
            vec![
                (WORD_COUNTS, surprise),
                feature("word", i, 0),
                feature("rarity by shape", rarity, shape),
                feature("rarity by class", rarity, class),
                feature("shape by part of speech", shape, pos(class)),
            ]
        };
        let words = items.iter().enumerate().map(word).collect();

        let mut after = [50.0; MAX_CLASSES];
        pairs.iter().enumerate().for_each(|(pair, &n)| after[pair % MAX_CLASSES] += n as f32);
        let all: f32 = in_class.iter().sum();
        let pair = |(pair, &count): (usize, &u32)| {
            let (next, previous) = (pair / MAX_CLASSES, pair % MAX_CLASSES);
            let smoothed = count as f32 + 5.0 * in_class[next] / all + 0.01;
            vec![
                (PAIR_COUNTS, -(smoothed / after[previous]).ln()),
                feature("pair", previous, next),
                feature("after a part of speech", pos(previous), next),
                feature("before a part of speech", previous, pos(next)),
            ]
        };
        let pairs = pairs.iter().enumerate().map(pair).collect();

        let mut weights = START.to_vec();
        weights.resize(START.len() + ids.len(), 0.0);
        let mut squares = vec![1.0; weights.len()];
        squares[..UNKNOWN[0]].fill(1000.0);
        Crf { weights, squares, words, pairs }
    }

    fn cost(&self, features: &[(usize, f32)]) -> f32 {
        features.iter().map(|&(i, value)| self.weights[i] * value).sum()
    }

    /// The features of an edge and of the word that it leads to.
    fn features<'a>(
        &'a self,
        graph: &Graph,
        (from, to): (usize, usize),
        vocabulary: &Vocabulary,
        source: usize,
    ) -> impl Iterator<Item = (usize, f32)> + use<'a> {
        let (Class(previous), node) = (graph.nodes[from].class, &graph.nodes[to]);
        let pair = &self.pairs[usize::from(node.class.0) * MAX_CLASSES + usize::from(previous)];
        let word = node.item.map_or(&[][..], |item| &self.words[item]);
        let is_unknown = node.item.is_some_and(|item| item >= vocabulary.shapes[0].start);
        let own = [
            (BOUNDARY[source], -node.end_score),
            (UNKNOWN[source], f32::from(u8::from(is_unknown))),
        ];
        pair.iter().chain(word).copied().chain(own)
    }

    fn update(&mut self, graph: &Graph, vocabulary: &Vocabulary, source: usize) {
        let features = |edge| self.features(graph, edge, vocabulary, source);
        let cost = |&edge| features(edge).map(|(i, value)| self.weights[i] * value).sum();
        let costs: Vec<f32> = graph.edges.iter().map(cost).collect();
        let Some(slopes) = graph.slopes(&costs) else { return };
        let mut sums = HashMap::<usize, f32>::default();
        for (&edge, slope) in graph.edges.iter().zip(slopes).filter(|(_, slope)| slope.abs() > 1e-4)
        {
            features(edge).for_each(|(i, value)| *sums.entry(i).or_default() += slope * value);
        }
        for (i, slope) in sums {
            self.squares[i] += slope * slope;
            self.weights[i] += RATE * slope / self.squares[i].sqrt();
        }
    }
}
