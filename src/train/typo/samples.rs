//! Keyword queries of which it is known whether they are misspelled.

use std::collections::BTreeSet;

use anyhow::Result;
use fastrand::Rng;

use super::corrected::Part;
use super::simulate;
use super::tables::COMMON_WORD;
use crate::LinkyTokenizer;
use crate::lexicon::{self, Pos};
use crate::phrase::Phrase;
use crate::spelling::likeness::Alphabet;
use crate::spelling::model::{MODEL, Usage};

/// For each misspelled keyword that an index lacks, so many are taken to be right: keywords of text
/// like its own, and everyday words.
pub const RIGHT_PER_SLIP: usize = 4;
pub const EVERYDAY_PER_SLIP: usize = 4;
const MAX_WORDS: usize = 4;

pub struct Sample {
    pub typed: String,
    /// `None` if it is right as typed.
    pub meant: Option<String>,
    /// Another keyword of the same query, or nothing.
    pub topic: String,
}

/// A line's compounds, their longer words, and some short phrases that end in a noun.
fn keywords(tokenizer: &mut LinkyTokenizer, line: &str) -> Vec<String> {
    let phrase = Phrase::new(tokenizer, line);
    let is_noun = |pos: Pos| pos.is_nominal() && pos != Pos::Numeral;
    let runs = phrase.words.chunk_by(|a, b| {
        a.chars.end == b.chars.start && is_noun(a.class.pos()) && is_noun(b.class.pos())
    });
    let runs = runs.filter(|run| run.len() <= MAX_WORDS && is_noun(run[0].class.pos()));
    let spans = runs.flat_map(|run| {
        let whole = run[0].chars.start..run[run.len() - 1].chars.end;
        run.iter().map(|word| word.chars.clone()).filter(|word| word.len() > 3).chain([whole])
    });
    let phrases = phrase.words.chunks_exact(MAX_WORDS).step_by(2);
    let phrases = phrases.filter(|it| !it[0].is_function && is_noun(it[MAX_WORDS - 1].class.pos()));
    let spans = spans.chain(phrases.map(|it| it[0].chars.start..it[MAX_WORDS - 1].chars.end));
    let texts = spans.map(|span| &phrase.chars[span]).filter(|text| (2..=20).contains(&text.len()));
    let spelled = texts.filter(|text| text.iter().all(|&c| Alphabet::of(c) != Alphabet::Other));
    spelled.map(String::from_iter).collect()
}

/// Draws up to `count` different samples. `make` gets a keyword of one of the lines.
fn draw(
    tokenizer: &mut LinkyTokenizer,
    lines: &[String],
    count: usize,
    mut make: impl FnMut(&mut LinkyTokenizer, &mut Rng, String) -> Option<(String, Option<String>)>,
) -> Vec<Sample> {
    let (mut rng, mut samples, mut seen) = (Rng::with_seed(1), Vec::new(), BTreeSet::new());
    for _ in 0..40 * count {
        let all = keywords(tokenizer, &lines[rng.usize(..lines.len())]);
        let (Some(keyword), Some(other)) = (rng.choice(&all), rng.choice(&all)) else { continue };
        let is_apart = !other.contains(keyword) && !keyword.contains(other);
        let topic = if is_apart && rng.u8(..3) == 0 { other.clone() } else { String::new() };
        if let Some((typed, meant)) = make(tokenizer, &mut rng, keyword.clone())
            && seen.insert(typed.clone())
        {
            samples.push(Sample { typed, meant, topic });
        }
        if samples.len() == count {
            break;
        }
    }
    samples
}

/// Keywords of the lines as they stand, if `is_absent` says so.
pub fn right(
    tokenizer: &mut LinkyTokenizer,
    lines: &[String],
    count: usize,
    is_absent: impl Fn(&Phrase) -> bool,
) -> Vec<Sample> {
    draw(tokenizer, lines, count, |tokenizer, _, keyword| {
        is_absent(&Phrase::new(tokenizer, &keyword)).then_some((keyword, None))
    })
}

/// One half of the lexicon's nouns that JMdict calls common, or that general text has as often.
pub fn everyday_words(part: Part) -> Result<Vec<String>> {
    let mut words = MODEL.usage.stream().into_str_keys()?;
    // The table has rounded the probabilities.
    let least = COMMON_WORD * (-0.5 / Usage::STEPS).exp();
    words.retain(|word| {
        let chars = Vec::from_iter(word.chars());
        MODEL.usage(word).is_some_and(|it| it.pos == Pos::Noun && it.probability >= least)
            && chars.len() > 1
            && !lexicon::get(&chars).is_empty()
            && Part::of(word) == part
    });
    Ok(words)
}

/// Some of the `words` of which `is_absent` says so. The lines supply the other keywords.
pub fn listed(
    tokenizer: &mut LinkyTokenizer,
    (words, lines): (&[String], &[String]),
    count: usize,
    is_absent: impl Fn(&Phrase) -> bool,
) -> Vec<Sample> {
    let absent = Vec::from_iter(words.iter().filter(|it| is_absent(&Phrase::new(tokenizer, it))));
    draw(tokenizer, lines, count.min(absent.len() / 2), |_, rng, _| {
        rng.choice(&absent).map(|&word| (word.clone(), None))
    })
}

/// Keywords of the lines with a simulated slip, if `is_absent` says so of the result.
pub fn slipped(
    tokenizer: &mut LinkyTokenizer,
    lines: &[String],
    count: usize,
    is_absent: impl Fn(&Phrase) -> bool,
) -> Vec<Sample> {
    let chars = lines.iter().flat_map(|line| line.chars());
    let kanji = Vec::from_iter(chars.filter(|&c| Alphabet::of(c) == Alphabet::Kanji));
    draw(tokenizer, lines, count, |tokenizer, rng, keyword| {
        let phrase = Phrase::new(tokenizer, &keyword);
        let typed = simulate::slip(rng, Some(&phrase).filter(|it| !it.words.is_empty())?, &kanji)?;
        is_absent(&Phrase::new(tokenizer, &typed)).then_some((typed, Some(keyword)))
    })
}
