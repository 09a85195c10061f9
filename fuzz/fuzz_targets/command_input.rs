//! Any bytes, read as lines and as the queries of `linky search`. UTF-16 with a byte-order mark
//! reads like UTF-8.
#![no_main]

use tantivy_linky::cli::readers::{self, TextReader};

fn read(bytes: &[u8]) -> Option<Vec<String>> {
    TextReader::new(bytes, "input", None).collect::<Result<_, _>>().ok()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    assert!(read(bytes).iter().flatten().all(|line| !line.contains('\n')));
    let text = format!("\u{feff}a{}", tantivy_linky_fuzz::text(bytes));
    let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(read(&utf16).unwrap(), read(text.as_bytes()).unwrap());

    let lines = TextReader::new(text.as_bytes(), "input", None);
    let queries = readers::queries("input".as_ref(), lines).unwrap_or_default();
    assert!(queries.iter().all(|(id, _)| !id.is_empty()));
});
