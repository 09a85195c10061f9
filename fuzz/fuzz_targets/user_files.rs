//! Any file, read as a user dictionary, as synonyms, as settings and as a learned table.
#![no_main]

use tantivy_linky::{LinkyTokenizer, Settings};
use tantivy_linky_fuzz::{check_tokens, text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (file, text) = (tempfile::NamedTempFile::new().unwrap(), text(bytes));
    std::fs::write(&file, &text).unwrap();
    if let Ok(mut tokenizer) = LinkyTokenizer::builder().user_dictionary(file.path()).build() {
        check_tokens(&mut tokenizer, &text);
    }
    let _ = LinkyTokenizer::builder().synonym_file(file.path()).build();
    // Not built, as that would open whatever files the input names.
    let _ = Settings::load(file.path(), None);
    std::fs::write(&file, bytes).unwrap();
    if let Ok(mut tokenizer) = LinkyTokenizer::builder().linky_strings(file.path()).build() {
        check_tokens(&mut tokenizer, &text);
    }
});
