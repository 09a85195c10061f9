//! Any bytes, read as the documents of `linky index` and as the queries of `linky search`.
#![no_main]

#[allow(dead_code, reason = "only the reader is fuzzed")]
#[path = "../../src/bin/linky/documents.rs"]
mod documents;
#[path = "../../src/bin/linky/queries.rs"]
mod queries;

use tantivy_linky::TextReader;

fn note(_: impl std::fmt::Display) {}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let lines = || TextReader::new(bytes, "input", None);
    for name in ["input", "input.txt", "input.jsonl"] {
        let _ = documents::read(name.as_ref(), lines(), |document| {
            assert!(!document.id.is_empty());
            Ok(())
        });
    }
    let queries = queries::read("input".as_ref(), lines()).unwrap_or_default();
    assert!(queries.iter().all(|(id, _)| !id.is_empty()));
});
