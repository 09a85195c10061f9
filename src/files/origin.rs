//! What a document remembers of the run that read its file, besides the file's absolute path.
//!
//! It is stored in the document, so it is committed with it, outlasts a reindexing, and is gone as
//! soon as anything else replaces the document.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::input::{Input, relative, text_of};
use crate::Document;

const FORMAT_VERSION: u32 = 1;
/// Raise it when a reader gives other documents for the same file, so that `--sync` reads it again.
const READERS_VERSION: u32 = 1;

#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Origin {
    /// The file's path as it was given.
    pub path: Option<String>,
    /// The working folder, as seen from the index. It stays the same when a project is moved or
    /// copied with its index.
    from: Option<String>,
    /// A checksum of the file's size and times, and of the options that it was read with.
    stamp: Option<u32>,
}

/// An origin as a document has it.
#[derive(Serialize, Deserialize)]
pub struct Stored(
    /// The format's version.
    u32,
    Origin,
    /// How many documents the file gave. Only the last of a file that was read without a fault has it.
    Option<usize>,
    /// How many of the file's lines come before a section.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    Option<usize>,
);

impl Stored {
    pub fn parse(text: Option<&str>) -> Option<Stored> {
        serde_json::from_str(text?).ok().filter(|it: &Stored| it.0 == FORMAT_VERSION)
    }

    pub fn lines_before(&self) -> Option<usize> {
        self.3
    }
}

impl Origin {
    /// That of a document, and any count. One of an earlier release has only its id to go by, and so
    /// has one of a later format.
    pub fn of(document: &Document) -> (Origin, Option<usize>) {
        match Stored::parse(document.origin.as_deref()) {
            Some(Stored(_, origin, count, _)) => (origin, count),
            None => {
                let path = document.file_id().or(document.source.is_none().then_some(&document.id));
                (Origin { path: path.map(str::to_owned), ..Origin::default() }, None)
            }
        }
    }

    pub fn to_stored(&self, count: Option<usize>, lines_before: Option<usize>) -> Option<String> {
        let count = count.filter(|_| self.stamp.is_some());
        serde_json::to_string(&Stored(FORMAT_VERSION, self.clone(), count, lines_before)).ok()
    }
}

/// What the origins of one run share.
pub struct Viewpoint {
    from: Option<String>,
    options: u32,
}

impl Viewpoint {
    /// `index` is its folder, unless it is in a cluster. `options` are all that decide which
    /// documents a file gives.
    pub fn new(index: Option<&Path>, options: impl std::fmt::Debug) -> Viewpoint {
        let from = Path::new(".").canonicalize().ok().map(|here| {
            let index: Option<PathBuf> = index.and_then(|it| it.canonicalize().ok());
            text_of(&index.and_then(|index| relative(&here, &index)).unwrap_or(here))
        });
        let options = format!("{} {READERS_VERSION} {options:?}", env!("CARGO_PKG_VERSION"));
        Viewpoint { from, options: crc32fast::hash(options.as_bytes()) }
    }

    pub fn origin(&self, input: &Input) -> Origin {
        let stamp = input.state.map(|state| state.checksum(self.options));
        Origin { path: Some(input.id()), from: self.from.clone(), stamp }
    }

    /// Whether the path of an earlier run means the same place in this one, wherever that is now.
    pub fn shares(&self, earlier: &Origin) -> bool {
        earlier.path.as_ref().is_some_and(|path| Path::new(path).is_absolute())
            || (self.from.is_some() && self.from == earlier.from)
    }
}
