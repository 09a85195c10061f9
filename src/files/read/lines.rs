//! The lines of a file, with a look at the first few.

use std::io::{self, Read};
use std::path::Path;

use crate::{Error, Result};

const HEAD_LINES: usize = 50;

pub struct Lines<'a> {
    pub name: &'a Path,
    /// The first lines, each with its end. Blank ones do not count, so there may be millions.
    head: String,
    /// How many bytes of that have been taken.
    taken: usize,
    /// Why the head ends early.
    fault: Option<Error>,
    rest: Box<dyn Iterator<Item = Result<String>> + 'a>,
}

impl<'a> Lines<'a> {
    pub fn new(name: &'a Path, mut lines: impl Iterator<Item = Result<String>> + 'a) -> Self {
        let (mut head, mut count, mut bytes, mut fault) = (String::new(), 0, 0, None);
        while count < HEAD_LINES && bytes < 1 << 16 && fault.is_none() {
            match lines.next() {
                None => break,
                Some(Err(error)) => fault = Some(error),
                Some(Ok(line)) => {
                    let length = content(&line).map_or(0, str::len);
                    (count, bytes) = (count + usize::from(length > 0), bytes + length);
                    head = if head.is_empty() { line } else { head + &line } + "\n";
                }
            }
        }
        Lines { name, head, taken: 0, fault, rest: Box::new(lines) }
    }

    /// The same lines, but the first `count` are empty.
    pub fn blanking(self, count: usize) -> Self {
        let (name, blank) = (self.name, move |(i, line): (usize, Result<String>)| {
            line.map(|line| if i < count { String::new() } else { line })
        });
        if count == 0 { self } else { Lines::new(name, self.enumerate().map(blank)) }
    }

    /// The first lines that are still to be taken.
    pub fn head(&self) -> impl Iterator<Item = &str> {
        self.head_text().split_terminator('\n')
    }

    pub fn head_text(&self) -> &str {
        &self.head[self.taken..]
    }

    /// The first line that is neither blank nor a comment, trimmed.
    pub fn first(&self) -> &str {
        self.head().find_map(content).unwrap_or_default()
    }

    /// Fails if the first lines could not be read.
    pub fn check_head(&mut self) -> Result<()> {
        self.fault.take().map_or(Ok(()), Err)
    }

    pub fn into_text(mut self) -> Result<String> {
        self.check_head()?;
        self.head.drain(..self.taken);
        let mut text =
            self.rest.try_fold(self.head, |text, line| Ok::<_, Error>(text + &line? + "\n"))?;
        text.pop();
        Ok(text)
    }
}

impl Iterator for Lines<'_> {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Result<String>> {
        let Some(line) = self.head().next().map(str::to_owned) else {
            (self.head, self.taken) = Default::default();
            return self.fault.take().map(Err).or_else(|| self.rest.next());
        };
        self.taken += line.len() + 1;
        Some(Ok(line))
    }
}

/// Refuses the lines that show UTF-16 and another encoding in one file, as `>>` in PowerShell
/// leaves them. Such bytes are often valid in either.
pub fn of_one_encoding<'a>(
    name: &'a Path,
    lines: impl Iterator<Item = Result<String>> + 'a,
) -> impl Iterator<Item = Result<String>> + 'a {
    const CAUSE: &str = "the file changes between UTF-16 and another encoding by this line, as when \
        one is appended to the other; save all of it as UTF-8";
    (1..).zip(lines).map(move |(number, line)| match line {
        Ok(line) if is_utf16_as_bytes(&line) || is_utf8_as_utf16(&line) => {
            Err(Error::bad_row(name, number, CAUSE))
        }
        line => line,
    })
}

/// In UTF-16 a line end has one zero byte beside it, and so has each letter.
fn is_utf16_as_bytes(line: &str) -> bool {
    let bytes = line.as_bytes();
    bytes.contains(&0)
        && (line.is_ascii() && matches!(bytes, [0] | [0, 1..=255, ..] | [.., 1..=255, 0])
            || bytes.windows(8).any(|it| it.chunks(2).all(|pair| matches!(pair, [b' '..=b'~', 0]))))
}

/// The line end of UTF-8 is then the high byte of the last character.
fn is_utf8_as_utf16(line: &str) -> bool {
    let is_odd = |c: char| u32::from(c) >> 8 == u32::from(b'\n');
    let mut last = line.chars().rev();
    last.next().is_some_and(is_odd) && last.next().is_some_and(|c| !c.is_ascii() && !is_odd(c)) && {
        let bytes = Vec::from_iter(line.encode_utf16().flat_map(u16::to_le_bytes));
        std::str::from_utf8(&bytes).is_ok()
    }
}

/// Lines as UTF-8 again, one at a time, for a parser that wants to read bytes.
pub struct LineBytes<I> {
    lines: I,
    line: io::Cursor<String>,
}

impl<I> LineBytes<I> {
    pub fn new(lines: I) -> Self {
        LineBytes { lines, line: io::Cursor::default() }
    }
}

impl<I: Iterator<Item = Result<String>>> Read for LineBytes<I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.position() == self.line.get_ref().len() as u64
            && let Some(line) = self.lines.next()
        {
            self.line = io::Cursor::new(line.map_err(io::Error::other)? + "\n");
        }
        self.line.read(buffer)
    }
}

/// The error that such a parser has met in reading.
pub fn reading_error(name: &Path, error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::io(name))
}

/// The line, trimmed, unless it is blank or a comment.
pub fn content(line: &str) -> Option<&str> {
    let line = line.trim_start_matches('\u{feff}').trim();
    (!line.is_empty() && !line.starts_with('#') && !line.starts_with("//")).then_some(line)
}
