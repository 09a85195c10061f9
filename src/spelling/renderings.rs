//! The same words in another script: what kana and romaji stand for, and how unfinished input may
//! go on.

use std::cmp::Reverse;
use std::io;
use std::ops::Range;

use fst::{IntoStreamer, Streamer};

use super::likeness::Alphabet;
use super::model::MODEL;
use super::remote::Pattern;
use super::romaji;
use super::runs::{Limits, Run, RunFinder};
use super::sounds::Sounds;
use super::vocabulary::{CURSORY, THOROUGH, Vocabulary};
use crate::Edition;
use crate::lexicon::{self, Entries, Pos};
use crate::phrase::{Phrase, TypedWord};
use crate::text::{Script, to_katakana};

/// The most characters that are read as one run of words.
const MAX_CHARS: usize = 32;
/// Shorter kana inside a phrase, and shorter romaji, stand for too many things.
const MIN_CHARS: usize = 3;
/// How many runs one span may stand for.
const MAX_RUNS: usize = 12;
/// Katakana that is a word in its own right stands for another if that costs this much less. A name,
/// or the rival of an unknown word, need only be the commoner.
const KATAKANA_COST: f32 = 5.0;
/// The word being typed may have been cut into this many.
const MAX_OPEN_WORDS: usize = 3;
/// How many keys of one dictionary are considered as completions.
const MAX_SCANNED: usize = 2000;
/// How many completions of one span are kept, by spelling and again by reading.
const MAX_COMPLETIONS: usize = 50;

/// Terms that documents have side by side, and that may take the place of some typed words.
#[derive(Clone, Debug)]
pub struct Rendering {
    pub words: Range<usize>,
    pub terms: Vec<String>,
    /// Whether it goes on beyond what was typed.
    pub is_completion: bool,
}

/// What the kana or romaji of a phrase stands for.
pub fn by_reading(phrase: &Phrase, index: &Vocabulary) -> io::Result<Vec<Rendering>> {
    let mut found = Vec::new();
    for words in phonetic_spans(phrase, index)? {
        let (typed, chars) = (&phrase.words[words.clone()], phrase.range_char(words.clone()));
        let is_word = typed.len() == 1 || MODEL.usage(&phrase.joined(words.clone())).is_some();
        let is_katakana = is_word && is_in(&phrase.chars[chars], Alphabet::Katakana);
        let own_cost = MODEL.cost(typed);
        let is_known = typed.iter().all(|word| !word.is_unknown);
        let accepts = |run: &Run| {
            let is_name = run.words.iter().any(|word| word.pos == Pos::ProperNoun);
            let is_noun = run.words.iter().all(|word| word.pos.is_nominal());
            !typed.iter().map(|word| &*word.term).eq(run.terms())
                && (!is_katakana
                    || is_name
                    || is_noun && !is_known
                    || run.cost + KATAKANA_COST < own_cost)
        };
        // Only a keyword in hiragana or romaji surely stands for something else.
        let is_sure = words.len() == phrase.words.len()
            && phrase.scripts.iter().all(|it| matches!(it, Script::Hiragana | Script::Latin));
        let limits = Limits {
            runs: MAX_RUNS,
            cost: if is_katakana { own_cost } else { f32::INFINITY },
            steps: if is_sure { THOROUGH } else { CURSORY },
        };
        found.extend(read(phrase, words, index, false, limits, accepts)?);
    }
    Ok(found)
}

fn is_in(chars: &[char], alphabet: Alphabet) -> bool {
    chars.iter().all(|&c| Alphabet::of(c) == alphabet || c == 'ー')
}

/// The whole phrase if it is written by sound, and its stretches of nouns in hiragana.
fn phonetic_spans(phrase: &Phrase, index: &Vocabulary) -> io::Result<Vec<Range<usize>>> {
    let (Phrase { chars, words, .. }, mut spans) = (phrase, Vec::new());
    let is_hiragana = |word: &TypedWord| is_in(&chars[word.chars.clone()], Alphabet::Hiragana);
    let is_noun = |word: &TypedWord| word.is_unknown || word.class.pos().is_nominal();
    let is_phonetic = if chars.iter().all(|&c| romaji::is_letter(c)) {
        let terms = Vec::from_iter(words.iter().map(|word| &*word.term));
        chars.len() >= MIN_CHARS && !index.has_run(&terms)?
    } else if is_in(chars, Alphabet::Katakana) {
        let is_loanword = |word: &TypedWord| {
            !word.is_unknown && word.class.pos() == Pos::Noun && word.chars.len() > MIN_CHARS
        };
        !words.iter().all(is_loanword)
    } else {
        is_in(chars, Alphabet::Hiragana) || words.iter().any(|it| is_hiragana(it) && is_noun(it))
    };
    spans.extend((is_phonetic && chars.len() > 1).then_some(0..words.len()));
    let mut start = 0;
    for run in words.chunk_by(|a, b| [a, b].iter().all(|it| is_hiragana(it) && !it.is_function)) {
        let span = start..start + run.len();
        start = span.end;
        let is_part = run.len() < words.len() && phrase.range_char(span.clone()).len() >= MIN_CHARS;
        spans.extend((is_part && is_hiragana(&run[0]) && is_noun(&run[0])).then_some(span));
    }
    spans.retain(|words| phrase.range_char(words.clone()).len() <= MAX_CHARS);
    spans.truncate(MAX_RUNS);
    Ok(spans)
}

