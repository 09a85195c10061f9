//! "Did you mean": whole queries put together from the corrections of their pieces.

use std::ops::Range;

use serde::Serialize;

use super::correction::Stretch;
use crate::text::Folded;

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

/// The bytes of `text` behind some of its folded characters, unless they split one of its own (㌔).
fn range_byte(text: &str, chars: &Range<usize>) -> Option<Range<usize>> {
    let (mut sentence, mut starts, mut at) = (Folded::default(), Vec::new(), 0);
    while at < text.len() && starts.len() <= chars.end {
        at = sentence.read(text, at);
        starts.extend((0..sentence.chars.len()).map(|i| sentence.start_byte(i)));
    }
    starts.push(Some(at));
    Some((*starts.get(chars.start)?)?..(*starts.get(chars.end)?)?)
}

impl Suggestion {
    /// The most probable corrected queries. `pieces` has the bytes of each piece in `query`, from
    /// left to right, and its stretches.
    pub(crate) fn best<'a>(
        query: &str,
        pieces: impl DoubleEndedIterator<Item = (Range<usize>, &'a Vec<Stretch>)>,
    ) -> Vec<Self> {
        let mut best = vec![Self { query: query.to_owned(), probability: 1.0 }];
        // From the right, so that no correction moves the bytes of those still to come.
        for (piece, stretches) in pieces.rev() {
            for stretch in stretches.iter().rev().filter(|stretch| stretch.is_misspelled) {
                let mut mended = Vec::new();
                for correction in &stretch.corrections {
                    let Some(bytes) = range_byte(&query[piece.clone()], &correction.chars) else {
                        continue;
                    };
                    let bytes = piece.start + bytes.start..piece.start + bytes.end;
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
