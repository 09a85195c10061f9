//! Finds the documents that could pass a threshold, where any word makes a match (MaxScore).
//!
//! It adds up bounds for a window of documents at a time, since reading each term's postings through
//! a window is quicker than seeking each document in all of them.

use tantivy::{DocId, Score, TERMINATED};

use super::{MARGIN, Ranker};
use crate::query::score::cursors::Cursors;
use crate::query::score::matcher::Matcher;

/// Windows start small, while the threshold rises fast.
const FIRST_WINDOW: usize = 128;
const LAST_WINDOW: usize = 4096;
/// Scoring a document takes as long as reading so many postings.
const POSTINGS_PER_SCORE: u64 = 16;

/// The documents of one form.
struct List {
    form: usize,
    matcher: Matcher,
    /// The most that it earns for each unit of saturation.
    bound: Score,
    /// Whether its documents are candidates, and whether it is read at all.
    finds: bool,
    is_read: bool,
}

impl Ranker {
    /// Gives `visit` each document that may score more than the threshold that it last returned.
    pub fn for_each_candidate(
        &mut self,
        cursors: &mut Cursors,
        mut threshold: Score,
        mut visit: impl FnMut(&mut Ranker, &mut Cursors, DocId) -> Score,
    ) {
        let mut lists = self.lists(cursors);
        let (mut bounds, mut seen) = ([0.0; LAST_WINDOW], [0u64; LAST_WINDOW / 64]);
        let (mut start, mut size, mut chosen) = (0, FIRST_WINDOW, None);
        loop {
            let (_, unread) = match chosen {
                Some(chosen @ (known, _)) if known == threshold => chosen,
                _ => *chosen.insert((threshold, self.choose(&mut lists, threshold))),
            };
            let finders = lists.iter_mut().filter(|list| list.finds);
            start = finders
                .fold(TERMINATED, |first, it| first.min(it.matcher.next_candidate(cursors, start)));
            if start == TERMINATED {
                return;
            }
            let end = (start + size as DocId).min(TERMINATED);
            for List { matcher, bound, finds, .. } in lists.iter_mut().filter(|list| list.is_read) {
                let mut add = |doc: DocId, saturation: &dyn Fn() -> f32| {
                    let at = (doc - start) as usize % LAST_WINDOW;
                    seen[at / 64] |= u64::from(*finds) << (at % 64);
                    bounds[at] += *bound * saturation();
                };
                if matcher.is_term() {
                    for id in matcher.term_cursors() {
                        let slot = cursors.slot(id);
                        cursors.for_each(id, (start, end), |doc, count| {
                            add(doc, &|| self.lengths.saturation(doc, [(slot, count)]));
                        });
                    }
                } else {
                    let mut doc = matcher.next_candidate(cursors, start);
                    while doc < end {
                        add(doc, &|| self.most);
                        doc = matcher.next_candidate(cursors, doc + 1);
                    }
                }
            }
            for (chunk, bits) in seen[..size / 64].iter_mut().enumerate() {
                while *bits != 0 {
                    let at = chunk * 64 + bits.trailing_zeros() as usize;
                    *bits &= *bits - 1;
                    if MARGIN * (bounds[at] + unread) > threshold {
                        threshold = visit(self, cursors, start + at as DocId);
                    }
                }
            }
            bounds[..size].fill(0.0);
            (start, size) = (end, LAST_WINDOW.min(2 * size));
        }
    }

    /// Those that earn least for their length come first.
    fn lists(&self, cursors: &mut Cursors) -> Vec<List> {
        let mut bounds = vec![0.0; self.matchers.len()];
        self.ranking.choices.iter().for_each(|choice| bounds[choice.form] += self.bound(choice));
        let held = self.matchers.iter().enumerate().filter(|(_, it)| it.most_docs() > 0);
        let mut lists = Vec::from_iter(held.map(|(form, matcher)| {
            let (matcher, bound) = (matcher.fork(cursors), bounds[form]);
            List { form, matcher, bound, finds: false, is_read: false }
        }));
        let density = |list: &List| list.bound / list.matcher.most_docs() as f32;
        lists.sort_by(|a, b| density(a).total_cmp(&density(b)));
        lists
    }

    /// Chooses the lists that find candidates and those that are read to bound their scores. Returns
    /// the most that the others add.
    fn choose(&self, lists: &mut [List], threshold: Score) -> Score {
        let mut counts = vec![false; self.matchers.len()];
        let mut most = |lists: &[List], is_counted: &dyn Fn(usize, &List) -> bool| {
            lists.iter().enumerate().for_each(|(i, list)| counts[list.form] = is_counted(i, list));
            (0..self.held.len())
                .map(|word| self.word_bound(word, |form| counts[form]))
                .sum::<Score>()
        };
        // A document with none but the first `weak` lists cannot pass.
        let (mut weak, mut strong) = (0, lists.len() + 1);
        while weak + 1 < strong {
            let middle = (weak + strong) / 2;
            match MARGIN * most(lists, &|i, _| i < middle) <= threshold {
                true => weak = middle,
                false => strong = middle,
            }
        }
        let matches = |list: &List| self.ranking.forms[list.form].matches;
        let docs = |list: &List| u64::from(list.matcher.most_docs());
        let essential: u64 = lists[weak..].iter().map(docs).sum();
        let matching: u64 = lists.iter().filter(|list| matches(list)).map(docs).sum();
        for (i, list) in lists.iter_mut().enumerate() {
            list.finds = if matching < essential { matches(list) } else { i >= weak };
            let is_cheap = docs(list) <= POSTINGS_PER_SCORE * matching.min(essential);
            list.is_read = list.finds || is_cheap && list.bound > 0.0 && threshold > 0.0;
        }
        most(lists, &|_, list| !list.is_read)
    }
}
