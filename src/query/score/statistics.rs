//! The statistics of a searcher's documents, for a ranking.

use tantivy::query::Bm25StatisticsProvider;
use tantivy::schema::Field;
use tantivy::{SegmentReader, Term};

use super::lookups::{Dictionary, Lookups};
use super::proximity;
use crate::query::ranking::{Reach, Statistics};
use crate::{Error, Result};

/// A pair is counted in so many of the documents that have both its words.
const SAMPLED_DOCS: f32 = 32.0;

/// A provider is asked about the words as typed. It knows no pairs, so those and the other forms are
/// taken to be as common in its documents as in the searcher's.
pub struct SearcherStatistics<'a> {
    /// `None` if tantivy has given no searcher. Every term is then taken to exist.
    segments: Option<&'a [SegmentReader]>,
    provider: Option<&'a dyn Bm25StatisticsProvider>,
    lookups: &'a mut Lookups,
    /// By field, and then by segment.
    dictionaries: Vec<Dictionary>,
    docs: f32,
    /// How many of the provider's documents one of the searcher's stands for.
    ratio: f32,
}

impl<'a> SearcherStatistics<'a> {
    pub fn new(
        segments: Option<&'a [SegmentReader]>,
        provider: Option<&'a dyn Bm25StatisticsProvider>,
        fields: &[Field],
        lookups: &'a mut Lookups,
    ) -> tantivy::Result<Self> {
        let (all, mut dictionaries) = (segments.unwrap_or_default(), Vec::new());
        for &field in fields {
            for segment in all {
                dictionaries.push(lookups.open(segment, field)?);
            }
        }
        let own = all.iter().map(|segment| segment.max_doc() as f32).sum::<f32>().max(1.0);
        let docs = provider.map_or(Ok(own), |it| it.total_num_docs().map(|docs| docs as f32))?;
        Ok(Self { segments, provider, lookups, dictionaries, docs, ratio: docs / own })
    }
}

impl Statistics for SearcherStatistics<'_> {
    fn docs(&self) -> f32 {
        self.docs
    }

    fn doc_freq(&mut self, fields: &[Field], term: &str) -> Result<f32> {
        let (id, mut most) = (self.lookups.id(term), u32::from(self.segments.is_none()));
        let by_field = self.dictionaries.chunk_by(|a, b| a.field == b.field);
        for dictionaries in by_field.filter(|it| fields.contains(&it[0].field)) {
            let mut sum = 0;
            for dictionary in dictionaries {
                let info = self.lookups.get(dictionary, id, term).map_err(Error::index)?;
                sum += info.map_or(0, |info| info.doc_freq);
            }
            most = most.max(sum);
        }
        Ok(most as f32 * self.ratio)
    }

    fn typed_doc_freq(&mut self, fields: &[Field], term: &str) -> Result<f32> {
        let Some(provider) = self.provider else { return self.doc_freq(fields, term) };
        fields.iter().try_fold(0.0, |most: f32, &field| {
            let own = provider.doc_freq(&Term::from_field_text(field, term));
            Ok(most.max(own.map_err(Error::index)? as f32))
        })
    }

    fn pair_freq(&mut self, fields: &[Field], terms: [&str; 2], reach: Reach) -> Result<f32> {
        let (mut count, own_docs) = (0.0, self.docs / self.ratio);
        for segment in self.segments.unwrap_or_default() {
            let most = (SAMPLED_DOCS * segment.max_doc() as f32 / own_docs).ceil() as usize;
            let found = proximity::estimate(terms, reach, most, (segment, fields), self.lookups);
            count += found.map_err(Error::index)?;
        }
        Ok(count * self.ratio)
    }
}
