//! Counts how often two words stand within reach of each other.

use tantivy::schema::Field;
use tantivy::{SegmentReader, TERMINATED};

use super::cursors::Finder;
use super::lookups::Lookups;
use super::matcher::{Matcher, Span, shared_candidate};
use super::sample::extrapolate;
use crate::query::ranking::Reach;

pub fn by_field(spans: &[Span]) -> impl Iterator<Item = &[Span]> {
    spans.chunk_by(|a, b| a.slot() == b.slot())
}

/// For each field, how often word `own` of two has the other within reach. The words of one edge
/// stand together.
#[inline]
pub fn count_pairs<'a>(
    reach: Reach,
    own: usize,
    spans: [&'a [Span]; 2],
    is_one_edge: bool,
) -> impl Iterator<Item = (usize, u32)> + 'a {
    let others = spans[1 - own];
    let has_partner = move |span: &&Span| {
        let after = others.partition_point(|other| other.start < span.end);
        let gap_after = others.get(after).map(|other| other.start - span.end);
        let before = others[..after].iter().rev().find(|other| other.end <= span.start);
        let gap_before = before.map(|other| span.start - other.end);
        match reach {
            _ if is_one_edge => true,
            Reach::Next => [gap_after, gap_before][own] == Some(0),
            Reach::Within(most) => {
                gap_after.into_iter().chain(gap_before).any(|it| it < most.into())
            }
        }
    };
    by_field(spans[own]).map(move |it| (it[0].slot(), it.iter().filter(has_partner).count() as u32))
}

/// About how many documents of a segment have two terms within reach, by the first `most` with both.
pub fn estimate(
    terms: [&str; 2],
    reach: Reach,
    most: usize,
    (segment, fields): (&SegmentReader, &[Field]),
    lookups: &mut Lookups,
) -> tantivy::Result<f32> {
    let mut finder = Finder::new(segment, fields, lookups)?;
    let [a, b] = terms.map(|term| Matcher::of_term(term, fields, &mut finder));
    let (mut matchers, mut cursors) = ([a?, b?], finder.cursors);
    let (own, most_docs) =
        (0..2).map(|i| (i, matchers[i].most_docs())).min_by_key(|it| it.1).unwrap_or_default();
    let (mut next, mut count) = (0, 0);
    for _ in (0..most).take_while(|_| most_docs > 0) {
        next = shared_candidate(&mut matchers, &mut cursors, next);
        if next == TERMINATED {
            break;
        }
        let spans = matchers.each_mut().map(|matcher| matcher.spans(&mut cursors, next));
        count += usize::from(count_pairs(reach, own, spans, false).any(|(_, count)| count > 0));
        next += 1;
    }
    cursors.check()?;
    Ok(extrapolate(count, next, segment).min(most_docs as f32))
}
