//! Corrects misspelled queries against the vocabulary of an index.

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lru::LruCache;
use tantivy::Searcher;
use tantivy::index::SegmentId;
use tantivy::schema::Field;

use super::channel::Channel;
use super::correction::Stretch;
use super::heads::Heads;
use super::hypothesis::Hypothesis;
use super::model::MODEL;
use super::topic::{self, Topic};
use super::vocabulary::Vocabulary;
use super::window::{Doubt, Window};
use super::{posterior, proposals};
use crate::phrase::{MAX_DOUBTED_CHARS, Phrase};

/// How many stretches keep their corrections.
const CACHED_STRETCHES: NonZeroUsize = NonZeroUsize::new(1024).unwrap();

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
pub struct Speller {
    /// In place of the learned one.
    channel: Option<Channel>,
    hasher: RandomState,
    stretches: Mutex<LruCache<Key, Option<Stretch>>>,
    heads: Mutex<foldhash::HashMap<(SegmentId, Field), Arc<Heads>>>,
}

/// A cache is sound whatever a panicking thread was doing with it.
fn lock<T>(cache: &Mutex<T>) -> MutexGuard<'_, T> {
    cache.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Speller {
    /// A speller that weighs slips by `channel`, or else by the learned one.
    pub fn new(channel: Option<Channel>) -> Self {
        Self {
            channel,
            hasher: RandomState::new(),
            stretches: Mutex::new(LruCache::sparse(CACHED_STRETCHES)),
            heads: Mutex::default(),
        }
    }

    /// The stretches of `phrase` that have corrections, from left to right. `query` has all the
    /// phrases that tell what is sought. Each stretch that is looked into takes one off `budget`.
    pub fn correct(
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
        let hypotheses = proposals::find(window, index, &self.heads(index))?;
        if !hypotheses.iter().any(Hypothesis::is_slipped) {
            return Ok(None);
        }
        let channel = self.channel.as_ref().unwrap_or(&MODEL.channel);
        let mut stretch = posterior::weigh(
            window,
            hypotheses,
            index,
            Topic::new(index, topic)?.as_ref(),
            channel,
        )?;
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
