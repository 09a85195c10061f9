//! The documents of a tantivy searcher.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::sync::Arc;

use tantivy::postings::TermInfo;
use tantivy::schema::{Field, Value};
use tantivy::{DocAddress, Searcher, TantivyDocument};

use super::lists::Lists;
use super::masks::{MAX_BYTES, Masks};
use super::part::Part;
use super::{Anchor, CURSORY, Corpus, Count, Pattern};
use crate::query::deadline::Deadline;
use crate::query::filter::Selection;
use crate::query::graph::Graph;
use crate::query::plan::Plan;
use crate::query::score;
use crate::query::score::lookups::{Dictionary, SharedLookups};
use crate::query::score::sample::{OPENING_STEPS, Sample, sample};
use crate::{Error, Result};

/// It lives for one query, and remembers what it has looked up.
pub struct LocalCorpus<'a> {
    searcher: &'a Searcher,
    masks: &'a Masks,
    deadline: Deadline,
    selection: Option<&'a Arc<Selection>>,
    dictionaries: Vec<(Part<'a>, Dictionary)>,
    /// These two for each segment.
    parts: Vec<Part<'a>>,
    lists: RefCell<Vec<Lists>>,
    pub lookups: SharedLookups,
}

impl<'a> LocalCorpus<'a> {
    /// It may be asked only about `fields`.
    pub fn new(
        searcher: &'a Searcher,
        selection: Option<&'a Arc<Selection>>,
        fields: impl Iterator<Item = Field>,
        masks: &'a Masks,
        deadline: Deadline,
    ) -> Result<Self> {
        let (lookups, mut dictionaries) = (SharedLookups::default(), Vec::new());
        let parts = searcher.segment_readers().iter().map(|segment| {
            let selected = selection.map(|it| it.get(Some(searcher), segment)).transpose();
            Ok(Part::new(segment, selected.map_err(Error::index)?))
        });
        let parts = parts.collect::<Result<Vec<_>>>()?;
        for field in fields {
            for part in &parts {
                let dictionary = lookups.lock().open(part.segment, field).map_err(Error::index)?;
                dictionaries.push((part.clone(), dictionary));
            }
        }
        Ok(LocalCorpus {
            searcher,
            masks,
            deadline,
            selection,
            dictionaries,
            parts,
            lists: RefCell::default(),
            lookups,
        })
    }

    fn of(&self, fields: &[Field]) -> impl Iterator<Item = &(Part<'a>, Dictionary)> {
        self.dictionaries.iter().filter(|(_, it)| fields.contains(&it.field))
    }

    fn sample(
        &self,
        part: &Part,
        fields: &[Field],
        graph: Graph,
        is_enough: impl Fn(usize, u64) -> bool,
    ) -> Result<Sample> {
        let docs = (part.segment, part.selected.as_deref());
        sample(graph, docs, fields, &mut self.lookups.lock(), is_enough).map_err(Error::index)
    }

    /// How many live documents of a segment have both terms, if their lists can tell.
    fn listed(&self, segment: usize, fields: &[Field], terms: [&str; 2]) -> Result<Option<u64>> {
        let (mut lists, segments) = (self.lists.borrow_mut(), &self.parts);
        lists.resize_with(segments.len(), Lists::default);
        let lookups = &mut self.lookups.lock();
        lists[segment].count_both(&segments[segment], fields, lookups, terms).map_err(Error::index)
    }

    fn live_doc_freq(&self, fields: &[Field], term: &str) -> std::io::Result<u64> {
        let (mut lookups, mut sum) = (self.lookups.lock(), 0);
        let id = lookups.id(term);
        for (part, dictionary) in self.of(fields) {
            if let Some(info) = lookups.get(dictionary, id, term)? {
                sum += part.doc_freq(dictionary, info)?;
            }
        }
        Ok(sum)
    }

    fn first_matches(&self, plan: &Plan, most: usize) -> Result<(Vec<DocAddress>, u64)> {
        let filtered = self.selection.map(|it| Plan::Filtered(plan.clone().into(), it.clone()));
        let plan = filtered.as_ref().unwrap_or(plan);
        score::first_matches(plan, self.searcher, &self.lookups, self.deadline, most)
            .map_err(Error::index)
    }

