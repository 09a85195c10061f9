//! Finds the linky strings of a corpus, in one pass and in bounded memory.
//!
//! Text is taken a block at a time. A block's d-bigrams join the counts so far; then it is cut at
//! the valleys of those counts, and the strings are aligned to its morphemes.

use std::ops::Range;
use std::path::Path;

use foldhash::HashMap;

use crate::analysis::{Analyzer, Sentence};
use crate::lexicon::Pos;
use crate::overlay::link::{Counts, forget_rarest};
use crate::overlay::strings::{Strings, TERM_END, is_joined, may_start};
use crate::text::Folded;
use crate::{LinkyTokenizer, Result};

const BLOCK_BYTES: usize = 8 << 20;
const MAX_CANDIDATES: usize = 400_000;
const MAX_WORDS: usize = 12;
const MAX_CHARS: usize = 48;
/// Every gap between the words of a string scores more than this.
const MIN_LINK_BITS: f32 = 4.0;
/// A string must stand between valleys this often.
const MIN_COUNT: u32 = 3;

/// Learns the linky strings of your own texts, such as product names and terms of art. It needs
/// no labels, and its memory is bounded however much it reads.
///
/// ```
/// use tantivy_linky::{Edition, LinkyLearner, LinkyTokenizer};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("own.linky");
/// let mut plain = LinkyTokenizer::new(Edition::V3);
/// let mut learner = LinkyLearner::new(&plain);
/// // A string must recur, in changing company.
/// for before in ["昨日は", "友人が", "店で", "今なら", "母も"] {
///     for title in ["風の谷の物語", "海辺の散歩", "朝の電車", "冒険と音楽"] {
///         for after in ["を買った。", "が届く。", "は面白い。", "に夢中だ。"] {
///             learner.read(&format!("{before}{title}{after}"));
///         }
///     }
/// }
/// learner.save(&path)?;
///
/// let mut taught = LinkyTokenizer::builder().edition(Edition::V3).linky_strings(path).build()?;
/// let is_title = |token: tantivy_linky::LinkyToken| token.text == "風の谷の物語";
/// assert!(taught.tokens("風の谷の物語を読む").any(is_title));
/// assert!(!plain.tokens("風の谷の物語を読む").any(is_title));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct LinkyLearner {
    analyzer: Analyzer,
    counts: Counts,
    /// Text that is counted but not yet cut.
    block: String,
    candidates: HashMap<Box<str>, Keyword>,
    /// Which spans of a sentence are worth counting.
    pub(crate) wanted: fn(&Sentence, Range<usize>) -> bool,
}

/// A string that is typical of a corpus. See [`LinkyLearner::keywords`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Keyword {
    /// The string as it was first written, folded.
    pub text: String,
    /// How often it stood between two valleys.
    pub count: u32,
    /// The linking score of its weakest gap, summed over the times that it was not just a part of
    /// a longer compound.
    pub score: f32,
}

impl LinkyLearner {
    /// Starts with no text. Strings are aligned to the morphemes of `tokenizer`, so it should have
    /// the user words of the tokenizer that will load them.
    pub fn new(tokenizer: &LinkyTokenizer) -> LinkyLearner {
        let (counts, block, candidates) = Default::default();
        LinkyLearner {
            analyzer: tokenizer.new_analyzer(),
            counts,
            block,
            candidates,
            wanted: |_, _| true,
        }
    }

    /// Takes in a text of any length.
    pub fn read(&mut self, text: &str) {
        let (mut sentence, mut start) = (Folded::new(self.analyzer.sentence.text.edition), 0);
        while start < text.len() {
            let end = sentence.read(text, start);
            self.counts.add(&sentence.chars);
            self.block.push_str(&text[start..end]);
            if self.block.len() >= BLOCK_BYTES {
                self.cut_block();
            }
            start = end;
        }
        // A blank line, across which no word is joined.
        if !self.block.ends_with('。') {
            self.block.push_str("\n\n");
        }
    }

