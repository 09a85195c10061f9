//! The title and the text of a web page.

mod element;
mod writer;

use std::borrow::Cow;
use std::path::Path;

pub use element::Scope;
pub use writer::Writer;

use super::page::Page;

/// Whether a text starts as a page does, after any XML declaration and comments.
pub fn is_html(text: &str) -> bool {
    let mut start = text.trim_start_matches('\u{feff}').trim_start();
    while let Some((_, rest)) = [("<?", "?>"), ("<!--", "-->")]
        .into_iter()
        .find_map(|(opening, closing)| start.strip_prefix(opening)?.split_once(closing))
    {
        start = rest.trim_start();
    }
    let start = format!("{start:.20}").to_ascii_lowercase();
    ["<!doctype html", "<html", "<head>", "<body"].iter().any(|tag| start.starts_with(tag))
}

/// Reads the narrowest part of a page that has any text.
pub fn read(html: &str, name: &Path) -> Page {
    let is_xml = name.extension().is_some_and(|it| it.eq_ignore_ascii_case("xhtml"))
        || html.trim_start().starts_with("<?xml")
        || format!("{html:.1024}").contains("http://www.w3.org/1999/xhtml");
    let html = if is_xml { with_cdata_as_text(html) } else { html.into() };
    let read = |scope| {
        let mut writer = Writer::flowing(scope);
        writer.feed(&html, 0);
        writer.finish()
    };
    let narrower =
        [Scope::Main, Scope::Content].into_iter().map(read).find(|it| !it.text.is_empty());
    narrower.unwrap_or_else(|| read(Scope::All))
}

/// HTML takes a CDATA section for a comment, and XML for text.
fn with_cdata_as_text(mut xml: &str) -> Cow<'_, str> {
    let mut html = String::new();
    while let Some((before, rest)) = xml.split_once("<![CDATA[")
        && let Some((text, after)) = rest.split_once("]]>")
    {
        html.extend([before, &text.replace('&', "&amp;").replace('<', "&lt;")]);
        xml = after;
    }
    if html.is_empty() { xml.into() } else { (html + xml).into() }
}
