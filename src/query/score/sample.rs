//! Finds the first documents of a segment that hold a graph, and estimates how many there are.

use tantivy::schema::Field;
use tantivy::{DocId, SegmentReader, TERMINATED};

use super::cursors::Finder;
use super::lookups::Lookups;
use super::matcher::{Matcher, Overlaps};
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
pub fn sample(
    graph: Graph,
    segment: &SegmentReader,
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
        target = match matcher.first_candidate(&mut cursors, target) {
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
    let read = target.clamp(1, segment.max_doc().max(1)) as f32 / segment.max_doc().max(1) as f32;
    found.estimate = (found.docs.len() as f32 / read).min(matcher.most_docs() as f32);
    Ok(found)
}
