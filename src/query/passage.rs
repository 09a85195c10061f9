//! Finds the passage of a text that holds the most of a query's words.

use std::cmp::Reverse;
use std::ops::Range;

use super::highlight::{self, Snippet, WordSet};
use super::lattice::Need;
use super::parsed::LinkyQuery;
use super::plan::Clause;

/// A long text is analysed in stretches of about so many bytes.
const STRETCH_BYTES: usize = 1 << 16;
/// How many stretches with a match are compared.
const MAX_COMPARED: usize = 16;

/// A query's matches in a text.
struct Matches {
    ranges: Vec<Range<usize>>,
    /// Those of the query that each range holds, in any of their forms.
    words: Vec<WordSet>,
}

impl Matches {
    /// The most words that `max_chars` characters hold.
    fn most_words(&self, text: &str, max_chars: usize) -> u32 {
        let held = |first: usize| {
            let start = self.ranges[first].start;
            let end =
                text[start..].char_indices().nth(max_chars).map_or(text.len(), |it| start + it.0);
            let last = self.ranges.partition_point(|range| range.end <= end).max(first + 1);
            self.words[first..last].iter().fold(0, |all, words| all | words).count_ones()
        };
        (0..self.ranges.len()).map(held).max().unwrap_or(0)
    }
}

impl LinkyQuery {
    /// The part of `text` that holds the most of the query's words, of at most `max_chars` characters
    /// and cut between bunsetsu. Without a match it is the start of the text.
    pub fn snippet(&self, text: &str, max_chars: usize) -> Snippet {
        self.cut(text, &self.matches(text), max_chars)
    }

    /// The same without analysing all of a book. The stretches that have the most words as they
    /// were typed are looked at first.
    #[cfg_attr(target_family = "wasm", expect(dead_code))]
    pub(crate) fn snippet_by_stretches(&self, text: &str, max_chars: usize) -> Snippet {
        if text.len() <= STRETCH_BYTES {
            return self.snippet(text, max_chars);
        }
        let next = |last: &Range<usize>| (last.end < text.len()).then(|| stretch(text, last.end));
        let mut parts = Vec::from_iter(std::iter::successors(Some(stretch(text, 0)), next));
        let typed =
            self.words().into_iter().map(|(clause, i)| clause.lattice.phrase.spelling(i..i + 1));
        let typed = Vec::from_iter(typed);
        parts.sort_by_cached_key(|part| {
            Reverse(typed.iter().filter(|word| text[part.clone()].contains(*word)).count())
        });
        let found = parts.into_iter().map(|part| (self.matches(&text[part.clone()]), part));
        let mut best = (None, Matches { ranges: Vec::new(), words: Vec::new() }, stretch(text, 0));
        for (matches, part) in found.filter(|it| !it.0.ranges.is_empty()).take(MAX_COMPARED) {
            let words = Some(matches.most_words(&text[part.clone()], max_chars) as usize);
            if words > best.0 {
                best = (words, matches, part);
            }
            if words >= Some(typed.len()) {
                break;
            }
        }
        let (_, matches, part) = best;
        let mut snippet = self.cut(&text[part.clone()], &matches, max_chars);
        let Range { start, end } = snippet.range_byte;
        snippet.range_byte = part.start + start..part.start + end;
        snippet
    }

    fn cut(&self, text: &str, Matches { ranges, words }: &Matches, max_chars: usize) -> Snippet {
        Snippet::new(&mut (*self.0.tokenizer).clone(), text, ranges, words, max_chars)
    }

    /// The first content words, each once, as a clause and a place in it.
    fn words(&self) -> Vec<(&Clause, usize)> {
        let mut seen = foldhash::HashSet::default();
        let all = self.wanted().flat_map(|piece| {
            let needs = piece.clause.lattice.needs().into_iter().enumerate();
            needs.filter(|(_, need)| *need != Need::Nothing).map(|(i, _)| (&piece.clause, i))
        });
        let distinct = all.filter(|&(clause, i)| seen.insert(&clause.lattice.phrase.words[i].term));
        distinct.take(WordSet::BITS as usize).collect()
    }

    fn matches(&self, text: &str) -> Matches {
        let alone = self.words().into_iter().map(|(Clause { lattice, level, .. }, word)| {
            let mut needs = vec![Need::Nothing; lattice.phrase.words.len()];
            needs[word] = Need::Anywhere;
            vec![lattice.graph(&needs, |edge| level.matches(edge))]
        });
        let lists = Vec::from_iter(self.highlighted().into_iter().chain(alone));
        let mut found = highlight::ranges(&mut (*self.0.tokenizer).clone(), &lists, text);
        let places_of_words = found.split_off(2);
        let ranges = found.into_iter().find(|it| !it.is_empty()).unwrap_or_default();
        let mut words = vec![0; ranges.len()];
        for (word, places) in places_of_words.iter().enumerate() {
            for place in places {
                let first = ranges.partition_point(|range| range.end <= place.start);
                let last = ranges.partition_point(|range| range.start < place.end);
                words[first..last].iter_mut().for_each(|held| *held |= 1 << word);
            }
        }
        Matches { ranges, words }
    }
}

/// Whole sentences from `start` on, of about [`STRETCH_BYTES`].
fn stretch(text: &str, start: usize) -> Range<usize> {
    let end = (start + STRETCH_BYTES..text.len()).find(|&end| text.is_char_boundary(end));
    let Some(end) = end else { return start..text.len() };
    let sentences = text[start..end].trim_end_matches(|c| !matches!(c, '。' | '\n'));
    start..if sentences.is_empty() { end } else { start + sentences.len() }
}