    fn list(
        &self,
        fields: &[Field],
        patterns: &[Pattern],
        most: usize,
    ) -> std::io::Result<Vec<(String, u64)>> {
        let mut found = Vec::new();
        for (part, dictionary) in self.of(fields).filter(|(part, _)| part.share_of(1) > 0) {
            let (terms, key) =
                (dictionary.reader.terms(), (part.segment.segment_id(), dictionary.field));
            // A term that the filter hides does not count towards `most`.
            let doc_freq = |info: &TermInfo| match part.selected {
                Some(_) => part.doc_freq(dictionary, info),
                None => Ok(info.doc_freq.into()),
            };
            let masks = self.masks.get(self.searcher.segment_readers(), key);
            let is_masked = patterns.iter().any(|pattern| pattern.end.is_some());
            let table = if is_masked { masks.get(terms)? } else { None };
            let mut own = Vec::<(String, u64)>::new();
            let mut floating = Vec::from_iter(
                patterns.iter().filter(|it| it.anchor != Anchor::Start).map(|it| (it, most)),
            );
            if !floating.is_empty() {
                let mut stream = terms.stream()?;
                while let Some((term, info)) = stream.next() {
                    let term = str::from_utf8(term).unwrap_or_default();
                    if let Some((_, left)) =
                        floating.iter_mut().find(|(it, left)| *left > 0 && it.fits(term))
                        && let docs @ 1.. = doc_freq(info)?
                    {
                        *left -= 1;
                        own.push((term.to_owned(), docs));
                    }
                }
            }
            for pattern @ Pattern { start, end, .. } in
                patterns.iter().filter(|it| it.anchor == Anchor::Start)
            {
                let is_short = |end: &&String| start.len() + end.len() + 4 <= MAX_BYTES;
                if let Some((table, end)) = table.zip(end.as_ref().filter(is_short)) {
                    let term = |c: char| [start, &*c.encode_utf8(&mut [0; 4]), end].concat();
                    for (term, docs) in table.between(start, end).map(|(c, docs)| (term(c), docs)) {
                        let docs = match part.selected {
                            Some(_) => terms.get(&term)?.map_or(Ok(0), |info| doc_freq(&info))?,
                            None => docs,
                        };
                        own.extend((docs > 0).then_some((term, docs)));
                    }
                    continue;
                }
                let (mut stream, mut left) = (terms.search(pattern).ge(start).into_stream()?, most);
                while left > 0 && stream.advance() {
                    if let docs @ 1.. = doc_freq(stream.value())? {
                        left -= 1;
                        own.push((String::from_utf8_lossy(stream.key()).into(), docs));
                    }
                }
            }
            own.sort();
            own.dedup();
            found.extend(own);
        }
        found.sort();
        found.dedup_by(|(term, docs), (kept, sum)| {
            *sum += if term == kept { *docs } else { 0 };
            term == kept
        });
        Ok(found)
    }
}

