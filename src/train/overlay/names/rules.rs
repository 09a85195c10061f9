//! Error-driven learning of the rules (Han and Furugori).
//!
//! Each name that the analysis leaves in pieces proposes the patterns that would merge it. A
//! pattern that is right `Y` times and wrong `N` times passes if `R = Y - N` is at least 2 and
//! `A = (Y - N) / (Y + N)` is at least 0.5. The one with the greatest `R` becomes the next rule and
//! is applied, and the others are measured again on the words that it has left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use foldhash::HashMap;

use super::corpora::{Kind, Marked};
use super::range_byte;
use crate::analysis::Analyzer;
use crate::overlay::name::candidates;
use crate::overlay::name::rule::{Outline, Pattern};
use crate::overlay::name::tag::Tagger;

const MIN_RELIABILITY: i32 = 2;
const MIN_AUXILIARY_RELIABILITY: f32 = 0.5;
/// Later rules are right only two or three times each, and would slow the tokenizer's start.
const MAX_RULES: usize = 1000;

pub struct Rule {
    pub pattern: Pattern,
    pub kind: Kind,
    pub right: usize,
    pub wrong: usize,
}

/// A span that a rule could merge.
struct Span {
    /// Its words, in its sentence.
    words: Range<usize>,
    /// The spans of its sentence.
    neighbours: Range<usize>,
    outline: Outline,
    name: Option<Kind>,
    /// Whether no rule has taken any of its words.
    is_free: bool,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    right: i32,
    wrong: i32,
}

impl Tally {
    fn add(&mut self, span: &Span, times: i32) {
        *(if span.name.is_some() { &mut self.right } else { &mut self.wrong }) += times;
    }

    /// `R`, if the pattern passes.
    fn reliability(self) -> Option<i32> {
        let (net, total) = (self.right - self.wrong, self.right + self.wrong);
        let passes =
            net >= MIN_RELIABILITY && net as f32 >= MIN_AUXILIARY_RELIABILITY * total as f32;
        passes.then_some(net)
    }
}

pub fn learn(corpus: &[Marked], tagger: &Tagger) -> Vec<Rule> {
    let mut spans = spans(corpus, tagger);
    let errors = spans.iter().filter(|span| span.name.is_some());
    let proposed = errors.flat_map(|span| span.outline.patterns());
    let mut tallies = HashMap::from_iter(proposed.map(|pattern| (pattern, Tally::default())));
    let mut by_ends = vec![Vec::new(); Outline::ENDS];
    for (i, span) in spans.iter().enumerate() {
        by_ends[span.outline.ends()].push(i);
        for pattern in span.outline.patterns() {
            tallies.entry(pattern).and_modify(|tally| tally.add(span, 1));
        }
    }
    tallies.retain(|_, tally| tally.right >= MIN_RELIABILITY);

    // Of two equally reliable patterns, the one that tests less comes first.
    let entry = |pattern: Pattern, tally: Tally| {
        Some((tally.reliability()?, Reverse(pattern.tested_bits()), pattern))
    };
    let mut queue = BinaryHeap::from_iter(tallies.iter().filter_map(|(&p, &t)| entry(p, t)));
    let mut rules = Vec::new();
    while let Some(best @ (.., pattern)) = queue.pop().filter(|_| rules.len() < MAX_RULES) {
        let now = entry(pattern, tallies[&pattern]);
        if now != Some(best) {
            queue.extend(now);
            continue;
        }
        let mut hits = by_ends[pattern.outline.ends()].clone();
        hits.retain(|&i| spans[i].is_free && pattern.matches(spans[i].outline));
        hits.sort_by_key(|&i| Reverse(spans[i].words.len()));
        let kinds = Vec::from_iter(hits.iter().filter_map(|&i| spans[i].name));
        let kind =
            Kind::ALL.into_iter().max_by_key(|kind| kinds.iter().filter(|&k| k == kind).count());
        let (right, wrong) = (kinds.len(), hits.len() - kinds.len());
        rules.extend(kind.map(|kind| Rule { pattern, kind, right, wrong }));
        for hit in hits {
            take_words(&mut spans, hit, |lost| {
                for pattern in lost.outline.patterns() {
                    let Some(tally) = tallies.get_mut(&pattern) else { continue };
                    tally.add(lost, -1);
                    queue.extend(entry(pattern, *tally).filter(|_| lost.name.is_none()));
                }
            });
        }
    }
    rules
}

/// Merges a span, if it is still free, and visits the spans that this rules out, itself included.
fn take_words(spans: &mut [Span], taken: usize, mut visit: impl FnMut(&Span)) {
    let (words, neighbours) = (spans[taken].words.clone(), spans[taken].neighbours.clone());
    if !spans[taken].is_free {
        return;
    }
    for span in &mut spans[neighbours] {
        if span.is_free && span.words.start < words.end && words.start < span.words.end {
            span.is_free = false;
            visit(span);
        }
    }
}

fn spans(corpus: &[Marked], tagger: &Tagger) -> Vec<Span> {
    let (mut analyzer, mut spans, mut tags) = (Analyzer::default(), Vec::new(), Default::default());
    for marked in corpus {
        analyzer.for_each(&marked.text, |sentence| {
            let mut found = Vec::new();
            candidates(tagger, sentence, (|_| true, |_, _| true), &mut tags, |words, outline| {
                found.push((words, outline))
            });
            let neighbours = spans.len()..spans.len() + found.len();
            spans.extend(found.into_iter().map(|(words, outline)| Span {
                name: marked.kind_at(&range_byte(sentence, words.clone())),
                words,
                neighbours: neighbours.clone(),
                outline,
                is_free: true,
            }));
        });
    }
    spans
}
