//! Finds user words in a sentence, and makes the lattice keep them.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use super::{UserDictionary, UserEntry, class_of};
use crate::analysis::mend::spaces;
use crate::boundary::{CERTAIN, NAT};
use crate::lattice::{Lattice, Word};
use crate::lexicon::{Class, Record};
use crate::text::{Folded, Script};

/// The user words of one sentence.
#[derive(Debug)]
pub struct Pinned {
    dictionary: Arc<UserDictionary>,
    /// In order, and never overlapping.
    pub matches: Vec<Match>,
}

#[derive(Clone, Debug)]
pub struct Match {
    pub chars: Range<usize>,
    pub entry: usize,
}

/// An entry's term, or one of the terms inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UserText {
    pub entry: usize,
    pub inner: Option<u16>,
}

impl Pinned {
    pub fn new(dictionary: Arc<UserDictionary>) -> Pinned {
        Pinned { dictionary, matches: Vec::new() }
    }

    /// Corrects `words`, the analysis without user words, and the `scores` that gave it.
    pub fn apply(
        &mut self,
        text: &Folded,
        scores: &mut [i16],
        words: &mut Vec<Word>,
        lattice: &mut Lattice,
    ) {
        self.matches.clear();
        self.dictionary.find(text, scores, words, |_| false, &mut self.matches);
        if self.matches.is_empty() {
            return;
        }
        for found in &self.matches {
            let Range { start, end } = found.chars;
            scores[start..end].fill(-CERTAIN);
            (scores[start], scores[end]) = (CERTAIN, CERTAIN);
            for part in self.parts(found, text) {
                (scores[part.start], scores[part.end]) = (CERTAIN, CERTAIN);
            }
        }
        lattice.search(text, scores, words);
        words.iter_mut().for_each(|word| self.label(word, text));
    }

    /// The lone spaces that part a user word, and are no part of another: 東京 スカイツリー.
    pub fn stray_spaces(&self, text: &Folded, scores: &[i16], words: &[Word]) -> Vec<usize> {
        let is_stray = |i: usize| spaces::is_lone(text, i) && !self.touches(&(i..i + 1));
        let mut matches = Vec::new();
        if (0..text.chars.len()).any(is_stray) {
            self.dictionary.find(text, scores, words, is_stray, &mut matches);
        }
        matches.into_iter().flat_map(|found| found.chars).filter(|&i| is_stray(i)).collect()
    }

    /// The characters of a match's named parts. The text may have several spaces for one.
    fn parts<'a>(
        &'a self,
        found: &'a Match,
        text: &'a Folded,
    ) -> impl Iterator<Item = Range<usize>> {
        let is_repeat = |i: usize| matches!(text.scripts[..=i], [.., Script::Space, Script::Space]);
        let at = move |offset: u16| {
            let mut kept = found.chars.clone().filter(|&i| !is_repeat(i));
            kept.nth(offset.into()).unwrap_or(found.chars.end)
        };
        self.entry(found).parts.iter().map(move |part| at(part.start)..at(part.end))
    }

    /// Marks a word as the user's, unless the lexicon knows it and the entry says nothing new.
    fn label(&self, word: &mut Word, text: &Folded) {
        static PROPER_NOUN: LazyLock<Class> =
            LazyLock::new(|| class_of("名詞-固有名詞-一般").unwrap_or_default());
        let Some(found) = self.around(*word) else { return };
        let entry = self.entry(found);
        let is_whole = word.chars() == found.chars;
        let scripts = &text.scripts[word.chars()];
        let is_text = scripts.iter().any(|script| script.is_searchable());
        if scripts.iter().all(|&script| script == Script::Digit) || !(is_whole || is_text) {
            return;
        }
        if word.is_unknown() || !scripts[0].is_searchable() || (is_whole && !entry.term.is_empty())
        {
            (word.record, word.class) = (Record::USER, *PROPER_NOUN);
        }
        if is_whole {
            word.class = entry.class.unwrap_or(word.class);
        }
    }

    pub fn entry(&self, found: &Match) -> &UserEntry {
        &self.dictionary.entries[found.entry]
    }

    /// Whether a match covers any of these characters.
    pub fn touches(&self, chars: &Range<usize>) -> bool {
        let at = self.matches.partition_point(|found| found.chars.end <= chars.start);
        self.matches.get(at).is_some_and(|found| found.chars.start < chars.end)
    }

    fn around(&self, word: Word) -> Option<&Match> {
        let at = self.matches.partition_point(|found| found.chars.end <= word.start.into());
        self.matches.get(at).filter(|found| found.chars.start <= word.start.into())
    }

    /// The term that the user gave a word, if it is not the spelling.
    pub fn term(&self, word: Word) -> Option<&str> {
        let found = self.around(word).filter(|found| found.chars == word.chars())?;
        Some(&*self.entry(found).term).filter(|term| !term.is_empty())
    }

    /// The reading that the user gave a word or a part.
    pub fn reading(&self, word: Word, text: &Folded) -> Option<&str> {
        let found = self.around(word)?;
        let UserEntry { reading, parts, .. } = self.entry(found);
        if found.chars == word.chars() {
            return Some(&**reading).filter(|reading| !reading.is_empty());
        }
        let part = self.parts(found, text).position(|part| part == word.chars())?;
        let readings = reading.split_whitespace();
        readings.clone().nth(part).filter(|_| readings.count() == parts.len())
    }

    pub fn text(&self, UserText { entry, inner }: UserText) -> &str {
        let entry = &self.dictionary.entries[entry];
        inner.zip(entry.inner_terms.get()).map_or(&entry.term, |(i, all)| &all[usize::from(i)])
    }
}