impl Corpus for LocalCorpus<'_> {
    fn version(&self) -> Option<u64> {
        let segments = self.searcher.segment_readers().iter();
        let state = Vec::from_iter(segments.map(|it| (it.segment_id(), it.num_docs())));
        Some(
            foldhash::quality::FixedState::default()
                .hash_one((state, self.selection.map(|it| it.id))),
        )
    }

    fn docs(&self) -> u64 {
        self.parts.iter().map(|part| part.share_of(part.segment.num_docs().into())).sum()
    }

    fn tokens(&self, fields: &[Field]) -> u64 {
        self.of(fields).map(|(part, it)| part.share_of(it.reader.total_num_tokens())).sum()
    }

    fn doc_freq(&self, fields: &[Field], term: &str) -> Result<u64> {
        self.live_doc_freq(fields, term).map_err(Error::index)
    }

    fn count_phrase(&self, fields: &[Field], terms: &[&str], most: usize) -> Result<Count> {
        let mut count = Count::default();
        for term in terms {
            count.docs = self.doc_freq(fields, term)?;
            if count.docs == 0 || terms.len() == 1 {
                return Ok(count);
            }
        }
        count.docs = 0;
        // A count that has begun to grow is extrapolated rather than finished.
        let is_enough = |found, seen| found >= most || found > 0 && seen >= CURSORY / 4;
        for (i, part) in self.parts.iter().enumerate() {
            // A search for the first document is usually over before a list is read.
            if most > 1
                && !terms.is_empty()
                && self.listed(i, fields, [terms[0], terms[terms.len() - 1]])? == Some(0)
            {
                count.steps += OPENING_STEPS;
                continue;
            }
            let found = self.sample(part, fields, Graph::chain(terms, Some(0)), is_enough)?;
            (count.docs, count.steps) =
                (count.docs + found.estimate as u64, count.steps + found.steps);
            if most == 1 && count.docs > 0 {
                break;
            }
        }
        Ok(count)
    }

    fn count_both(&self, fields: &[Field], terms: [&str; 2]) -> Result<u64> {
        let count = |(i, part)| match self.listed(i, fields, terms)? {
            Some(docs) => Ok(docs),
            None => {
                let found = self.sample(part, fields, Graph::chain(&terms, None), |_, _| false)?;
                Ok(found.docs.len() as u64)
            }
        };
        self.parts.iter().enumerate().map(count).sum()
    }

    fn terms_matching(
        &self,
        fields: &[Field],
        patterns: &[Pattern],
        most: usize,
    ) -> Result<Vec<(String, u64)>> {
        self.list(fields, patterns, most).map_err(Error::index)
    }

    fn sample_texts(&self, field: Field, plan: &Plan, most: usize) -> Result<Vec<String>> {
        let (all, _) = self.first_matches(plan, most)?;
        let read = |&address: &DocAddress| {
            let stored: TantivyDocument = self.searcher.doc(address).map_err(Error::index)?;
            Ok(Vec::from_iter(stored.get_all(field).filter_map(|value| value.as_str()))
                .join("\n\n"))
        };
        all.iter().step_by(all.len().div_ceil(most.max(1)).max(1)).map(read).collect()
    }

    fn count_matches(&self, plan: &Plan, most: usize) -> Result<u64> {
        Ok(self.first_matches(plan, most)?.1)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use tantivy::schema::{STRING, Schema};
    use tantivy::{Index, doc};

    use super::*;

    /// Characters of one to four bytes, some of which share their first or their last bytes.
    const ALPHABET: [char; 7] = ['a', 'é', 'カ', 'ガ', 'ル', '力', '𩸽'];

    #[test]
    fn the_walk_and_the_table_find_the_terms_of_the_definition() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut text =
            |most| String::from_iter((0..rng.usize(..most)).map(|_| ALPHABET[rng.usize(..7)]));
        let terms = BTreeSet::from_iter((0..1500).map(|_| text(5)).filter(|it| !it.is_empty()));
        let mut schema = Schema::builder();
        let field = schema.add_text_field("text", STRING);
        let index = Index::create_in_ram(schema.build());
        let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
        terms.iter().for_each(|term| _ = writer.add_document(doc!(field => &**term)).unwrap());
        writer.commit().unwrap();
        let (searcher, warm, mut found) = (index.reader().unwrap().searcher(), Masks::default(), 0);
        for round in 0..200 {
            let pattern = Pattern {
                start: text(3),
                end: (round % 4 > 0).then(|| text(3)),
                anchor: Anchor::Start,
            };
            let fits = |term: &&String| match (term.strip_prefix(&pattern.start), &pattern.end) {
                (Some(rest), Some(end)) => {
                    rest.strip_suffix(end).is_some_and(|it| it.chars().count() == 1)
                }
                (rest, _) => rest.is_some(),
            };
            let expected = Vec::from_iter(terms.iter().filter(fits).map(|it| (it.clone(), 1)));
            for masks in [&Masks::default(), &warm] {
                let corpus = LocalCorpus::new(
                    &searcher,
                    None,
                    [field].into_iter(),
                    masks,
                    Deadline::default(),
                );
                let patterns = std::slice::from_ref(&pattern);
                assert_eq!(
                    corpus.unwrap().terms_matching(&[field], patterns, 9999).unwrap(),
                    expected
                );
            }
            found += expected.len();
        }
        assert!(found > 500);
    }
}
