//! The encoding of a web page.

use encoding_rs::{UTF_8, WINDOWS_1252, X_USER_DEFINED};
use html5gum::{DefaultEmitter, Token, Tokenizer};

use crate::Encoding;
use crate::formats::TextReader;

/// The standard looks 1,024 bytes ahead, but a browser also obeys a later `<meta>`.
const SEARCHED_BYTES: usize = 1 << 18;

/// The encoding that a page declares, unless its bytes show a better one: pages are often saved
/// again in another, with the old declaration.
pub fn of(page: &[u8]) -> Option<Encoding> {
    let start = &page[..page.len().min(SEARCHED_BYTES)];
    let declared = of_meta(start).or_else(|| of_xml_declaration(start))?;
    let decodes = |encoding| TextReader::new(page, "", encoding).all(|line| line.is_ok());
    let is_better = if declared.is_detected() { decodes(None) } else { !decodes(Some(declared)) };
    (!is_better).then_some(declared)
}

/// Only a real `<meta>` counts, and not one in a script or a comment.
fn of_meta(start: &[u8]) -> Option<Encoding> {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    Tokenizer::new_with_emitter(start, emitter).find_map(|token| {
        let Ok(Token::StartTag(tag)) = token else { return None };
        let value = |name: &str| {
            Some(String::from_utf8_lossy(tag.attributes.get(name.as_bytes())?).to_ascii_lowercase())
        };
        (&**tag.name == b"meta").then_some(())?;
        match value("charset") {
            Some(label) => named(&label),
            None if value("http-equiv")? == "content-type" => {
                value_of("charset", &value("content")?)
            }
            None => None,
        }
    })
}

fn of_xml_declaration(start: &[u8]) -> Option<Encoding> {
    let declaration = start.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    value_of("encoding", &String::from_utf8_lossy(declaration))
}

/// The encoding after `key=`, which may be in quotes.
fn value_of(key: &str, text: &str) -> Option<Encoding> {
    let value = text.split(key).skip(1).find_map(|rest| rest.trim_start().strip_prefix('='))?;
    named(value.trim_start().trim_start_matches(['"', '\'']).split(['"', '\'', ' ', ';']).next()?)
}

fn named(label: &str) -> Option<Encoding> {
    Some(match label.trim().parse::<Encoding>().ok()? {
        // A page whose declaration can be read as ASCII is not in UTF-16.
        encoding if !encoding.keeps_ascii() => Encoding(UTF_8),
        Encoding(encoding) if encoding == X_USER_DEFINED => Encoding(WINDOWS_1252),
        encoding => encoding,
    })
}
