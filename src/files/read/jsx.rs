//! Finds the code in a page of MDX, and the tags of templates in any Markdown.

/// The attributes of a component that a reader sees.
const SEEN: [&str; 6] = ["title", "label", "text", "alt", "caption", "description"];
/// Hugo's shortcodes, Liquid's tags, and the comments of MDX, which Docusaurus takes in any page.
const TEMPLATE_TAGS: [(&str, &str); 4] =
    [("{{<", ">}}"), ("{{%", "%}}"), ("{%", "%}"), ("{/*", "*/}")];

pub struct Scanner<'a> {
    source: &'a str,
    is_mdx: bool,
    /// How many more bytes may be searched in vain for the end of something, which keeps the time linear.
    patience: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a str, is_mdx: bool) -> Scanner<'a> {
        Scanner { source, is_mdx, patience: 8 * source.len() + (1 << 16) }
    }

    /// If code starts at this byte, writes what a reader sees of it, with as many line breaks, and
    /// gives its length.
    pub fn replace(&mut self, at: usize, kept: &mut String) -> Option<usize> {
        let (before, rest) = self.source.split_at(at);
        let (length, seen) = match rest.as_bytes().first()? {
            _ if self.patience == 0 => return None,
            b'{' => self.braces(before, rest)?,
            b'<' if self.is_mdx => self.markup(before, rest)?,
            b'i' | b'e' if starts_line(before) => (self.module_code(before, rest)?, String::new()),
            _ => return None,
        };
        kept.push_str(&seen);
        kept.extend(rest[..length].matches('\n'));
        Some(length)
    }

    /// The length of a template's tag or of an expression, and what is seen of it.
    fn braces(&mut self, before: &str, text: &str) -> Option<(usize, String)> {
        if let Some(&(opening, closing)) = TEMPLATE_TAGS.iter().find(|it| text.starts_with(it.0)) {
            let is_comment = opening == "{/*";
            let parts = text[opening.len()..].split_once(closing);
            let (inner, after) =
                self.found(text, parts.filter(|it| is_comment || !it.0.contains("\n\n")))?;
            let seen =
                if is_comment { comment(inner, after, before) } else { seen_attributes(inner) };
            return Some((text.len() - after.len(), seen));
        }
        (self.is_mdx && !text.starts_with("{#")).then_some(())?;
        let length = self.found(text, bracketed(text))?;
        let inner = text[1..length - 1].trim();
        let string = quoted(inner).filter(|it| it.len() + 2 == inner.len());
        Some((length, string.unwrap_or_default().replace('\n', " ")))
    }

    /// The same of a comment or a tag.
    fn markup(&mut self, before: &str, text: &str) -> Option<(usize, String)> {
        if let Some(comment) = text.strip_prefix("<!--") {
            return Some((self.found(text, comment.find("-->"))? + "<!---->".len(), String::new()));
        }
        // The parser of Markdown hides what is between these.
        if ["<script", "</script", "<style", "</style"].iter().any(|it| text.starts_with(it)) {
            return None;
        }
        let (tag, after) = text.split_at(self.tag(text)?);
        Some((tag.len(), element(tag, starts_line(before) && ends_line(after))))
    }

    fn found<T>(&mut self, searched: &str, found: Option<T>) -> Option<T> {
        if found.is_none() {
            self.patience = self.patience.saturating_sub(searched.len());
        }
        found
    }

    /// The length of an `import` or an `export`. In MDX it ends at a blank line outside brackets.
    fn module_code(&mut self, before: &str, text: &str) -> Option<usize> {
        (text.starts_with("import ") || (self.is_mdx && text.starts_with("export ")))
            .then_some(())?;
        if !self.is_mdx {
            let line = text.lines().next()?;
            let module = line.trim_end().trim_end_matches(';').rsplit_once(" from ")?.1;
            return quoted(module).filter(|it| it.len() + 2 == module.len()).map(|_| line.len());
        }
        // It cannot interrupt a paragraph.
        (before.len() <= 1 || before.ends_with("\n\n")).then_some(())?;
        let mut at = 0;
        while let Some(c) = text[at..].chars().next() {
            at += match c {
                '\n' if ends_line(&text[at + 1..]) => break,
                '{' | '(' | '[' => self.found(text, bracketed(&text[at..]))?,
                _ => literal(&text[at..]).unwrap_or(c.len_utf8()),
            };
        }
        Some(at)
    }

    /// The length of a tag of JSX.
    fn tag(&mut self, text: &str) -> Option<usize> {
        let name = text[1..].strip_prefix('/').unwrap_or(&text[1..]);
        name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '>').then_some(())?;
        let after =
            name.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "._-".contains(c));
        after.starts_with(|c: char| c.is_whitespace() || matches!(c, '/' | '>')).then_some(())?;
        let mut at = text.len() - after.len();
        loop {
            let rest = &text[at..];
            let length = match rest.chars().next() {
                Some('>') => return Some(at + 1),
                Some('{') => bracketed(rest),
                Some('"' | '\'') => quoted(rest).map(|it| it.len() + 2),
                Some(c)
                    if c.is_ascii_alphanumeric()
                        || c.is_ascii_whitespace()
                        || "=/_-:.$".contains(c) =>
                {
                    Some(1)
                }
                _ => return self.found(&text[..at], None),
            };
            at += self.found(text, length)?;
        }
    }
}