/// The runs that are read like some words. Typed kanji stay: other ones would be a correction.
fn read(
    phrase: &Phrase,
    words: Range<usize>,
    index: &Vocabulary,
    is_open: bool,
    limits: Limits,
    accepts: impl Fn(&Run) -> bool,
) -> io::Result<Vec<Rendering>> {
    let is_kanji = |c: &char| Alphabet::of(*c) == Alphabet::Kanji;
    let keeps_kanji = |run: &Run| {
        let mut spelled = run.words.iter().flat_map(|word| word.term.chars());
        phrase.words[words.clone()].iter().all(|word| {
            !phrase.chars[word.chars.clone()].iter().any(is_kanji)
                || word.term.chars().filter(is_kanji).all(|c| spelled.any(|other| other == c))
        })
    };
    let sounds = Sounds::of(phrase, words.clone(), is_open);
    let mut finder = RunFinder::new(&sounds, index, is_open);
    let runs = finder.find(limits, |it| accepts(it) && keeps_kanji(it))?;
    let owned = |run: &Run| Vec::from_iter(run.terms().into_iter().map(str::to_owned));
    let mut found = Vec::from_iter(runs.iter().map(owned));
    let typed = &phrase.chars[phrase.range_char(words.clone())];
    let is_sound = is_in(typed, Alphabet::Hiragana) || is_in(typed, Alphabet::Letter);
    if !is_open && is_sound && typed.len() >= MIN_CHARS && words.len() == phrase.words.len() {
        found.extend(finder.unlisted()?.into_iter().map(|term| vec![term]).take(MAX_RUNS));
    }
    let rendering = |terms| Rendering { words: words.clone(), terms, is_completion: is_open };
    Ok(found.into_iter().map(rendering).collect())
}

/// How the last words of a phrase may go on, by their spelling or their reading.
pub fn completions(phrase: &Phrase, index: &Vocabulary) -> io::Result<Vec<Rendering>> {
    let (count, mut found) = (phrase.words.len(), Vec::new());
    let is_short = |first: &usize| phrase.range_char(*first..count).len() <= MAX_CHARS;
    let mut is_read = false;
    for first in (0..count).filter(|&i| i == 0 || i + MAX_OPEN_WORDS >= count).filter(is_short) {
        let typed = &phrase.chars[phrase.range_char(first..count)];
        let rendering =
            |it| Rendering { words: first..count, terms: vec![it], is_completion: true };
        found.extend(by_spelling(phrase.edition, typed, index)?.into_iter().map(rendering));
        // A kanji has been converted already, and an English word needs no converting.
        let is_english =
            is_in(typed, Alphabet::Letter) && index.contains(&phrase.joined(first..count))?;
        if !is_read && !is_english && typed.last().is_some_and(|&c| Alphabet::of(c).is_phonetic()) {
            let limits = Limits { runs: MAX_COMPLETIONS, cost: f32::INFINITY, steps: THOROUGH };
            let runs = read(phrase, first..count, index, true, limits, |_| true)?;
            is_read = !runs.is_empty();
            found.extend(runs);
        }
    }
    Ok(found)
}

/// The index's terms that start with `typed`, or have a spelling which does, commonest first.
fn by_spelling(edition: Edition, typed: &[char], index: &Vocabulary) -> io::Result<Vec<String>> {
    let (prefix, katakana) =
        (String::from_iter(typed), String::from_iter(typed.iter().copied().map(to_katakana)));
    // The least key above all that start with a prefix.
    let after = |prefix: &str| [prefix.as_bytes(), &[0xFF]].concat();
    let mut found = foldhash::HashMap::<String, u64>::default();
    if let Some(remote) = &index.remote {
        let patterns = [&prefix, &katakana].map(|it| Pattern { start: it.clone(), end: None });
        for term in remote.matching(patterns.into())? {
            if term.starts_with(&prefix) || term.starts_with(&katakana) {
                found.insert(term.clone(), remote.doc_freq(&term));
            }
        }
    }
    for part in &index.parts {
        for prefix in [&prefix].into_iter().chain((katakana != prefix).then_some(&katakana)) {
            let terms = part.reader.terms().range().ge(prefix).lt(after(prefix));
            let mut terms = terms.into_stream()?;
            for _ in 0..MAX_SCANNED {
                let Some((term, info)) = terms.next() else { break };
                *found.entry(String::from_utf8_lossy(term).into()).or_default() +=
                    u64::from(info.doc_freq);
            }
        }
    }
    let mut surfaces = lexicon::surfaces().range().ge(&prefix).lt(after(&prefix)).into_stream();
    let mut listed = foldhash::HashSet::default();
    for _ in 0..MAX_SCANNED / 4 {
        let Some((surface, entries)) = surfaces.next() else { break };
        let surface = Vec::from_iter(String::from_utf8_lossy(surface).chars());
        listed.extend(
            Entries(entries.value() as u32)
                .iter()
                .map(|entry| entry.record.term_in(edition, &surface)),
        );
    }
    for term in listed.into_iter().filter(|term| !term.starts_with(&prefix)) {
        found.insert(term.to_owned(), index.doc_freq(term)?);
    }
    // Terms that end in a mark serve other queries.
    found.retain(|term, docs| *docs > 0 && !term.ends_with(['␣', '/', ':']));
    let mut found = Vec::from_iter(found);
    found.sort_unstable_by(|a, b| {
        (Reverse(a.1), a.0.len(), &a.0).cmp(&(Reverse(b.1), b.0.len(), &b.0))
    });
    Ok(found.into_iter().take(MAX_COMPLETIONS).map(|(term, _)| term).collect())
}
