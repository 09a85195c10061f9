//! The ways to pronounce typed text, whatever script it arrived in.

use std::ops::Range;

use super::likeness::{Alphabet, readings_of};
use super::romaji;
use crate::lexicon;
use crate::phrase::Phrase;
use crate::text::to_katakana;

/// A kana as one byte. Those that sound the same share it.
pub fn code(kana: char) -> Option<u8> {
    let kana = match to_katakana(kana) {
        'ヂ' => 'ジ',
        'ヅ' => 'ズ',
        'ヲ' => 'オ',
        kana => kana,
    };
    matches!(kana, 'ァ'..='ヶ' | 'ー').then(|| (kana as u32 - 'ァ' as u32) as u8)
}

pub fn katakana(code: u8) -> char {
    char::from_u32('ァ' as u32 + u32::from(code)).unwrap_or('ー')
}

/// A graph without cycles, whose edges are kana. The nodes up to `end` are the gaps between the
/// characters; the others lie inside a reading.
#[derive(PartialEq)]
pub struct Sounds {
    /// For each node, a [`code`] and the node that it leads to.
    pub edges: Vec<Vec<(u8, usize)>>,
    pub end: usize,
}

impl Sounds {
    /// The sounds of some words. If they are open, the last letters may be half a syllable.
    pub fn of(phrase: &Phrase, words: Range<usize>, is_open: bool) -> Sounds {
        Sounds::new(phrase, words, is_open, false)
    }

    /// The same, but a vowel in romaji is long only where it is written so.
    pub fn exact(phrase: &Phrase, words: Range<usize>) -> Sounds {
        Sounds::new(phrase, words, false, true)
    }

    fn new(phrase: &Phrase, words: Range<usize>, is_open: bool, is_exact: bool) -> Sounds {
        let span = phrase.range_char(words.clone());
        let chars = &phrase.chars[span.clone()];
        let mut sounds = Sounds { edges: vec![Vec::new(); chars.len() + 1], end: chars.len() };
        for (at, &c) in chars.iter().enumerate() {
            sounds.add(at..at + 1, [c]);
            // とーきょー
            if c == 'ー' && at > 0 && Alphabet::of(chars[0]) == Alphabet::Hiragana {
                ['ウ', 'オ', 'イ'].into_iter().for_each(|vowel| sounds.add(at..at + 1, [vowel]));
            }
        }
        // Letters are romaji if they are all there is, or still wait to be converted.
        let first_letter = chars.iter().rposition(|&c| !romaji::is_letter(c)).map_or(0, |i| i + 1);
        if first_letter == 0 || is_open && first_letter < chars.len() {
            romaji::syllables(chars, is_open, is_exact, |from, to, kana| {
                sounds.add(from..to, kana.chars())
            });
        }
        for word in &phrase.words[words] {
            let place = word.chars.start - span.start..word.chars.end - span.start;
            let surface = &chars[place.clone()];
            if surface.iter().any(|&c| Alphabet::of(c) == Alphabet::Kanji) {
                sounds.add_kanji(place.start, surface, word.is_unknown);
                // An unfinished word may have been joined to the one before it: 成田くう.
                let kanji =
                    surface.iter().take_while(|&&c| Alphabet::of(c) == Alphabet::Kanji).count();
                if is_open && word.is_unknown && (1..surface.len()).contains(&kanji) {
                    sounds.add_kanji(place.start, &surface[..kanji], false);
                }
            }
        }
        sounds
    }

    fn add_kanji(&mut self, start: usize, surface: &[char], is_unknown: bool) {
        for entry in lexicon::get(surface).iter() {
            let mut reading = String::new();
            entry.record.push_reading(surface, &mut reading);
            self.add(start..start + surface.len(), reading.chars());
        }
        if is_unknown || surface.len() == 1 {
            for (at, &kanji) in (start..).zip(surface) {
                readings_of(kanji).for_each(|reading| self.add(at..at + 1, reading.chars()));
            }
        }
    }

    /// Adds a path, unless some of it is not kana. It shares its start with those that are there.
    fn add(&mut self, span: Range<usize>, kana: impl IntoIterator<Item = char>) {
        let codes: Option<Vec<u8>> = kana.into_iter().map(code).collect();
        let Some((&last, first)) = codes.as_deref().and_then(<[u8]>::split_last) else { return };
        let mut node = span.start;
        for &code in first {
            let shared = self.edges[node].iter().find(|&&(own, to)| own == code && to > self.end);
            node = shared.map(|&(_, to)| to).unwrap_or_else(|| {
                let new = self.edges.len();
                self.edges[node].push((code, new));
                self.edges.push(Vec::new());
                new
            });
        }
        if !self.edges[node].contains(&(last, span.end)) {
            self.edges[node].push((last, span.end));
        }
    }
}
