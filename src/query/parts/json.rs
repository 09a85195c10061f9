//! The paths of JSON fields. A term there is its path, a zero byte, its type and its value.

use std::collections::BTreeSet;

use tantivy::schema::{Field, FieldType, Schema};
use tantivy::{Searcher, Term};

/// In how many paths of a field a word is looked for that names none.
const MAX_PATHS: usize = 256;
const END_OF_PATH: u8 = 0;
const TEXT: char = 's';

/// The term of a path without a value, if this is a JSON field.
pub fn path_term(schema: &Schema, field: Field, path: &str) -> Option<Term> {
    match schema.get_field_entry(field).field_type() {
        FieldType::JsonObject(options) => {
            Some(Term::from_field_json_path(field, path, options.is_expand_dots_enabled()))
        }
        _ => None,
    }
}

/// Whether any document has a value at the path.
pub fn is_used(searcher: &Searcher, path: &Term) -> bool {
    let start = path.serialized_value_bytes();
    searcher.segment_readers().iter().any(|segment| {
        let first = segment.inverted_index(path.field()).ok().and_then(|index| {
            let mut terms = index.terms().range().ge(start).into_stream().ok()?;
            Some(terms.advance() && terms.key().starts_with(start))
        });
        first == Some(true)
    })
}

/// What the text terms at a path start with.
pub fn text_prefix(path: &[u8]) -> String {
    format!("{}{TEXT}", String::from_utf8_lossy(path))
}

/// The same for each path that the documents have in a field.
pub fn text_prefixes(searcher: &Searcher, field: Field) -> tantivy::Result<Vec<String>> {
    let mut prefixes = BTreeSet::new();
    for segment in searcher.segment_readers() {
        let (index, mut start) = (segment.inverted_index(field)?, Vec::new());
        for _ in 0..MAX_PATHS {
            let mut terms = index.terms().range().ge(&start).into_stream()?;
            let Some((term, _)) = terms.next() else { break };
            let Some(end) = term.iter().position(|&byte| byte == END_OF_PATH) else { break };
            prefixes.insert(text_prefix(&term[..=end]));
            start = [&term[..end], &[END_OF_PATH + 1]].concat();
        }
    }
    Ok(prefixes.into_iter().take(MAX_PATHS).collect())
}
