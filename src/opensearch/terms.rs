//! Tokens as the text of a field: a space between positions, and `|` between the terms of one.

use std::borrow::Cow;
use std::fmt::Write;

use tantivy_tokenizer_api::{TokenStream, Tokenizer};

use crate::LinkyTokenizer;

/// Stands at a position that has no term. No escaped term looks like it.
pub const GAP: &str = "%";
/// Lucene refuses a document with a term of over 32,766 bytes, and escapes may triple a length.
const MAX_TERM_BYTES: usize = 8192;

fn is_reserved(c: char) -> bool {
    matches!(c, '|' | '%') || c.is_whitespace() || c.is_control()
}

/// A term as the cluster has it: separators are percent-encoded, and a checksum ends a huge one.
pub fn escape(term: &str) -> Cow<'_, str> {
    if term.len() <= MAX_TERM_BYTES && !term.contains(is_reserved) {
        return term.into();
    }
    let mut escaped = String::new();
    for (at, c) in term.char_indices() {
        if at >= MAX_TERM_BYTES {
            _ = write!(escaped, "%%{:08x}", crc32fast::hash(term.as_bytes()));
            break;
        } else if is_reserved(c) {
            c.to_string().bytes().for_each(|byte| _ = write!(escaped, "%{byte:02X}"));
        } else {
            escaped.push(c);
        }
    }
    escaped.into()
}

/// `None` for a term that was cut short.
pub fn unescape(term: &str) -> Option<String> {
    let mut pieces = term.split('%');
    let mut bytes = Vec::from(pieces.next()?);
    for piece in pieces {
        let (code, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(code, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}

/// Writes terms whose positions never decrease.
#[derive(Default)]
pub struct Writer {
    pub text: String,
    positions: usize,
}

impl Writer {
    pub fn push(&mut self, position: usize, term: &str) {
        if position < self.positions {
            self.text.push('|');
        }
        while self.positions <= position {
            self.text.extend((self.positions > 0).then_some(' '));
            self.text.extend((self.positions < position).then_some(GAP));
            self.positions += 1;
        }
        self.text += &escape(term);
    }
}

pub fn analyse(tokenizer: &mut LinkyTokenizer, text: &str) -> String {
    let mut writer = Writer::default();
    tokenizer.token_stream(text).process(&mut |token| writer.push(token.position, &token.text));
    writer.text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_term_keeps_its_position_and_its_text() {
        const CHARS: [char; 9] = ['|', '%', ' ', '\u{3000}', '\u{1c}', '\n', '7', 'C', '猫'];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (mut written, mut writer, mut position) = (Vec::new(), Writer::default(), 0);
            for _ in 0..rng.usize(1..6) {
                let term = String::from_iter((0..rng.usize(1..5)).map(|_| CHARS[rng.usize(..9)]));
                position += rng.usize(..3);
                writer.push(position, &term);
                written.push((position, term));
            }
            let stacks = writer.text.split(char::is_whitespace).enumerate();
            let read = stacks.filter(|(_, stack)| *stack != GAP).flat_map(|(at, stack)| {
                stack.split('|').map(move |term| (at, unescape(term).unwrap()))
            });
            assert_eq!(Vec::from_iter(read), written);
        }
    }

    #[test]
    fn huge_terms_fit_lucene_and_stay_apart() {
        let [a, b] = ["a", "b"].map(|last| escape(&("|".repeat(50_000) + last)).into_owned());
        assert!(a != b && a.len() < 32_766 && unescape(&a).is_none());
    }
}
