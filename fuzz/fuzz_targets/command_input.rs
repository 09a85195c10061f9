//! Any bytes, read as the documents of `linky index` and as the queries of `linky search`.
#![no_main]

use tantivy_linky::cli::readers::{self, TextReader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let lines = || TextReader::new(bytes, "input", None);
    for name in ["input", "input.txt", "input.jsonl"] {
        let _ = readers::documents(name.as_ref(), lines(), |document| {
            assert!(!document.id.is_empty());
            Ok(())
        });
    }
    let queries = readers::queries("input".as_ref(), lines()).unwrap_or_default();
    assert!(queries.iter().all(|(id, _)| !id.is_empty()));
});
