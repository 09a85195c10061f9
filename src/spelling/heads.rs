//! Finds the terms whose first character is the wrong one.
//!
//! A term dictionary is a trie, so an automaton has to try each of its few thousand first
//! characters. That is what a segment gets at first. Once those walks have cost about as much as
//! reading its terms, the segment gets a table of the characters that precede each pair.

use std::io;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use tantivy::termdict::TermDictionary;

/// A walk over all first characters costs about as much as reading this many terms.
const TERMS_PER_WALK: usize = 16_000;
const CHAR_BITS: u32 = 21;

/// The first characters of one segment's terms in one field.
#[derive(Default)]
pub(super) struct Heads {
    walks: AtomicUsize,
    table: OnceLock<HeadTable>,
}

/// The second, third and first character of each term, packed in that order and sorted.
pub(super) struct HeadTable(Vec<u64>);

fn key(second: char, third: Option<char>) -> u64 {
    u64::from(second) << CHAR_BITS | third.map_or(0, u64::from)
}

impl Heads {
    /// The table, or `None` while a walk is still the better bargain.
    pub fn table(&self, terms: &TermDictionary) -> io::Result<Option<&HeadTable>> {
        // Only the thread that reaches the mark builds; the others walk on meanwhile.
        if self.table.get().is_none()
            && self.walks.fetch_add(1, Ordering::Relaxed) == 1 + terms.num_terms() / TERMS_PER_WALK
        {
            let table = HeadTable::read(terms)?;
            self.table.get_or_init(|| table);
        }
        Ok(self.table.get())
    }
}

impl HeadTable {
    fn read(terms: &TermDictionary) -> io::Result<Self> {
        let mut rows = Vec::new();
        let mut stream = terms.stream()?;
        while stream.advance() {
            let mut chars = str::from_utf8(stream.key()).unwrap_or_default().chars();
            if let (Some(first), Some(second)) = (chars.next(), chars.next()) {
                let row = key(second, chars.next()) << CHAR_BITS | u64::from(first);
                if rows.last() != Some(&row) {
                    rows.push(row);
                }
            }
        }
        rows.sort_unstable();
        rows.shrink_to_fit();
        Ok(Self(rows))
    }

    /// The first characters of the terms that go on with `second` and then `third`, or then end.
    pub fn before(&self, second: char, third: Option<char>) -> impl Iterator<Item = char> {
        let key = key(second, third);
        self.0[self.0.partition_point(|row| row >> CHAR_BITS < key)..]
            .iter()
            .take_while(move |&row| row >> CHAR_BITS == key)
            .filter_map(|row| char::from_u32((row & ((1 << CHAR_BITS) - 1)) as u32))
    }
}
