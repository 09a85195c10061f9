//! Compounds that no table lists: every short run of nouns.

use super::{Overlap, TokenKind};
use crate::analysis::Sentence;

/// The most words in a compound token. Longer compounds are covered by overlapping ones.
const MAX_WORDS: usize = 4;

pub fn find(sentence: &Sentence, found: &mut Vec<Overlap>) {
    let terms = &sentence.terms;
    for first in (0..terms.len()).filter(|&i| terms[i].pos().is_nominal()) {
        for last in first + 1..terms.len().min(first + MAX_WORDS) {
            if !terms[last].pos().is_nominal()
                || !matches!(sentence.gap_before(last), [] | ['・' | '='])
            {
                break;
            }
            found.push(Overlap { terms: first..last + 1, kind: TokenKind::Linky, text: None });
        }
    }
}
