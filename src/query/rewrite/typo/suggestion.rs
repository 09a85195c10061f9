//! "Did you mean": whole queries put together from the corrections of their pieces.

use std::ops::Range;

use serde::Serialize;

use super::correction::Stretch;
use crate::phrase::Phrase;

const MAX_SUGGESTIONS: usize = 5;

/// A corrected query. See [`LinkyQuery::suggestions`](crate::LinkyQuery::suggestions).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Suggestion {
    /// The query with its misspellings mended, and all else as it was typed.
    pub query: String,
    /// The probability that this was meant.
    pub probability: f32,
}

impl Suggestion {
    /// The most probable corrected queries. `pieces` has the bytes of each piece in `query`, from
    /// left to right, its phrase, and the stretches to mend.
    pub(crate) fn best<'a>(
        query: &str,
        pieces: impl DoubleEndedIterator<Item = (Range<usize>, &'a Phrase, Vec<&'a Stretch>)>,
    ) -> Vec<Self> {
        let mut best = vec![Self { query: query.to_owned(), probability: 1.0 }];
        let mut unchanged = query.len();
        // From the right, so that no correction moves the bytes of those still to come.
        for (piece, phrase, stretches) in pieces.rev() {
            for stretch in stretches.iter().rev() {
                let (mut mended, limit) = (Vec::new(), unchanged);
                for correction in &stretch.corrections {
                    let Some(bytes) = phrase.range_byte(&correction.chars) else {
                        continue;
                    };
                    let bytes = piece.start + bytes.start..piece.start + bytes.end;
                    // Pieces may overlap.
                    if bytes.end > limit {
                        continue;
                    }
                    unchanged = unchanged.min(bytes.start);
                    mended.extend(best.iter().cloned().map(|mut suggestion| {
                        suggestion.query.replace_range(bytes.clone(), &correction.replacement);
                        suggestion.probability *= correction.probability;
                        suggestion
                    }));
                }
                mended.sort_by(|a, b| b.probability.total_cmp(&a.probability));
                mended.truncate(MAX_SUGGESTIONS);
                if !mended.is_empty() {
                    best = mended;
                }
            }
        }
        best.retain(|suggestion| suggestion.query != query);
        best
    }
}
