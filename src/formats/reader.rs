//! Streams the lines of a file, decoded.

#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Decoder, DecoderResult};

use super::encoding::{Encoding, detect, plain_length};
use crate::{Error, Result};

const CHUNK_BYTES: usize = 1 << 16;
const UNCUT_BYTES: usize = 32 << 20;

/// Finds a byte, other than the first, before which a very long line may be ended.
pub type Cut = fn(&str) -> Option<usize>;

/// The lines of a text file in UTF-8, UTF-16, Shift_JIS, EUC-JP or ISO-2022-JP, without their ends.
///
/// A byte-order mark decides the encoding; otherwise the one that the caller names, unless the
/// text is plainly UTF-8; otherwise the bytes.
/// Doubt and malformed bytes are errors that name the line, never replacement characters.
/// Memory is that of the longest line.
pub struct TextReader<R = File> {
    source: R,
    path: PathBuf,
    named: Option<Encoding>,
    /// Chosen at the first byte that is not plain ASCII.
    decoder: Option<Decoder>,
    /// Read, but not yet decoded.
    bytes: Vec<u8>,
    /// Decoded. What lies before `start` has been returned.
    text: String,
    start: usize,
    lines_read: usize,
    is_at_end: bool,
    /// Why decoding stopped; reported once the lines before it are out.
    fault: Option<String>,
    cut: Option<Cut>,
}

impl TextReader {
    /// Opens the file at `path`.
    pub fn open(path: impl AsRef<Path>, encoding: Option<Encoding>) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self::new(File::open(path).map_err(Error::io(path))?, path, encoding))
    }
}

impl<R: Read> TextReader<R> {
    /// Reads from `source`, which errors call `name`.
    pub fn new(source: R, name: impl AsRef<Path>, encoding: Option<Encoding>) -> Self {
        Self {
            source,
            path: name.as_ref().to_owned(),
            named: encoding,
            decoder: None,
            bytes: Vec::new(),
            text: String::new(),
            start: 0,
            lines_read: 0,
            is_at_end: false,
            fault: None,
            cut: None,
        }
    }

    /// Gives a line of over 32 MiB as several.
    #[cfg(feature = "files")]
    pub fn cutting(self, cut: Option<Cut>) -> Self {
        Self { cut, ..self }
    }

    /// The remaining lines, joined by `\n`.
    pub fn into_text(self) -> Result<String> {
        let mut text = String::new();
        for (number, line) in self.enumerate() {
            if number == 0 {
                text = line?;
            } else {
                text.push('\n');
                text.push_str(&line?);
            }
        }
        Ok(text)
    }

    fn next_line(&mut self) -> Result<Option<String>> {
        let mut searched_bytes = 0;
        loop {
            let rest = &self.text[self.start..];
            if let Some(at) = rest[searched_bytes..].find('\n') {
                return Ok(Some(self.take_line(searched_bytes + at, 1)));
            }
            if rest.len() / UNCUT_BYTES > searched_bytes / UNCUT_BYTES
                && let Some(at) = self.cut.and_then(|cut| cut(rest))
            {
                return Ok(Some(self.take_line(at, 0)));
            }
            searched_bytes = rest.len();
            if let Some(cause) = self.fault.take() {
                return Err(Error::bad_row(&self.path, self.lines_read + 1, cause));
            }
            if !self.is_at_end {
                self.text.drain(..std::mem::take(&mut self.start));
                self.decode_more()?;
            } else if self.lines_read == 0 && rest.contains('\r') {
                // A file with no line feed at all ends its lines the old Mac way.
                self.text = rest.replace('\r', "\n");
                searched_bytes = 0;
            } else {
                // MS-DOS programs end a file with Ctrl-Z.
                let length = rest.trim_end_matches('\u{1a}').len();
                return Ok((length > 0).then(|| self.take_line(length, searched_bytes - length)));
            }
        }
    }

