//! The title and the text of a web page.

use html5gum::{DefaultEmitter, State, Token, Tokenizer};

use super::lines::Lines;
use crate::Encoding;
use crate::formats::TextReader;

/// Elements that start and end a line. Any other may stand inside a word.
const BLOCKS: &str = "address article aside blockquote body br button caption center dd details \
    dialog div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr \
    legend li main menu nav ol option p pre section select summary table td text textarea th tr ul";
/// Elements whose content no reader sees.
const UNSEEN: &str = "script style template noscript noembed noframes iframe title";

fn is_among(names: &str, name: &[u8]) -> bool {
    names.split(' ').any(|it| it.as_bytes() == name)
}

pub fn is_html(lines: &Lines) -> bool {
    let is_prologue = |line: &str| line.starts_with("<?xml") && line.ends_with("?>");
    let mut head = lines.head().map(str::trim).filter(|it| !it.is_empty() && !is_prologue(it));
    let start = head.next().map(|line| format!("{line:.20}").to_ascii_lowercase());
    start.is_some_and(|it| {
        ["<!doctype html", "<html", "<head>", "<body"].iter().any(|tag| it.starts_with(tag))
    })
}

/// The encoding that a page declares, unless its bytes show a better one: pages are often saved
/// again in another, with the old declaration.
pub fn encoding(page: &[u8]) -> Option<Encoding> {
    let head = String::from_utf8_lossy(&page[..page.len().min(4096)]).to_ascii_lowercase();
    let (_, rest) = head.split_once("charset=").or_else(|| head.split_once("encoding="))?;
    let label =
        rest.trim_start_matches(['"', '\'', ' ']).split(['"', '\'', ' ', ';', '>', '/']).next()?;
    let declared: Encoding = label.parse().ok()?;
    let decodes = |encoding| TextReader::new(page, "", encoding).all(|line| line.is_ok());
    let is_better = if declared.is_detected() { decodes(None) } else { !decodes(Some(declared)) };
    (!is_better).then_some(declared)
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Ruby {
    #[default]
    Base,
    Reading,
    Bracket,
}

#[derive(Default)]
struct Page {
    title: Option<String>,
    text: String,
    /// Readings and descriptions of images, which would break the sentence that they stand in.
    asides: String,
    /// The unseen elements that are open.
    unseen: Vec<Vec<u8>>,
    ruby: Ruby,
    is_preformatted: bool,
    in_picture: bool,
    /// The white space since the last character: `\n` if it had a line break.
    space: Option<char>,
}

pub fn read(html: &str) -> (Option<String>, String) {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let (mut tokens, mut page) = (Tokenizer::new_with_emitter(html, emitter), Page::default());
    while let Some(Ok(token)) = tokens.next() {
        match token {
            Token::StartTag(tag) => {
                page.open(&tag.name);
                if let Some(alt) =
                    tag.attributes.get(&b"alt"[..]).filter(|_| page.unseen.is_empty())
                {
                    page.asides.extend([&*String::from_utf8_lossy(alt), "\n"]);
                }
                // XHTML's <script/>.
                if tag.self_closing {
                    tokens.set_state(State::Data);
                    page.close(&tag.name);
                }
            }
            Token::EndTag(tag) => page.close(&tag.name),
            Token::String(text) => page.write(&String::from_utf8_lossy(&text)),
            _ => {}
        }
    }
    let lines = page.text.lines().chain(page.asides.lines()).map(str::trim_end);
    let title = page.title.map(|title| Vec::from_iter(title.split_ascii_whitespace()).join(" "));
    (
        title.filter(|it| !it.is_empty()),
        Vec::from_iter(lines.filter(|it| !it.is_empty())).join("\n"),
    )
}

impl Page {
    fn open(&mut self, name: &[u8]) {
        match name {
            b"rt" | b"rtc" => self.ruby = Ruby::Reading,
            b"rp" => self.ruby = Ruby::Bracket,
            b"rb" => self.ruby = Ruby::Base,
            b"svg" => self.in_picture = true,
            _ if is_among(UNSEEN, name) => self.unseen.push(name.to_owned()),
            _ => self.end_line_at(name),
        }
        self.is_preformatted |= name == b"pre";
    }

    fn close(&mut self, name: &[u8]) {
        match name {
            b"rt" | b"rtc" | b"rp" => self.ruby = Ruby::Base,
            b"ruby" => {
                self.ruby = Ruby::Base;
                self.asides.push('\n');
            }
            b"svg" => self.in_picture = false,
            _ if self.unseen.last().is_some_and(|last| last == name) => _ = self.unseen.pop(),
            _ => self.end_line_at(name),
        }
        self.is_preformatted &= name != b"pre";
    }

    fn end_line_at(&mut self, name: &[u8]) {
        if is_among(BLOCKS, name) && self.unseen.is_empty() {
            self.text.push('\n');
            self.ruby = Ruby::Base;
        }
    }

    fn write(&mut self, text: &str) {
        match (self.unseen.last().map(Vec::as_slice), self.ruby) {
            (Some(b"title"), _) if !self.in_picture => {
                self.title.get_or_insert_default().push_str(text)
            }
            (Some(_), _) | (_, Ruby::Bracket) => {}
            (_, Ruby::Reading) => self.asides.push_str(text.trim()),
            _ if self.is_preformatted => self.text.push_str(text),
            _ => text.chars().for_each(|c| self.push(c)),
        }
    }

    /// White space shrinks to one space, and a line break inside Japanese text to nothing.
    fn push(&mut self, c: char) {
        if c.is_ascii_whitespace() {
            self.space = Some(if c == '\n' || self.space == Some('\n') { '\n' } else { ' ' });
            return;
        }
        let is_wide = |c: char| c >= '\u{3000}';
        match (self.space.take(), self.text.chars().next_back()) {
            (None, _) | (_, None | Some('\n')) => {}
            (Some('\n'), Some(last)) if is_wide(last) && is_wide(c) => {}
            _ => self.text.push(' '),
        }
        self.text.push(c);
    }
}
