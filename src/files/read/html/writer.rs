//! Makes a page's text of tags and of the text between them, for HTML and for Markdown.

use html5gum::{DefaultEmitter, State, Token, Tokenizer};

use super::super::page::{Heading, Page};
use super::element::{Context, Role, Scope, Tag, heading_level, is_block, is_ended_by, is_void};

/// As in browsers, deeper elements are not nested.
const MAX_DEPTH: usize = 512;

pub struct Writer {
    pub page: Page,
    scope: Scope,
    /// How many line breaks the text has, if it keeps the lines of its file.
    line: Option<usize>,
    open: Vec<Element>,
    /// Readings and descriptions of images, which would break the sentence that they stand in.
    asides: String,
    /// The white space since the last character: `\n` if it had a line break.
    space: Option<char>,
    /// What goes before the next text, where lines are kept. It stops the tokenizer from joining
    /// an item or a cell to the line above.
    mark: &'static str,
    /// The heading that is open: where its text starts once it has any, and its id.
    heading: Option<(Option<usize>, Option<String>)>,
    /// An id that would lead to the next text, and whether it is a section's.
    anchor: Option<(String, bool)>,
}

struct Element {
    name: String,
    context: Context,
    /// Where its text starts, if it is a link within the page.
    link_start: Option<usize>,
}

impl Writer {
    /// It gives each block a line.
    pub fn flowing(scope: Scope) -> Writer {
        let (page, line, open, asides, space, mark, heading, anchor) = Default::default();
        Writer { page, scope, line, open, asides, space, mark, heading, anchor }
    }

    /// It puts each text on the line that it has in the file.
    pub fn keeping_lines() -> Writer {
        Writer { line: Some(0), ..Writer::flowing(Scope::All) }
    }

    pub fn finish(mut self) -> Page {
        self.close_all();
        self.page.text.truncate(self.page.text.trim_end().len().max(self.page.body_start));
        self.page
    }

    /// Takes HTML that starts after `line` line breaks of its file.
    pub fn feed(&mut self, html: &str, mut line: usize) {
        let mut emitter = DefaultEmitter::<usize>::new_with_span();
        emitter.naively_switch_states(true);
        let (mut tokens, mut counted) = (Tokenizer::new_with_emitter(html, emitter), 0);
        while let Some(Ok(token)) = tokens.next() {
            match token {
                Token::StartTag(tag) => {
                    let value =
                        |name: &str| tag.attributes.get(name.as_bytes()).map(|it| text_of(it));
                    let name = text_of(&tag.name);
                    let id =
                        value("id").or(value("name").filter(|_| name == "a")).unwrap_or_default();
                    let [class, role, href, alt] =
                        ["class", "role", "href", "alt"].map(|it| value(it).unwrap_or_default());
                    self.start(&Tag { name, id, class, role, href, alt });
                    // XHTML's <script/>.
                    if tag.self_closing {
                        tokens.set_state(State::Data);
                        self.close(name);
                    }
                }
                Token::EndTag(tag) => self.close(text_of(&tag.name)),
                Token::String(text) => {
                    let passed = html.as_bytes().get(counted..text.span.start).unwrap_or_default();
                    line += passed.iter().filter(|&&byte| byte == b'\n').count();
                    counted += passed.len();
                    self.write(&String::from_utf8_lossy(&text), line);
                }
                _ => {}
            }
        }
    }

    pub fn open(&mut self, name: &str) {
        self.start(&Tag { name, ..Tag::default() });
    }

    fn context(&self) -> Context {
        self.open.last().map(|it| it.context).unwrap_or_default()
    }

    fn is_seen(&self) -> bool {
        self.context().role != Role::Unseen && self.context().is_within(self.scope)
    }

    fn start(&mut self, tag: &Tag) {
        while self.open.last().is_some_and(|it| is_ended_by(&it.name, tag.name)) {
            self.pop();
        }
        let (name, context) = (tag.name, self.context().inside(tag));
        self.end_line_at(name);
        if !is_void(name) && self.open.len() < MAX_DEPTH {
            let link_start = tag.href.starts_with('#').then_some(self.page.text.len());
            // Old pages never close a <font>, so only the elements that matter are tracked.
            let matters = is_block(name)
                || name == "ruby"
                || link_start.is_some()
                || context != self.context();
            if matters || self.open.iter().any(|it| it.name == name) {
                self.open.push(Element { name: name.to_owned(), context, link_start });
            }
        }
        if !self.is_seen() {
            return;
        }
        match name {
            "li" => self.mark = "- ",
            "td" | "th" => self.mark = "| ",
            _ if heading_level(name).is_some() => {
                self.put_asides();
                self.heading = Some((None, None));
            }
            _ => {}
        }
        if !tag.alt.is_empty() {
            self.asides.extend([tag.alt, "\n"]);
        }
        match &mut self.heading {
            _ if tag.id.is_empty() || self.line.is_some() => {}
            Some((_, id)) => _ = id.get_or_insert_with(|| tag.id.to_owned()),
            None if name == "section" || tag.class == "section" => {
                self.anchor = Some((tag.id.to_owned(), true))
            }
            None if self.anchor.as_ref().is_some_and(|it| it.1) => {}
            None => self.anchor = Some((tag.id.to_owned(), false)),
        }
    }

    pub fn close(&mut self, name: &str) {
        let is_it = |it: &Element| {
            it.name == name || heading_level(name).and(heading_level(&it.name)).is_some()
        };
        match self.open.iter().rposition(is_it) {
            Some(depth) => (depth..self.open.len()).for_each(|_| self.pop()),
            None => self.end_line_at(name),
        }
    }

