//! Finds the index's words that are read like a span of a window: what an input method should have
//! made of the same keys, or of nearly the same.

use std::ops::Range;

use super::hypothesis::Hypothesis;
use super::window::Window;
use crate::Result;
use crate::lexicon;
use crate::query::corpus::{CURSORY, Vocabulary};
use crate::query::rewrite::reading::runs::{Limits, MAX_WORD_COST, RunFinder};
use crate::spelling::likeness::{Alphabet, katakana_of_shape};
use crate::spelling::model::MODEL;
use crate::spelling::readings::{self, Homophone};
use crate::spelling::slip::{Kind, Slip, difference};
use crate::spelling::sounds::{Sounds, katakana};
use crate::text::{to_hiragana, to_katakana};

/// How many words of each reading may replace a single kanji, commonest first.
const MAX_FOR_ONE_KANJI: usize = 10;
/// How many runs of several words are taken for one window.
const MAX_RUNS: usize = 4;
/// In a window of so few kanji, a single word mends what a run would.
const MAX_SHORT_CHARS: usize = 4;
/// How much more than the words as typed such a run may cost.
const MAX_RUN_EXCESS: f32 = 3.0;
/// How many words of a slightly different reading are looked up, commonest first.
const MAX_SLIPPED: usize = 120;
/// What each kana that such a word explains is worth against its cost.
const KANA_COST: f32 = 3.0;

struct Conversions<'a> {
    window: &'a Window<'a>,
    index: &'a Vocabulary<'a>,
    sounds: Sounds,
    found: Vec<Hypothesis>,
}

/// The hypotheses that are quickly found.
pub(super) fn near(window: &Window, index: &Vocabulary) -> Result<Vec<Hypothesis>> {
    let mut conversions = Conversions::new(window, index);
    conversions.add_words()?;
    conversions.add_katakana();
    conversions.add_shapes();
    Ok(conversions.found)
}

/// Those that take a search, and are seldom meant.
pub(super) fn far(window: &Window, index: &Vocabulary) -> Result<Vec<Hypothesis>> {
    let mut conversions = Conversions::new(window, index);
    let chars = window.chars();
    let is_japanese = |&c: &char| !matches!(Alphabet::of(c), Alphabet::Letter | Alphabet::Other);
    // Lone kanji have many readings, and a slip in a reading seldom converts to them.
    let falls_apart = chars.iter().all(|&c| is_kanji(c))
        && window.words().iter().any(|word| word.is_unknown || word.chars.len() == 1);
    if chars.iter().any(is_japanese) {
        if !falls_apart {
            conversions.add_slipped_words()?;
        }
        if !falls_apart || chars.len() > MAX_SHORT_CHARS {
            conversions.add_runs()?;
        }
    }
    Ok(conversions.found)
}

fn is_kanji(c: char) -> bool {
    Alphabet::of(c) == Alphabet::Kanji
}

/// A term as it would stand in place of `typed`: 指す for 差さ is 指さ.
fn inflect(word: Homophone, typed: &[char]) -> Vec<char> {
    let mut term = Vec::from_iter(word.term.chars());
    let stem = |chars: &[char]| chars.iter().rposition(|&c| is_kanji(c)).map(|last| last + 1);
    if let (Some(own), Some(theirs), false) = (stem(&term), stem(typed), word.pos.is_nominal())
        && theirs < typed.len()
    {
        term.splice(own.., typed[theirs..].iter().copied());
    }
    term
}

impl<'a> Conversions<'a> {
    fn new(window: &'a Window, index: &'a Vocabulary) -> Self {
        let sounds = Sounds::of(window.phrase, window.words.clone(), false);
        Conversions { window, index, sounds, found: Vec::new() }
    }

    fn add(&mut self, span: Range<usize>, meant: Vec<char>, doc_freq: u64) {
        let typed = &self.window.chars()[span.clone()];
        if doc_freq > 0 && typed != meant {
            let slip = Slip::of_conversion(typed, &meant);
            self.found.push(Hypothesis { span, meant, slip, doc_freq });
        }
    }

    /// Single words of the same reading. Kana alone is not a wrong conversion of them.
    fn add_words(&mut self) -> Result<()> {
        let (chars, mut words) = (self.window.chars(), Vec::new());
        for start in 0..chars.len() {
            readings::walk(&self.sounds, start, |end, prefix, extra_cost| {
                if extra_cost == 0.0
                    && chars.get(start..end).is_some_and(|it| it.iter().any(|&c| is_kanji(c)))
                {
                    let most = if end == start + 1 { MAX_FOR_ONE_KANJI } else { usize::MAX };
                    words.extend(prefix.words().take(most).map(|word| (start..end, word)));
                }
            });
        }
        for (span, word) in words {
            if word.cost <= MAX_WORD_COST && !word.pos.is_grammar() {
                let meant = inflect(word, &chars[span.clone()]);
                self.add(span, meant, self.index.doc_freq(word.term)?);
            }
        }
        Ok(())
    }

