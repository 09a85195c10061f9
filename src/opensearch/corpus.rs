//! The cluster's documents as the parser asks about them.

use serde_json::Value;
use tantivy::schema::Field;

use super::facts::Facts;
use super::{dsl, plan};
use crate::Result;
use crate::query::corpus::{Corpus, Count, Pattern};
use crate::query::plan::Plan;
use crate::query::score::sample::OPENING_STEPS;

/// A phrase is counted up to here, if it is not merely looked for.
const MAX_COUNTED: usize = 1000;

impl Facts {
    /// The test of whether any of some fields has a term.
    fn holders(&self, fields: &[Field], term: &str) -> Value {
        let fields = fields.iter().filter(|&&field| self.doc_freq(field, term) > 0);
        dsl::any(fields.map(|&field| dsl::run(field, &[&[term]])))
    }

    fn total_doc_freq(&self, fields: &[Field], term: &str) -> u64 {
        fields.iter().map(|&field| self.doc_freq(field, term)).sum()
    }
}

impl Corpus for Facts {
    /// An answer may rest on a guess.
    fn version(&self) -> Option<u64> {
        None
    }

    fn docs(&self) -> u64 {
        self.all_docs()
    }

    fn tokens(&self, fields: &[Field]) -> u64 {
        fields.iter().map(|&field| self.tokens(field)).sum()
    }

    fn doc_freq(&self, fields: &[Field], term: &str) -> Result<u64> {
        Ok(self.total_doc_freq(fields, term))
    }

    fn count_phrase(&self, fields: &[Field], terms: &[&str], most: usize) -> Result<Count> {
        let most = Some(if most == 1 { 1 } else { MAX_COUNTED });
        if let [term] = terms {
            let deleted = self.totals.as_ref().map_or(0, |it| self.all_docs() - it.live_docs);
            let docs = match fields.iter().any(|&field| self.doc_freq(field, term) > deleted) {
                true => self.total_doc_freq(fields, term),
                false => self.count(self.holders(fields, term), terms, most),
            };
            return Ok(Count { docs, steps: 0 });
        }
        let holders = fields.iter().filter(|&&field| self.has_all(field, terms));
        let docs =
            self.count(dsl::any(holders.map(|&it| dsl::phrase(it, terms, 1.0))), terms, most);
        // As in a folder, a search in vain steps through many of the rarest term's documents.
        let rarest = terms.iter().map(|term| self.total_doc_freq(fields, term)).min().unwrap_or(0);
        let in_vain = if docs == 0 { rarest / 2 } else { 0 };
        Ok(Count {
            docs,
            steps: in_vain + OPENING_STEPS * terms.len() as u64 * u64::from(rarest > 0),
        })
    }

    fn count_both(&self, fields: &[Field], terms: [&str; 2]) -> Result<u64> {
        Ok(self.count(dsl::all(terms.map(|term| self.holders(fields, term))), &terms, None))
    }

    fn terms_matching(
        &self,
        fields: &[Field],
        patterns: &[Pattern],
        _: usize,
    ) -> Result<Vec<(String, u64)>> {
        let new = patterns.iter().filter(|it| !self.patterns.contains(it));
        self.open.borrow_mut().patterns.extend(new.cloned());
        let fitting = self.listed.iter().filter(|term| patterns.iter().any(|it| it.fits(term)));
        Ok(fitting.map(|term| (term.clone(), self.total_doc_freq(fields, term))).collect())
    }

    fn sample_texts(&self, field: Field, plan: &Plan, most: usize) -> Result<Vec<String>> {
        Ok(plan::test(plan, self)?.map_or(Vec::new(), |test| self.texts(field, test, most)))
    }

    fn count_matches(&self, plan: &Plan, most: usize) -> Result<u64> {
        // What is too long to ask about is too long to be keywords.
        Ok(plan::test(plan, self)?
            .map_or(0, |test| self.count_matches(test, (most == 1).then_some(1))))
    }
}
