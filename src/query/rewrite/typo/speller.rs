//! Corrects misspelled queries against the vocabulary of an index.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use lru::LruCache;
use tantivy::schema::Field;

use super::correction::{Correction, Stretch};
use super::evidence::{Evidence, Witness};
use super::topic::{self, Topic};
use super::window::Window;
use super::{conversions, neighbours, posterior};
use crate::LinkyTokenizer;
use crate::Result;
use crate::phrase::{MAX_DOUBTED_CHARS, Phrase};
use crate::query::corpus::Vocabulary;

/// How many stretches keep their corrections.
const CACHED_STRETCHES: NonZeroUsize = NonZeroUsize::new(1024).unwrap();

/// The far hypotheses are not searched for once a near one has this probability, nor in a longer
/// phrase than this.
const SETTLED: f32 = 0.1;
const MAX_SEARCHED_CHARS: usize = 16;

/// All that the corrections of a stretch depend on.
#[derive(Eq, Hash, PartialEq)]
struct Key {
    /// The version of the documents, and the fields.
    index: (u64, Vec<Field>),
    /// The phrase, as far as it is open to doubt, and the stretch's start in it.
    phrase: Vec<char>,
    offset: usize,
    topic: Vec<String>,
}

/// Holds nothing but a cache, which may serve any number of indexes and threads.
pub struct Speller {
    stretches: Mutex<LruCache<Key, Option<Stretch>>>,
}

/// A cache is sound whatever a panicking thread was doing with it.
fn lock<T>(cache: &Mutex<T>) -> MutexGuard<'_, T> {
    cache.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Default for Speller {
    fn default() -> Self {
        Self { stretches: Mutex::new(LruCache::sparse(CACHED_STRETCHES)) }
    }
}

impl Speller {
    /// The stretches of `phrase` that have corrections, from left to right. `query` has all the
    /// phrases that tell what is sought. Each stretch that is looked into takes one off `budget`.
    /// `is_found` says whether the documents have some words in another form.
    pub fn correct(
        &self,
        tokenizer: &mut LinkyTokenizer,
        index: &Vocabulary,
        phrase: &Phrase,
        query: &[&Phrase],
        budget: &mut usize,
        is_found: impl Fn(Range<usize>) -> Result<bool>,
    ) -> Result<Vec<Stretch>> {
        let mut stretches = Vec::new();
        for window in Window::find(phrase, index)?.iter().take(*budget) {
            *budget -= 1;
            // No phrase opens with a particle, so that of りソース cannot be done without.
            let is_broken = window.words.start == 0 && phrase.words[0].is_function;
            if !is_broken && is_found(window.words.clone())? {
                continue;
            }
            let version = index.corpus.version();
            let key = Key {
                index: (version.unwrap_or_default(), index.fields.to_vec()),
                phrase: phrase.chars[..phrase.chars.len().min(2 * MAX_DOUBTED_CHARS)].to_vec(),
                offset: window.chars.start,
                topic: topic::nouns(query, window),
            };
            let cached = version.and_then(|_| lock(&self.stretches).get(&key).cloned());
            let stretch = match cached {
                Some(stretch) => stretch,
                None => {
                    let weighed = self.weigh(tokenizer, index, window, &key.topic)?;
                    let corrections = weighed.into_iter().map(|(correction, _)| correction);
                    let stretch = Stretch::new(window.chars.clone(), corrections.collect());
                    if version.is_some() {
                        lock(&self.stretches).put(key, stretch.clone());
                    }
                    stretch
                }
            };
            stretches.extend(stretch);
        }
        Ok(stretches)
    }

    /// For each window of the first phrase of a query, its rival corrections.
    #[cfg(feature = "train")]
    pub fn rivals(
        &self,
        tokenizer: &mut LinkyTokenizer,
        index: &Vocabulary,
        query: &[&Phrase],
    ) -> Result<Vec<Vec<(Correction, Evidence)>>> {
        let weigh = |window| self.weigh(tokenizer, index, window, &topic::nouns(query, window));
        Window::find(query[0], index)?.iter().map(weigh).collect()
    }

    fn weigh(
        &self,
        tokenizer: &mut LinkyTokenizer,
        index: &Vocabulary,
        window: &Window,
        topic: &[String],
    ) -> Result<Vec<(Correction, Evidence)>> {
        let mut hypotheses = neighbours::find(window, index)?;
        hypotheses.extend(conversions::near(window, index)?);
        let witness = Witness::new(tokenizer, window, index, Topic::new(index, topic)?);
        let mut found = Vec::new();
        posterior::weigh(tokenizer, window, &witness, &hypotheses, &mut found)?;
        let is_settled = found.iter().any(|(it, _)| it.probability >= SETTLED);
        if !is_settled && window.phrase.chars.len() <= MAX_SEARCHED_CHARS {
            let far = conversions::far(window, index)?;
            posterior::weigh(tokenizer, window, &witness, &far, &mut found)?;
        }
        Ok(found)
    }
}
