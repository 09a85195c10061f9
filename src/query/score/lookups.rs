//! Looks each term of a query up once in each term dictionary, whichever stage asks.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tantivy::index::SegmentId;
use tantivy::postings::TermInfo;
use tantivy::schema::Field;
use tantivy::{InvertedIndexReader, SegmentReader};

/// The number of a term in [`Lookups`].
pub type TermId = usize;

/// One field of one segment.
#[derive(Clone)]
pub struct Dictionary {
    pub field: Field,
    pub reader: Arc<InvertedIndexReader>,
    place: usize,
}

/// What a dictionary has of each term. The outer `None` is for one that it was not asked about.
type Answers = Vec<Option<Option<TermInfo>>>;

#[derive(Debug, Default)]
pub struct Lookups {
    ids: foldhash::HashMap<Box<str>, TermId>,
    dictionaries: Vec<((SegmentId, Field), Answers)>,
}

/// The look-ups that parsing, weighing and scoring share.
#[derive(Clone, Debug, Default)]
pub struct SharedLookups(Arc<Mutex<Lookups>>);

impl SharedLookups {
    /// They are sound whatever a panicking thread was doing with them.
    pub fn lock(&self) -> MutexGuard<'_, Lookups> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Hands them on, so that a query which is kept and run again does not grow.
    pub fn take(&self) -> SharedLookups {
        SharedLookups(Arc::new(Mutex::new(std::mem::take(&mut self.lock()))))
    }
}

impl Lookups {
    /// Room for the terms of a usual query.
    const TERMS: usize = 56;

    pub fn open(&mut self, segment: &SegmentReader, field: Field) -> tantivy::Result<Dictionary> {
        let key = (segment.segment_id(), field);
        let place = self.dictionaries.iter().position(|it| it.0 == key).unwrap_or_else(|| {
            self.ids.reserve(Self::TERMS.saturating_sub(self.ids.len()));
            self.dictionaries.push((key, Vec::with_capacity(Self::TERMS)));
            self.dictionaries.len() - 1
        });
        Ok(Dictionary { field, reader: segment.inverted_index(field)?, place })
    }

    pub fn id(&mut self, text: &str) -> TermId {
        self.ids.get(text).copied().unwrap_or_else(|| {
            self.ids.insert(text.into(), self.ids.len());
            self.ids.len() - 1
        })
    }

    /// `id` must be that of `text`.
    pub fn get(
        &mut self,
        dictionary: &Dictionary,
        id: TermId,
        text: &str,
    ) -> io::Result<Option<&TermInfo>> {
        let answers = &mut self.dictionaries[dictionary.place].1;
        if answers.len() <= id {
            answers.resize(id + 1, None);
        }
        Ok(match &mut answers[id] {
            Some(known) => known.as_ref(),
            unknown => {
                #[cfg(test)]
                LOOKUPS.set(LOOKUPS.get() + 1);
                unknown.insert(dictionary.reader.terms().get(text)?).as_ref()
            }
        })
    }
}

#[cfg(test)]
thread_local! {
    /// How many times a dictionary has been asked.
    pub static LOOKUPS: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}
