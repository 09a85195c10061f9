//! Finds the terms at Hamming distance 1 from a text.
//!
//! A term dictionary is a trie, so an automaton has to try each of the few thousand characters that
//! may stand at a place. That is what a segment gets at first. Once those walks have cost about as
//! much as reading its terms, it gets a table from each term with one character masked to that
//! character and the term's document frequency.

use std::hash::BuildHasher;
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::quality::FixedState;
use tantivy::SegmentReader;
use tantivy::index::SegmentId;
use tantivy::schema::Field;
use tantivy::termdict::TermDictionary;

/// The walks for one misspelled word cost about as much as putting this many terms into a table.
const TERMS_PER_WALK: usize = 16_000;
/// A row has a character, then a document frequency, and then some bits of its key's hash.
const CHAR_BITS: u32 = 21;
const DOCS_BITS: u32 = 20;
const ROWS_PER_BUCKET: usize = 4;
/// Longer terms are left to the automaton, which has few ways to go on for so long.
pub const MAX_BYTES: usize = 48;

/// The tables of the segments and fields that have been asked about. It may serve any number of
/// indexes and threads.
#[derive(Default)]
pub struct Masks(Mutex<foldhash::HashMap<(SegmentId, Field), Arc<LazyTable>>>);

#[derive(Default)]
pub struct LazyTable {
    walks: AtomicUsize,
    table: OnceLock<Table>,
}

/// A hash table in two arrays.
pub struct Table {
    /// Where each bucket's rows start, and where the last ends.
    buckets: Vec<u32>,
    rows: Vec<u64>,
}

impl Masks {
    /// That of one of a searcher's segments. Those of vanished segments are dropped.
    pub fn get(&self, all: &[SegmentReader], key: (SegmentId, Field)) -> Arc<LazyTable> {
        let mut tables = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !tables.contains_key(&key) {
            tables.retain(|key, _| all.iter().any(|segment| segment.segment_id() == key.0));
        }
        tables.entry(key).or_default().clone()
    }
}

impl LazyTable {
    /// The table, or `None` while a walk is still the better bargain.
    pub fn get(&self, terms: &TermDictionary) -> io::Result<Option<&Table>> {
        // Only the thread that reaches the mark builds; the others walk on meanwhile.
        if self.table.get().is_none()
            && self.walks.fetch_add(1, Ordering::Relaxed) == 1 + terms.num_terms() / TERMS_PER_WALK
        {
            let table = Table::read(terms)?;
            self.table.get_or_init(|| table);
        }
        Ok(self.table.get())
    }
}

/// The bits that choose a bucket, and those of a row.
fn hash(start: &str, end: &str) -> (u32, u64) {
    let hash = FixedState::default().hash_one((start, end));
    ((hash >> 32) as u32, hash << (CHAR_BITS + DOCS_BITS))
}

fn bucket(hash: u32, buckets: usize) -> usize {
    ((u64::from(hash) * buckets as u64) >> 32) as usize
}

impl Table {
    fn read(terms: &TermDictionary) -> io::Result<Table> {
        let (mut stream, mut entries) = (terms.stream()?, Vec::new());
        while stream.advance() {
            let term = str::from_utf8(stream.key()).unwrap_or_default();
            let docs = u64::from(stream.value().doc_freq).min((1 << DOCS_BITS) - 1);
            for (at, c) in term.char_indices().filter(|_| term.len() <= MAX_BYTES) {
                let (high, low) = hash(&term[..at], &term[at + c.len_utf8()..]);
                entries.push((high, low | docs << CHAR_BITS | u64::from(c)));
            }
        }
        // A counting sort.
        let count = entries.len() / ROWS_PER_BUCKET + 1;
        let (mut buckets, mut rows) = (vec![0; count + 1], vec![0; entries.len()]);
        entries.iter().for_each(|&(high, _)| buckets[bucket(high, count)] += 1);
        (1..=count).for_each(|i| buckets[i] += buckets[i - 1]);
        for (high, row) in entries.into_iter().rev() {
            buckets[bucket(high, count)] -= 1;
            rows[buckets[bucket(high, count)] as usize] = row;
        }
        Ok(Table { buckets, rows })
    }

    /// The characters that make a term between `start` and `end`, in order, each with the term's
    /// document frequency up to a million. Once in two million calls another slips in.
    pub fn between(&self, start: &str, end: &str) -> impl Iterator<Item = (char, u64)> {
        let (high, low) = hash(start, end);
        let at = bucket(high, self.buckets.len() - 1);
        let rows = &self.rows[self.buckets[at] as usize..self.buckets[at + 1] as usize];
        let own = rows.iter().map(move |row| row ^ low);
        own.filter(|row| row >> (CHAR_BITS + DOCS_BITS) == 0).filter_map(|row| {
            Some((char::from_u32(row as u32 % (1 << CHAR_BITS))?, row >> CHAR_BITS))
        })
    }
}
