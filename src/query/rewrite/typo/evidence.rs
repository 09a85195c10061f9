//! What speaks for a hypothesis, and what for the words being right as typed and simply absent.

use std::ops::Range;

use tantivy_linky_models::typo::RELATED;

use super::hypothesis::Hypothesis;
use super::topic::Topic;
use super::window::Window;
use crate::LinkyTokenizer;
use crate::Result;
use crate::lexicon::{self, Entry, Pos};
use crate::phrase::{Phrase, TypedWord};
use crate::query::corpus::Vocabulary;
use crate::spelling::likeness::Alphabet;
use crate::spelling::model::{MODEL, RARE};
use crate::spelling::slip::{Kind, Slip, difference};
use crate::text::Script;

/// How many numbers [`Witness::examine`] gives, after one for each [`Kind`].
const MEASURES: usize = 29;
pub const FEATURES: usize = Kind::COUNT + MEASURES;
/// How many families of slips are weighed apart. See [`family`].
pub const FAMILIES: usize = 10;
/// From this size on an index is as large as any, and none is smaller by a greater logarithm.
const LARGE_TOKENS: f64 = 1e6;
const MAX_SMALLNESS: f64 = 3.5;
/// Beyond this many in a segment, documents are not counted.
const MAX_DOCS: usize = 3;

/// Only that against an unknown word depends on the size of the index, so known words in a short list are
/// corrected as warily as in a library.
#[derive(Clone, Debug)]
pub struct Evidence {
    pub family: usize,
    pub features: [f32; FEATURES],
    /// The terms of the window once it is mended.
    pub terms: Vec<String>,
}

#[cfg(feature = "train")]
impl Evidence {
    /// Whether what was typed is a word of the same field, or any word by an arbitrary kanji.
    pub fn is_other_word(&self) -> bool {
        self.features[FEATURES - 3] > 0.0
            || self.family == 3 && self.features[Kind::SameAlphabet as usize] > 0.0
    }
}

/// What all the hypotheses of a window are compared with.
pub(super) struct Witness<'a> {
    window: &'a Window<'a>,
    index: &'a Vocabulary<'a>,
    topic: Option<Topic>,
    is_local: bool,
    /// The window on its own, and the logarithm of its probability.
    typed: Phrase,
    sense: f64,
}

/// Wrong conversions, other kanji, likely slips in kana, arbitrary ones, and letters. Each is split
/// by whether the slip gave a word.
fn family(slip: &Slip, is_word: bool) -> usize {
    let kind = match (slip.alphabet, slip.kind) {
        (Alphabet::Letter, _) => 4,
        (Alphabet::Hiragana | Alphabet::Katakana, Kind::SameAlphabet | Kind::Any) => 3,
        (Alphabet::Hiragana | Alphabet::Katakana, _) => 2,
        (_, Kind::SameReading | Kind::Homophone) => 0,
        _ => 1,
    };
    2 * kind + usize::from(is_word)
}

fn terms(words: &[TypedWord]) -> Vec<&str> {
    words.iter().map(|word| &*word.term).collect()
}

/// The readings of one listed word of several characters.
fn readings(phrase: &Phrase, words: &[TypedWord]) -> Vec<String> {
    let surface = match words {
        [word] if word.chars.len() > 1 => &phrase.chars[word.chars.clone()],
        _ => return Vec::new(),
    };
    let reading = |entry: Entry| {
        let mut reading = String::new();
        entry.record.push_reading(surface, &mut reading).then_some(reading)
    };
    lexicon::get(surface).iter().filter_map(reading).collect()
}

fn is_person(words: &[TypedWord]) -> bool {
    words.iter().any(|word| word.class.tag().contains("人名") && !word.is_unknown)
}

/// The logarithm of how much commoner than a rare word some words are, as one word or compound.
fn commonness(phrase: &Phrase, words: Range<usize>) -> Option<f64> {
    let is_listed = matches!(&phrase.words[words.clone()], [word] if !word.is_unknown);
    let usage = MODEL.usage(&phrase.joined(words)).map(|usage| (usage.probability / RARE).ln());
    usage.or(is_listed.then_some(0.0))
}