    /// Writes the strings found so far as a table for
    /// [`linky_strings`](crate::LinkyTokenizerBuilder::linky_strings), and returns their number.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<usize> {
        let strings = self.best_strings(usize::MAX);
        strings.save(path.as_ref())?;
        Ok(strings.table.len())
    }

    /// The best of the strings found so far, best first, without dates and amounts.
    pub fn keywords(&mut self, limit: usize) -> Vec<Keyword> {
        let is_keyword = |keyword: &&Keyword| {
            keyword.score > 0.0 && !keyword.text.starts_with(|c: char| c.is_ascii_digit())
        };
        self.ranked().map(|(_, keyword)| keyword).filter(is_keyword).take(limit).cloned().collect()
    }

    pub(crate) fn best_strings(&mut self, limit: usize) -> Strings {
        Strings::from_keys(self.ranked().take(limit).map(|(key, _)| key))
    }

    fn ranked(&mut self) -> impl Iterator<Item = (&str, &Keyword)> {
        self.cut_block();
        let all = self.candidates.iter().map(|(key, keyword)| (&**key, keyword));
        let mut ranked = Vec::from_iter(all.filter(|(_, keyword)| keyword.count >= MIN_COUNT));
        ranked.sort_unstable_by(|a, b| b.1.score.total_cmp(&a.1.score).then(a.0.cmp(b.0)));
        ranked.into_iter()
    }

    fn cut_block(&mut self) {
        let Self { analyzer, counts, block, candidates, wanted } = self;
        analyzer.for_each(block, |sentence| {
            let scores = counts.scores(&sentence.text.chars);
            for (terms, strength) in aligned_strings(sentence, &scores) {
                if !wanted(sentence, terms.clone()) {
                    continue;
                }
                let is_whole = !runs_on(sentence, terms.start) && !runs_on(sentence, terms.end);
                let key = terms.clone().flat_map(|i| sentence.term(i).chars().chain([TERM_END]));
                let keyword = candidates.entry(key.collect()).or_insert_with(|| Keyword {
                    text: String::from_iter(sentence.surface(terms)),
                    count: 0,
                    score: 0.0,
                });
                keyword.count = keyword.count.saturating_add(1);
                keyword.score += if is_whole { strength } else { 0.0 };
                if candidates.len() >= MAX_CANDIDATES {
                    forget_rarest(candidates, |keyword| keyword.count);
                }
            }
        });
        block.clear();
    }
}

/// Whether a compound runs through the gap before term `i`.
fn runs_on(sentence: &Sentence, i: usize) -> bool {
    let pair = sentence.terms.get(i.wrapping_sub(1)..i + 1);
    pair.is_some_and(|pair| pair.iter().all(|term| term.pos().is_nominal()))
        && sentence.gap_before(i).is_empty()
}

/// The mountains of a sentence's score graph, read at the gaps between morphemes: the spans that
/// hold no weak link, and whose ends are weaker than any gap inside. Function words are
/// trimmed off. Each span comes with the score of its weakest gap.
fn aligned_strings(sentence: &Sentence, scores: &[f32]) -> Vec<(Range<usize>, f32)> {
    let count = sentence.terms.len();
    let link_before = |i: usize| match i > 0 && i < count && is_joined(sentence, i) {
        true => {
            let gaps = sentence.range_char(i - 1..i).end - 1..sentence.range_char(i..i + 1).start;
            scores[gaps].iter().copied().fold(f32::MAX, f32::min)
        }
        false => f32::MIN,
    };
    let links = Vec::from_iter((0..=count).map(link_before));
    let may_end = |i: usize| {
        let pos = sentence.terms[i].pos();
        pos.is_nominal() && !matches!(pos, Pos::Prefix | Pos::AdjectivalNoun)
    };
    let mut strings = Vec::new();
    for start in 0..count {
        let mut weakest = f32::MAX;
        for end in start + 2..=count.min(start + 2 * MAX_WORDS) {
            weakest = weakest.min(links[end - 1]);
            if weakest <= links[start].max(MIN_LINK_BITS) {
                break;
            }
            if links[end] < weakest
                && let Some(first) = (start..end).find(|&i| may_start(sentence, i))
                && let Some(last) = (first + 1..end).rfind(|&i| may_end(i))
                && last - first < MAX_WORDS
                && sentence.range_char(first..last + 1).len() <= MAX_CHARS
            {
                let strength = links[first + 1..=last].iter().copied().fold(f32::MAX, f32::min);
                strings.push((first..last + 1, strength));
            }
        }
    }
    strings.sort_unstable_by_key(|(terms, _)| (terms.start, terms.end));
    strings.dedup_by(|a, b| a.0 == b.0);
    strings
}
