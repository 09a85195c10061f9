//! Files as people save them: from bytes to lines, rows, user words and synonyms.

mod cells;
mod content;
mod dictionary;
mod encoding;
mod header;
mod reader;
mod sudachi;
mod synonyms;
mod word;

pub use content::Content;
pub use dictionary::read_words;
pub use encoding::Encoding;
#[cfg(feature = "files")]
pub use reader::Cut;
pub use reader::TextReader;
pub use synonyms::{Rule, read_rules};
pub use word::{MAX_USER_CHARS, UserWord};
