//! Completes the word that the user is still typing.

use std::cmp::Reverse;

use fst::{IntoStreamer, Streamer};
use tantivy::schema::Field;
use tantivy::{Searcher, Term};

use crate::lexicon::{self, Entries};
use crate::text::to_katakana;

/// How many keys of one dictionary are considered.
const MAX_SCANNED: usize = 2000;
/// How many completions are kept: those in the most documents.
const MAX_COMPLETIONS: usize = 50;

/// The index's terms that start with `typed`, or that have a spelling or a reading which does.
pub fn completions(
    searcher: &Searcher,
    fields: &[Field],
    typed: &[char],
) -> tantivy::Result<Vec<String>> {
    let (prefix, katakana) =
        (String::from_iter(typed), String::from_iter(typed.iter().copied().map(to_katakana)));
    let mut found = Vec::<(u64, String)>::new();
    for (segment, &field) in
        searcher.segment_readers().iter().flat_map(|s| fields.iter().map(move |f| (s, f)))
    {
        let index = segment.inverted_index(field)?;
        for prefix in [&prefix].into_iter().chain((katakana != prefix).then_some(&katakana)) {
            let mut terms = index.terms().range().ge(prefix).lt(after(prefix)).into_stream()?;
            for _ in 0..MAX_SCANNED {
                let Some((term, info)) = terms.next() else { break };
                found.push((info.doc_freq.into(), String::from_utf8_lossy(term).into_owned()));
            }
        }
    }
    let mut listed = Vec::new();
    for (words, prefix) in [(lexicon::surfaces(), &prefix), (lexicon::readings(), &katakana)] {
        let mut surfaces = words.range().ge(prefix).lt(after(prefix)).into_stream();
        for _ in 0..MAX_SCANNED {
            let Some((_, entries)) = surfaces.next() else { break };
            listed.extend(Entries(entries.value() as u32).iter().map(|entry| entry.record.term()));
        }
    }
    listed.sort_unstable();
    listed.dedup();
    for term in listed.into_iter().filter(|term| !term.starts_with(&prefix)) {
        for &field in fields {
            found.push((searcher.doc_freq(&Term::from_field_text(field, term))?, term.to_owned()));
        }
    }
    found.retain(|term| term.0 > 0);
    found.sort_unstable_by(|a, b| (&a.1, b.0).cmp(&(&b.1, a.0)));
    found.dedup_by(|a, b| a.1 == b.1);
    found.sort_by_key(|(documents, term)| (Reverse(*documents), term.len()));
    Ok(found.into_iter().take(MAX_COMPLETIONS).map(|term| term.1).collect())
}

/// The least key above all that start with `prefix`.
fn after(prefix: &str) -> Vec<u8> {
    [prefix.as_bytes(), &[0xFF]].concat()
}
