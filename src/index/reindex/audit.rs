//! Makes sure that an index holds no terms but those that its analysers make of its texts.
//!
//! tantivy keeps no trace of a pre-tokenized value's tokens, or of an analyser's filters, except the
//! terms themselves. So each document's terms are compared with those of its text, by a checksum.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::quality::FixedState;
use tantivy::schema::{Field, FieldEntry, IndexRecordOption, Value};
use tantivy::tokenizer::{MAX_TOKEN_LEN, TextAnalyzer, TokenizerManager};
use tantivy::{DocSet, Index, Segment, SegmentReader, TERMINATED, TantivyDocument};

use super::analyzers::Renewed;
use super::documents;
use crate::index::ledger;
use crate::index::stamp::{Stamp, indexing};
use crate::{Edition, Error, LinkyTokenizer, Result};

pub fn audit(
    tokenizer: &LinkyTokenizer,
    old: &Index,
    renewed: &Renewed,
    others: &TokenizerManager,
) -> Result<()> {
    for (field, entry) in old.schema().fields().filter(|(_, it)| it.field_type().is_str()) {
        let Some(new) = renewed.analyzer(renewed.schema.get_field_entry(field)) else { continue };
        let mut analyzers = vec![new];
        if tokenizer.serves(entry) {
            // Without the analysis that built the field, its terms say nothing.
            let Some(builder) = builder(tokenizer, old, entry, others) else { continue };
            analyzers.insert(0, builder.into());
        }
        for segment in old.searchable_segments().map_err(Error::index)? {
            if !agrees(&segment, field, &mut analyzers)? {
                return Err(Error::Invalid(format!(
                    "field `{}` holds terms that its tokenizer does not make of its text, so reindexing \
                     would lose them. If it has filters, give the new tokenizer with those; if its \
                     values were pre-tokenized, index the source documents again",
                    entry.name()
                )));
            }
        }
    }
    Ok(())
}

/// The tokenizer that built a field, without any filters, if it is known.
fn builder(
    new: &LinkyTokenizer,
    index: &Index,
    field: &FieldEntry,
    others: &TokenizerManager,
) -> Option<LinkyTokenizer> {
    let name = indexing(field)?.tokenizer();
    let given = [name, new.name()]
        .into_iter()
        .filter_map(|name| LinkyTokenizer::inside(&others.get(name)?));
    let Some(stamp) = Stamp::of(field) else {
        return given.into_iter().find(|it| it.fingerprint() != new.fingerprint());
    };
    ledger::read(index)?.iter().all(|writer| writer == name).then_some(())?;
    let usual =
        Edition::ALL.into_iter().map(LinkyTokenizer::new).chain([LinkyTokenizer::morphemes()]);
    [new.clone()]
        .into_iter()
        .chain(given)
        .chain(usual)
        .find(|it| it.fingerprint() == stamp.fingerprint)
}

/// Whether each live document has the terms that one of the analysers makes of it.
fn agrees(segment: &Segment, field: Field, analyzers: &mut [TextAnalyzer]) -> Result<bool> {
    let (sums, mut agrees) = (indexed_checksums(segment, field).map_err(Error::index)?, true);
    documents::for_each(segment, |id, document| {
        agrees = agrees
            && analyzers.iter_mut().any(|it| checksum(it, &document, field) == sums[id as usize]);
        Ok(())
    })?;
    Ok(agrees)
}

/// The checksum of the terms that the index has for each document.
fn indexed_checksums(segment: &Segment, field: Field) -> tantivy::Result<Vec<u64>> {
    let index = SegmentReader::open(segment)?.inverted_index(field)?;
    let (mut sums, mut terms) =
        (vec![0; segment.meta().max_doc() as usize], index.terms().stream()?);
    while let Some((term, info)) = terms.next() {
        let (hash, mut postings) =
            (hash(term), index.read_postings_from_terminfo(info, IndexRecordOption::Basic)?);
        while postings.doc() != TERMINATED {
            sums[postings.doc() as usize] ^= hash;
            postings.advance();
        }
    }
    Ok(sums)
}

fn checksum(analyzer: &mut TextAnalyzer, document: &TantivyDocument, field: Field) -> u64 {
    let mut hashes = HashSet::default();
    for text in document.get_all(field).filter_map(|value| value.as_str()) {
        analyzer.token_stream(text).process(&mut |token| {
            hashes.extend((token.text.len() <= MAX_TOKEN_LEN).then(|| hash(token.text.as_bytes())));
        });
    }
    hashes.into_iter().fold(0, |sum, hash| sum ^ hash)
}

fn hash(term: &[u8]) -> u64 {
    FixedState::default().hash_one(term)
}