/// Some words with the one before, and with the one after, where that is a content word.
fn pairs(phrase: &Phrase, words: &Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let is_content = |i: usize| phrase.words.get(i).is_some_and(|word| !word.is_function);
    let before = is_content(words.start.wrapping_sub(1)).then(|| words.start - 1..words.end);
    before.into_iter().chain(is_content(words.end).then(|| words.start..words.end + 1))
}

impl<'a> Witness<'a> {
    pub fn new(
        tokenizer: &mut LinkyTokenizer,
        window: &'a Window,
        index: &'a Vocabulary,
        topic: Option<Topic>,
    ) -> Self {
        let typed = Phrase::new(tokenizer, &String::from_iter(window.chars()));
        let is_local = index.corpus.version().is_some();
        Witness { window, index, topic, is_local, sense: MODEL.sense(&typed, 0..0), typed }
    }

    /// Whether the index has a hypothesis as a term, but in no document of the topic. A cluster is
    /// not asked, since it would take a round of its own.
    pub fn is_off_topic(&self, hypothesis: &Hypothesis) -> Result<bool> {
        let Some(topic) = self.topic.as_ref().filter(|_| self.is_local) else { return Ok(false) };
        let term = String::from_iter(&hypothesis.meant);
        Ok(topic.share(self.index, &term)? == 0.0 && self.index.contains(&term)?)
    }