impl UserDictionary {
    /// Takes the leftmost and then longest entries whose edges are plausible, passing over the
    /// characters that are `skipped`.
    fn find(
        &self,
        text: &Folded,
        scores: &[i16],
        words: &[Word],
        skipped: impl Fn(usize) -> bool,
        matches: &mut Vec<Match>,
    ) {
        let UserDictionary { spellings, by_first_char, .. } = self;
        let mut start = 0;
        while start < text.chars.len() {
            let follows_match = matches.last().is_some_and(|last| last.chars.end == start);
            let candidates = by_first_char.get(&text.chars[start]).cloned().unwrap_or_default();
            let (mut candidates, mut depth, mut longest) = (&spellings[candidates], 0, None);
            for end in start + 1..=text.chars.len() {
                let c = match text.scripts[start..end] {
                    [.., Script::Space, Script::Space] => continue,
                    [_, .., Script::Space] if skipped(end - 1) => continue,
                    [.., Script::Space] => ' ',
                    _ => text.chars[end - 1],
                };
                if depth > 0 {
                    let next = |(spelling, _): &(Box<str>, usize)| spelling[depth..].chars().next();
                    candidates = &candidates[candidates.partition_point(|it| next(it) < Some(c))..];
                    candidates =
                        &candidates[..candidates.partition_point(|it| next(it) == Some(c))];
                }
                depth += c.len_utf8();
                let Some(&(ref shortest, entry)) = candidates.first() else { break };
                let may_cut = |gap| may_cut(gap, end - start, text, scores, words);
                if shortest.len() == depth && (follows_match || may_cut(start)) && may_cut(end) {
                    longest = Some(Match { chars: start..end, entry });
                }
            }
            start = longest.as_ref().map_or(start + 1, |found| found.chars.end);
            matches.extend(longest);
        }
    }
}

/// Whether an entry of `entry_chars` characters may start or end at `gap`. Inside one of `words`
/// that takes doubt from the boundary model or length from the entry, so that 京都 does not split
/// 東京都. Nothing splits a Latin word or a number.
fn may_cut(gap: usize, entry_chars: usize, text: &Folded, scores: &[i16], words: &[Word]) -> bool {
    let at = words.partition_point(|word| usize::from(word.end) <= gap);
    let Some(word) = words.get(at).filter(|word| usize::from(word.start) < gap) else {
        return true;
    };
    let (score, word_chars) = (i32::from(scores[gap]), word.chars().len());
    if scores[gap] == -CERTAIN {
        false
    } else if word.is_unknown() {
        entry_chars >= 3 || score > -3 * NAT
    } else if text.scripts[gap - 1..=gap].contains(&Script::Hiragana) {
        // Short words in hiragana turn up by chance in any name that the lexicon lacks.
        entry_chars > word_chars || (entry_chars == word_chars && score > -NAT)
    } else {
        entry_chars >= 2 * word_chars || (entry_chars >= word_chars && score > -NAT)
    }
}
