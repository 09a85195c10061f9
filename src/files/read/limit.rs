//! The limit on the size of a document.

use std::cell::Cell;
use std::io::{self, Read};

/// How much of a file one document may take: 128 MiB. A file of rows or objects may have any size.
pub const MAX_DOCUMENT_BYTES: u64 = 128 << 20;
/// Readers look this far ahead, at most.
const SLACK_BYTES: u64 = 1 << 18;
/// A file beyond the limit has this much to show that it holds rows or objects.
const HURRIED_BYTES: u64 = 8 << 20;

pub fn check(bytes: u64) -> io::Result<()> {
    if bytes <= MAX_DOCUMENT_BYTES { Ok(()) } else { Err(refusal()) }
}

fn refusal() -> io::Error {
    let cause = format!(
        "a document or a line is larger than the limit of {} MiB, so the rest of the file is not read. \
         Split it into files, rows or objects",
        MAX_DOCUMENT_BYTES >> 20
    );
    io::Error::new(io::ErrorKind::FileTooLarge, cause)
}

/// Counts the bytes of a file, and ends it with an error once too many have given no document.
#[derive(Default)]
pub struct Meter {
    total: Cell<u64>,
    of_document: Cell<u64>,
}

impl Meter {
    pub fn wrap<'a>(&'a self, source: impl Read + 'a) -> impl Read + 'a {
        Metered { source, meter: self }
    }

    /// Starts on the next document, and says how many bytes have been read in all.
    pub fn restart(&self) -> u64 {
        self.of_document.set(0);
        self.total.get()
    }

    pub fn hurry(&self) {
        self.of_document.set(MAX_DOCUMENT_BYTES - HURRIED_BYTES);
    }
}

struct Metered<'a, R> {
    source: R,
    meter: &'a Meter,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Meter { total, of_document } = self.meter;
        check(of_document.get().saturating_sub(SLACK_BYTES))?;
        let count = self.source.read(buffer)?;
        [total, of_document].iter().for_each(|sum| sum.set(sum.get() + count as u64));
        Ok(count)
    }
}
