//! What a reader finds in a file.

use crate::{Document, Error, Result};

pub enum Item {
    Entry(Entry),
    /// Why one row or object cannot be read.
    Fault(Error),
    /// The file is a table, or JSON, of something else than documents.
    NoDocuments(Error),
    Warning(String),
}

pub type Sink<'a> = &'a mut dyn FnMut(Item) -> Result<()>;

/// A document whose id may still lack the path of its file.
pub struct Entry {
    naming: Naming,
    pub document: Document,
    /// How many of the file's lines come before a section whose text keeps them.
    pub lines_before: Option<usize>,
}

pub enum Naming {
    /// The file gives the id.
    Own,
    /// The id is `PATH`.
    File,
    /// The id is `PATH#ANCHOR`, with this anchor or row number.
    Part(String),
}

impl Entry {
    pub fn new(naming: Naming, document: Document) -> Entry {
        Entry { naming, document, lines_before: None }
    }

    pub fn has_own_id(&self) -> bool {
        matches!(self.naming, Naming::Own)
    }

    /// An empty file has no document.
    pub fn into_document(self, file_id: &str) -> Option<Document> {
        let Entry { naming, document, .. } = self;
        let id = match naming {
            Naming::Own => return Some(document),
            Naming::File if document.title.is_none() && document.text.trim().is_empty() => {
                return None;
            }
            Naming::File => file_id.to_owned(),
            Naming::Part(anchor) => format!("{file_id}#{anchor}"),
        };
        Some(Document { id, ..document })
    }
}
