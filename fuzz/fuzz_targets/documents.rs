//! Any bytes, read as a file of documents. The first byte chooses the file's name and the options.
#![no_main]

use tantivy_linky::Document;
use tantivy_linky::files::Files;
use tantivy_linky_fuzz::text;

const NAMES: [&str; 8] = ["a", "a.txt", "a.md", "a.mdx", "a.xhtml", "a.json", "a.csv", "a.md"];

fn read(files: &Files, name: &str, bytes: &[u8]) -> Vec<Document> {
    let mut documents = Vec::new();
    let _ = files.read_from(name, bytes, |document| {
        documents.push(document);
        Ok(())
    });
    documents
}

fn letters(documents: &[Document]) -> String {
    documents.iter().flat_map(|it| it.text.split_whitespace()).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&options, bytes)) = bytes.split_first() else { return };
    let (name, files) = (NAMES[usize::from(options & 7)], Files::default().keep_going(true));
    let files = match options >> 3 & 3 {
        0 => files.text("2").field("1:number"),
        1 => files.field("a").field("b.c:date").row_ids(true),
        _ => files,
    };
    let text = text(bytes);
    let bytes = if options & 32 == 0 { text.as_bytes() } else { bytes };
    let documents = read(&files, name, bytes);
    assert!(documents.iter().all(|it| !it.id.is_empty()));

    let is_page = documents.len() == 1 && documents[0].id == name;
    if is_page {
        // Sections lose no text, and no two have one id.
        let mut sections = read(&files.sections(true), name, bytes);
        assert_eq!(letters(&sections), letters(&documents));
        sections.sort_by(|a, b| a.id.cmp(&b.id));
        assert!(sections.windows(2).all(|it| it[0].id != it[1].id));
    }
});
