//! Word candidates of any length: the spans whose probability passes a threshold.
//!
//! A span's probability is that of a boundary at both ends and none inside. Each likely gap that
//! a span crosses lowers it, so the search back from an end soon stops, and the whole takes linear time.

use std::ops::Range;

use super::NAT;
use crate::memory::reuse;

#[derive(Clone, Copy, Debug, Default)]
// Aligned, so that one instruction copies it.
#[repr(align(8))]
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
    /// The gaps that may be boundaries, with their scores.
    open: Vec<(u16, i16)>,
    found: Vec<Span>,
}

impl Spans {
    /// The spans that cost at most `max_cost`, in order of their ends.
    pub fn find(&mut self, scores: &[i16], max_cost: i32) -> &[Span] {
        let (open, mut count) = (reuse(&mut self.open, scores.len()), 0);
        for (gap, &score) in scores.iter().enumerate() {
            open[count] = (gap as u16, score);
            count += usize::from(i32::from(score) > -max_cost);
        }
        self.found.clear();
        let (open, mut sure_start) = (&open[..count], None);
        for (i, &(end, score)) in open.iter().enumerate() {
            let is_sure = i32::from(score) > max_cost;
            match sure_start {
                Some(start) if is_sure => {
                    self.found.push(Span { start, end, cost: 0, is_likeliest: true })
                }
                _ if i == 0 => {}
                _ => push_doubtful(&open[..i], (end, score), max_cost, &mut self.found),
            }
            sure_start = is_sure.then_some(end);
        }
        &self.found
    }
}

/// Adds the spans from `starts` to one end.
#[inline(never)]
fn push_doubtful(
    starts: &[(u16, i16)],
    (end, score): (u16, i16),
    max_cost: i32,
    found: &mut Vec<Span>,
) {
    let (mut so_far, mut on_likeliest) = (cut_cost(score), score >= 0);
    for &(start, score) in starts.iter().rev() {
        let (cost, is_likeliest) = (so_far + cut_cost(score), on_likeliest & (score >= 0));
        if (cost <= max_cost) | is_likeliest {
            found.push(Span { start, end, cost: cost.min(u16::MAX.into()) as u16, is_likeliest });
        }
        (so_far, on_likeliest) = (cost + i32::from(score), on_likeliest & (score < 0));
        if (so_far > max_cost) & !on_likeliest {
            break;
        }
    }
}

/// Minus the logarithm of the probability of a boundary. That of none is this plus the score.
#[inline]
pub fn cut_cost(score: i16) -> i32 {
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
    use crate::boundary::{CERTAIN, Model, probability};
    use crate::lattice::MAX_SPAN_COST;
    use crate::text::Folded;

    #[test]
    fn no_candidate_spans_several_place_names() {
        let (mut text, mut scores) = (Folded::default(), Vec::new());
        text.read("震度2が福井県三国町岐阜県久瀬村名古屋市西区愛知県三好町などです。", 0);
        Model::default().score(&text, &mut scores);
        let spans = Spans::default().find(&scores, MAX_SPAN_COST).to_vec();
        let found = Vec::from_iter(spans.iter().map(|s| String::from_iter(&text.chars[s.chars()])));
        for name in ["福井", "三国", "岐阜", "久瀬", "名古屋", "愛知", "三好"] {
            assert!(found.iter().any(|candidate| candidate == name), "{name} in {found:?}");
        }
        assert!(spans.iter().all(|span| span.chars().len() <= 4), "{found:?}");
    }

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
