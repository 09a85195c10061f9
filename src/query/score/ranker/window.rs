//! Finds the best of the documents that hold any term, a window of documents at a time. Reading
//! each term's postings through a window is quicker than seeking each document in all of them.

use tantivy::{DocId, Score, TERMINATED};

use super::{MARGIN, Ranker, Scored, Tally};
use crate::query::score::cursors::Cursors;

const WINDOW_DOCS: usize = 1024;

impl Ranker {
    /// Gives `collect` each document that scores more than the threshold that it last returned.
    pub fn for_each_above(
        &mut self,
        cursors: &mut Cursors,
        mut threshold: Score,
        collect: &mut dyn FnMut(DocId, Score) -> Score,
    ) {
        let (mut tallies, mut seen) = ([Tally::default(); WINDOW_DOCS], [0u64; WINDOW_DOCS / 64]);
        // For each refined word, the stand-in by which a tally is backed.
        let mut backing = vec![[0u8; WINDOW_DOCS]; self.refined.len()];
        let mut start = self.first_candidate(cursors, 0, threshold);
        while start != TERMINATED {
            let docs = start..(start + WINDOW_DOCS as DocId).min(TERMINATED);
            let (place, essential) =
                (|doc| (doc - start) as usize % WINDOW_DOCS, self.essential(threshold));
            for addend in &self.addends[..essential] {
                let lengths = &self.fields[addend.scored.origin.field];
                cursors.for_each(addend.scored.cursor, docs.clone(), |doc, count| {
                    addend.add(&mut tallies[place(doc)], lengths.saturation(count, doc));
                    seen[place(doc) / 64] |= 1 << (place(doc) % 64);
                });
            }
            for (i, (word, backing)) in self.refined.iter().zip(&mut backing).enumerate() {
                let lengths = &self.fields[word.origin.field];
                for (other, Scored { cursor, limit, .. }) in
                    (0..=u8::MAX).zip(&self.stand_ins[word.stand_ins.clone()])
                {
                    cursors.for_each(*cursor, docs.clone(), |doc, _| {
                        let (tally, is_seen) =
                            (&mut tallies[place(doc)], seen[place(doc) / 64] >> (place(doc) % 64));
                        if is_seen as u32 & !((tally.held | tally.backed) >> i) & 1 == 1 {
                            tally.hope += MARGIN * limit.max(0.0) * lengths.saturation(1, doc);
                            (tally.backed, backing[place(doc)]) = (tally.backed | 1 << i, other);
                        }
                    });
                }
            }
            let rest = self.rest_from(essential);
            for (chunk, bits) in seen.iter_mut().enumerate() {
                while *bits != 0 {
                    let i = chunk * 64 + bits.trailing_zeros() as usize;
                    *bits &= *bits - 1;
                    let (doc, tally) = (start + i as DocId, std::mem::take(&mut tallies[i]));
                    if MARGIN * tally.score.abs() + tally.hope + rest > threshold {
                        let backed = |_: &mut Cursors, word: usize, _: &[Scored]| {
                            Some(backing[word][i].into())
                        };
                        let score = self.finish(
                            (tally, essential),
                            cursors,
                            doc,
                            threshold,
                            backed,
                            |_, _, _| {},
                        );
                        if score > threshold {
                            threshold = collect(doc, score);
                        }
                    }
                }
            }
            start = self.first_candidate(cursors, docs.end, threshold);
        }
    }
}