    fn take_line(&mut self, length: usize, end_bytes: usize) -> String {
        self.lines_read += 1;
        let mut line = if self.start == 0 && length > 4 * CHUNK_BYTES {
            // Hand a long line over instead of copying it.
            let rest = self.text.split_off(length + end_bytes);
            std::mem::replace(&mut self.text, rest)
        } else {
            let line = self.text[self.start..][..length].to_owned();
            self.start += length + end_bytes;
            line
        };
        line.truncate(line[..length].trim_end_matches('\r').len());
        line
    }

    fn read_chunk(&mut self) -> Result<()> {
        let mut chunk = [0; CHUNK_BYTES];
        let count = loop {
            match self.source.read(&mut chunk) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                other => break other.map_err(Error::io(&self.path))?,
            }
        };
        self.bytes.extend_from_slice(&chunk[..count]);
        self.is_at_end = count == 0;
        Ok(())
    }

    /// Reads enough to judge the encoding by, but never waits beyond a whole line of UTF-8,
    /// which may be all that a terminal or a pipe has to give.
    fn read_sample(&mut self) -> Result<()> {
        let is_line = |bytes: &[u8]| {
            bytes.ends_with(b"\n") && !bytes.contains(&0) && std::str::from_utf8(bytes).is_ok()
        };
        while !self.is_at_end && self.bytes.len() < CHUNK_BYTES && !is_line(&self.bytes) {
            self.read_chunk()?;
        }
        Ok(())
    }

    fn decode_more(&mut self) -> Result<()> {
        self.read_chunk()?;
        if self.decoder.is_none() {
            self.read_sample()?;
            if self.named.is_none_or(Encoding::keeps_ascii) && !self.bytes.contains(&0) {
                // ASCII reads the same in every candidate, so it says nothing about the rest.
                let ascii = plain_length(&self.bytes);
                self.text.extend(self.bytes.drain(..ascii).map(char::from));
                if self.bytes.is_empty() {
                    return Ok(());
                }
                self.read_sample()?;
            }
            match self.choose_encoding() {
                Ok(encoding) => self.decoder = Some(encoding.0.new_decoder_with_bom_removal()),
                Err(cause) => self.fault = Some(cause.to_owned()),
            }
        }
        if let Some(decoder) = &mut self.decoder {
            // A scratch string, because the decoder touches all spare capacity on each call.
            let mut text = String::with_capacity(3 * self.bytes.len() + 16);
            let (result, _) = decoder.decode_to_string_without_replacement(
                &self.bytes,
                &mut text,
                self.is_at_end,
            );
            if result != DecoderResult::InputEmpty {
                self.fault = Some(format!(
                    "bytes that are not valid {}; the file is damaged or in another encoding",
                    decoder.encoding().name()
                ));
            }
            self.text.push_str(&text);
            self.bytes.clear();
        }
        Ok(())
    }

    fn choose_encoding(&self) -> Result<Encoding, &'static str> {
        if [b"\xff\xfe\0\0", b"\0\0\xfe\xff"].iter().any(|mark| self.bytes.starts_with(*mark)) {
            return Err("UTF-32 is not supported; save the file as UTF-8");
        }
        let is_at_start = self.lines_read == 0 && self.text.is_empty();
        let marked = encoding_rs::Encoding::for_bom(&self.bytes).filter(|_| is_at_start);
        match (marked, self.named) {
            (Some((marked, _)), _) => Ok(Encoding(marked)),
            (None, Some(named)) => Ok(named.unless_plain(&self.bytes, self.is_at_end)),
            (None, None) => detect(&self.bytes, self.is_at_end),
        }
    }
}

impl<R: Read> Iterator for TextReader<R> {
    type Item = Result<String>;

    /// The next line. Nothing follows an error.
    fn next(&mut self) -> Option<Self::Item> {
        let line = self.next_line();
        if line.is_err() {
            (self.is_at_end, self.start) = (true, 0);
            self.text.clear();
        }
        line.transpose()
    }
}
