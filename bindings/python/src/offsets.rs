//! Offsets in bytes as Python counts them, in characters.

use std::ops::Range;

/// A start and an end, in characters.
pub type Span = (usize, usize);

/// A place in a text. Moving it costs the distance, so nearby ranges are cheap in any order.
pub struct Cursor<'a> {
    text: &'a str,
    byte: usize,
    char: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Cursor<'a> {
        Cursor { text, byte: 0, char: 0 }
    }

    pub fn span(&mut self, bytes: Range<usize>) -> Span {
        (self.seek(bytes.start), self.seek(bytes.end))
    }

    fn seek(&mut self, byte: usize) -> usize {
        if byte >= self.byte {
            self.char += self.text[self.byte..byte].chars().count();
        } else {
            self.char -= self.text[byte..self.byte].chars().count();
        }
        self.byte = byte;
        self.char
    }
}

pub fn spans(text: &str, ranges: Vec<Range<usize>>) -> Vec<Span> {
    let mut cursor = Cursor::new(text);
    ranges.into_iter().map(|bytes| cursor.span(bytes)).collect()
}
