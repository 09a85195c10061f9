//! Corrects misspelled queries against the vocabulary of an index.
//!
//! [`window`] finds the doubtful stretches of a query, [`readings`] lists the terms that their
//! spans may stand for, and [`posterior`] weighs those in a hidden Markov model over parts of
//! speech ([`trellis`]) with a [`channel`] of Japanese slips.

pub(crate) mod channel;
mod hamming;
mod heads;
pub(crate) mod hmm;
pub(crate) mod likeness;
pub(crate) mod model;
mod neighbours;
mod posterior;
mod readings;
pub(crate) mod slip;
mod suggestion;
mod topic;
mod trellis;
mod vocabulary;
mod window;

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lru::LruCache;
use tantivy::Searcher;
use tantivy::index::SegmentId;
use tantivy::schema::Field;

pub use suggestion::Suggestion;

use super::phrase::Phrase;
use super::reading::MAX_DOUBTED_CHARS;
use channel::Channel;
use heads::Heads;
use model::MODEL;
use readings::Reading;
use topic::Topic;
use vocabulary::Vocabulary;
use window::{Doubt, Window};

/// How many stretches keep their corrections.
const CACHED_STRETCHES: NonZeroUsize = NonZeroUsize::new(1024).unwrap();

/// One way to mend a phrase.
#[derive(Clone, Debug)]
pub(crate) struct Correction {
    /// The characters that go. Empty where one was missing.
    pub chars: Range<usize>,
    pub replacement: String,
    /// The posterior probability that this was meant.
    pub probability: f32,
}

/// Adjoining words of a phrase, and what they may have been meant to be.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    pub chars: Range<usize>,
    /// Whether its best reading holds a misspelling. If not, the corrections are long shots.
    pub is_misspelled: bool,
    /// Most probable first.
    pub corrections: Vec<Correction>,
}

/// All that the corrections of a stretch depend on.
#[derive(Eq, Hash, PartialEq)]
struct Key {
    /// A hash of the segments, their deletions and the fields.
    index: u64,
    /// The phrase, as far as it is open to doubt, and the stretch's start in it.
    phrase: Vec<char>,
    offset: usize,
    topic: Vec<String>,
}

/// Holds nothing but caches, which may serve any number of indexes and threads.
pub(crate) struct Speller {
    /// In place of the learned one.
    channel: Option<Channel>,
    hasher: RandomState,
    stretches: Mutex<LruCache<Key, Option<Stretch>>>,
    heads: Mutex<foldhash::HashMap<(SegmentId, Field), Arc<Heads>>>,
}

impl Default for Speller {
    fn default() -> Self {
        Self {
            channel: None,
            hasher: RandomState::new(),
            stretches: Mutex::new(LruCache::sparse(CACHED_STRETCHES)),
            heads: Mutex::default(),
        }
    }
}

/// A cache is sound whatever a panicking thread was doing with it.
fn lock<T>(cache: &Mutex<T>) -> MutexGuard<'_, T> {
    cache.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Speller {
    #[cfg(feature = "train")]
    pub fn with_channel(channel: Channel) -> Self {
        Self { channel: Some(channel), ..Self::default() }
    }

    /// The stretches of `phrase` that have corrections, from left to right. `query` has all the
    /// phrases that tell what is sought. Each stretch that is looked into takes one off `budget`.
    pub(super) fn correct(
        &self,
        searcher: &Searcher,
        fields: &[Field],
        phrase: &Phrase,
        query: &[&Phrase],
        budget: &mut usize,
    ) -> tantivy::Result<Vec<Stretch>> {
        let index = Vocabulary::open(searcher, fields)?;
        let mut stretches = Vec::new();
        for window in Window::find(phrase, &index)?.iter().take(*budget) {
            *budget -= usize::from(
                window.doubts.iter().any(|doubt| !matches!(doubt, Doubt::None | Doubt::Conversion)),
            );
            let key = Key {
                index: self.hasher.hash_one((searcher.generation().segments(), fields)),
                phrase: phrase.chars[..phrase.chars.len().min(2 * MAX_DOUBTED_CHARS)].to_vec(),
                offset: window.offset,
                topic: topic::nouns(query, window),
            };
            let cached = lock(&self.stretches).get(&key).cloned();
            let stretch = match cached {
                Some(stretch) => stretch,
                None => {
                    let stretch = self.look_into(window, &index, &key.topic)?;
                    lock(&self.stretches).put(key, stretch.clone());
                    stretch
                }
            };
            stretches.extend(stretch);
        }
        Ok(stretches)
    }

    fn look_into(
        &self,
        window: &Window,
        index: &Vocabulary,
        topic: &[String],
    ) -> io::Result<Option<Stretch>> {
        if window.is_only_obscure() && topic.is_empty() {
            return Ok(None);
        }
        let readings = readings::find(window, index, &self.heads(index))?;
        if !readings.iter().any(Reading::is_slipped) {
            return Ok(None);
        }
        let channel = self.channel.as_ref().unwrap_or(&MODEL.channel);
        let mut stretch =
            posterior::weigh(window, readings, index, Topic::new(index, topic)?.as_ref(), channel)?;
        stretch.is_misspelled &= !window.is_only_obscure();
        Ok(Some(stretch).filter(|stretch| !stretch.corrections.is_empty()))
    }

    /// The first characters of each part of the index. Those of vanished segments are dropped.
    fn heads(&self, index: &Vocabulary) -> Vec<Arc<Heads>> {
        let mut heads = lock(&self.heads);
        if index.parts.iter().any(|part| !heads.contains_key(&part.id)) {
            heads.retain(|id, _| index.parts.iter().any(|part| part.id.0 == id.0));
        }
        index.parts.iter().map(|part| heads.entry(part.id).or_default().clone()).collect()
    }
}
