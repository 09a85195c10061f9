//! The documents of rare terms, as sorted lists.
//!
//! The speller pairs each of dozens of candidates with the same few words of a query. Most such pairs
//! share no document, and two lists tell that faster than postings that are opened for each pair.

use std::io;

use tantivy::DocId;
use tantivy::schema::{Field, IndexRecordOption};

use super::part::Part;
use crate::query::score::lookups::{Dictionary, Lookups, TermId};

/// It is faster to skip through the postings of a commoner term than to read them.
const MAX_LISTED: u32 = 4096;

/// Those of one segment that have been read, all for the same fields.
#[derive(Default)]
pub struct Lists {
    fields: Vec<Field>,
    dictionaries: Vec<Dictionary>,
    docs: foldhash::HashMap<TermId, Vec<DocId>>,
}

impl Lists {
    /// How many live documents have both terms. `None` if either is too common to be listed.
    pub fn count_both(
        &mut self,
        part: &Part,
        fields: &[Field],
        lookups: &mut Lookups,
        terms: [&str; 2],
    ) -> tantivy::Result<Option<u64>> {
        if self.fields != fields {
            let dictionaries = fields.iter().map(|&field| lookups.open(part.segment, field));
            let dictionaries = dictionaries.collect::<tantivy::Result<_>>()?;
            *self = Lists { fields: fields.to_vec(), dictionaries, ..Lists::default() };
        }
        let ids = terms.map(|term| lookups.id(term));
        for (id, term) in ids.into_iter().zip(terms) {
            if !self.docs.contains_key(&id) {
                let Some(docs) = self.read(lookups, id, term)? else { return Ok(None) };
                self.docs.insert(id, docs);
            }
        }
        let mut lists = ids.map(|id| &self.docs[&id]);
        lists.sort_by_key(|docs| docs.len());
        let shared = lists[0].iter().filter(|doc| lists[1].binary_search(doc).is_ok());
        Ok(Some(shared.filter(|&&doc| part.has(doc)).count() as u64))
    }

    fn read(
        &self,
        lookups: &mut Lookups,
        id: TermId,
        term: &str,
    ) -> io::Result<Option<Vec<DocId>>> {
        let mut docs = Vec::new();
        for dictionary in &self.dictionaries {
            let Some(info) = lookups.get(dictionary, id, term)? else { continue };
            if info.doc_freq > MAX_LISTED {
                return Ok(None);
            }
            docs.reserve(info.doc_freq as usize);
            let option = IndexRecordOption::Basic;
            let mut blocks = dictionary.reader.read_block_postings_from_terminfo(info, option)?;
            while !blocks.docs().is_empty() {
                docs.extend_from_slice(blocks.docs());
                blocks.advance();
            }
        }
        if self.dictionaries.len() > 1 {
            docs.sort();
            docs.dedup();
        }
        Ok(Some(docs))
    }
}
