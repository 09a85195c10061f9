//! Kinds of file that people may name, and that are not read.

use std::path::Path;

#[derive(Clone, Copy)]
pub struct Kind {
    name: &'static str,
    advice: &'static str,
    /// Whether its first bytes show that it is no text.
    pub is_binary: bool,
}

/// The name, the extensions and what to do.
type Row = (&'static str, &'static str, &'static str);

const PDF: Row = ("PDF", "pdf", "Extract its text first, as with `pdftotext`");
const OFFICE: Row = ("An Office file", "", "Save it as CSV or as plain text");
const ARCHIVE: Row = ("An archive", "zip gz tgz xz zst", "Unpack it first");
const XML: Row =
    ("XML", "xml rss atom", "Convert it to JSON Lines, or say --format html to leave out its tags");
const MAIL: Row =
    ("Mail", "eml mbox mbx msg", "Decode it to text or JSON Lines first, as with Python's `email`");
const WORD: Row = (
    "A word processor's file",
    "doc docx odt rtf",
    "Save it as plain text, or convert it with `pandoc`",
);
const KINDS: [Row; 7] = [
    ("Excel", "xls xlsx xlsm xlsb ods", "Save each sheet as CSV"),
    ("A presentation", "ppt pptx odp", "Save its outline as plain text"),
    PDF,
    WORD,
    XML,
    MAIL,
    ARCHIVE,
];

const BINARY_STARTS: [(&[u8], Row); 6] = [
    (b"%PDF-", PDF),
    (b"\xD0\xCF\x11\xE0", OFFICE),
    (
        b"PK\x03\x04",
        ("An Office file or an archive", "", "Save it as CSV or as plain text, or unpack it"),
    ),
    (b"\x1F\x8B", ARCHIVE),
    (b"\xFD7zXZ", ARCHIVE),
    (b"\x28\xB5\x2F\xFD", ARCHIVE),
];

impl Kind {
    /// What the name or the first bytes of a file suggest.
    pub fn of(name: &Path, start: &[u8]) -> Option<Kind> {
        let extension = name.extension().and_then(|it| it.to_str()).unwrap_or(" ");
        let has_it = |row: &Row| row.1.split(' ').any(|it| it.eq_ignore_ascii_case(extension));
        let binary = BINARY_STARTS.iter().find(|it| start.starts_with(it.0)).map(|it| it.1);
        let (name, _, advice) =
            KINDS.into_iter().find(has_it).or(binary).or_else(|| of_text(start))?;
        Some(Kind { name, advice, is_binary: binary.is_some() })
    }

    pub fn refusal(self) -> String {
        format!("{} is not read. {}", self.name, self.advice)
    }

    pub fn warning(self) -> String {
        format!("{} is not read, so its raw content is indexed as text. {}", self.name, self.advice)
    }
}

fn of_text(start: &[u8]) -> Option<Row> {
    let start = String::from_utf8_lossy(start).to_ascii_lowercase();
    let start = start.trim_start_matches('\u{feff}').trim_start();
    let headers = Vec::from_iter(start.lines().take_while(|line| !line.is_empty()));
    let has =
        |names: &[&str]| headers.iter().any(|line| names.iter().any(|it| line.starts_with(it)));
    match start {
        _ if start.starts_with("<?xml") => Some(XML),
        _ if start.starts_with("{\\rtf") => Some(WORD),
        _ if has(&["from:"])
            && has(&["from ", "mime-version:", "content-type:", "received:", "message-id:"]) =>
        {
            Some(MAIL)
        }
        _ => None,
    }
}
