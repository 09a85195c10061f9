//! Any bytes, read as the documents of `linky index` and as the queries of `linky search`.
#![no_main]

use tantivy_linky::cli::readers::{self, Item, Reading, TextReader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let lines = || TextReader::new(bytes, "input", None);
    let reading = Reading::default();
    for name in ["input", "input.txt", "input.md", "input.html", "input.json", "input.csv"] {
        let Ok(opened) = reading.open(name.as_ref(), Box::new(bytes), None) else { continue };
        let _ = opened.read(|item| {
            assert!(!matches!(item, Item::Record(Ok(document)) if document.id.is_empty()));
            Ok(())
        });
    }
    let queries = readers::queries("input".as_ref(), lines()).unwrap_or_default();
    assert!(queries.iter().all(|(id, _)| !id.is_empty()));
});
