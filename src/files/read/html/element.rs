//! What each element means for the text inside it.

/// Which part of a page is read.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// The content in `<main>`.
    Main,
    /// All but what a site repeats around each page.
    Content,
    All,
}

/// A start tag, with the attributes that matter.
#[derive(Default)]
pub struct Tag<'a> {
    pub name: &'a str,
    pub id: &'a str,
    pub class: &'a str,
    pub role: &'a str,
    pub href: &'a str,
    pub alt: &'a str,
}

/// What the open elements make of a text.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Context {
    pub role: Role,
    pub is_preformatted: bool,
    in_picture: bool,
    in_main: bool,
    in_article: bool,
    in_section: bool,
    /// In the navigation, the banner or the footer.
    in_frame: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    #[default]
    Text,
    Title,
    /// Of ruby.
    Reading,
    Unseen,
}

impl Context {
    pub fn inside(self, tag: &Tag) -> Context {
        let role = match tag.name {
            _ if self.role == Role::Unseen => Role::Unseen,
            "title" if !self.in_picture => Role::Title,
            "script" | "style" | "template" | "noscript" | "noembed" | "noframes" | "iframe"
            | "title" | "rp" => Role::Unseen,
            "rt" | "rtc" => Role::Reading,
            _ => self.role,
        };
        let is_main = tag.name == "main" || tag.role == "main";
        Context {
            role,
            is_preformatted: self.is_preformatted || tag.name == "pre",
            in_picture: self.in_picture || tag.name == "svg",
            in_main: self.in_main || is_main,
            in_article: self.in_article || tag.name == "article",
            in_section: self.in_section || tag.name == "section",
            // A frame that is never closed does not hide the main content.
            in_frame: !is_main && (self.in_frame || self.is_frame(tag)),
        }
    }

    /// ARIA's landmarks, and the names that pages gave those before there were any.
    fn is_frame(self, tag: &Tag) -> bool {
        const NAMES: [&str; 8] = [
            "nav",
            "navbar",
            "navigation",
            "navheader",
            "navfooter",
            "footer",
            "breadcrumb",
            "breadcrumbs",
        ];
        let is_in_content = self.in_main || self.in_article;
        let mut names = tag.class.split_ascii_whitespace().chain([tag.id]);
        matches!(tag.role, "navigation" | "banner" | "contentinfo" | "search" | "complementary")
            || match tag.name {
                "nav" | "footer" | "search" => true,
                "header" => !is_in_content && !self.in_section,
                "aside" => !is_in_content,
                // Sphinx makes the id of a section from its heading.
                "div" | "ul" | "ol" | "table" if tag.class != "section" => {
                    names.any(|it| NAMES.contains(&it))
                }
                _ => false,
            }
    }

    pub fn is_within(self, scope: Scope) -> bool {
        match scope {
            Scope::Main => self.in_main && !self.in_frame,
            Scope::Content => !self.in_frame,
            Scope::All => true,
        }
    }
}

/// Whether it starts and ends a line. Any other element may stand inside a word.
#[rustfmt::skip]
pub fn is_block(name: &str) -> bool {
    heading_level(name).is_some() || matches!(name,
        "address" | "article" | "aside" | "blockquote" | "body" | "br" | "button" | "caption" | "center"
        | "dd" | "details" | "dialog" | "div" | "dl" | "dt" | "fieldset" | "figcaption" | "figure" | "footer"
        | "form" | "header" | "hgroup" | "hr" | "legend" | "li" | "main" | "menu" | "nav" | "ol" | "option"
        | "p" | "pre" | "section" | "select" | "summary" | "table" | "td" | "text" | "textarea" | "th"
        | "tr" | "ul")
}

/// Whether it has no content and no end tag.
#[rustfmt::skip]
pub fn is_void(name: &str) -> bool {
    matches!(name,
        "area" | "base" | "br" | "col" | "embed" | "hr" | "img" | "input" | "link" | "meta" | "source"
        | "track" | "wbr")
}

pub fn heading_level(name: &str) -> Option<u8> {
    match name.as_bytes() {
        [b'h', digit @ b'1'..=b'6'] => Some(digit - b'0'),
        _ => None,
    }
}

/// Whether the start of `next` ends `open`, whose end tag may be left out.
pub fn is_ended_by(open: &str, next: &str) -> bool {
    match open {
        "p" => is_block(next) && !matches!(next, "br" | "button" | "select" | "textarea"),
        "li" | "option" | "tr" => next == open,
        "dt" | "dd" => matches!(next, "dt" | "dd"),
        "td" | "th" => matches!(next, "td" | "th" | "tr"),
        "rt" | "rp" | "rtc" => matches!(next, "rb" | "rt" | "rp" | "rtc") || is_block(next),
        _ => heading_level(open).and(heading_level(next)).is_some(),
    }
}
