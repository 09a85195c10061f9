//! Names of several words, merged by ordered rules that were learned from errors (Han and Furugori).
//!
//! The rules and their word lists are read from `models/names.txt`, which explains its notation.

pub mod rule;
pub mod tag;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::LazyLock;

use rule::{CONTEXT, Outline, Pattern};
use tag::{Tag, Tagger};

use super::{Overlap, Text, TokenKind, compound};
use crate::analysis::Sentence;
use crate::memory::places;

/// The first line of a rule file that is not a comment.
pub const VERSION: &str = "version 1";
/// The most words in a name, with its dots and spaces.
const MAX_WORDS: usize = 10;

static BUILT_IN: LazyLock<Rules> = LazyLock::new(|| {
    Rules::parse(tantivy_linky_models::NAMES).expect("the embedded name rules are valid")
});

pub fn find(
    sentence: &Sentence,
    skip_compounds: bool,
    buffers: &mut Buffers,
    found: &mut Vec<Overlap>,
) {
    let wanted = |run: &Range<usize>| !(skip_compounds && compound::covers(sentence, run.clone()));
    BUILT_IN.apply(sentence, wanted, buffers, |terms| {
        found.push(Overlap { terms, kind: TokenKind::Name, text: Text::Joined });
    });
}

/// Adds each span that is a name in this sentence, or in any part of it that is cut out.
pub fn find_namelike(sentence: &Sentence, buffers: &mut Buffers, found: &mut Vec<Overlap>) {
    let (rules, tags) = (&*BUILT_IN, &mut buffers.tags);
    let has_rules = |first, last| !rules.with_ends(rule::ends(first, last)).is_empty();
    candidates(&rules.tagger, sentence, (|_| true, has_rules), tags, |words, outline| {
        if rules.at_any_edge[rules.with_ends(outline.ends())].iter().any(|it| it.matches(outline)) {
            let namelike = |terms| Overlap { terms, kind: TokenKind::Namelike, text: Text::Joined };
            found.extend(terms_of(sentence, words).map(namelike));
        }
    });
}

/// One thread's working memory.
#[derive(Debug, Default)]
pub struct Buffers {
    tags: Scratch,
    /// The rank of the first rule that matches a span, and the span's length and first word.
    matches: Vec<(usize, Reverse<usize>, usize)>,
    merged: Vec<bool>,
}

/// The working memory of [`candidates`].
#[derive(Debug, Default)]
pub struct Scratch {
    tags: Vec<Tag>,
    seconds: Vec<u16>,
}

pub struct Rules<'a> {
    tagger: Tagger<'a>,
    /// Patterns and their ranks, by [`Outline::ends`] and then by rank.
    patterns: Vec<(Pattern, usize)>,
    /// Each of them as it applies where a text may end anywhere around the span.
    at_any_edge: Vec<Pattern>,
    /// Where the patterns for each [`Outline::ends`] start.
    starts: [u16; Outline::ENDS + 1],
}

impl<'a> Rules<'a> {
    /// Reads a rule file, or returns the line that is wrong.
    pub fn parse(text: &'a str) -> Result<Rules<'a>, &'a str> {
        let mut lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        match lines.next() {
            Some(VERSION) => {}
            other => return Err(other.unwrap_or_default()),
        }
        let (mut tagger, mut patterns) = (Tagger::default(), Vec::new());
        for line in lines {
            let (head, rest) = line.split_once('\t').ok_or(line)?;
            match Tag::parse(head) {
                Some(tag) => tagger.list(rest.split(' '), tag),
                None => patterns.push((Pattern::parse(head).ok_or(line)?, patterns.len())),
            }
        }
        patterns.sort_by_key(|(pattern, _)| pattern.outline.ends());
        let starts = std::array::from_fn(|ends| {
            patterns.partition_point(|(pattern, _)| pattern.outline.ends() < ends) as u16
        });
        let at_any_edge = patterns.iter().map(|(pattern, _)| pattern.for_any_edge()).collect();
        Ok(Rules { tagger, patterns, at_any_edge, starts })
    }

