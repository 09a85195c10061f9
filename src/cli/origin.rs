//! What a document remembers of the run that read its file, besides the file's absolute path.
//!
//! It is stored in the document, so it is committed with it, outlasts a reindexing, and is gone as
//! soon as anything else replaces the document.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::files::{Input, relative, text_of};
use crate::index::easy::document::Document;

const FORMAT_VERSION: u32 = 1;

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

/// The format's version, the origin, and how many documents the file gave. Only the last document
/// of a file that was read without a fault has that count.
type Stored = (u32, Origin, Option<usize>);

impl Origin {
    /// That of a document, and any count. One of an earlier release has only its id to go by, and so
    /// has one of a later format.
    pub fn of(document: &Document) -> (Origin, Option<usize>) {
        let stored = document.origin.as_deref().and_then(|text| serde_json::from_str(text).ok());
        match stored {
            Some::<Stored>((FORMAT_VERSION, origin, count)) => (origin, count),
            _ => {
                let path = document.source.is_none() || document.is_file();
                (Origin { path: path.then(|| document.id.clone()), ..Origin::default() }, None)
            }
        }
    }

    pub fn to_stored(&self, count: Option<usize>) -> Option<String> {
        serde_json::to_string(&(FORMAT_VERSION, self, count.filter(|_| self.stamp.is_some()))).ok()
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
        let options = format!("{} {options:?}", env!("CARGO_PKG_VERSION"));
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
