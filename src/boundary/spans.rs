//! Word candidates of any length: the spans whose probability passes a threshold.
//!
//! A span's probability is that of a boundary at both ends and none inside. Each likely gap that
//! a span crosses lowers it, so the search from a start soon stops, and the whole takes linear time.

use std::ops::Range;

use super::NAT;

#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub start: u16,
    pub end: u16,
    /// Minus the logarithm of the span's probability, in [`NAT`]s.
    pub cost: u16,
    /// Whether cutting at every gap of even odds or better gives this span. Such spans are always
    /// proposed, so that some path covers the text.
    pub is_likeliest: bool,
}

impl Span {
    pub fn chars(self) -> Range<usize> {
        self.start.into()..self.end.into()
    }
}

/// Finds spans, and keeps its buffers.
#[derive(Clone, Debug, Default)]
pub struct Spans {
    /// The gaps that may be boundaries.
    open: Vec<u16>,
    found: Vec<Span>,
}

impl Spans {
    /// The spans that cost at most `max_cost`, in order of their starts.
    pub fn find(&mut self, scores: &[i16], max_cost: i32) -> &[Span] {
        self.open.resize(scores.len(), 0);
        let (open, mut count) = (&mut self.open[..], 0);
        for (gap, &score) in scores.iter().enumerate() {
            open[count] = gap as u16;
            count += usize::from(i32::from(score) > -max_cost);
        }
        let mut rest = &open[..count];
        self.found.clear();
        while let [start, ends @ ..] = rest {
            let score = scores[usize::from(*start)];
            let (mut so_far, mut on_likeliest) = (cut_cost(score), score >= 0);
            for &end in ends {
                let score = scores[usize::from(end)];
                let (cost, is_likeliest) = (so_far + cut_cost(score), on_likeliest & (score >= 0));
                if (cost <= max_cost) | is_likeliest {
                    let cost = cost.min(u16::MAX.into()) as u16;
                    self.found.push(Span { start: *start, end, cost, is_likeliest });
                }
                (so_far, on_likeliest) = (cost + i32::from(score), on_likeliest & (score < 0));
                if (so_far > max_cost) & !on_likeliest {
                    break;
                }
            }
            rest = ends;
        }
        &self.found
    }
}

/// Minus the logarithm of the probability of a boundary. That of none is this plus the score.
#[inline]
fn cut_cost(score: i16) -> i32 {
    /// `NAT * ln(1 + exp(-x))` for `x` in steps of a quarter, never rounded down to nothing while
    /// a long span could gather it.
    const DOUBT: [u8; 32] = [
        41, 33, 27, 22, 18, 14, 12, 9, 7, 6, 4, 4, 3, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
        1, 1, 1, 0,
    ];
    let score = i32::from(score);
    (-score).max(0) + i32::from(DOUBT[(score.abs() / (NAT / 4)).min(31) as usize])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::boundary::{CERTAIN, probability};

    #[test]
    fn costs_are_the_products_of_the_gap_probabilities() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..200 {
            let mut scores: Vec<i16> = (0..9).map(|_| rng.i16(-500..500)).collect();
            (scores[0], scores[8]) = (CERTAIN, CERTAIN);
            let found = Spans::default().find(&scores, 6 * NAT).to_vec();
            for (start, end) in (0..9).flat_map(|end| (0..end).map(move |start| (start, end))) {
                let inside = scores[start + 1..end].iter().map(|&s| 1.0 - probability(s));
                let ends = probability(scores[start]) * probability(scores[end]);
                let exact = -(ends * inside.product::<f32>()).ln();
                match found.iter().find(|span| span.chars() == (start..end)) {
                    Some(span) => assert!((f32::from(span.cost) / NAT as f32 - exact).abs() < 0.3),
                    None => assert!(exact > 5.7),
                }
            }
        }
    }
}
