//! Finds the documents that could pass a threshold, where any word makes a match (MaxScore).
//!
//! It adds up bounds for a window of documents at a time, since reading each term's postings through
//! a window is quicker than seeking each document in all of them.

use tantivy::{DocId, Score, TERMINATED};

use super::{MARGIN, Ranker, WordSet, word_bit};
use crate::query::ranking::Choice;
use crate::query::score::cursors::Cursors;
use crate::query::score::matcher::Matcher;

/// Windows start small, while the threshold rises fast.
const FIRST_WINDOW: usize = 128;
const LAST_WINDOW: usize = 2048;

/// The documents of one choice.
struct List {
    word: usize,
    matcher: Matcher,
    matches: bool,
    /// The most that it earns for each unit of saturation: with its position, and by its pairs.
    limit: Score,
    pair_limit: Score,
    /// The lowest threshold that a document cannot pass with only this list and those that earn
    /// less for their length.
    weak_from: Score,
    /// Whether its documents are candidates, and whether it is read at all.
    finds: bool,
    is_read: bool,
}

/// What some lists say of a document.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// More than it earns by its words, by the last of those, and by its pairs.
    words: Score,
    last: Score,
    pairs: Score,
    held: WordSet,
}

impl List {
    /// The lists of one word must be added one after the other.
    #[inline]
    fn add(&self, tally: &mut Tally, saturation: f32) {
        let bit = word_bit(self.word);
        // The last bit stands for many words.
        let last = if (tally.held & bit) << 1 == 0 { 0.0 } else { tally.last };
        let own = if self.limit * saturation > last { self.limit * saturation } else { last };
        (tally.words, tally.last) = (tally.words + (own - last), own);
        (tally.pairs, tally.held) = (tally.pairs + self.pair_limit * saturation, tally.held | bit);
    }

    fn docs(&self) -> u64 {
        self.matcher.most_docs().into()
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
        let (mut lists, by_density) = self.lists(cursors);
        let pairs = self.ranking.pairs.iter();
        let pairs = Vec::from_iter(
            pairs.map(|it| (word_bit(it.words[0]) | word_bit(it.words[1]), self.most * it.limit)),
        );
        let (mut tallies, mut seen) = ([Tally::default(); LAST_WINDOW], [0u64; LAST_WINDOW / 64]);
        let (mut start, mut size, mut chosen) = (0, FIRST_WINDOW, (f32::NAN, Tally::default()));
        loop {
            if chosen.0 != threshold {
                chosen = (threshold, self.choose(&mut lists, &by_density, threshold));
            }
            let finders = lists.iter_mut().filter(|list| list.finds);
            start = finders
                .fold(TERMINATED, |first, it| first.min(it.matcher.next_candidate(cursors, start)));
            if start == TERMINATED {
                return;
            }
            let (end, unread) = ((start + size as DocId).min(TERMINATED), chosen.1);
            for list in lists.iter_mut().filter(|list| list.is_read) {
                self.read(list, cursors, (start, end), &mut tallies, &mut seen);
            }
            for (chunk, bits) in seen[..size / 64].iter_mut().enumerate() {
                while *bits != 0 {
                    let at = chunk * 64 + bits.trailing_zeros() as usize;
                    *bits &= *bits - 1;
                    let (words, held) =
                        (tallies[at].words + unread.words, tallies[at].held | unread.held);
                    let may_pass = |pairs: Score| MARGIN * (words + pairs) > threshold;
                    let both_held = pairs
                        .iter()
                        .map(|&(both, most)| if held & both == both { most } else { 0.0 });
                    if may_pass(tallies[at].pairs + unread.pairs) && may_pass(both_held.sum()) {
                        threshold = visit(self, cursors, start + at as DocId, held);
                    }
                }
            }
            tallies[..size].fill(Tally::default());
            (start, size) = (end, LAST_WINDOW.min(2 * size));
        }
    }

    #[inline(never)]
    fn read(
        &self,
        list: &mut List,
        cursors: &mut Cursors,
        (start, end): (DocId, DocId),
        tallies: &mut [Tally; LAST_WINDOW],
        seen: &mut [u64; LAST_WINDOW / 64],
    ) {
        let mut add = |list: &List, doc: DocId, saturation: f32| {
            let at = (doc - start) as usize % LAST_WINDOW;
            seen[at / 64] |= u64::from(list.finds) << (at % 64);
            list.add(&mut tallies[at], saturation);
        };
        if !list.matcher.is_term() {
            let mut doc = list.matcher.next_candidate(cursors, start);
            while doc < end {
                add(list, doc, self.most);
                doc = list.matcher.next_candidate(cursors, doc + 1);
            }
        } else if let Some(id) = list.matcher.only_cursor() {
            let saturation = self.lengths.of_field(cursors.slot(id));
            cursors.for_each(id, (start, end), |doc, count| add(list, doc, saturation(doc, count)));
        } else {
            let mut doc = list.matcher.first_candidate(cursors, start);
            while doc < end {
                add(list, doc, self.lengths.saturation(doc, list.matcher.counts(cursors, doc)));
                doc = list.matcher.first_candidate(cursors, doc + 1);
            }
        }
    }

    /// In the order of their words, and their places by what they earn for their length.
    fn lists(&self, cursors: &mut Cursors) -> (Vec<List>, Vec<usize>) {
        let held = self.ranking.choices.iter().filter(|it| self.matchers[it.form].most_docs() > 0);
        let mut lists = Vec::from_iter(held.map(|choice @ &Choice { word, form, .. }| {
            let (matcher, [limit, pair_limit]) =
                (self.matchers[form].fork(cursors), self.bounds(choice));
            let (matches, finds, is_read) = (self.ranking.forms[form].matches, false, false);
            List { word, matcher, matches, limit, pair_limit, weak_from: 0.0, finds, is_read }
        }));
        let mut order = Vec::from_iter(0..lists.len());
        let density = |list: &List| (list.limit + list.pair_limit) / list.docs() as f32;
        order.sort_by(|&a, &b| density(&lists[a]).total_cmp(&density(&lists[b])));
        let (mut best, mut sum) = (vec![0.0; self.held.len()], 0.0);
        for &i in &order {
            let list = &mut lists[i];
            let gain = (list.limit + list.pair_limit - best[list.word]).max(0.0);
            (best[list.word], sum) = (best[list.word] + gain, sum + gain);
            list.weak_from = MARGIN * self.most * sum;
        }
        (lists, order)
    }

    /// Chooses the lists that find candidates, and those that are read to bound their scores. Returns
    /// the most that the others add.
    fn choose(&self, lists: &mut [List], by_density: &[usize], threshold: Score) -> Tally {
        let is_essential = |list: &List| list.weak_from > threshold;
        let essential: u64 = lists.iter().filter(|list| is_essential(list)).map(List::docs).sum();
        let matching: u64 = lists.iter().filter(|list| list.matches).map(List::docs).sum();
        // As many postings again are read for tighter bounds, those that earn most first.
        let (mut left, mut unread) = (
            if threshold > 0.0 { matching.min(essential) * self.weights.y as u64 / 4 } else { 0 },
            Tally::default(),
        );
        for &i in by_density.iter().rev() {
            let list = &mut lists[i];
            list.finds = if matching < essential { list.matches } else { is_essential(list) };
            list.is_read = list.finds || list.docs() <= left;
            left -= if list.is_read && !list.finds { list.docs() } else { 0 };
        }
        for list in lists {
            if !list.is_read {
                list.add(&mut unread, self.most);
            }
        }
        unread
    }
}
