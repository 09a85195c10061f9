//! Finds the documents that could pass a threshold, where any word makes a match (MaxScore).
//!
//! It works on a window of documents at a time, since reading a term's postings through a window is
//! quicker than seeking each document in all of them. The lists of which a document needs one give
//! the candidates. The other lists then tighten their bounds, word by word, and few are left.

use std::ops::Range;

use tantivy::{DocId, Score, TERMINATED};

use super::{ALL_WORDS, MARGIN, Ranker, WordSet, word_bit};
use crate::query::ranking::Choice;
use crate::query::score::cursors::Cursors;
use crate::query::score::matcher::Matcher;

/// Windows start small, while the threshold rises fast.
const FIRST_WINDOW: usize = 64;
const LAST_WINDOW: usize = 2048;
/// Seeking a document takes as long as stepping through so many.
const STEPS_PER_SEEK: f32 = 4.0;

/// The documents of one choice.
struct List {
    word: usize,
    matcher: Matcher,
    matches: bool,
    /// The most that it earns for each unit of saturation: with its position, and by its pairs.
    bound: Score,
    pair_bound: Score,
    /// Its word, if its positions count.
    placed: WordSet,
    /// The lowest threshold that a document cannot pass with only this list and those that earn
    /// less for their length.
    weak_from: Score,
    /// Whether its documents are candidates.
    finds: bool,
}

impl List {
    fn most(&self) -> Score {
        self.bound + self.pair_bound
    }
}

/// What some lists say of a document.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// More than it earns by its words, and by its pairs.
    words: Score,
    pairs: Score,
    /// The last word that was added, and its part of `words`.
    word: u32,
    last: Score,
    held: WordSet,
    placed: WordSet,
}

struct Window {
    start: DocId,
    end: DocId,
    tallies: [Tally; LAST_WINDOW],
    /// The places of the candidates. Any other has an empty tally.
    candidates: Vec<u16>,
    /// The same as bits, while they are being found.
    found: [u64; LAST_WINDOW / 64],
}

impl Window {
    /// Of the lists of one word that are added in a row, only the best counts.
    #[inline]
    fn add(&mut self, list: &List, doc: DocId, saturation: impl FnOnce() -> f32) {
        let at = (doc - self.start) as usize % LAST_WINDOW;
        let tally = &mut self.tallies[at];
        if !list.finds && tally.held == 0 {
            return;
        }
        self.found[at / 64] |= u64::from(list.finds) << (at % 64);
        let (word, saturation) = (list.word as u32, saturation());
        let last = if tally.word == word { tally.last } else { 0.0 };
        let best = if list.bound * saturation > last { list.bound * saturation } else { last };
        (tally.words, tally.word, tally.last) = (tally.words + (best - last), word, best);
        tally.pairs += list.pair_bound * saturation;
        (tally.held, tally.placed) = (tally.held | word_bit(list.word), tally.placed | list.placed);
    }

    /// Makes a candidate of a document whose title earns a bonus.
    fn add_title(&mut self, doc: DocId, bonus: Score) {
        let at = (doc - self.start) as usize % LAST_WINDOW;
        self.found[at / 64] |= 1 << (at % 64);
        self.tallies[at] = Tally { words: bonus, held: ALL_WORDS, ..Tally::default() };
    }

    fn list_candidates(&mut self) {
        for (first, bits) in (0..).step_by(64).zip(&mut self.found) {
            while *bits != 0 {
                self.candidates.push(first + bits.trailing_zeros() as u16);
                *bits &= *bits - 1;
            }
        }
    }

    /// Keeps the candidates that may pass a threshold if they earn `rest` more.
    fn prune(&mut self, rest: Score, threshold: Score) {
        self.candidates.retain(|&at| {
            let tally = &mut self.tallies[usize::from(at) % LAST_WINDOW];
            let may_pass = MARGIN * (tally.words + tally.pairs + rest) > threshold;
            if !may_pass {
                *tally = Tally::default();
            }
            may_pass
        });
    }
}

impl Ranker {
    /// Gives `visit` each document that may score more than the threshold that it last returned,
    /// with the words that it may have.
    pub fn for_each_candidate(
        &mut self,
        cursors: &mut Cursors,
        mut threshold: Score,
        mut visit: impl FnMut(&mut Ranker, &mut Cursors, DocId, WordSet) -> Score,
    ) {
        let (mut lists, mut others) = (self.lists(cursors), Vec::new());
        let (tallies, candidates) =
            ([Tally::default(); LAST_WINDOW], Vec::with_capacity(LAST_WINDOW));
        let (mut window, mut size) = (
            Window { start: 0, end: 0, tallies, candidates, found: Default::default() },
            FIRST_WINDOW,
        );
        let mut chosen_for = f32::NAN;
        loop {
            if std::mem::replace(&mut chosen_for, threshold) != threshold {
                self.choose(&mut lists, threshold, &mut others);
            }
            let finders = lists.iter_mut().filter(|list| list.finds);
            let titles = self.titles_from(window.end);
            let first_title = titles.first().map_or(TERMINATED, |title| title.doc);
            window.start = finders.fold(first_title, |first, it| {
                first.min(it.matcher.next_candidate(cursors, window.end))
            });
            if window.start == TERMINATED {
                return;
            }
            window.end = (window.start + size as DocId).min(TERMINATED);
            for title in &titles[..titles.partition_point(|title| title.doc < window.end)] {
                window.add_title(title.doc, self.bonus(title.kind));
            }
            for list in lists.iter_mut().filter(|list| list.finds) {
                self.read(list, cursors, &mut window);
            }
            window.list_candidates();
            let mut rest: Score = others.iter().map(|it| it.1).sum();
            for (places, most) in &others {
                window.prune(rest, threshold);
                for list in lists[places.clone()].iter_mut().filter(|list| !list.finds) {
                    self.probe(list, cursors, &mut window);
                }
                rest = (rest - most).max(0.0);
            }
            for at in window.candidates.drain(..) {
                let Tally { words, pairs, held, placed, .. } =
                    std::mem::take(&mut window.tallies[usize::from(at)]);
                let may_pass = |bound: Score| MARGIN * bound > threshold;
                if !may_pass(words + pairs) {
                    continue;
                }
                let bound = words + pairs.min(self.pair_bound(placed));
                if may_pass(bound) && may_pass(self.coordination(held) * bound) {
                    threshold = visit(self, cursors, window.start + DocId::from(at), held);
                }
            }
            size = LAST_WINDOW.min(2 * size);
        }
    }

