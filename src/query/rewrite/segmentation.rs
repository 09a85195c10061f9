//! The other ways in which a document may have cut and normalised the same characters.
//!
//! A short query is often cut differently from the same string in a document. So beside the best
//! analysis, the lattice holds every span that the boundary model finds plausible. A match must
//! still start and end where the document's words do, which keeps 京都 out of 東京都.

use std::borrow::Cow;
use std::ops::Range;

use super::context::Context;
use super::reading::nouns;
use crate::boundary::{NAT, Spans};
use crate::lexicon::{self, Pos};
use crate::phrase::{MAX_DOUBTED_CHARS, Phrase, TypedWord};
use crate::query::graph::{END, Path, START, Step, Text};
use crate::query::lattice::{Edges, Source};
use crate::text::Script;
use crate::{Result, TokenKind};

/// Spans that cost more are not matched: at all, and among the later words of a loose sentence.
const MAX_SPAN_COST: i32 = 9 * NAT;
const MAX_PROBABLE_COST: i32 = 4 * NAT;
/// A word of the lexicon is not cut where a boundary has lower log-odds. Its pieces are common,
/// and stand together by accident: 居間 would find 居る間.
const MIN_WORD_CUT: i16 = -3 * NAT as i16;
/// A span's other entries are matched if they cost at most this much more than its cheapest.
const MAX_ENTRY_EXCESS: i16 = 8 * NAT as i16;
/// The most words that a document may hold as one, and that one edge cuts anew.
const MAX_JOINED_WORDS: usize = 4;
const MAX_RECUT_WORDS: usize = 8;
/// Longer kana that the lexicon lacks has too many ways to be cut into particles and endings, whose
/// postings are the longest.
const MAX_KANA_WORD_CHARS: usize = 12;
/// The confidence of another word with the same spelling.
const HOMOGRAPH: f32 = 0.6;

/// A term for some characters. The gap after a word counts as the start of the next.
type Link = Step<Text>;

pub fn rewrite(phrase: &Phrase, context: &mut Context, edges: &mut Edges) -> Result<()> {
    let (words, mut first_link) = (&phrase.words[..context.words], 0);
    let links = links(phrase, 0..words.len(), context.thorough_words);
    for (first, word) in words.iter().enumerate() {
        first_link += links[first_link..].partition_point(|link| link.from < word.chars.start);
        // Follow the links from this word's start, as far as the next gap between words.
        let ends = &words[first..words.len().min(first + MAX_RECUT_WORDS)];
        let last_word = |to: usize| (first..first + ends.len()).find(|&i| after(phrase, i) == to);
        let (mut reached, mut lasts) = (Vec::<&Link>::new(), 0u32);
        for link in
            links[first_link..].iter().take_while(|it| it.from < ends[ends.len() - 1].chars.end)
        {
            match (link.from == word.chars.start, last_word(link.to)) {
                (true, Some(last)) => {
                    let confidence = if last == first { HOMOGRAPH } else { 1.0 };
                    edges.add_term(
                        first..last + 1,
                        Source::Segmentation,
                        confidence,
                        link.term.clone(),
                    );
                }
                (true, None) => reached.push(link),
                (false, _) if reached.is_empty() => break,
                (false, last) => {
                    if last_word(link.from).is_none() && reached.iter().any(|it| it.to == link.from)
                    {
                        reached.push(link);
                        lasts |= last.map_or(0, |last| 1 << (last - first));
                    }
                }
            }
        }
        for last in (first..first + ends.len()).filter(|last| lasts >> (last - first) & 1 == 1) {
            let path =
                between(reached.iter().copied().cloned(), word.chars.start, after(phrase, last));
            edges.add(first..last + 1, Source::Segmentation, 1.0, path);
        }
    }
    Ok(())
}

/// Some words side by side. If it `recuts`, also in their other segmentations.
pub fn path(phrase: &Phrase, words: Range<usize>, recuts: bool) -> Path {
    let own = phrase.words[words.clone()].iter().map(|word| word.term.clone());
    if !recuts || phrase.chars.len() > MAX_DOUBTED_CHARS {
        return Path::phrase(own);
    }
    let mut links = links(phrase, words.clone(), words.end);
    links.extend(words.clone().zip(own).map(|(i, term)| Link {
        from: phrase.words[i].chars.start,
        to: after(phrase, i),
        term: term.into(),
    }));
    links.sort_by_key(|link| link.from);
    between(links.into_iter(), phrase.words[words.start].chars.start, after(phrase, words.end - 1))
}

