//! Linky strings that were found in a corpus and are matched from a table, so that the tokens of
//! a span do not depend on the text around it.
//!
//! A key is the string's terms, each followed by a zero byte. A file is [`MAGIC`], the format's
//! version and the CRC-32 of the table in 32 bits each, and the table: an `fst` of the keys.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

use super::table::{Opening, Table};
use super::{Overlap, Text, TokenKind};
use crate::analysis::Sentence;
use crate::formats::Content;
use crate::{Error, Result};

const MAGIC: &[u8; 8] = b"LINKYSTR";
const VERSION: u32 = 2;
pub const TERM_END: char = '\0';

pub static BUILT_IN: LazyLock<Strings> =
    LazyLock::new(|| Strings { table: Table::embedded(tantivy_linky_models::STRINGS) });

pub struct Strings {
    pub table: Table,
}

impl Strings {
    pub fn read(file: &Content) -> Result<Strings> {
        Self::decode(&file.bytes).map_err(|cause| Error::corrupt(&file.name, cause))
    }

    /// Writes the table. A file that is already there stays whole until the new one is.
    pub fn save(&self, path: &Path) -> Result<()> {
        let table = self.table.key_bytes();
        let header = [VERSION, crc32fast::hash(table)].map(u32::to_le_bytes);
        let mut draft = path.as_os_str().to_owned();
        draft.push(format!(".{}.tmp", std::process::id()));
        std::fs::write(&draft, [MAGIC, header.as_flattened(), table].concat())
            .and_then(|()| std::fs::rename(&draft, path))
            .inspect_err(|_| _ = std::fs::remove_file(&draft))
            .map_err(Error::io(path))
    }

    fn decode(bytes: &[u8]) -> Result<Strings, String> {
        const DAMAGED: &str = "the table of linky strings is damaged or cut short";
        let rest = bytes.strip_prefix(MAGIC).ok_or("not a table of linky strings")?;
        let (version, rest) = rest.split_first_chunk().ok_or(DAMAGED)?;
        let (checksum, table) = rest.split_first_chunk().ok_or(DAMAGED)?;
        let version = u32::from_le_bytes(*version);
        if !(1..=VERSION).contains(&version) {
            return Err(format!(
                "the table has format version {version}, and this release reads up to {VERSION}; \
                 learn it again"
            ));
        }
        let intact = Some(table).filter(|t| crc32fast::hash(t) == u32::from_le_bytes(*checksum));
        let keys = intact.and_then(|table| read_keys(table, version)).ok_or(DAMAGED)?;
        Ok(Self::from_keys(keys.iter().map(String::as_str)))
    }

    pub fn from_keys<'a>(keys: impl Iterator<Item = &'a str>) -> Strings {
        let phrases = keys.filter_map(|key| {
            let mut terms = key.split_terminator(TERM_END).map(|term| sketch(term.as_bytes()));
            let opening = Opening { head: head(terms.next()?, terms.next()?), next: terms.next() };
            Some((key.as_bytes().to_vec(), (opening, 0)))
        });
        Strings { table: Table::build(&BTreeMap::from_iter(phrases)) }
    }

    pub(super) fn find(&self, sentence: &Sentence, found: &mut Vec<Overlap>) {
        let (filter, mut sketches) = (self.table.filter(), sentence.term_bytes().map(sketch));
        let (Some(mut one), Some(mut two)) = (sketches.next(), sketches.next()) else { return };
        for first in 0..sentence.terms.len() - 1 {
            let three = sketches.next().unwrap_or(0);
            if filter.passes(filter.probe(head(one, two), three)) && may_start(sentence, first) {
                self.find_from(first, sentence, found);
            }
            (one, two) = (two, three);
        }
    }

    #[cold]
    fn find_from(&self, first: usize, sentence: &Sentence, found: &mut Vec<Overlap>) {
        let mut cursor = self.table.cursor();
        let lasts = first..sentence.terms.len();
        for last in lasts.take_while(|&i| i == first || is_joined(sentence, i)) {
            match cursor.follow(sentence.term(last).bytes().chain([TERM_END as u8])) {
                Some(next) => cursor = next,
                None => return,
            }
            if cursor.value().is_some() {
                found.push(Overlap {
                    terms: first..last + 1,
                    kind: TokenKind::Linky,
                    text: Text::Joined,
                });
            }
        }
    }
}

impl std::fmt::Debug for Strings {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Strings").field("len", &self.table.len()).finish()
    }
}

fn read_keys(mut table: &[u8], version: u32) -> Option<Vec<String>> {
    if version == 1 {
        // It has a filter first: the number of its 16-bit cells, and the cells.
        let (cells, rest) = table.split_first_chunk()?;
        table = rest.get((u32::from_le_bytes(*cells) as usize).checked_mul(2)?..)?;
    }
    fst::Set::new(table).ok()?.stream().into_strs().ok()
}

/// The head of a string, from the sketches of its first two terms.
#[inline]
fn head(first: u32, second: u32) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}

/// Three bytes of a term, and its length.
#[inline]
fn sketch(term: &[u8]) -> u32 {
    match *term {
        [_, _, third, ..] => u32::from_le_bytes([
            third,
            term[term.len() - 2],
            term[term.len() - 1],
            term.len() as u8,
        ]),
        _ => term.iter().fold(0, |sketch, &byte| sketch << 8 | u32::from(byte)),
    }
}

/// Whether a string may start with this term.
#[inline]
pub fn may_start(sentence: &Sentence, i: usize) -> bool {
    use crate::lexicon::Pos::*;
    let pos = sentence.terms[i].pos();
    matches!(pos, Verb | Adjective) || (pos.is_nominal() && pos != Suffix)
}

/// Whether a string may run on into this term from the one before.
pub fn is_joined(sentence: &Sentence, i: usize) -> bool {
    matches!(sentence.gap_before(i), [] | ['・' | '=' | '-' | '&' | '/' | '.' | '_' | ' '])
}
