//! Any file, read as a user dictionary, as synonyms, as settings and as a learned table.
#![no_main]

use tantivy_linky::{LinkyTokenizer, Settings};
use tantivy_linky_fuzz::{EDITIONS, check_tokens, text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = text(bytes);
    let builder = || LinkyTokenizer::builder().edition(EDITIONS[bytes.len() % EDITIONS.len()]);
    for builder in [
        builder().user_dictionary_bytes(text.as_bytes()),
        builder().synonym_bytes(text.as_bytes()),
        builder().linky_strings_bytes(bytes),
    ] {
        if let Ok(mut tokenizer) = builder.build() {
            check_tokens(&mut tokenizer, &text);
        }
    }
    // Not built, as that would open whatever files the input names.
    let _ = Settings::from_bytes(&text, None);
});