    /// Ends the description of an image, which is written as a reading is.
    pub fn end_aside(&mut self) {
        self.close("rt");
        self.asides.push('\n');
    }

    /// A tag that Markdown never closes hides no more than its paragraph.
    pub fn close_all(&mut self) {
        (0..self.open.len()).for_each(|_| self.pop());
        self.put_asides();
    }

    fn pop(&mut self) {
        let Some(Element { name, link_start, .. }) = self.open.pop() else { return };
        let text = &mut self.page.text;
        // The sign that links to a heading.
        if let Some(start) = link_start
            && text
                .get(start..)
                .is_some_and(|it| it.chars().all(|c| " #¶§🔗\u{200b}\u{f0c1}".contains(c)))
        {
            text.truncate(start);
            self.heading.iter_mut().for_each(|it| _ = it.0.take_if(|it| *it >= start));
        }
        if let Some(level) = heading_level(&name)
            && let Some((Some(start), id)) = self.heading.take()
        {
            let (length, own_id) = split_id(&text[start..]);
            let own_id = own_id.filter(|_| self.line.is_some()).map(str::to_owned);
            if own_id.is_some() {
                text.truncate(start + length);
            }
            let bytes = start..start + text[start..].trim_end().len();
            let heading = Heading { bytes, level, id: own_id.or(id) };
            self.page.headings.extend((!heading.bytes.is_empty()).then_some(heading));
            // No link that is still open may take a heading's text away.
            self.open.iter_mut().for_each(|it| it.link_start = None);
        }
        if name == "ruby" {
            self.asides.push('\n');
        }
        self.end_line_at(&name);
    }

    fn end_line_at(&mut self, name: &str) {
        if is_block(name) && self.context().role != Role::Unseen {
            self.end_line();
        }
    }

    fn end_line(&mut self) {
        let text = &mut self.page.text;
        self.space = Some(' ');
        if self.line.is_none() && !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
    }

    fn put_asides(&mut self) {
        let waiting = (std::mem::take(&mut self.mark), self.anchor.take());
        for aside in
            std::mem::take(&mut self.asides).lines().map(str::trim).filter(|it| !it.is_empty())
        {
            self.end_line();
            self.push(aside);
            self.end_line();
        }
        (self.mark, self.anchor) = waiting;
    }

    /// Takes a text that starts after `line` line breaks of its file.
    pub fn write(&mut self, text: &str, line: usize) {
        let context = self.context();
        match context.role {
            Role::Title if self.line.is_none() => {
                self.page.title.get_or_insert_default().push_str(text)
            }
            _ if !self.is_seen() => {}
            Role::Reading => self.asides.push_str(&text.replace('\n', "")),
            _ if self.line.is_none() && !context.is_preformatted => self.flow(text),
            _ => {
                for (i, piece) in text.split('\n').enumerate() {
                    if i > 0 {
                        self.end_line();
                    }
                    if !piece.trim_ascii().is_empty() {
                        self.go_to(line + i);
                    }
                    if context.is_preformatted { self.push(piece) } else { self.flow(piece) }
                }
            }
        }
    }

    fn go_to(&mut self, wanted: usize) {
        if let Some(line) = self.line.filter(|&line| line < wanted) {
            self.page.text.extend(std::iter::repeat_n('\n', wanted - line));
            self.line = Some(wanted);
        }
    }

    /// White space shrinks to one space.
    fn flow(&mut self, text: &str) {
        for word in text.split_inclusive(|c: char| c.is_ascii_whitespace()) {
            self.push(word.trim_ascii_end());
            if word.ends_with(|c: char| c.is_ascii_whitespace()) {
                self.space =
                    Some(if word.ends_with('\n') || self.space == Some('\n') { '\n' } else { ' ' });
            }
        }
    }

    /// Appends a part of a line. A line break inside Japanese text is no space.
    fn push(&mut self, piece: &str) {
        let Some(first) = piece.chars().next() else { return };
        let (text, is_wide) = (&mut self.page.text, |c: char| c >= '\u{3000}');
        match (self.space.take(), text.chars().next_back()) {
            (None, _) | (_, None | Some('\n')) => {}
            (Some('\n'), Some(last)) if is_wide(last) && is_wide(first) => {}
            _ => text.push(' '),
        }
        let (mark, anchor) = (std::mem::take(&mut self.mark), self.anchor.take());
        match &mut self.heading {
            Some((start @ None, id)) => {
                *start = Some(text.len());
                *id = id.take().or(anchor.map(|it| it.0));
            }
            _ if self.line.is_some() => text.push_str(mark),
            _ => {}
        }
        text.push_str(piece);
    }
}

/// The tokenizer is given UTF-8, and cuts it only at ASCII.
fn text_of(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap_or_default()
}

/// The length of a heading without the `{#id}` or `{: #id .class}` that ends it, and that id.
fn split_id(heading: &str) -> (usize, Option<&str>) {
    let braces = heading.trim_end().strip_suffix('}').and_then(|it| it.rsplit_once('{'));
    let (name, attributes) = braces.filter(|it| !it.1.contains('\n')).unwrap_or((heading, ""));
    let id =
        attributes.trim_start_matches(':').split_whitespace().find_map(|it| it.strip_prefix('#'));
    (name.trim_end_matches(' ').len(), id.filter(|it| !it.is_empty()))
}
