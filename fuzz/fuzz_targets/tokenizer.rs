//! Any text, under the default settings and under settings cut from that text.
#![no_main]

use tantivy_linky::{LinkyTokenizer, TermForm, UserWord};
use tantivy_linky_fuzz::{check_tokens, text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = text(bytes);
    check_tokens(&mut LinkyTokenizer::default(), &text);
    if let [a, b, c, ..] = Vec::from_iter(text.split('|'))[..] {
        let forms =
            [TermForm::Normalized, TermForm::Dictionary, TermForm::Surface, TermForm::Reading];
        let builder = LinkyTokenizer::builder()
            .user_word(UserWord::new(format!("{a}{b}")).parts([a, b]).reading(c))
            .user_word(b)
            .stop_words([c])
            .term_form(forms[bytes.len() % forms.len()]);
        if let Ok(mut tokenizer) = builder.build() {
            check_tokens(&mut tokenizer, &text.replace('|', ""));
        }
    }
});
