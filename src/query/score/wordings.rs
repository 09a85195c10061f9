//! Finds the documents in which some terms stand together.

use std::io;

use tantivy::postings::{Postings, SegmentPostings, TermInfo};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, InvertedIndexReader, TERMINATED};

use crate::query::plan::Closeness;

/// Documents in order, each with how often it holds something.
pub type Occurrences = Vec<(DocId, u32)>;

pub fn find(
    index: &InvertedIndexReader,
    terms: &[&TermInfo],
    kind: Closeness,
) -> io::Result<Occurrences> {
    let mut members = Vec::with_capacity(terms.len());
    for (place, info) in (0..).zip(terms) {
        let option = IndexRecordOption::WithFreqsAndPositions;
        members.push((place, index.read_postings_from_terminfo(info, option)?));
    }
    members.sort_by_key(|(_, postings)| postings.doc_freq());
    let reach = if let Closeness::Near(reach) = kind { reach } else { 0 };
    let (mut found, mut starts, mut positions) = (Vec::new(), Vec::new(), Vec::new());
    let mut doc = shared_doc(&mut members, 0);
    while doc != TERMINATED {
        for (i, (place, postings)) in members.iter_mut().enumerate() {
            // Terms that stand side by side then have the same positions.
            let shift = if reach == 0 { terms.len() as u32 - *place } else { 0 };
            postings
                .positions_with_offset(shift, if i == 0 { &mut starts } else { &mut positions });
            if i > 0 {
                keep_near(&mut starts, &positions, reach);
            }
        }
        found.extend((!starts.is_empty()).then_some((doc, starts.len() as u32)));
        doc = shared_doc(&mut members, doc + 1);
    }
    Ok(found)
}

/// The first document from `target` on that holds all the terms, of which the first is rarest.
fn shared_doc(members: &mut [(u32, SegmentPostings)], mut target: DocId) -> DocId {
    while target != TERMINATED {
        let mut docs = members.iter_mut().map(|(_, postings)| seek(postings, target));
        match docs.find(|&doc| doc > target) {
            Some(later) => target = later,
            None => break,
        }
    }
    target
}

#[inline]
pub fn seek(postings: &mut SegmentPostings, target: DocId) -> DocId {
    if postings.doc() < target { postings.seek(target) } else { postings.doc() }
}

/// Keeps the positions that lie within `reach` of one of `others`. Both are in order.
fn keep_near(positions: &mut Vec<u32>, mut others: &[u32], reach: u32) {
    positions.retain(|&at| {
        while let [first, rest @ ..] = others
            && first + reach < at
        {
            others = rest;
        }
        others.first().is_some_and(|&other| other <= at + reach)
    });
}