    /// The most that the pairs of some words earn.
    fn pair_bound(&self, words: WordSet) -> Score {
        let pairs = self.ranking.pairs.iter();
        let held = pairs.filter(|pair| pair.words.iter().all(|&word| words & word_bit(word) != 0));
        self.most * held.map(|pair| pair.limit).sum::<Score>()
    }

    /// Adds all that a list has in a window.
    fn read(&self, list: &mut List, cursors: &mut Cursors, window: &mut Window) {
        if let Some(id) = list.matcher.only_cursor() {
            let saturation = self.lengths.of_field(cursors.slot(id));
            return cursors.for_each(id, (window.start, window.end), |doc, count| {
                window.add(list, doc, || saturation(doc, count));
            });
        }
        let mut doc = list.matcher.next_candidate(cursors, window.start);
        while doc < window.end {
            window.add(list, doc, || self.most_saturation(&list.matcher, cursors, doc));
            doc = list.matcher.next_candidate(cursors, doc + 1);
        }
    }

    /// Adds what a list has of the candidates.
    fn probe(&self, list: &mut List, cursors: &mut Cursors, window: &mut Window) {
        let postings =
            list.matcher.most_docs() as f32 * (window.end - window.start) as f32 / self.docs as f32;
        if postings < STEPS_PER_SEEK * window.candidates.len() as f32 && list.matcher.is_term() {
            return self.read(list, cursors, window);
        }
        let mut next = 0;
        for i in 0..window.candidates.len() {
            let doc = window.start + DocId::from(window.candidates[i]);
            if doc >= next {
                next = list.matcher.first_candidate(cursors, doc);
            }
            if doc == next {
                window.add(list, doc, || self.most_saturation(&list.matcher, cursors, doc));
            }
        }
    }

    /// Of a document that has the terms of a form.
    #[inline]
    fn most_saturation(&self, matcher: &Matcher, cursors: &Cursors, doc: DocId) -> f32 {
        match matcher.is_term() {
            true => self.lengths.saturation(doc, matcher.counts(cursors, doc)),
            false => self.most,
        }
    }

    /// In the order of their words.
    fn lists(&self, cursors: &mut Cursors) -> Vec<List> {
        let held = self.ranking.live_choices().filter(|it| self.matchers[it.form].most_docs() > 0);
        let mut lists = Vec::from_iter(held.map(|choice @ &Choice { word, form, .. }| {
            let (matcher, matches) =
                (self.matchers[form].fork(cursors), self.ranking.forms[form].matches);
            let [bound, pair_bound] = self.bounds(choice);
            let placed = if self.ranking.forms[form].is_placed { word_bit(word) } else { 0 };
            List { word, matcher, matches, bound, pair_bound, placed, weak_from: 0.0, finds: false }
        }));
        let mut order = Vec::from_iter(&mut lists);
        let density = |list: &List| list.most() / list.matcher.most_docs() as f32;
        order.sort_by(|a, b| density(a).total_cmp(&density(b)));
        let (mut best, mut sum, mut words) = (vec![0.0; self.held.len()], 0.0, 0);
        for list in order {
            words |= word_bit(list.word);
            let gain = (list.most() - best[list.word]).max(0.0);
            (best[list.word], sum) = (best[list.word] + gain, sum + gain);
            list.weak_from = MARGIN * self.most * sum * self.coordination(words);
        }
        lists
    }

    /// Chooses the lists that find candidates. `others` gets the places of each word's lists, with
    /// the most that those which find none add, heaviest first.
    fn choose(
        &self,
        lists: &mut [List],
        threshold: Score,
        others: &mut Vec<(Range<usize>, Score)>,
    ) {
        let is_essential = |list: &List| list.weak_from > threshold;
        let docs = |list: &List| u64::from(list.matcher.most_docs());
        let essential: u64 = lists.iter().filter(|list| is_essential(list)).map(docs).sum();
        let matching: u64 = lists.iter().filter(|list| list.matches).map(docs).sum();
        for list in &mut *lists {
            list.finds = if matching < essential { list.matches } else { is_essential(list) };
        }
        let mut start = 0;
        others.clear();
        for own in lists.chunk_by(|a, b| a.word == b.word) {
            let most = own.iter().filter(|list| !list.finds).map(List::most).reduce(f32::max);
            others.extend(most.map(|most| (start..start + own.len(), self.most * most)));
            start += own.len();
        }
        others.sort_by(|a, b| b.1.total_cmp(&a.1));
    }
}
