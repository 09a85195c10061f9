//! The documents of a tantivy searcher.

use std::cell::RefCell;
use std::hash::BuildHasher;

use tantivy::schema::{Field, IndexRecordOption, Value};
use tantivy::{DocAddress, DocSet, Searcher, SegmentReader, TERMINATED, TantivyDocument};

use super::lists::Lists;
use super::masks::{MAX_BYTES, Masks};
use super::{Anchor, CURSORY, Corpus, Count, Pattern};
use crate::query::deadline::Deadline;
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
    dictionaries: Vec<(&'a SegmentReader, Dictionary)>,
    /// For each segment.
    lists: RefCell<Vec<Lists>>,
    pub lookups: SharedLookups,
}

impl<'a> LocalCorpus<'a> {
    /// It may be asked only about `fields`.
    pub fn new(
        searcher: &'a Searcher,
        fields: impl Iterator<Item = Field>,
        masks: &'a Masks,
        deadline: Deadline,
    ) -> Result<Self> {
        let (lookups, mut dictionaries) = (SharedLookups::default(), Vec::new());
        for field in fields {
            for segment in searcher.segment_readers() {
                dictionaries
                    .push((segment, lookups.lock().open(segment, field).map_err(Error::index)?));
            }
        }
        Ok(LocalCorpus {
            searcher,
            masks,
            deadline,
            dictionaries,
            lists: RefCell::default(),
            lookups,
        })
    }

    fn of(&self, fields: &[Field]) -> impl Iterator<Item = &(&'a SegmentReader, Dictionary)> {
        self.dictionaries.iter().filter(|(_, it)| fields.contains(&it.field))
    }

    fn sample(
        &self,
        segment: &SegmentReader,
        fields: &[Field],
        graph: Graph,
        is_enough: impl Fn(usize, u64) -> bool,
    ) -> Result<Sample> {
        sample(graph, segment, fields, &mut self.lookups.lock(), is_enough).map_err(Error::index)
    }

    /// How many live documents of a segment have both terms, if their lists can tell.
    fn listed(&self, segment: usize, fields: &[Field], terms: [&str; 2]) -> Result<Option<u64>> {
        let (mut lists, segments) = (self.lists.borrow_mut(), self.searcher.segment_readers());
        lists.resize_with(segments.len(), Lists::default);
        let lookups = &mut self.lookups.lock();
        lists[segment].count_both(&segments[segment], fields, lookups, terms).map_err(Error::index)
    }

    /// Counts deleted documents as tantivy does, but not in a segment where no other has the term.
    fn live_doc_freq(&self, fields: &[Field], term: &str) -> std::io::Result<u64> {
        let (mut lookups, mut sum) = (self.lookups.lock(), 0);
        let id = lookups.id(term);
        for (segment, dictionary) in self.of(fields) {
            let Some(info) = lookups.get(dictionary, id, term)? else { continue };
            if info.doc_freq <= segment.num_deleted_docs() {
                let option = IndexRecordOption::Basic;
                let mut docs = dictionary.reader.read_postings_from_terminfo(info, option)?;
                while docs.doc() != TERMINATED && segment.is_deleted(docs.doc()) {
                    docs.advance();
                }
                if docs.doc() == TERMINATED {
                    continue;
                }
            }
            sum += u64::from(info.doc_freq);
        }
        Ok(sum)
    }

    fn list(
        &self,
        fields: &[Field],
        patterns: &[Pattern],
        most: usize,
    ) -> std::io::Result<Vec<(String, u64)>> {
        let mut found = Vec::new();
        for (segment, dictionary) in self.of(fields) {
            let (terms, key) =
                (dictionary.reader.terms(), (segment.segment_id(), dictionary.field));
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
                    {
                        *left -= 1;
                        own.push((term.to_owned(), info.doc_freq.into()));
                    }
                }
            }
            for pattern @ Pattern { start, end, .. } in
                patterns.iter().filter(|it| it.anchor == Anchor::Start)
            {
                let is_short = |end: &&String| start.len() + end.len() + 4 <= MAX_BYTES;
                if let Some((table, end)) = table.zip(end.as_ref().filter(is_short)) {
                    let term = |c: char| [start, &*c.encode_utf8(&mut [0; 4]), end].concat();
                    own.extend(table.between(start, end).map(|(c, docs)| (term(c), docs)));
                    continue;
                }
                let mut stream = terms.search(pattern).ge(start).into_stream()?;
                for _ in 0..most {
                    let Some((term, info)) = stream.next() else { break };
                    own.push((String::from_utf8_lossy(term).into(), info.doc_freq.into()));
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
        Some(foldhash::quality::FixedState::default().hash_one(state))
    }

    fn docs(&self) -> u64 {
        self.searcher.num_docs()
    }

    fn tokens(&self, fields: &[Field]) -> u64 {
        self.of(fields).map(|(_, dictionary)| dictionary.reader.total_num_tokens()).sum()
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
        for (i, segment) in self.searcher.segment_readers().iter().enumerate() {
            // A search for the first document is usually over before a list is read.
            if most > 1
                && !terms.is_empty()
                && self.listed(i, fields, [terms[0], terms[terms.len() - 1]])? == Some(0)
            {
                count.steps += OPENING_STEPS;
                continue;
            }
            let found = self.sample(segment, fields, Graph::chain(terms, Some(0)), is_enough)?;
            (count.docs, count.steps) =
                (count.docs + found.estimate as u64, count.steps + found.steps);
            if most == 1 && count.docs > 0 {
                break;
            }
        }
        Ok(count)
    }

    fn count_both(&self, fields: &[Field], terms: [&str; 2]) -> Result<u64> {
        let count = |(i, segment)| match self.listed(i, fields, terms)? {
            Some(docs) => Ok(docs),
            None => {
                let found =
                    self.sample(segment, fields, Graph::chain(&terms, None), |_, _| false)?;
                Ok(found.docs.len() as u64)
            }
        };
        self.searcher.segment_readers().iter().enumerate().map(count).sum()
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
        let (all, _) =
            score::first_matches(plan, self.searcher, &self.lookups, self.deadline, most)
                .map_err(Error::index)?;
        let read = |&address: &DocAddress| {
            let stored: TantivyDocument = self.searcher.doc(address).map_err(Error::index)?;
            Ok(Vec::from_iter(stored.get_all(field).filter_map(|value| value.as_str()))
                .join("\n\n"))
        };
        all.iter().step_by(all.len().div_ceil(most.max(1)).max(1)).map(read).collect()
    }

    fn count_matches(&self, plan: &Plan, most: usize) -> Result<u64> {
        let found = score::first_matches(plan, self.searcher, &self.lookups, self.deadline, most);
        Ok(found.map_err(Error::index)?.1)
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
                let corpus =
                    LocalCorpus::new(&searcher, [field].into_iter(), masks, Deadline::default());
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