    /// Words whose reading is one slip away. Typed kana is mended in its own script.
    fn add_slipped_words(&mut self) -> Result<()> {
        let (chars, mut words) = (self.window.chars(), Vec::new());
        let ends = Vec::from_iter(self.window.spans().map(|span| span.end));
        for start in self.window.spans().map(|span| span.start) {
            readings::walk_slipped(&self.sounds, start, &mut |end, prefix, kana| {
                if end > start && ends.contains(&end) {
                    let worth = KANA_COST * kana.len() as f32;
                    let nouns = prefix.words().filter(|word| !word.pos.is_grammar()).take(3);
                    words.extend(nouns.map(|it| (it.cost - worth, start..end, it, kana.to_vec())));
                }
            });
        }
        words.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, span, word, kana) in words.into_iter().take(MAX_SLIPPED) {
            let (typed, doc_freq) = (&chars[span.clone()], self.index.doc_freq(word.term)?);
            let (meant, slip) = if typed.iter().any(|&c| is_kanji(c)) {
                let meant = inflect(word, typed);
                let kind = Kind::in_reading(&self.sounds, span.clone(), &kana);
                let slip = Slip { kind, ..Slip::of_conversion(typed, &meant) };
                (meant, Some(slip))
            } else {
                let is_hiragana = Alphabet::of(typed[0]) == Alphabet::Hiragana;
                let kana = kana.into_iter().map(katakana);
                let meant =
                    Vec::from_iter(kana.map(|c| if is_hiragana { to_hiragana(c) } else { c }));
                let slip = Slip::between(typed, &meant);
                // The analysis may not know the word in hiragana.
                if let Some(slip) = slip.as_ref().filter(|_| is_hiragana && doc_freq > 0)
                    && word.pos.is_nominal()
                {
                    let meant = Vec::from_iter(word.term.chars());
                    let (typed, own) = (0..typed.len(), 0..meant.len());
                    let slip = Slip { typed, meant: own, ..slip.clone() };
                    self.found.push(Hypothesis { span: span.clone(), meant, slip, doc_freq: 1 });
                }
                (meant, slip)
            };
            if let Some(slip) = slip.filter(|_| doc_freq > 0 && typed != meant) {
                self.found.push(Hypothesis { span, meant, slip, doc_freq });
            }
        }
        Ok(())
    }

    /// The whole window as other words, however it was cut.
    fn add_runs(&mut self) -> Result<()> {
        let typed = Vec::from_iter(self.window.words().iter().map(|word| &*word.term));
        let spans = Vec::from_iter(self.window.spans());
        let cost = MODEL.cost(self.window.words()) + MAX_RUN_EXCESS;
        let limits = Limits { runs: MAX_RUNS, cost, steps: CURSORY };
        for run in RunFinder::new(&self.sounds, self.index, false).find(limits, |_| true)? {
            let (words, changed) = difference(&typed, &run.terms());
            let changed = &run.words[changed];
            if !words.is_empty() && changed.iter().all(|word| word.pos.is_nominal()) {
                let meant = changed.iter().flat_map(|word| word.term.chars()).collect();
                self.add(spans[words.start].start..spans[words.end - 1].end, meant, 1);
            }
        }
        Ok(())
    }

    /// A loanword with kanji that look like its katakana: コ一ヒ一.
    fn add_shapes(&mut self) {
        let (typed, mut start) = (self.window.chars(), 0);
        let is_katakana = |c: char| Alphabet::of(c) == Alphabet::Katakana;
        let fits = |c: char| is_katakana(c) || katakana_of_shape(c).is_some();
        for run in typed.chunk_by(|&a, &b| fits(a) && fits(b)) {
            let meant = Vec::from_iter(run.iter().map(|&c| katakana_of_shape(c).unwrap_or(c)));
            let span = start..start + run.len();
            start = span.end;
            if meant != run && run.iter().copied().any(is_katakana) {
                let (kind, alphabet) = (Kind::LookAlike, Alphabet::Katakana);
                let slip = Slip { kind, alphabet, ..Slip::of_conversion(run, &meant) };
                self.found.push(Hypothesis { span, meant, slip, doc_freq: 1 });
            }
        }
    }

    /// A loanword of which a part came out in another script: ですトラクター, 子ルーチン.
    fn add_katakana(&mut self) {
        let sound = |span: Range<usize>| {
            let (surface, mut reading) = (&self.window.chars()[span], String::new());
            let entry = lexicon::get(surface).iter().next();
            if !entry.is_some_and(|entry| entry.record.push_reading(surface, &mut reading)) {
                reading.extend(surface.iter().copied().map(to_katakana));
            }
            reading
        };
        let spans = Vec::from_iter(self.window.spans());
        let sounds = Vec::from_iter(spans.iter().cloned().map(sound));
        for words in
            (0..spans.len()).flat_map(|i| (i + 1..=spans.len().min(i + 4)).map(move |end| i..end))
        {
            let span = spans[words.start].start..spans[words.end - 1].end;
            let is_mixed = |&c: &char| Alphabet::of(c) == Alphabet::Katakana;
            let meant = Vec::from_iter(sounds[words].iter().flat_map(|sound| sound.chars()));
            if self.window.chars()[span.clone()].iter().any(is_mixed) && meant.iter().all(is_mixed)
            {
                self.add(span, meant, 1);
            }
        }
    }
}
