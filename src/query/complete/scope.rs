//! The documents in which a word is completed.

use tantivy::schema::Field;

use crate::Result;
use crate::query::corpus::Vocabulary;
use crate::query::plan::{Joint, Plan, Role};

/// How many documents of a segment are counted before the count is extrapolated: of a term alone,
/// and of anything else.
const COUNTED_POSTINGS: usize = 1000;
const COUNTED_DOCS: usize = 32;

pub struct Scope<'a> {
    pub index: Vocabulary<'a>,
    /// What the words before it ask of a document.
    pub earlier: Option<Plan>,
}

impl Scope<'_> {
    /// About how many documents have some terms side by side.
    pub fn estimate(&self, terms: &[String]) -> Result<u64> {
        if self.earlier.is_some() {
            return self
                .index
                .corpus
                .count_matches(&self.plan(self.index.fields, terms), COUNTED_DOCS);
        }
        // A compound may have a token of its own.
        match self.index.doc_freq(&terms.concat())? {
            0 => self.index.count(&Vec::from_iter(terms.iter().map(String::as_str)), COUNTED_DOCS),
            documents => Ok(documents),
        }
    }

    /// Mends an estimate, which may have counted deleted documents and each field apart.
    pub fn settle(&self, terms: &[String], estimate: u64) -> Result<u64> {
        let (Vocabulary { corpus, fields, .. }, joined) = (&self.index, [terms.concat()]);
        let documents = match self.earlier.is_none() && self.index.doc_freq(&joined[0])? > 0 {
            true => corpus.count_matches(&self.plan(fields, &joined), COUNTED_POSTINGS)?,
            false => estimate,
        };
        Ok(documents.min(corpus.docs()))
    }

    /// What up to `most` documents with some terms have stored, in each field that has them.
    pub fn texts(&self, terms: &[String], most: usize) -> Result<Vec<String>> {
        let mut texts = Vec::new();
        for &field in self.index.fields {
            texts.extend(self.index.corpus.sample_texts(
                field,
                &self.plan(&[field], terms),
                most,
            )?);
        }
        Ok(texts)
    }

    fn plan(&self, fields: &[Field], terms: &[String]) -> Plan {
        let ways =
            fields.iter().map(|&field| (Role::Optional, Plan::terms(field, terms, Joint::InPlace)));
        let all = self.earlier.iter().cloned().chain([Plan::Clauses(ways.collect())]);
        Plan::Clauses(all.map(|plan| (Role::Required, plan)).collect())
    }
}
