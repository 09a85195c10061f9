//! Finds the documents of one segment whose title answers a whole query. Titles have short lists, so
//! this is done before the search.

use tantivy::fieldnorm::FieldNormReader;
use tantivy::schema::Field;
use tantivy::{DocId, SegmentReader};

use super::cursors::{Cursors, Finder};
use super::lookups::Lookups;
use super::matcher::{Matcher, Overlaps, shared_candidate};
use super::scale::Scale;
use crate::query::plan::{Clause, Search};
use crate::query::policy::Level;

#[derive(Clone, Copy, Debug)]
pub struct Title {
    pub doc: DocId,
    pub kind: TitleKind,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum TitleKind {
    /// It has all the words, and its field has this weight.
    Whole(f32),
    /// It is what was typed.
    Exact,
}

/// The best title of each such document, in the order of the documents.
pub fn find(
    search: &Search,
    scale: &Scale,
    segment: &SegmentReader,
    lookups: &mut Lookups,
) -> tantivy::Result<Vec<Title>> {
    let mut found = Vec::new();
    for &(field, weight) in &scale.titles {
        let whole = whole(search, field, segment, lookups)?.into_iter();
        found.extend(whole.map(|doc| Title { doc, kind: TitleKind::Whole(weight) }));
        // Whoever boosts the text above a field does not want that field to decide.
        if weight >= 1.0 {
            let exact = exact(&search.tokens, field, segment, lookups)?.into_iter();
            found.extend(exact.map(|doc| Title { doc, kind: TitleKind::Exact }));
        }
    }
    found.sort_by_key(|title| title.doc);
    found.dedup_by(|next, kept| {
        if next.doc == kept.doc && next.kind > kept.kind {
            kept.kind = next.kind;
        }
        next.doc == kept.doc
    });
    Ok(found)
}

/// The documents that `All` would find by one field.
fn whole(
    search: &Search,
    field: Field,
    segment: &SegmentReader,
    lookups: &mut Lookups,
) -> tantivy::Result<Vec<DocId>> {
    let (mut finder, mut matchers) = (Finder::new(segment, &[field], lookups)?, Vec::new());
    for Clause { lattice, level, fields, .. } in &search.ranked {
        let graph = lattice.graph(&lattice.needs(), |edge| Level::Strict.min(*level).matches(edge));
        let matcher = Matcher::new(graph, &[field], Overlaps::Long, &mut finder)?;
        if matcher.most_docs() == 0 || !fields.contains(&field) {
            return Ok(Vec::new());
        }
        matchers.push(matcher);
    }
    select(&mut matchers, finder.cursors, segment, |matchers, cursors, doc| {
        matchers.iter_mut().all(|it| it.holds(cursors, doc))
    })
}

/// The documents in which one field has just these tokens. tantivy rounds a length above 40, so a
/// title that long may go on for a few more.
fn exact(
    tokens: &[(u32, String)],
    field: Field,
    segment: &SegmentReader,
    lookups: &mut Lookups,
) -> tantivy::Result<Vec<DocId>> {
    let (mut finder, mut matchers) = (Finder::new(segment, &[field], lookups)?, Vec::new());
    for (_, term) in tokens {
        matchers.push(Matcher::of_term(term, &[field], &mut finder)?);
        if matchers.last().is_some_and(|matcher| matcher.most_docs() == 0) {
            return Ok(Vec::new());
        }
    }
    let lengths = segment.fieldnorms_readers().get_field(field)?;
    let length = FieldNormReader::fieldnorm_to_id(tokens.len() as u32);
    select(&mut matchers, finder.cursors, segment, |matchers, cursors, doc| {
        lengths.as_ref().is_some_and(|it| it.fieldnorm_id(doc) == length)
            && matchers.iter_mut().zip(tokens).all(|(matcher, (position, _))| {
                matcher.spans(cursors, doc).iter().any(|span| span.position() == *position)
            })
    })
}

/// The documents that have the terms of all the matchers and pass a test. None without a matcher.
fn select(
    matchers: &mut [Matcher],
    mut cursors: Cursors,
    segment: &SegmentReader,
    test: impl Fn(&mut [Matcher], &mut Cursors, DocId) -> bool,
) -> tantivy::Result<Vec<DocId>> {
    let (mut docs, mut doc) = (Vec::new(), shared_candidate(matchers, &mut cursors, 0));
    while doc < segment.max_doc() && !matchers.is_empty() {
        docs.extend(test(matchers, &mut cursors, doc).then_some(doc));
        doc = shared_candidate(matchers, &mut cursors, doc + 1);
    }
    cursors.check()?;
    Ok(docs)
}
