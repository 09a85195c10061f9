//! The line of a file on which a hit lies.

use std::path::Path;

use super::origin::Stored;
use super::read::Format;
use crate::{Hit, Snippet};

impl Hit {
    /// The line of its file, counted from 1, that has the first match in one of its
    /// [snippets](Self::snippet). `None` unless it was read from text or Markdown.
    pub fn line(&self, snippet: &Snippet) -> Option<usize> {
        let byte = snippet.range_byte.start + snippet.highlights.first()?.start;
        let of_section = Stored::parse(self.origin.as_deref()).and_then(|it| it.lines_before());
        let lines_before = of_section.or(self.is_whole_text().then_some(0))?;
        Some(lines_before + 1 + self.text.get(..byte)?.matches('\n').count())
    }

    /// Whether it is a whole file, line for line.
    fn is_whole_text(&self) -> bool {
        let (id, source) = (Path::new(&self.id), self.source.as_deref().map(Path::new));
        match Format::of(id) {
            _ if source.is_some_and(|source| source.file_name() != id.file_name()) => false,
            Some(format) => matches!(format, Format::Text | Format::Markdown | Format::Mdx),
            None => source.is_some(),
        }
    }
}
