//! Finds the first documents of a segment that hold a graph, and estimates how many there are.

use tantivy::schema::Field;
use tantivy::{DocId, SegmentReader, TERMINATED};

use super::cursors::Finder;
use super::lookups::Lookups;
use super::matcher::{Matcher, Overlaps};
use crate::query::filter::DocBits;
use crate::query::graph::Graph;

/// Opening a term's positions takes about as long as looking at so many documents.
pub const OPENING_STEPS: u64 = 20;

#[derive(Default)]
pub struct Sample {
    /// The first live documents.
    pub docs: Vec<DocId>,
    /// How many there are. If the search stopped early, this is extrapolated.
    pub estimate: f32,
    /// How many documents were looked at.
    pub steps: u64,
}

/// Goes on until `is_enough` says so of the matches so far and the documents with all the terms.
/// With `selected`, it looks at no others.
pub fn sample(
    graph: Graph,
    (segment, selected): (&SegmentReader, Option<&DocBits>),
    fields: &[Field],
    lookups: &mut Lookups,
    is_enough: impl Fn(usize, u64) -> bool,
) -> tantivy::Result<Sample> {
    let mut finder = Finder::new(segment, fields, lookups)?;
    let mut matcher = Matcher::new(graph, fields, Overlaps::Short, &mut finder)?;
    let (mut cursors, mut found) = (finder.cursors, Sample::default());
    if matcher.most_docs() == 0 {
        return Ok(found);
    }
    found.steps = OPENING_STEPS * matcher.term_cursors().count() as u64;
    let (mut target, mut candidates) = (0, 0);
    while target != TERMINATED && !is_enough(found.docs.len(), candidates) {
        found.steps += 1;
        let candidate = matcher.first_candidate(&mut cursors, target);
        target = match selected.map_or(candidate, |it| it.next(candidate)) {
            later if later > target => later,
            doc => {
                candidates += 1;
                let is_match = !segment.is_deleted(doc) && matcher.holds(&mut cursors, doc);
                found.docs.extend(is_match.then_some(doc));
                doc + 1
            }
        };
    }
    cursors.check()?;
    found.estimate = extrapolate(found.docs.len(), target, segment).min(matcher.most_docs() as f32);
    Ok(found)
}

/// How many a segment has in all, if it has `count` before document `next`.
pub fn extrapolate(count: usize, next: DocId, segment: &SegmentReader) -> f32 {
    count as f32 * (segment.max_doc() as f32 / next.max(1) as f32).max(1.0)
}