/// The ways from one gap to another.
fn between(links: impl Iterator<Item = Link>, start: usize, end: usize) -> Path {
    let node = |gap: usize| match gap {
        _ if gap == start => START,
        _ if gap == end => END,
        _ => gap - start + 1,
    };
    let inside = links.filter(|link| start <= link.from && link.to <= end);
    let steps = inside.map(|Link { from, to, term }| Step { from: node(from), to: node(to), term });
    Path(steps.collect()).trimmed()
}

/// The gap after word `i`. Punctuation takes no position.
fn after(phrase: &Phrase, i: usize) -> usize {
    phrase.words.get(i + 1).map_or(phrase.words[i].chars.end, |next| next.chars.start)
}

/// The terms of the plausible spans of some words, by their starts, but for those words' own. Spans
/// that start in the words before `thorough_end` may be improbable.
fn links(phrase: &Phrase, words: Range<usize>, thorough_end: usize) -> Vec<Link> {
    let (all, mut links) = (&phrase.words, Vec::with_capacity(8));
    let mut spans = doubtful_spans(phrase, words.clone(), thorough_end);
    spans.extend(all[words.clone()].iter().filter(|it| !it.is_function).map(|it| it.chars.clone()));
    spans.sort_unstable_by_key(|span| (span.start, span.end));
    spans.dedup();
    for span in spans {
        let covered = phrase.covering(&span);
        let last = &all[covered.end - 1];
        let to = if last.chars.end == span.end { after(phrase, covered.end - 1) } else { span.end };
        let (own, first) = (Some(&*last.term).filter(|_| last.chars == span), links.len());
        for_each_term(phrase, &span, own, |term| {
            if links[first..].iter().all(|link: &Link| link.term != term) {
                links.push(Link { from: span.start, to, term });
            }
        });
    }
    let overlaps = phrase.overlaps.iter().filter(|it| it.kind != TokenKind::Locution);
    let overlaps = overlaps.map(|it| (it.words.clone(), it.term.clone()));
    let compounds = words.clone().flat_map(|i| compounds(phrase, i));
    for (within, term) in overlaps.chain(compounds.map(|it| (it.clone(), phrase.joined(it)))) {
        let (from, to) = (all[within.start].chars.start, after(phrase, within.end - 1));
        let link = Link { from, to, term: term.into() };
        if words.start <= within.start && within.end <= words.end && !links.contains(&link) {
            links.push(link);
        }
    }
    // A locution's token stands for all its spellings, so it is a variant.
    for locution in phrase.overlaps.iter().filter(|it| it.kind == TokenKind::Locution) {
        if lexicon::get(&Vec::from_iter(locution.term.chars())).is_empty() {
            links.retain(|link| link.term != locution.term);
        }
    }
    links.sort_by_key(|link| link.from);
    links
}

/// The runs of nouns from word `i` on that a document may hold as one word: a pair, and the whole of
/// a short compound.
fn compounds(phrase: &Phrase, i: usize) -> impl Iterator<Item = Range<usize>> {
    let len =
        1 + (i + 1..).take_while(|&next| phrase.is_compound(next)).take(MAX_JOINED_WORDS).count();
    let is_whole = (3..=MAX_JOINED_WORDS).contains(&len) && !phrase.is_compound(i);
    (len > 1).then_some(i..i + 2).into_iter().chain(is_whole.then_some(i..i + len))
}

