//! Any text, in either edition, under the default settings and under settings cut from that text.
#![no_main]

use tantivy_linky::{LinkyTokenizer, TermForm, UserWord};
use tantivy_linky_fuzz::{EDITIONS, check_tokens, text};

const FORMS: [TermForm; 4] =
    [TermForm::Normalized, TermForm::Dictionary, TermForm::Surface, TermForm::Reading];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&options, bytes)) = bytes.split_first() else { return };
    let (options, text) = (usize::from(options), text(bytes));
    let builder = LinkyTokenizer::builder().edition(EDITIONS[options % EDITIONS.len()]);
    // Repeating it reaches the limit of a sentence's length. That is slow, so few inputs may.
    let text = if options >> 3 == 0 && bytes.len() <= 4 {
        text.repeat(1 + 3200 / (1 + text.len()))
    } else {
        text
    };
    check_tokens(&mut builder.clone().build().unwrap(), &text);
    if let [a, b, c, ..] = Vec::from_iter(text.split('|'))[..] {
        let builder = builder
            .user_word(UserWord::new(format!("{a}{b}")).parts([a, b]).reading(c))
            .user_word(b)
            .stop_words([c])
            .term_form(FORMS[options >> 1 & 3]);
        if let Ok(mut tokenizer) = builder.build() {
            check_tokens(&mut tokenizer, &text.replace('|', ""));
        }
    }
});
