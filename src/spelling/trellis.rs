//! The paper's trellis over parts of speech, widened from single words to spans of them.

use std::ops::Range;

/// One way to read a span of the text.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// Never empty.
    pub span: Range<usize>,
    pub tag: usize,
    /// p(span | tag).
    pub weight: f64,
}

/// All readings of a text short enough for its probability to fit an `f64`.
pub struct Trellis<'a> {
    /// p(tag) at the start of the text.
    pub initial: &'a [f64],
    /// p(column | row).
    pub transitions: &'a [Vec<f64>],
    /// Sorted by start.
    pub candidates: &'a [Candidate],
    pub length: usize,
}

impl Trellis<'_> {
    /// The probability of the text, summed over all its readings by the forward algorithm.
    pub fn probability(&self) -> f64 {
        let (tags, mut total) = (self.initial.len(), 0.0);
        // `before[at][tag]`: the text up to `at`, and then that tag.
        let mut before = vec![0.0; (self.length + 1) * tags];
        before[..tags].copy_from_slice(self.initial);
        for Candidate { span, tag, weight } in self.candidates {
            let reached = before[span.start * tags + tag] * weight;
            for (next, transition) in self.transitions[*tag].iter().enumerate() {
                before[span.end * tags + next] += reached * transition;
            }
            if span.end == self.length {
                total += reached;
            }
        }
        total
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn enumerate(trellis: &Trellis, at: usize, next: &[f64]) -> f64 {
        let path = |Candidate { span, tag, weight }: &Candidate| {
            next[*tag] * weight * enumerate(trellis, span.end, &trellis.transitions[*tag])
        };
        match at == trellis.length {
            true => 1.0,
            false => trellis.candidates.iter().filter(|it| it.span.start == at).map(path).sum(),
        }
    }

    #[test]
    fn the_forward_sum_is_that_of_all_paths() {
        let (mut rng, mut covered) = (fastrand::Rng::with_seed(2), 0);
        for _ in 0..300 {
            let length = rng.usize(1..7);
            let rows = Vec::from_iter((0..4).map(|_| vec![rng.f64(), rng.f64(), rng.f64()]));
            let mut candidates = Vec::from_iter((0..12).map(|_| {
                let start = rng.usize(..length);
                let span = start..rng.usize(start + 1..=length.min(start + 3));
                Candidate { span, tag: rng.usize(..3), weight: rng.f64() }
            }));
            candidates.sort_by_key(|candidate| candidate.span.start);
            let trellis = Trellis {
                initial: &rows[3],
                transitions: &rows[..3],
                candidates: &candidates,
                length,
            };
            let expected = enumerate(&trellis, 0, trellis.initial);
            assert!((trellis.probability() - expected).abs() <= 1e-9 * expected);
            covered += usize::from(expected > 0.0);
        }
        assert!(covered > 200);
    }
}