fn starts_line(before: &str) -> bool {
    before.is_empty() || before.ends_with('\n')
}

fn ends_line(text: &str) -> bool {
    matches!(text.trim_start_matches([' ', '\t']).chars().next(), None | Some('\n'))
}

/// What is between the quotation mark that starts a text and the next.
fn quoted(text: &str) -> Option<&str> {
    let mark = text.chars().next().filter(|c| matches!(c, '"' | '\'' | '`'))?;
    Some(text[1..].split_once(mark)?.0)
}

/// The length of the string, the escape or the comment of JavaScript that starts a text.
fn literal(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    match *bytes {
        [b'\\', b'!'..=b'~', ..] => Some(2),
        [b'/', b'*', ..] => Some(text[2..].find("*/").map_or(text.len(), |at| at + 4)),
        [mark @ (b'"' | b'\'' | b'`'), ..] => {
            let mut at = 1;
            loop {
                match *bytes.get(at)? {
                    b'\\' => at += 2,
                    // It was an apostrophe in the text of an element.
                    b'\n' if mark != b'`' => return None,
                    byte if byte == mark => return Some(at + 1),
                    _ => at += 1,
                }
            }
        }
        _ => None,
    }
}

/// The length of JavaScript from a bracket to the one that closes it.
fn bracketed(text: &str) -> Option<usize> {
    let opening = text.chars().next()?;
    let closing = ['}', ')', ']']["{([".find(opening)?];
    let (mut at, mut depth) = (0, 0);
    loop {
        let c = text[at..].chars().next()?;
        depth += i32::from(c == opening) - i32::from(c == closing);
        let is_in_word = text[..at].ends_with(char::is_alphanumeric) && c == '\'';
        at += (!is_in_word).then(|| literal(&text[at..])).flatten().unwrap_or(c.len_utf8());
        if depth == 0 {
            return Some(at);
        }
    }
}

/// `{/* #id */}` and `{/*id*/}` at the end of a heading give its anchor.
fn comment(inner: &str, after: &str, before: &str) -> String {
    let id = inner.trim().strip_prefix('#').unwrap_or(inner);
    let is_in_heading = || before.rsplit('\n').next().is_some_and(|line| line.starts_with('#'));
    match !id.is_empty() && !id.contains(char::is_whitespace) && ends_line(after) && is_in_heading()
    {
        true => format!("{{#{id}}}"),
        false => String::new(),
    }
}

/// A tag as HTML that starts no block, so that the Markdown in its element is still read.
fn element(tag: &str, is_alone: bool) -> String {
    let length = tag.find(|c: char| c.is_whitespace() || c == '>').unwrap_or(tag.len());
    let (opening, seen) = (&tag[..length], seen_attributes(&tag[length..]));
    let is_html =
        opening.trim_start_matches(['<', '/']).starts_with(|c: char| c.is_ascii_lowercase());
    match opening {
        _ if is_alone => seen,
        _ if !is_html => format!("<wbr>{seen}"),
        _ if tag.ends_with("/>") => format!("<wbr>{}/>{seen}", opening.trim_end_matches('/')),
        _ => format!("<wbr>{opening}>{seen}"),
    }
}

fn seen_attributes(mut attributes: &str) -> String {
    let mut seen = String::new();
    while let Some((before, rest)) = attributes.split_once('=') {
        let value = quoted(rest);
        let name = before.rsplit(char::is_whitespace).next().unwrap_or_default();
        if let Some(value) = value.filter(|_| SEEN.contains(&name)) {
            seen.extend([&value.replace('\n', " ").replace('<', "&lt;"), " "]);
        }
        attributes = &rest[value.map_or(0, |it| it.len() + 2)..];
    }
    seen
}
