//! The text that a reader of Markdown sees, each piece on the line that it has in the file.

use pulldown_cmark::{Event, Parser, Tag, TagEnd};

use super::dialects::{self, EXTENSIONS};
use super::front_matter::FrontMatter;
use super::html::Writer;
use super::page::Page;

pub fn read(source: &str, is_mdx: bool) -> (Page, FrontMatter) {
    let (matter, body) = FrontMatter::split(source);
    let mut writer = Writer::keeping_lines();
    for (line, value) in matter.searched() {
        writer.write(value, line);
        writer.write(" ", line);
    }
    writer.page.body_start = writer.page.text.len();
    let mut line = source[..source.len() - body.len()].matches('\n').count();
    let (body, mut counted) = (dialects::to_commonmark(body, is_mdx), 0);
    // A block of HTML comes line by line, but a tag or a comment may span lines.
    let mut block: Option<(String, usize)> = None;
    for (event, bytes) in Parser::new_ext(&body, EXTENSIONS).into_offset_iter() {
        let passed = body.get(counted..bytes.start).unwrap_or_default();
        (line, counted) = (line + passed.matches('\n').count(), counted + passed.len());
        match event {
            Event::Html(html) => {
                block.get_or_insert_with(|| (String::new(), line)).0.push_str(&html)
            }
            Event::End(TagEnd::HtmlBlock) => {
                block.take().iter().for_each(|(html, line)| writer.feed(html, *line));
                writer.close_all();
            }
            Event::InlineHtml(html) => writer.feed(&html, line),
            // The file has no line break where it has `&#10;`.
            Event::Text(text) if &*text == "\n" && !body[bytes].contains('\n') => {
                writer.write(" ", line)
            }
            Event::Text(text) | Event::Code(text) => writer.write(&text, line),
            Event::SoftBreak | Event::HardBreak => writer.write(" ", line),
            Event::Start(Tag::Heading { level, .. }) => writer.open(&level.to_string()),
            Event::Start(Tag::CodeBlock(_)) => writer.open("pre"),
            Event::Start(Tag::Item) => writer.open("li"),
            Event::Start(Tag::TableCell) => writer.open("td"),
            // The description of an image is no part of the sentence around it.
            Event::Start(Tag::Image { .. }) => writer.open("rt"),
            Event::End(TagEnd::Image) => writer.end_aside(),
            Event::End(
                TagEnd::Heading(_)
                | TagEnd::Paragraph
                | TagEnd::CodeBlock
                | TagEnd::Item
                | TagEnd::TableCell,
            ) => writer.close_all(),
            _ => {}
        }
    }
    (writer.finish(), matter)
}