    /// `None` if no document has the mended words, or if only grammar or a number changes.
    pub fn examine(
        &self,
        tokenizer: &mut LinkyTokenizer,
        hypothesis: &Hypothesis,
    ) -> Result<Option<Evidence>> {
        let (Hypothesis { span, slip, .. }, (gone, come)) = (hypothesis, hypothesis.edit());
        let (chars, typed) = (self.window.chars(), &self.typed);
        let text = chars[..gone.start].iter().chain(come).chain(&chars[gone.end..]);
        let meant = Phrase::new(tokenizer, &String::from_iter(text));
        let (old, new) = difference(&terms(&typed.words), &terms(&meant.words));
        let (old_words, new_words) = (&typed.words[old.clone()], &meant.words[new.clone()]);
        let is_number = |chars: &[char]| chars.iter().all(|&c| Script::of(c).is_numeric());
        if old.is_empty()
            || new_words.iter().all(|word| word.is_function)
            || is_number(&chars[gone.clone()])
                && is_number(come)
                && !come.is_empty()
                && !gone.is_empty()
        {
            return Ok(None);
        }
        let mut docs = self.index.count(&terms(new_words), MAX_DOCS)?;
        if docs == 0 {
            return Ok(None);
        }
        let frequency = (docs as f64).ln();
        let (mut joined, mut in_clause, mut broken) = (0.0, 0.0, 0.0);
        for pair in pairs(&meant, &new).map(|pair| &meant.words[pair]) {
            match self.index.count(&terms(pair), MAX_DOCS)? {
                0 => broken += 1.0,
                count => {
                    (joined, docs) = (joined + 1.0, docs.min(count));
                    in_clause += f64::from(pair.iter().any(|it| !it.class.pos().is_nominal()));
                }
            }
        }
        let mut share = f64::from(self.topic.is_some());
        for (topic, word) in self.topic.iter().flat_map(|it| new_words.iter().map(move |w| (it, w)))
        {
            share = share.min(topic.share(self.index, &word.term)?);
        }
        let mut is_indexed = true;
        for word in old_words {
            is_indexed = is_indexed && self.index.contains(&word.term)?;
        }
        // 入 and 出 share a reading, but no input method gives 輸入 for 輸出.
        let [was_read, is_read] = [readings(typed, old_words), readings(&meant, new_words)];
        let is_misread = !was_read.is_empty()
            && !is_read.is_empty()
            && was_read.iter().all(|it| !is_read.contains(it));
        let slip = &match slip.kind {
            Kind::SameReading if is_misread && slip.alphabet == Alphabet::Kanji => {
                Slip { kind: Kind::SameAlphabet, ..slip.clone() }
            }
            _ => slip.clone(),
        };
        let length = meant.range_char(new.clone()).len();
        // The paper's odds: the hidden Markov model's, and the channel's.
        let channel = MODEL.channel.slipped(slip, length).ln();
        let odds = (MODEL.sense(&meant, new.clone()) - self.sense + channel).clamp(-30.0, 10.0);
        let in_compound = |phrase: &Phrase, words: &Range<usize>| {
            pairs(phrase, words).filter_map(|pair| commonness(phrase, pair)).reduce(f64::max)
        };
        let shape = |phrase: &Phrase, words: &Range<usize>| {
            MODEL.spelling(&String::from_iter(&phrase.chars[phrase.range_char(words.clone())])).ln()
        };
        let is_phonetic = slip.alphabet.is_phonetic();
        let is_at_edge = gone.start == span.start || gone.end == span.end;
        let [old_use, new_use] = [commonness(typed, old.clone()), commonness(&meant, new.clone())];
        let (old_pair, new_pair) = (in_compound(typed, &old), in_compound(&meant, &new));
        let flag = |is_so: bool| f64::from(is_so);
        let is_word = old_use.is_some() && typed.range_char(old.clone()).len() > 1;
        // The smaller the index, the less likely that a new word is near one of its words by chance.
        let is_new = old_use.or(old_pair).is_none() && slip.alphabet != Alphabet::Letter;
        let smallness = (LARGE_TOKENS / self.index.tokens()).ln().clamp(0.0, MAX_SMALLNESS);
        // A slip seldom gives another person, or a word of the same field that sounds different.
        let [was, is] = [typed.joined(old.clone()), meant.joined(new.clone())];
        let is_akin = is_person(old_words) && is_person(new_words)
            || family(slip, false) > 0
                && [(&was, &is), (&is, &was)]
                    .iter()
                    .any(|(a, b)| RELATED.get(a).any(|it| it[1..] == ***b));
        let measures: [f64; MEASURES] = [
            odds / 5.0,
            (odds + 10.0).max(0.0) / 5.0,
            (length as f64).ln(),
            if is_phonetic {
                (shape(&meant, &new) - shape(typed, &old)).clamp(-9.0, 9.0) / 3.0
            } else {
                0.0
            },
            flag(is_at_edge && matches!(slip.kind, Kind::Dropped | Kind::Extra)),
            flag(old_use.is_some()),
            old_use.unwrap_or(0.0) / 5.0,
            flag(old_pair.is_some()),
            flag(old_words.iter().any(|word| word.is_unknown)),
            flag(old_words.iter().any(|word| word.is_function)),
            flag(
                old_words
                    .iter()
                    .any(|word| word.class.pos() == Pos::ProperNoun && !word.is_unknown),
            ),
            flag(is_indexed),
            (old.len() as f64).ln(),
            flag(new_use.is_some()),
            new_use.unwrap_or(0.0) / 5.0,
            flag(new_pair.is_some()),
            flag(is_person(new_words)),
            flag(new_words.iter().any(|word| !word.class.pos().is_nominal())),
            (new.len() as f64).ln(),
            joined,
            joined * old_use.unwrap_or(0.0) / 5.0,
            broken,
            (docs.min(MAX_DOCS as u64) as f64).ln(),
            flag(self.topic.is_some()),
            (1.0 + 100.0 * share).ln() / 2.0,
            flag(is_new) * smallness / 5.0,
            flag(is_akin),
            in_clause,
            frequency / 5.0,
        ];
        let mut features = [0.0; FEATURES];
        features[slip.kind as usize] = 1.0;
        features[Kind::COUNT..].copy_from_slice(&measures.map(|measure| measure as f32));
        let terms = meant.words.into_iter().map(|word| word.term).collect();
        Ok(Some(Evidence { family: family(slip, is_word), features, terms }))
    }
}
