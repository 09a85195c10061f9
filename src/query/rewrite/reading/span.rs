//! Finds what the documents have with the sounds of some typed words.

use std::ops::Range;

use super::confidence::{self, against};
use super::runs::{Limits, Run, RunFinder};
use super::user;
use crate::phrase::Phrase;
use crate::query::corpus::{CURSORY, Vocabulary};
use crate::query::policy::{HIGH, MIDDLING};
use crate::spelling::likeness::Alphabet;
use crate::spelling::romaji;
use crate::spelling::sounds::Sounds;
use crate::{LinkyTokenizer, Result};

/// Shorter kana inside a sentence, and shorter romaji, stand for too many things.
pub const MIN_CHARS: usize = 3;
/// How many runs one span may stand for, and how many of the user's words are looked for.
const MAX_RUNS: usize = 24;
const MAX_USER_WORDS: usize = 200;
/// What the commonest nouns cost, and a word that the lexicon lacks.
const LEAST_COST: f32 = 6.0;
const UNLISTED_COST: f32 = 17.0;
/// By how much a long vowel that romaji does not show, or an unlisted word, may cost more than the
/// likeliest plain reading.
const MARGIN: f32 = 3.0;

/// Terms that documents have side by side, and that may take the place of some typed words.
#[derive(Clone, Debug)]
pub struct Rendering {
    pub words: Range<usize>,
    pub terms: Vec<String>,
    pub confidence: f32,
}

pub fn is_in(chars: &[char], alphabet: Alphabet) -> bool {
    chars.iter().all(|&c| Alphabet::of(c) == alphabet || c == 'ー')
}

/// Some typed words, taken for their sounds.
pub struct Reading<'a> {
    pub phrase: &'a Phrase,
    pub words: Range<usize>,
    pub index: &'a Vocabulary<'a>,
}

impl Reading<'_> {
    /// What the documents have with these sounds.
    pub fn words(&self, tokenizer: &mut LinkyTokenizer) -> Result<Vec<Rendering>> {
        let (sounds, typed) = (Sounds::of(self.phrase, self.words.clone(), false), self.typed());
        let mut found = self.user_words(tokenizer, &sounds, false, MAX_RUNS)?;
        let mut rival = confidence::rival(self.phrase, self.words.clone(), self.index)?;
        if against(LEAST_COST, rival) < MIDDLING {
            return Ok(found);
        }
        let is_romaji = romaji::is_letter(typed[0]);
        // A long vowel that romaji does not show competes with the short one: sato is 里, then 佐藤.
        let exact = is_romaji.then(|| Sounds::exact(self.phrase, self.words.clone()));
        if let Some(exact) = exact.filter(|exact| *exact != sounds) {
            let mut finder = RunFinder::uninflected(&exact, self.index, false);
            self.add_runs(&mut finder, rival, MAX_RUNS, &mut found)?;
            rival = rival.min(finder.least_cost() + MARGIN);
        }
        let mut finder = RunFinder::uninflected(&sounds, self.index, false);
        self.add_runs(&mut finder, rival, MAX_RUNS, &mut found)?;
        let confidence = against(UNLISTED_COST, rival.min(finder.least_cost() + MARGIN));
        if confidence >= MIDDLING
            && typed.len() >= MIN_CHARS
            && self.words.len() == self.phrase.words.len()
            && (is_romaji || is_in(typed, Alphabet::Hiragana))
        {
            let unlisted = finder.unlisted()?.into_iter().take(MAX_RUNS);
            found.extend(unlisted.map(|term| self.rendering(vec![term], confidence)));
        }
        found.retain(|it| it.terms != self.phrase.terms(self.words.clone()));
        Ok(found)
    }

    /// Up to `most` of the words and runs of the documents that start with these sounds.
    pub fn completions(
        &self,
        tokenizer: &mut LinkyTokenizer,
        most: usize,
    ) -> Result<Vec<Rendering>> {
        let sounds = Sounds::of(self.phrase, self.words.clone(), true);
        let mut found = self.user_words(tokenizer, &sounds, true, most)?;
        let mut finder = RunFinder::uninflected(&sounds, self.index, true);
        self.add_runs(&mut finder, f32::INFINITY, most, &mut found)?;
        Ok(found)
    }

    fn typed(&self) -> &[char] {
        &self.phrase.chars[self.phrase.range_char(self.words.clone())]
    }

    fn rendering(&self, terms: Vec<String>, confidence: f32) -> Rendering {
        Rendering { words: self.words.clone(), terms, confidence }
    }

    fn add_runs(
        &self,
        finder: &mut RunFinder,
        rival: f32,
        most: usize,
        found: &mut Vec<Rendering>,
    ) -> Result<()> {
        let (typed, is_open) = (self.typed(), finder.is_open);
        let kana = typed.iter().map(|&c| match Alphabet::of(c) {
            Alphabet::Kanji => 2.0,
            Alphabet::Letter => 0.5,
            _ => 1.0,
        });
        let (kana, is_katakana) = (kana.sum(), is_in(typed, Alphabet::Katakana));
        let confidence =
            |run: &Run| confidence::of_run(run, kana, is_open) * against(run.cost, rival);
        let least = if is_open { HIGH } else { MIDDLING };
        let accepts = |run: &Run| {
            // Katakana is a way to write nouns.
            (!is_katakana || run.words.iter().all(|word| word.pos.is_nominal()))
                && confidence(run) >= least
                && (!run.is_complete || self.keeps_kanji(run))
        };
        // An unfinished word has many more endings to try.
        let steps = if is_open { 2 * CURSORY } else { CURSORY };
        for run in finder.find(Limits { runs: most, cost: rival - least.ln(), steps }, accepts)? {
            let terms = run.terms().into_iter().map(String::from).collect();
            found.push(self.rendering(terms, confidence(&run)));
        }
        Ok(())
    }

    /// Whether a run has the typed kanji. Other ones would be a correction.
    fn keeps_kanji(&self, run: &Run) -> bool {
        let is_kanji = |c: &char| Alphabet::of(*c) == Alphabet::Kanji;
        let mut spelled = run.words.iter().flat_map(|word| word.term.chars());
        self.phrase.words[self.words.clone()].iter().all(|word| {
            !self.phrase.chars[word.chars.clone()].iter().any(is_kanji)
                || word.term.chars().filter(is_kanji).all(|c| spelled.any(|other| other == c))
        })
    }

    fn user_words(
        &self,
        tokenizer: &mut LinkyTokenizer,
        sounds: &Sounds,
        is_open: bool,
        most: usize,
    ) -> Result<Vec<Rendering>> {
        let words = tokenizer.user_words();
        let mut found = Vec::new();
        for spelling in
            words.map_or(Vec::new(), |it| user::spellings(it, sounds, is_open, MAX_USER_WORDS))
        {
            let other = Phrase::new(tokenizer, &spelling);
            let is_kept =
                |&c: &char| Alphabet::of(c) != Alphabet::Kanji || other.chars.contains(&c);
            let terms = other.terms(0..other.words.len());
            if found.len() < most
                && self.typed().iter().all(is_kept)
                && self.index.has_phrase(&terms)?
            {
                found.push(self.rendering(terms.into_iter().map(String::from).collect(), 1.0));
            }
        }
        Ok(found)
    }
}
