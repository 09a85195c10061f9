//! Ties an index to the analysis that built it.
//!
//! The fingerprint is part of the tokenizer's name in the schema, which every commit and merge
//! carries on. The [`ledger`] covers what the schema cannot tell.

use tantivy::Index;
use tantivy::schema::{FieldEntry, FieldType, IndexRecordOption, TextFieldIndexing, TextOptions};

use super::ledger;
use crate::{Edition, LinkyTokenizer, Result};

/// Whether an index was built by the analysis that is about to search it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Freshness {
    /// This analysis built all of the index.
    Fresh,
    /// Another edition, or other settings or user words, built the index or a part of it. It still
    /// opens and searches, but may miss documents until [`LinkyTokenizer::reindex`] rebuilds it.
    #[non_exhaustive]
    Stale {
        /// The fingerprint of that analysis, or `unknown` if its record cannot be read.
        built_with: String,
    },
    /// No field was declared with [`LinkyTokenizer::text_options`], so there is nothing to compare.
    Unrecorded,
}

impl LinkyTokenizer {
    /// The options of a field that this tokenizer indexes, with positions. They record the
    /// [fingerprint](Self::fingerprint) in the schema. Add `| STORED` to allow reindexing.
    ///
    /// ```
    /// use tantivy::{Index, schema::{STORED, Schema}};
    /// use tantivy_linky::{Freshness, LinkyTokenizer};
    ///
    /// let tokenizer = LinkyTokenizer::default();
    /// let mut schema = Schema::builder();
    /// schema.add_text_field("text", tokenizer.text_options() | STORED);
    /// let index = Index::create_in_ram(schema.build());
    /// assert_eq!(tokenizer.register(&index), Freshness::Fresh);
    /// assert_ne!(LinkyTokenizer::morphemes().register(&index), Freshness::Fresh);
    /// ```
    pub fn text_options(&self) -> TextOptions {
        TextOptions::default().set_indexing_options(
            TextFieldIndexing::default()
                .set_tokenizer(&self.schema_name())
                .set_index_option(IndexRecordOption::WithFreqsAndPositions),
        )
    }

    /// Makes this the tokenizer of the index's Japanese fields, whatever their fingerprint, and
    /// says whether the index is stale. Call it after each opening of an index.
    pub fn register(&self, index: &Index) -> Freshness {
        index.tokenizers().register(self.name(), self.clone());
        let schema = index.schema();
        let names = schema.fields().filter_map(|(_, field)| Some(indexing(field)?.tokenizer()));
        let names = Vec::from_iter(names.filter(|name| self.fingerprint_in(name).is_some()));
        if names.is_empty() {
            return Freshness::Unrecorded;
        }
        for &name in &names {
            if self.other_fingerprint_in(name).is_some() {
                let rendering = ledger::Rendering::new(self.clone(), self.schema_name(), index);
                index.tokenizers().register(name, rendering);
            } else {
                index.tokenizers().register(name, self.clone());
            }
        }
        let entered = ledger::read(index);
        let mut writers = names.into_iter().chain(entered.iter().flatten().map(String::as_str));
        let other = writers.find_map(|name| self.other_fingerprint_in(name));
        match other.or(entered.is_none().then_some("unknown")) {
            Some(other) => Freshness::Stale { built_with: other.to_owned() },
            None => Freshness::Fresh,
        }
    }

    /// Edition 1 is `linky@5e632cfd`. The later ones show their numbers: `linky@2:0f3a71c4`.
    pub(super) fn schema_name(&self) -> String {
        match self.edition() {
            Edition::V1 => format!("{}@{}", self.name(), self.fingerprint()),
            edition => format!("{}@{edition}:{}", self.name(), self.fingerprint()),
        }
    }

    fn fingerprint_in<'a>(&self, schema_name: &'a str) -> Option<&'a str> {
        let stamp = Stamp::parse(schema_name)?;
        (stamp.name == self.name()).then_some(stamp.fingerprint)
    }

    fn other_fingerprint_in<'a>(&self, schema_name: &'a str) -> Option<&'a str> {
        self.fingerprint_in(schema_name).filter(|&found| found != self.fingerprint())
    }

    /// Whether a field's tokenizer has this one's name, with any fingerprint or none.
    pub(crate) fn serves(&self, field: &FieldEntry) -> bool {
        indexing(field).is_some_and(|indexing| self.is_named(indexing.tokenizer()))
    }

    pub(super) fn is_named(&self, schema_name: &str) -> bool {
        schema_name == self.name() || self.fingerprint_in(schema_name).is_some()
    }
}

impl Edition {
    /// The edition that built an index, for a program that serves old and new ones. `None` if no
    /// field was declared with [`LinkyTokenizer::text_options`].
    ///
    /// # Errors
    /// The index is of a later edition than this release has.
    pub fn of(index: &Index) -> Result<Option<Edition>> {
        let schema = index.schema();
        let stamp = schema.fields().find_map(|(_, field)| Stamp::of(field));
        stamp.map(|stamp| stamp.edition.parse()).transpose()
    }
}

/// What a schema records of the analysis of a field.
pub(crate) struct Stamp<'a> {
    name: &'a str,
    edition: &'a str,
    pub fingerprint: &'a str,
}

impl<'a> Stamp<'a> {
    pub fn of(field: &'a FieldEntry) -> Option<Self> {
        Self::parse(indexing(field)?.tokenizer())
    }

    fn parse(schema_name: &'a str) -> Option<Self> {
        let (name, analysis) = schema_name.split_once('@')?;
        let (edition, fingerprint) = analysis.split_once(':').unwrap_or(("1", analysis));
        Some(Stamp { name, edition, fingerprint })
    }
}

pub(super) fn indexing(field: &FieldEntry) -> Option<&TextFieldIndexing> {
    match field.field_type() {
        FieldType::Str(options) => options.get_indexing_options(),
        FieldType::JsonObject(options) => options.get_text_indexing_options(),
        _ => None,
    }
}
