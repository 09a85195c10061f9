//! The text of a page with its headings, and the sections that those make.

use std::ops::Range;

use foldhash::HashMap;
use unicode_normalization::char::is_combining_mark;

use super::item::{Entry, Naming};
use crate::{Document, Result};

/// A cluster's ids have at most 512 bytes, with the path.
const MAX_ANCHOR_BYTES: usize = 300;
/// Each section repeats this much of its page's title, at most.
const MAX_TITLE_CHARS: usize = 200;

#[derive(Default)]
pub struct Page {
    pub title: Option<String>,
    pub text: String,
    /// The byte of the text at which the values of the front matter end.
    pub body_start: usize,
    pub headings: Vec<Heading>,
}

pub struct Heading {
    /// In the page's text.
    pub bytes: Range<usize>,
    pub level: u8,
    /// The anchor that its author has given it.
    pub id: Option<String>,
}

impl Page {
    /// Its title, or else its first heading of the top level.
    pub fn own_title(&self) -> Option<String> {
        let heading =
            self.headings.iter().find(|it| it.level == 1).map(|it| &self.text[it.bytes.clone()]);
        self.title.as_deref().into_iter().chain(heading).map(one_line).find(|it| !it.is_empty())
    }

    pub fn whole(self) -> Entry {
        Entry::new(Naming::File, Document { title: self.title, ..Document::new("", self.text) })
    }

    /// The text before the first heading, if there is any, and then each heading with the text up
    /// to the next. `has_lines` says that the text has the lines of the file.
    pub fn sections(
        self,
        has_lines: bool,
        take: &mut dyn FnMut(Entry) -> Result<()>,
    ) -> Result<()> {
        let Some(first) = self.headings.first() else { return take(self.whole()) };
        let has_lead = !self.text[self.body_start..first.bytes.start].trim().is_empty();
        let headings = has_lead.then_some(None).into_iter().chain(self.headings.iter().map(Some));
        let ends = self.headings.iter().skip(usize::from(!has_lead)).map(|it| it.bytes.start);
        let (mut anchors, mut start, mut lines_before) = (Anchors::default(), 0, 0);
        for (heading, end) in headings.zip(ends.chain([self.text.len()])) {
            let text = &self.text[std::mem::replace(&mut start, end)..end];
            let (naming, title) = match heading {
                None => (Naming::File, self.title.clone()),
                Some(Heading { bytes, id, .. }) => {
                    let name = &self.text[bytes.clone()];
                    let anchor = anchors.unique(id.clone().unwrap_or_else(|| slug(name)));
                    (Naming::Part(anchor), Some(self.title_over(one_line(name))))
                }
            };
            let kept = text.trim_start_matches('\n');
            let mut entry =
                Entry::new(naming, Document { title, ..Document::new("", kept.trim_end()) });
            entry.lines_before = has_lines.then_some(lines_before + text.len() - kept.len());
            lines_before += text.matches('\n').count();
            take(entry)?;
        }
        Ok(())
    }

    fn title_over(&self, heading: String) -> String {
        match &self.title {
            Some(title) if *title != heading => format!("{title:.MAX_TITLE_CHARS$} > {heading}"),
            _ => heading,
        }
    }
}

pub fn one_line(text: &str) -> String {
    Vec::from_iter(text.split_ascii_whitespace()).join(" ")
}

/// A heading's anchor as GitHub makes it, and with it Docusaurus, Astro and Hugo.
fn slug(heading: &str) -> String {
    let is_digit = |c: char| matches!(c, '0'..='9' | '０'..='９');
    let is_kept =
        |&c: &char| c.is_alphabetic() || is_digit(c) || is_combining_mark(c) || " -_＿".contains(c);
    String::from_iter(heading.trim().to_lowercase().chars().filter(is_kept)).replace(' ', "-")
}

/// The anchors of a page, each with how often it has been wanted again.
#[derive(Default)]
struct Anchors(HashMap<String, usize>);

impl Anchors {
    /// The second `a` is `a-1`.
    fn unique(&mut self, mut wanted: String) -> String {
        while wanted.len() > MAX_ANCHOR_BYTES {
            wanted.pop();
        }
        let mut anchor = wanted.clone();
        while self.0.contains_key(&anchor) {
            let repeats = self.0.entry(wanted.clone()).or_default();
            *repeats += 1;
            anchor = format!("{wanted}-{repeats}");
        }
        self.0.insert(anchor.clone(), 0);
        anchor
    }
}
