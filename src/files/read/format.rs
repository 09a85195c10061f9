//! The formats of files.

use std::path::Path;
use std::str::FromStr;

use crate::Error;

/// How a file is read. It parses from its name in lower case, or from one of its extensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// One document
    Text,
    /// One document: the text that a reader sees, with the title of its front matter or its heading
    Markdown,
    /// The same, also without imports, JSX and expressions
    Mdx,
    /// One document: the page's title and its main text
    Html,
    /// A document for each object: JSON Lines, or an array
    #[cfg_attr(feature = "cli", value(alias = "jsonl"))]
    Json,
    /// A document for each row, with commas, tabs or semicolons
    #[cfg_attr(feature = "cli", value(alias = "tsv"))]
    Csv,
}

impl Format {
    /// What a file's name says.
    pub(crate) fn of(path: &Path) -> Option<Format> {
        Format::named(path.extension()?.to_str()?)
    }

    fn named(name: &str) -> Option<Format> {
        Some(match name.to_ascii_lowercase().as_str() {
            "txt" | "text" | "rst" => Format::Text,
            "md" | "markdown" => Format::Markdown,
            "mdx" => Format::Mdx,
            "html" | "htm" | "xhtml" => Format::Html,
            "jsonl" | "ndjson" | "json" => Format::Json,
            "csv" | "tsv" => Format::Csv,
            _ => return None,
        })
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Format, Error> {
        Format::named(name).ok_or_else(|| {
            Error::Invalid(format!(
                "`{name}` is no format; there are text, markdown, mdx, html, json and csv"
            ))
        })
    }
}