    /// The places of the patterns with a pair of first and last tags.
    #[inline]
    fn with_ends(&self, ends: usize) -> Range<usize> {
        self.starts[ends].into()..self.starts[ends + 1].into()
    }

    /// Visits the terms of each name in the `wanted` runs of words. Where matches overlap, the
    /// earlier rule wins, and then the longer span.
    pub fn apply(
        &self,
        sentence: &Sentence,
        wanted: impl Fn(&Range<usize>) -> bool,
        Buffers { tags, matches, merged }: &mut Buffers,
        mut visit: impl FnMut(Range<usize>),
    ) {
        matches.clear();
        candidates(&self.tagger, sentence, (wanted, |_, _| true), tags, |words, outline| {
            if let Some(rule) = self.patterns[self.with_ends(outline.ends())]
                .iter()
                .find(|rule| rule.0.matches(outline))
            {
                matches.push((rule.1, Reverse(words.len()), words.start));
            }
        });
        if matches.is_empty() {
            return;
        }
        matches.sort_unstable();
        merged.clear();
        merged.resize(sentence.words.len(), false);
        for &(_, Reverse(len), first) in &*matches {
            let words = first..first + len;
            if !merged[words.clone()].contains(&true) {
                merged[words.clone()].fill(true);
                terms_of(sentence, words).map(&mut visit);
            }
        }
    }
}

/// Visits the words and the outline of each span that a rule could merge, if its run is `wanted` and
/// its first and last tags are `apt`.
#[inline]
pub fn candidates(
    tagger: &Tagger,
    sentence: &Sentence,
    (wanted, apt): (impl Fn(&Range<usize>) -> bool, impl Fn(Tag, Tag) -> bool),
    Scratch { tags, seconds }: &mut Scratch,
    mut visit: impl FnMut(Range<usize>, Outline),
) {
    for run in runs(tagger, sentence, seconds).filter(wanted) {
        tags.clear();
        let around = run.start..run.end + 2 * CONTEXT;
        tags.extend(around.map(|i| tagger.tag(sentence, i.wrapping_sub(CONTEXT))));
        let own = &tags[CONTEXT..CONTEXT + run.len()];
        for (first, &opening) in own.iter().enumerate().filter(|it| it.1.may_bound_name()) {
            for (last, &closing) in own.iter().enumerate().take(first + MAX_WORDS).skip(first + 1) {
                if closing.may_bound_name() & apt(opening, closing) {
                    let outline = Outline::new(&tags[first..=last + 2 * CONTEXT]);
                    visit(run.start + first..run.start + last + 1, outline);
                }
            }
        }
    }
}

/// The runs of two or more words that a name may hold.
#[inline]
fn runs<'a>(
    tagger: &Tagger,
    sentence: &Sentence,
    buffer: &'a mut Vec<u16>,
) -> impl Iterator<Item = Range<usize>> + use<'a> {
    // No branch for each word: the parts of speech are hard to predict.
    let mut before = false;
    let goes_on = |&word| {
        let is_inside = tagger.is_inside(sentence, word);
        std::mem::replace(&mut before, is_inside) & is_inside
    };
    let seconds = places(sentence.words.iter(), goes_on, buffer);
    let runs = seconds.chunk_by(|a, b| a + 1 == *b);
    runs.map(|run| usize::from(run[0]) - 1..usize::from(run[0]) + run.len())
}

/// The two or more terms that cover exactly these words.
fn terms_of(sentence: &Sentence, words: Range<usize>) -> Option<Range<usize>> {
    let (start, end) = (sentence.words[words.start].start, sentence.words[words.end - 1].end);
    let first = sentence.terms.binary_search_by_key(&start, |term| term.word.start).ok()?;
    let last = sentence.terms.binary_search_by_key(&end, |term| term.word.end).ok()?;
    (first < last).then_some(first..last + 1)
}
