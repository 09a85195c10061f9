//! BM25F: how a word's counts in the fields of a document become one share of its limit.
//!
//! tantivy's own scorers fix k1 and b, and its block-WAND bounds hold only for those.

use tantivy::fieldnorm::FieldNormReader;
use tantivy::query::Bm25StatisticsProvider;
use tantivy::schema::Field;
use tantivy::{DocId, SegmentReader};

use crate::query::plan::{Scoring, Search};

/// The fields of a search. Counts come in their order.
#[derive(Clone, Debug)]
pub struct Scale {
    /// The boost of the field with the most text. It multiplies the whole score.
    pub boost: f32,
    /// No saturation is greater.
    pub most: f32,
    /// The fields but the one with the most text, with their boosts against its own.
    pub titles: Vec<(Field, f32)>,
    k1: f32,
    fields: Vec<FieldScale>,
}

#[derive(Clone, Copy, Debug)]
struct FieldScale {
    field: Field,
    /// What a count weighs against one in the field with the most text.
    weight: f32,
    /// The share of its own saturation that the field adds.
    own: f32,
    /// The part of the length's norm that all documents share, and what each token adds to it.
    base: f32,
    per_token: f32,
}

impl Scale {
    /// Without `statistics`, scores are not wanted.
    pub fn new(
        search: &Search,
        fields: &[Field],
        statistics: Option<&dyn Bm25StatisticsProvider>,
    ) -> tantivy::Result<Scale> {
        let Scoring { fields: boosts, weights } = &*search.scoring;
        let (docs, mut sizes) =
            (statistics.map_or(Ok(1), |it| it.total_num_docs())? as f32, Vec::new());
        for &(field, boost) in boosts.iter().filter(|it| fields.contains(&it.0)) {
            sizes.push((
                field,
                boost,
                statistics.map_or(Ok(1), |it| it.total_num_tokens(field))?.max(1),
            ));
        }
        let main = sizes.iter().filter(|it| it.1 != 0.0).max_by_key(|it| it.2);
        let (main, boost) = main.map_or((None, 1.0), |&(field, boost, _)| (Some(field), boost));
        let ((k1, b), mut titles) = (weights.bm25(search.terseness()), Vec::new());
        let fields = Vec::from_iter(sizes.into_iter().map(|(field, own_boost, tokens)| {
            let (mut weight, mut own) = ((own_boost / boost).max(0.0), 0.0);
            if Some(field) != main && weight > 0.0 {
                titles.extend(statistics.map(|_| (field, weight)));
                (weight, own) = (weights.title_count * weight, weights.title * weight);
            }
            FieldScale { field, weight, own, base: 1.0 - b, per_token: b * docs / tokens as f32 }
        }));
        let most = 1.0 + fields.iter().map(|it| it.own).sum::<f32>();
        Ok(Scale { boost, most, titles, k1: k1.max(f32::MIN_POSITIVE), fields })
    }
}

/// A [`Scale`] with the lengths of one segment's documents.
pub struct Lengths {
    k1: f32,
    fields: Vec<(FieldScale, FieldNormReader)>,
}

impl Lengths {
    pub fn new(scale: &Scale, segment: &SegmentReader) -> tantivy::Result<Lengths> {
        let open = |own: &FieldScale| {
            let stored = segment.fieldnorms_readers().get_field(own.field)?;
            Ok((*own, stored.unwrap_or_else(|| FieldNormReader::constant(segment.max_doc(), 1))))
        };
        let fields = scale.fields.iter().map(open).collect::<tantivy::Result<_>>()?;
        Ok(Lengths { k1: scale.k1, fields })
    }

    /// No less than the [`saturation`](Self::saturation) of a document and a count in one field.
    #[inline]
    pub fn of_field(&self, slot: usize) -> impl Fn(DocId, u32) -> f32 {
        let (FieldScale { weight, own, base, per_token, .. }, lengths) = &self.fields[slot];
        let (k1, most) = (self.k1 / weight.max(1.0), 1.0 + own);
        let (base, per_token) = (k1 * base, k1 * per_token);
        move |doc, count| {
            most * count as f32 / (count as f32 + base + per_token * lengths.fieldnorm(doc) as f32)
        }
    }

    /// The share of its limit that a word earns by some counts, each after the place of its field.
    #[inline]
    pub fn saturation(&self, doc: DocId, counts: impl IntoIterator<Item = (usize, u32)>) -> f32 {
        let (mut frequency, mut extra) = (0.0, 0.0);
        for (slot, count) in counts {
            let (field, lengths) = &self.fields[slot];
            let own = count as f32 / (field.base + field.per_token * lengths.fieldnorm(doc) as f32);
            frequency += field.weight * own;
            if field.own > 0.0 {
                extra += field.own * own / (own + self.k1);
            }
        }
        frequency / (frequency + self.k1) + extra
    }
}
