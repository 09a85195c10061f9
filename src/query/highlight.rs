//! Finds a query's matches in a text, and cuts a snippet around them.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::graph::Graph;
use crate::LinkyTokenizer;
use crate::lattice::starts_bunsetsu;
use crate::lexicon::Class;

/// Some of a query's words, as a bit for each.
pub type WordSet = u64;

/// For each list of graphs, the byte ranges that it matches, merged where they touch.
pub fn ranges(
    tokenizer: &mut LinkyTokenizer,
    lists: &[Vec<Graph>],
    text: &str,
) -> Vec<Vec<Range<usize>>> {
    let steps = lists.iter().flatten().flat_map(|graph| &graph.steps);
    let rivals = lists.iter().flatten().flat_map(|graph| &graph.rivals).map(|rival| rival.1);
    let wanted: HashSet<&str> = steps.filter_map(|step| step.term).chain(rivals).collect();
    let mut occurrences = HashMap::<&str, Vec<Range<usize>>>::default();
    let (mut starts, mut ends) = (HashMap::default(), HashMap::default());
    let (mut positions, mut last) = (Vec::new(), 0);
    tokenizer.for_each_sentence(text, |sentence, overlaps| {
        positions.clear();
        positions.extend(sentence.terms.iter().map(|term| {
            last += term.step();
            last
        }));
        let morphemes = (0..sentence.terms.len()).map(|i| (Cow::from(sentence.term(i)), i..i + 1));
        for (term, terms) in
            morphemes.chain(overlaps.iter().map(|o| (o.text(sentence).into(), o.terms.clone())))
        {
            if let Some(&term) = wanted.get(&*term) {
                let (positions, bytes) = (
                    positions[terms.start]..positions[terms.end - 1] + 1,
                    sentence.range_byte(terms),
                );
                starts.insert(positions.start, bytes.start);
                ends.insert(positions.end, bytes.end);
                occurrences.entry(term).or_default().push(positions);
            }
        }
    });
    occurrences.values_mut().for_each(|tokens| tokens.sort_unstable_by_key(|token| token.start));
    let tokens = |term: &str| occurrences.get(term).map_or(&[][..], Vec::as_slice);
    let bytes = |positions: Range<usize>| starts[&positions.start]..ends[&positions.end];
    let matches = |graphs: &Vec<Graph>| {
        merged(graphs.iter().flat_map(|graph| graph.matches(tokens)).map(bytes).collect())
    };
    lists.iter().map(matches).collect()
}

fn merged(mut found: Vec<Range<usize>>) -> Vec<Range<usize>> {
    found.sort_unstable_by_key(|range| range.start);
    found.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    found
}

/// A part of a text, with the matches in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snippet {
    /// The part, as written.
    pub text: String,
    /// Where it lies in the whole text.
    pub range_byte: Range<usize>,
    /// The matches, as byte ranges of [`text`](Self::text).
    pub highlights: Vec<Range<usize>>,
}

impl Snippet {
    /// `words` has those that each of the `matches` holds.
    pub(super) fn new(
        tokenizer: &mut LinkyTokenizer,
        text: &str,
        matches: &[Range<usize>],
        words: &[WordSet],
        max_chars: usize,
    ) -> Snippet {
        let cuts = cuts(tokenizer, text, matches, max_chars);
        let inside = |bytes: &Range<usize>| {
            let first = matches.partition_point(|m| m.end <= bytes.start);
            first..matches.partition_point(|m| m.start < bytes.end).max(first)
        };
        // The best window shows the most words, then the most distinct matched text, and has that
        // nearest its middle.
        let windows = cuts.iter().map(|&(start, chars)| {
            start..cuts[cuts.partition_point(|cut| cut.1 - chars.min(cut.1) <= max_chars) - 1].0
        });
        let worth = |window: &Range<usize>| {
            let (shown, held) = (&matches[inside(window)], &words[inside(window)]);
            let held = held.iter().fold(0, |all, words| all | words).count_ones();
            let distinct: HashSet<&str> = shown.iter().map(|m| &text[m.clone()]).collect();
            let lead = shown.first().map_or(0, |first| first.start.saturating_sub(window.start));
            let trail = shown.last().map_or(0, |last| window.end.saturating_sub(last.end));
            (held, distinct.iter().map(|m| m.len()).sum::<usize>(), shown.len(), lead.min(trail))
        };
        let range_byte = windows.rev().max_by_key(worth).unwrap_or_default();
        let clip = |m: &Range<usize>| {
            m.start.max(range_byte.start) - range_byte.start
                ..m.end.min(range_byte.end) - range_byte.start
        };
        let highlights =
            matches[inside(&range_byte)].iter().map(clip).filter(|m| !m.is_empty()).collect();
        Snippet { text: text[range_byte.clone()].to_owned(), highlights, range_byte }
    }

    /// The text as escaped HTML, with each match in `<b>`.
    pub fn to_html(&self) -> String {
        self.render(("<b>", "</b>"), |c, out| match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            _ => out.push(c),
        })
    }

    /// The text on one line for a terminal, with each match in bold red. Control characters
    /// become spaces.
    pub fn to_ansi(&self) -> String {
        self.render(("\x1b[1;31m", "\x1b[0m"), |c, out| {
            out.push(if c.is_control() { ' ' } else { c })
        })
    }

    fn render(&self, (open, close): (&str, &str), escape: impl Fn(char, &mut String)) -> String {
        let (mut out, mut at) = (String::new(), 0);
        let mut write = |text: &str, mark: &str| {
            text.chars().for_each(|c| escape(c, &mut out));
            out.push_str(mark);
        };
        for range in &self.highlights {
            write(&self.text[at..range.start], open);
            write(&self.text[range.clone()], close);
            at = range.end;
        }
        write(&self.text[at..], "");
        out
    }
}

/// Where a snippet may start or end, in bytes and in characters: between bunsetsu and outside
/// matches, and anywhere in a stretch that would not fit otherwise.
fn cuts(
    tokenizer: &mut LinkyTokenizer,
    text: &str,
    matches: &[Range<usize>],
    max_chars: usize,
) -> Vec<(usize, usize)> {
    let mut bytes = Vec::new();
    tokenizer.for_each_sentence(text, |sentence, _| {
        let mut previous = Class::EDGE;
        for word in &sentence.words {
            let is_after_space = previous.tag() == "空白";
            if previous == Class::EDGE || is_after_space || starts_bunsetsu(previous, word.class) {
                bytes.extend(sentence.text.start_byte(word.chars().start));
            }
            previous = word.class;
        }
    });
    bytes.retain(|&byte| {
        matches.get(matches.partition_point(|m| m.end <= byte)).is_none_or(|m| m.start >= byte)
    });
    bytes.push(text.len());
    let mut cuts = vec![(0, 0)];
    for end in bytes {
        let (start, before) = cuts[cuts.len() - 1];
        let chars = text[start..end].chars().count();
        if chars > max_chars {
            let inner = text[start..end].char_indices().enumerate().skip(1);
            let opens_match =
                |byte: usize| matches.binary_search_by_key(&byte, |m| m.start).is_ok();
            let inner = inner.map(|(i, (byte, _))| (start + byte, before + i));
            cuts.extend(inner.filter(|&(byte, i)| {
                (i - before) % (max_chars / 2).max(1) == 0 || opens_match(byte)
            }));
        }
        cuts.extend((chars > 0).then_some((end, before + chars)));
    }
    cuts
}
