//! Takes out of Markdown what site generators add to it, and keeps its lines.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser, Tag};

use super::jsx::Scanner;

pub const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_GFM);

pub fn to_commonmark(source: &str, is_mdx: bool) -> String {
    without_inline_syntax(&without_containers(source, is_mdx), is_mdx)
}

/// Leaves the title of an admonition or a tab, and takes away the indent that would make code of
/// its content. In MDX no indent makes code.
fn without_containers(source: &str, is_mdx: bool) -> String {
    let (mut kept, mut is_inside) = (String::with_capacity(source.len()), false);
    // The marks that opened a block of code, and how much of their indent was taken away.
    let mut fence: Option<(&str, usize)> = None;
    for line in source.split_inclusive('\n') {
        let content = line.trim_start_matches([' ', '\t']);
        let indent = line.len() - content.len();
        if let Some((marks, taken)) = fence {
            kept += &line[indent.min(taken)..];
            if content.starts_with(marks)
                && content.trim_end().bytes().all(|it| it == marks.as_bytes()[0])
            {
                fence = None;
            }
            continue;
        }
        is_inside &= indent > 0 || content.trim().is_empty();
        let is_flat = is_mdx || is_inside;
        // In a list the parser needs the indent to see where the code ends.
        let item = content.trim_start_matches(|c: char| c.is_ascii_digit() || "-*+. ".contains(c));
        if let Some(marks) = opening_fence(item) {
            let taken = if is_flat { line.len() - item.len() } else { 0 };
            fence = Some((marks, taken));
            kept += &line[taken..];
        } else if let Some((title, is_indented)) =
            container(content).filter(|_| is_flat || indent < 4)
        {
            is_inside |= is_indented;
            kept.extend([title, "\n"]);
        } else {
            kept += if is_flat { content } else { line };
        }
    }
    kept
}

fn opening_fence(line: &str) -> Option<&str> {
    let mark = line.chars().next().filter(|c| matches!(c, '`' | '~'))?;
    let (marks, info) = line.split_at(line.len() - line.trim_start_matches(mark).len());
    (marks.len() >= 3 && !info.contains('`')).then_some(marks)
}

/// The title on a line such as `:::tip[Title]` or `!!! note "Title"`, and whether the content is indented.
fn container(line: &str) -> Option<(&str, bool)> {
    let is_name = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_');
    if line.starts_with(":::") {
        let rest = line.trim_start_matches(':').trim_start().trim_start_matches(is_name).trim();
        let bracketed = rest.strip_prefix('[').and_then(|it| Some(it.rsplit_once(']')?.0));
        return Some((bracketed.unwrap_or(if rest.starts_with('{') { "" } else { rest }), false));
    }
    let rest = ["!!! ", "??? ", "???+ ", "=== "].iter().find_map(|it| line.strip_prefix(it))?;
    let title = rest.trim_start_matches(|c| is_name(c) || c == ' ').trim_end();
    let quoted = title.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    Some((quoted.or((title.is_empty() && !rest.trim().is_empty()).then_some(""))?, true))
}

/// The code blocks and code spans, in which nothing is syntax.
fn code(source: &str) -> Vec<Range<usize>> {
    // A tag would start a block of HTML, which hides the code in it.
    let tagless = source.replace('<', "x");
    let events = Parser::new_ext(&tagless, EXTENSIONS).into_offset_iter();
    events
        .filter(|it| matches!(it.0, Event::Code(_) | Event::Start(Tag::CodeBlock(_))))
        .map(|it| it.1)
        .collect()
}

fn without_inline_syntax(source: &str, is_mdx: bool) -> String {
    let (mut kept, mut at) = (String::with_capacity(source.len()), 0);
    let (mut code, mut scanner) =
        (code(source).into_iter().peekable(), Scanner::new(source, is_mdx));
    // The `**` that is open on this line, in `kept`, and whether it touches Japanese.
    let mut strong: Option<(Range<usize>, bool)> = None;
    while let Some(c) = source[at..].chars().next() {
        while code.next_if(|it| it.start < at).is_some() {}
        let rest = &source[at..];
        let length = if let Some(code) = code.next_if(|it| it.start == at) {
            code.len()
        } else if let Some(length) = scanner.replace(at, &mut kept) {
            at += length;
            continue;
        } else if rest.starts_with("**") {
            // CommonMark leaves the stars of **「猫」**が, where the writer meant bold.
            let length = rest.len() - rest.trim_start_matches('*').len();
            let [before, after] = [source[..at].chars().next_back(), rest[length..].chars().next()];
            let is_wide = [before, after].iter().flatten().any(|c| !c.is_ascii());
            let is_filled = |side: Option<char>| side.is_some_and(|c| !c.is_whitespace());
            match strong.take().filter(|_| is_filled(before)) {
                Some((opening, was_wide)) if was_wide || is_wide => {
                    kept.replace_range(opening, "<b>");
                    (at, kept) = (at + length, kept + "</b>");
                    continue;
                }
                Some(_) => {}
                None => {
                    strong = is_filled(after).then_some((kept.len()..kept.len() + length, is_wide))
                }
            }
            length
        } else if c == '\\' && rest[1..].starts_with(|c: char| c.is_ascii_punctuation()) {
            2
        } else {
            strong.take_if(|_| c == '\n');
            c.len_utf8()
        };
        kept += &rest[..length];
        at += length;
    }
    kept
}
