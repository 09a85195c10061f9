//! A set of documents, as a bit for each.

use std::sync::OnceLock;

use tantivy::{DocId, DocSet, SegmentReader, TERMINATED};

/// Of a set with a sieve, so many words are sifted to estimate its size.
const SAMPLED_WORDS: usize = 32;

/// Takes the first of 64 documents, and gives a bit for each of them that passes.
type Sift = dyn Fn(DocId) -> u64 + Send + Sync;

/// Some documents of one segment. Deleted ones may be among them.
pub struct DocBits {
    words: Vec<u64>,
    max_doc: DocId,
    /// A further test, and what it has left of each word that was looked at.
    sieve: Option<(Box<Sift>, Vec<OnceLock<u64>>)>,
}

impl DocBits {
    pub fn none(segment: &SegmentReader) -> DocBits {
        let max_doc = segment.max_doc();
        DocBits { words: vec![0; max_doc.div_ceil(64) as usize], max_doc, sieve: None }
    }

    pub fn insert(&mut self, docs: &[DocId]) {
        // Neighbours share a word, and setting it for each would wait for the last store.
        let (mut place, mut word) = (0, 0);
        for &doc in docs {
            if doc as usize / 64 != place {
                self.words[place] |= word;
                (place, word) = (doc as usize / 64, 0);
            }
            word |= 1 << (doc % 64);
        }
        self.words.get_mut(place).into_iter().for_each(|last| *last |= word);
    }

    /// Keeps only the documents that pass a test, which is put off until they are looked at. A search
    /// for a rare word looks at few. This is the last step in building a set.
    #[cfg(not(target_family = "wasm"))]
    pub fn sifted(self, sift: impl Fn(DocId) -> u64 + Send + Sync + 'static) -> DocBits {
        DocBits { sieve: Some((Box::new(sift), vec![OnceLock::new(); self.words.len()])), ..self }
    }

    fn word(&self, place: u32) -> Option<u64> {
        let word = *self.words.get(place as usize)?;
        Some(match self.sieve.as_ref().filter(|_| word != 0) {
            Some((sift, left)) => *left[place as usize].get_or_init(|| word & sift(place * 64)),
            None => word,
        })
    }

    pub fn contains(&self, doc: DocId) -> bool {
        self.word(doc / 64).is_some_and(|word| word >> (doc % 64) & 1 == 1)
    }

    /// The first from `target` on, or [`TERMINATED`].
    pub fn next(&self, target: DocId) -> DocId {
        let (mut place, mut mask) = (target / 64, u64::MAX << (target % 64));
        while let Some(word) = self.word(place) {
            if word & mask != 0 {
                return place * 64 + (word & mask).trailing_zeros();
            }
            (place, mask) = (place + 1, u64::MAX);
        }
        TERMINATED
    }

    /// Moves `docs` to the first that it shares with these from `target` on.
    pub fn meet(&self, docs: &mut (impl DocSet + ?Sized), target: DocId) -> DocId {
        let mut doc = target.max(docs.doc());
        loop {
            let next = self.next(doc);
            doc = docs.seek(next);
            if doc == TERMINATED || self.contains(doc) {
                return doc;
            }
        }
    }

    /// With a sieve it is an estimate, but 0 only if there are none.
    pub fn count(&self) -> u32 {
        let all: u32 = self.words.iter().map(|word| word.count_ones()).sum();
        if self.sieve.is_none() {
            return all;
        }
        let (mut tried, mut passed) = (0, 0);
        let step = self.words.len().div_ceil(SAMPLED_WORDS).max(1);
        for (place, word) in (0..).zip(&self.words).step_by(step) {
            tried += word.count_ones();
            passed += self.word(place).map_or(0, u64::count_ones);
        }
        passed
            + (u64::from(all - tried) * u64::from(passed + 1)).div_ceil(u64::from(tried + 1)) as u32
    }

    /// Applies a bitwise operator.
    #[cfg(not(target_family = "wasm"))]
    pub fn combine(mut self, other: &DocBits, operator: impl Fn(u64, u64) -> u64) -> DocBits {
        self.words
            .iter_mut()
            .zip(&other.words)
            .for_each(|(own, &other)| *own = operator(*own, other));
        self
    }
}

impl std::ops::Not for DocBits {
    type Output = DocBits;

    fn not(mut self) -> DocBits {
        self.words.iter_mut().for_each(|word| *word = !*word);
        let spare = self.max_doc.wrapping_neg() % 64;
        self.words.last_mut().into_iter().for_each(|last| *last &= u64::MAX >> spare);
        self
    }
}
