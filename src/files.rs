//! Text files as people save them. Every reader in the crate gets its lines from here.

mod cells;
mod encoding;
mod reader;

pub(crate) use cells::{Row, read_rows, unescape};
pub use encoding::Encoding;
pub use reader::TextReader;

/// White space, or a mark that editors leave unseen: a byte-order mark or a zero-width space.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

fn trim(text: &str) -> &str {
    text.trim_matches(is_blank)
}
