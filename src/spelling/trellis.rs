//! The paper's trellis over parts of speech, widened from given words to spans of unsegmented text.

use std::ops::Range;

/// One word that may have been meant by a span of the text.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    /// Never empty.
    pub span: Range<usize>,
    pub tag: usize,
    /// p(word | tag) p(span as typed | word).
    pub weight: f64,
}

/// All readings of a text short enough for its probability to fit an `f64`.
pub(super) struct Trellis<'a> {
    /// p(tag) at the start of the text.
    pub initial: &'a [f64],
    /// p(column | row).
    pub transitions: &'a [Vec<f64>],
    /// Sorted by start, end and tag.
    pub candidates: &'a [Candidate],
    pub length: usize,
}

impl Trellis<'_> {
    /// The paper's approximate algorithm (equations 16 to 21): the most probable sequence of tags,
    /// where each span and tag weighs as much as all its candidates together. Each step of the
    /// result is a range of `candidates`. Empty if no sequence covers the text.
    pub fn decode(&self) -> Vec<Range<usize>> {
        struct Node {
            members: Range<usize>,
            probability: f64,
            previous: Option<usize>,
        }
        let mut nodes: Vec<Node> = Vec::new();
        let mut ending_at = vec![Vec::<(usize, usize)>::new(); self.length + 1];
        let best = |nodes: &[Node], ending: &[(usize, usize)], next: Option<usize>| {
            let extend = |&(node, tag): &(usize, usize)| {
                let transition = next.map_or(1.0, |next| self.transitions[tag][next]);
                (nodes[node].probability * transition, Some(node))
            };
            ending.iter().map(extend).max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let mut members = 0..0;
        for cell in self.candidates.chunk_by(|a, b| a.span == b.span && a.tag == b.tag) {
            members = members.end..members.end + cell.len();
            let Candidate { span, tag, .. } = &cell[0];
            let entry = match span.start {
                0 => Some((self.initial[*tag], None)),
                start => best(&nodes, &ending_at[start], Some(*tag)),
            };
            if let Some((probability, previous)) = entry {
                let probability = probability * cell.iter().map(|c| c.weight).sum::<f64>();
                ending_at[span.end].push((nodes.len(), *tag));
                nodes.push(Node { members: members.clone(), probability, previous });
            }
        }
        let last = best(&nodes, &ending_at[self.length], None).and_then(|(_, node)| node);
        let mut path: Vec<_> = std::iter::successors(last, |&node| nodes[node].previous)
            .map(|node| nodes[node].members.clone())
            .collect();
        path.reverse();
        path
    }

    /// The posterior probability of each candidate, summed over all tags and segmentations.
    pub fn posteriors(&self) -> Vec<f64> {
        let tags = self.initial.len();
        // `before[at][tag]`: the text up to `at`, and then that tag. `after[at][tag]`: the text
        // from `at`, given the tag before it.
        let mut before = vec![0.0; (self.length + 1) * tags];
        let mut after = before.clone();
        before[..tags].copy_from_slice(self.initial);
        after[self.length * tags..].fill(1.0);
        let mut total = 0.0;
        for Candidate { span, tag, weight } in self.candidates {
            let reached = before[span.start * tags + tag] * weight;
            for (next, transition) in self.transitions[*tag].iter().enumerate() {
                before[span.end * tags + next] += reached * transition;
            }
            if span.end == self.length {
                total += reached;
            }
        }
        for Candidate { span, tag, weight } in self.candidates.iter().rev() {
            let rest = weight * after[span.end * tags + tag];
            for (previous, row) in self.transitions.iter().enumerate() {
                after[span.start * tags + previous] += row[*tag] * rest;
            }
        }
        let posterior = |Candidate { span, tag, weight }: &Candidate| {
            let joint = before[span.start * tags + tag] * weight * after[span.end * tags + tag];
            if total > 0.0 { joint / total } else { 0.0 }
        };
        self.candidates.iter().map(posterior).collect()
    }
}

#[cfg(test)]
mod tests;
