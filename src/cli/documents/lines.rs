//! The lines of a file, with a look at the first few.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::path::Path;

use crate::Result;

const HEAD_LINES: usize = 50;

pub struct Lines<'a> {
    pub name: &'a Path,
    head: VecDeque<Result<String>>,
    rest: Box<dyn Iterator<Item = Result<String>> + 'a>,
}

impl<'a> Lines<'a> {
    pub fn new(name: &'a Path, mut lines: impl Iterator<Item = Result<String>> + 'a) -> Self {
        let (mut head, mut count, mut bytes) = (VecDeque::new(), 0, 0);
        while count < HEAD_LINES && bytes < 1 << 16 {
            let Some(line) = lines.next() else { break };
            let text = line.as_deref().ok().and_then(content);
            (count, bytes) =
                (count + usize::from(text.is_some()), bytes + text.map_or(0, str::len));
            head.push_back(line);
        }
        Lines { name, head, rest: Box::new(lines) }
    }

    /// The first lines that are still to be taken.
    pub fn head(&self) -> impl Iterator<Item = &str> {
        self.head.iter().map_while(|line| line.as_deref().ok())
    }

    /// The first line that is neither blank nor a comment, trimmed.
    pub fn first(&self) -> &str {
        self.head().find_map(content).unwrap_or_default()
    }

    /// Fails if the first lines could not be decoded.
    pub fn check_head(&mut self) -> Result<()> {
        match self.head.back() {
            Some(Err(_)) => self.try_for_each(|line| line.map(drop)),
            _ => Ok(()),
        }
    }

    pub fn into_text(mut self) -> Result<String> {
        let first = self.next().transpose()?.unwrap_or_default();
        self.try_fold(first, |text, line| Ok(text + "\n" + &line?))
    }
}

impl Iterator for Lines<'_> {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Result<String>> {
        self.head.pop_front().or_else(|| self.rest.next())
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

/// The line, trimmed, unless it is blank or a comment.
pub fn content(line: &str) -> Option<&str> {
    let line = line.trim_start_matches('\u{feff}').trim();
    (!line.is_empty() && !line.starts_with('#') && !line.starts_with("//")).then_some(line)
}