/// The spans that the best analysis lacks, and that a document may have as words.
fn doubtful_spans(phrase: &Phrase, words: Range<usize>, thorough_end: usize) -> Vec<Range<usize>> {
    let Some(last) = phrase.words[words.clone()].last() else { return Vec::new() };
    let thorough_chars = thorough_end.checked_sub(1).map_or(0, |i| phrase.words[i].chars.end);
    // Kana alone gives the boundary model little to go by.
    let is_hiragana = phrase.scripts.iter().all(|&script| script == Script::Hiragana);
    let is_word = is_hiragana && phrase.chars.len() <= MAX_KANA_WORD_CHARS;
    let max_cost = if is_word { 2 * MAX_SPAN_COST } else { MAX_SPAN_COST };
    let (mut finder, mut spans) = (Spans::default(), Vec::with_capacity(4 * words.len()));
    let found = finder.find(&phrase.scores[..=last.chars.end], max_cost).iter();
    spans.extend(found.filter_map(|span| {
        let is_kept =
            span.chars().start <= thorough_chars || i32::from(span.cost) <= MAX_PROBABLE_COST;
        is_kept.then(|| span.chars())
    }));
    // A document may hold as one unknown word what the query has as several.
    for first in words.start..thorough_end {
        let lasts = phrase.words[first..words.end].iter().take(MAX_JOINED_WORDS).skip(1);
        spans.extend(lasts.map(|last| phrase.words[first].chars.start..last.chars.end));
    }
    spans.retain(|span| is_worth_trying(phrase, span));
    spans
}

fn is_worth_trying(phrase: &Phrase, span: &Range<usize>) -> bool {
    let words = &phrase.words[phrase.covering(span)];
    let may_cut = |word: &TypedWord, gap: usize| match word.class.pos() {
        _ if gap <= word.chars.start || word.chars.end <= gap => true,
        Pos::Numeral => false,
        Pos::Noun if !word.is_unknown && phrase.scores[gap] < MIN_WORD_CUT => {
            phrase.scripts[word.chars.clone()].contains(&Script::Hiragana)
        }
        Pos::Verb | Pos::LightVerb | Pos::Adjective if phrase.scores[gap] < MIN_WORD_CUT => {
            word.is_unknown || phrase.scripts[word.chars.start] != Script::Kanji
        }
        _ => true,
    };
    let is_japanese = |c: usize| phrase.scripts[c].is_japanese() || phrase.chars[c] == '・';
    // Particles need no match.
    words.iter().any(|word| !word.is_function && word.chars != *span)
        && words.iter().all(|word| may_cut(word, span.start) && may_cut(word, span.end))
        && span.clone().all(is_japanese)
        && phrase.chars[span.start] != '・'
        && phrase.chars[span.end - 1] != '・'
}

/// Whether some characters lie in nouns that are written in kana: by the analysis, or because the whole
/// phrase is the usual reading of one.
pub fn is_in_kana_noun(phrase: &Phrase, span: &Range<usize>) -> bool {
    let is_noun = |word: &TypedWord| match word.is_unknown {
        true => word.chars.len() > MAX_KANA_WORD_CHARS,
        false => word.class.pos().is_nominal(),
    };
    phrase.scripts[span.clone()].iter().all(|script| script.is_kana())
        && (phrase.words[phrase.covering(span)].iter().all(is_noun)
            || nouns::is_reading(&phrase.chars))
}

/// Visits the terms that some characters may have as one word, but for `own`.
fn for_each_term(
    phrase: &Phrase,
    span: &Range<usize>,
    own: Option<&str>,
    mut visit: impl FnMut(Text),
) {
    let mut chars = Cow::from(&phrase.chars[span.clone()]);
    if chars.contains(&'・') {
        chars.to_mut().retain(|&c| c != '・');
    }
    let entries = lexicon::get(&chars).iter();
    let cheapest = entries.clone().map(|entry| entry.cost).min().unwrap_or_default();
    let likely = entries.clone().filter(|entry| entry.cost - cheapest <= MAX_ENTRY_EXCESS);
    let is_katakana = phrase.scripts[span.start] == Script::Katakana;
    let is_loanword =
        is_katakana && entries.clone().next().is_some_and(|it| it.class.pos().is_nominal());
    let is_noun = is_loanword || is_in_kana_noun(phrase, span);
    // A term stands for all its forms, so くつ must not be cut as 来る and つ, nor ホテル read as 火照る.
    let fits = |entry: &lexicon::Entry| match entry.class.pos() {
        pos if pos.is_grammar() => !is_noun && !is_katakana,
        pos => !(is_noun && pos.inflects()),
    };
    let is_spelling = |term: &str| term.chars().eq(chars.iter().copied());
    let mut has_spelling = own.is_some_and(is_spelling);
    for entry in likely {
        let term = entry.record.term_in(phrase.edition, &chars);
        has_spelling |= is_spelling(term);
        if own != Some(term) && fits(&entry) {
            visit(term.into());
        }
    }
    if !has_spelling {
        visit(String::from_iter(&*chars).into());
    }
}
