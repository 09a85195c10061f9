//! A sentence's lattice, with the paths that agree with its labels marked.

use crate::boundary::{NAT, Spans};
use crate::lattice::{MAX_SPAN_COST, may_be_unknown};
use crate::lexicon::{Class, shape};
use crate::train::corpus::Labelled;
use crate::train::vocabulary::Vocabulary;

/// A word that the teachers used at most this often may be hidden, to serve as an unknown word.
const RARE: u32 = 2;

pub struct Node {
    pub start: usize,
    pub end: usize,
    /// The index into the vocabulary; none for the sentence's two edges.
    pub item: Option<usize>,
    pub class: Class,
    /// The boundary model's log-odds at the node's end.
    pub end_score: f32,
    agrees: bool,
}

pub struct Graph {
    pub nodes: Vec<Node>,
    /// Pairs of nodes, in order of the second.
    pub edges: Vec<(usize, usize)>,
}

impl Graph {
    /// Hides each rare labelled word for which `hide` says so.
    pub fn new(
        vocabulary: &Vocabulary,
        sentence: &Labelled,
        scores: &[i16],
        mut hide: impl FnMut() -> bool,
    ) -> Graph {
        let Labelled { text, labels } = sentence;
        let len = text.chars.len();
        let label_at: Vec<_> =
            labels.iter().flat_map(|label| label.chars.clone().map(move |_| label)).collect();
        let edge = |start, end| Node {
            start,
            end,
            item: None,
            class: Class::EDGE,
            end_score: 0.0,
            agrees: true,
        };
        let mut nodes = vec![edge(usize::MAX, 0)];
        let mut in_doubt = vec![true; len];
        for &span in Spans::default().find(scores, MAX_SPAN_COST) {
            let (start, end, label) =
                (span.chars().start, span.chars().end, label_at[span.chars().start]);
            let is_labelled = label.chars == span.chars() && !matches!(label.tag(), "" | "?");
            let known = vocabulary.surfaces.get(&text.chars[start..end]).filter(|&items| {
                let is_rare =
                    vocabulary.items[items.clone()].iter().map(|item| item.count).sum::<u32>()
                        <= RARE;
                !(is_labelled
                    && is_rare
                    && end - start > 1
                    && label.tag().starts_with("名詞")
                    && hide())
            });
            let unknown =
                may_be_unknown(span).then(|| &vocabulary.shapes[shape(&text.scripts[start..end])]);
            let Some(items) = known.or(unknown) else { continue };
            let best_fit = items.clone().map(|item| vocabulary.fit(item, label)).max();
            if is_labelled {
                in_doubt[start..end].fill(false);
            }
            let end_score = if end < len { f32::from(scores[end]) / NAT as f32 } else { 0.0 };
            nodes.extend(items.clone().map(|item| {
                let agrees = is_labelled && Some(vocabulary.fit(item, label)) == best_fit;
                Node {
                    start,
                    end,
                    item: Some(item),
                    class: vocabulary.items[item].class,
                    end_score,
                    agrees,
                }
            }));
        }
        // Where the labels are silent, or no candidate matches them, every reading agrees.
        for node in &mut nodes[1..] {
            node.agrees |= in_doubt[node.start..node.end].iter().all(|&doubt| doubt);
        }
        nodes.push(edge(len, len + 1));

        let (mut ending, mut edges) = (vec![Vec::new(); len + 2], Vec::new());
        for (i, node) in nodes.iter().enumerate() {
            edges.extend(ending.get(node.start).into_iter().flatten().map(|&before| (before, i)));
            ending[node.end].push(i);
        }
        Graph { nodes, edges }
    }

    /// Each edge's probability among all paths, less that among the agreeing paths: the slope of
    /// the log-likelihood by the edge's cost. None if no path agrees.
    pub fn slopes(&self, costs: &[f32]) -> Option<Vec<f32>> {
        let (all, agreeing) =
            (self.marginals(costs, |_| true)?, self.marginals(costs, |node| node.agrees)?);
        Some(all.iter().zip(agreeing).map(|(all, agreeing)| all - agreeing).collect())
    }

    fn marginals(&self, costs: &[f32], allowed: impl Fn(&Node) -> bool) -> Option<Vec<f32>> {
        let add = |a: f64, b: f64| match (a - b).abs() < 20.0 {
            true => a.max(b) + (-(a - b).abs()).exp().ln_1p(),
            false => a.max(b),
        };
        let last = self.nodes.len() - 1;
        let weight = |to: usize, cost: f32| {
            if allowed(&self.nodes[to]) { -f64::from(cost) } else { f64::NEG_INFINITY }
        };
        let edges = || {
            self.edges.iter().zip(costs).map(|(&(from, to), &cost)| (from, to, weight(to, cost)))
        };
        let (mut forward, mut backward) =
            (vec![f64::NEG_INFINITY; last + 1], vec![f64::NEG_INFINITY; last + 1]);
        (forward[0], backward[last]) = (0.0, 0.0);
        edges().for_each(|(from, to, w)| forward[to] = add(forward[to], forward[from] + w));
        edges()
            .rev()
            .for_each(|(from, to, w)| backward[from] = add(backward[from], backward[to] + w));
        let marginal = |(from, to, w): (usize, usize, f64)| {
            ((forward[from] + w + backward[to] - forward[last]) as f32).exp()
        };
        forward[last].is_finite().then(|| edges().map(marginal).collect())
    }
}
