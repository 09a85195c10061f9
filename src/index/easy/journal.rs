//! The changes since the last commit, in a temporary file. tantivy loses what it was given when a
//! write fails, and from here it gets them again.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::document::Document;
use crate::index::disk;

#[derive(Serialize, Deserialize)]
pub enum Change {
    Add(Document),
    Delete(String),
}

impl Change {
    pub fn id(&self) -> &str {
        match self {
            Change::Add(Document { id, .. }) | Change::Delete(id) => id,
        }
    }
}

/// The file has no name, so it ends with the process and is no stored format.
#[derive(Default)]
pub struct Journal {
    file: Option<File>,
    /// The bytes of each batch. What a failed write has left after the last does not count.
    batches: Vec<Range<u64>>,
}

impl Journal {
    pub fn is_empty(&self) -> bool {
        self.batches.is_empty()
    }

    pub fn append(&mut self, dir: &Path, batch: &[Change]) -> io::Result<()> {
        disk::permit(dir)?;
        let mut file: &File = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(dir)?),
        };
        let start = file.seek(SeekFrom::Start(self.batches.last().map_or(0, |last| last.end)))?;
        let mut buffer = BufWriter::with_capacity(1 << 16, file);
        serde_json::to_writer(&mut buffer, batch)?;
        buffer.flush()?;
        self.batches.push(start..file.stream_position()?);
        Ok(())
    }

    pub fn batches(&self) -> impl Iterator<Item = io::Result<Vec<Change>>> {
        self.batches.iter().zip(self.file.iter().cycle()).map(|(place, mut file)| {
            let mut bytes = vec![0; (place.end - place.start) as usize];
            file.seek(SeekFrom::Start(place.start))?;
            file.read_exact(&mut bytes)?;
            Ok(serde_json::from_slice(&bytes)?)
        })
    }
}
