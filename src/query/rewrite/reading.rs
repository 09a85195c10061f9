//! The words that kana and romaji stand for.

pub mod runs;

use std::ops::Range;

use super::context::Context;
use crate::Result;
use crate::lexicon::{self, Pos};
use crate::phrase::{Phrase, TypedWord};
use crate::query::corpus::{CURSORY, THOROUGH, Vocabulary};
use crate::query::graph::Path;
use crate::query::lattice::{Edges, Source};
use crate::spelling::likeness::Alphabet;
use crate::spelling::model::MODEL;
use crate::spelling::romaji;
use crate::spelling::sounds::Sounds;
use crate::text::{Script, to_katakana};
use runs::{Limits, Run, RunFinder};

/// The most characters that are read as one run of words.
pub const MAX_CHARS: usize = 32;
/// Shorter kana inside a phrase, and shorter romaji, stand for too many things.
const MIN_CHARS: usize = 3;
/// How many of the lexicon's words one word in kana may stand for.
const MAX_HOMOPHONES: usize = 4;
/// How many runs one span may stand for.
const MAX_RUNS: usize = 12;
/// Katakana that is a word in its own right stands for another if that costs this much less. A name,
/// or the rival of an unknown word, need only be the commoner.
const KATAKANA_COST: f32 = 5.0;

/// Terms that documents have side by side, and that may take the place of some typed words.
#[derive(Clone, Debug)]
pub struct Rendering {
    pub words: Range<usize>,
    pub terms: Vec<String>,
}

pub fn rewrite(phrase: &Phrase, context: &mut Context, edges: &mut Edges) -> Result<()> {
    for (i, word) in phrase.words[..context.words].iter().enumerate() {
        for term in homophones(phrase, word).filter(|&term| term != word.term) {
            edges.add_term(i..i + 1, Source::Reading, 1.0, term);
        }
    }
    for Rendering { words, terms } in by_reading(phrase, context.index)? {
        edges.add(words, Source::Reading, 1.0, Path::phrase(terms));
    }
    Ok(())
}

/// The commonest words of the lexicon that a word in kana may stand for. Katakana is how many words
/// are written, so it is taken for a reading only if it is none.
fn homophones(phrase: &Phrase, word: &TypedWord) -> impl Iterator<Item = &'static str> {
    let chars = &phrase.chars[word.chars.clone()];
    let is_sound = |script: &Script| {
        *script == Script::Hiragana || *script == Script::Katakana && word.is_unknown
    };
    let is_read = !word.is_function && chars.len() > 1;
    let entries = (is_read && phrase.scripts[word.chars.clone()].iter().all(is_sound))
        .then(|| lexicon::by_reading(&String::from_iter(chars.iter().copied().map(to_katakana))));
    let entries = entries.unwrap_or_default().iter().take(MAX_HOMOPHONES);
    entries.map(|entry| entry.record.term_in(phrase.edition, chars))
}

/// What the kana or romaji of a phrase stands for.
fn by_reading(phrase: &Phrase, index: &Vocabulary) -> Result<Vec<Rendering>> {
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

pub fn is_in(chars: &[char], alphabet: Alphabet) -> bool {
    chars.iter().all(|&c| Alphabet::of(c) == alphabet || c == 'ー')
}

/// The whole phrase if it is written by sound, and its stretches of nouns in hiragana.
fn phonetic_spans(phrase: &Phrase, index: &Vocabulary) -> Result<Vec<Range<usize>>> {
    let (Phrase { chars, words, .. }, mut spans) = (phrase, Vec::new());
    let is_hiragana = |word: &TypedWord| is_in(&chars[word.chars.clone()], Alphabet::Hiragana);
    let is_noun = |word: &TypedWord| word.is_unknown || word.class.pos().is_nominal();
    let is_phonetic = if chars.iter().all(|&c| romaji::is_letter(c)) {
        let terms = Vec::from_iter(words.iter().map(|word| &*word.term));
        chars.len() >= MIN_CHARS && !index.has_phrase(&terms)?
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
pub fn read(
    phrase: &Phrase,
    words: Range<usize>,
    index: &Vocabulary,
    is_open: bool,
    limits: Limits,
    accepts: impl Fn(&Run) -> bool,
) -> Result<Vec<Rendering>> {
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
    let rendering = |terms| Rendering { words: words.clone(), terms };
    Ok(found.into_iter().map(rendering).collect())
}
