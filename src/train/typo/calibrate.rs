//! Fits the weights of the posterior by maximum likelihood, to misspelled and to absent keywords.

use std::path::Path;

use anyhow::Result;

use super::corrected::{self, Part};
use super::general;
use super::samples::{self, EVERYDAY_PER_SLIP, RIGHT_PER_SLIP, Sample};
use crate::phrase::Phrase;
use crate::query::corpus::{LocalCorpus, Vocabulary};
use crate::query::deadline::Deadline;
use crate::query::rewrite::typo::Speller;
use crate::query::rewrite::typo::evidence::{Evidence, FAMILIES, FEATURES};
use crate::query::rewrite::typo::posterior::Weights;
use crate::spelling::slip::{Kind, Slip};
use crate::train::evaluate::retrieval::{Collection, FIELDS};
use crate::train::{corpus, read, write};
use crate::{Edition, LinkyTokenizer};

/// The corpus of each index, the most lines that it gets, and how many slips are made in them. The
/// larger the index, the rarer the words that it lacks.
const INDEXES: [(&str, usize, usize); 6] = [
    ("wikipedia-general", 20_000, 2500),
    ("wikipedia-kyoto", 60_000, 1000),
    ("wikinews", 8000, 1000),
    ("mdn", 20_000, 2000),
    ("chat", 20_000, 700),
    ("wikinews", 400, 1500),
];
/// How many simulated slips a real one counts as.
const REAL_WEIGHT: f32 = 4.0;
/// There are few everyday words, so only so many are drawn for each slip, and each counts for more.
const EVERYDAY_DRAWN: usize = 2;
const EVERYDAY_WEIGHT: f32 = (EVERYDAY_PER_SLIP / EVERYDAY_DRAWN) as f32;
/// What a simulated slip counts as if people would take it for another word, as 左 for 右.
const OTHER_WORD_WEIGHT: f32 = 0.1;
/// The precision of the Gaussian prior on a family's departure from the weights that all share.
const PRIOR: f32 = 1.0;
/// Each round of the fit sees one of so many batches.
const BATCHES: usize = 16;
const ROUNDS: usize = 100 * BATCHES;

/// The rival corrections of one window.
struct Contest {
    rivals: Vec<Evidence>,
    /// `None` if none was meant.
    winner: Option<usize>,
    weight: f32,
}

pub fn vocabulary<'a>(corpus: &'a LocalCorpus) -> Vocabulary<'a> {
    Vocabulary::new(corpus, &FIELDS, Deadline::default())
}

pub fn is_absent(index: &Vocabulary, phrase: &Phrase) -> bool {
    let terms = Vec::from_iter(phrase.words.iter().map(|word| &*word.term));
    !terms.is_empty() && index.has_phrase(&terms).is_ok_and(|is_there| !is_there)
}

fn contests(
    tokenizer: &mut LinkyTokenizer,
    index: &Vocabulary,
    samples: &[Sample],
    weight: f32,
) -> Result<Vec<Contest>> {
    let (speller, mut contests) = (Speller::default(), Vec::new());
    for Sample { typed, meant, topic } in samples {
        let [typed, topic] = [typed, topic].map(|text| Phrase::new(tokenizer, text));
        let mut terms = |text: &str| {
            let words = Phrase::new(tokenizer, text).words;
            String::from_iter(words.iter().map(|word| &*word.term))
        };
        let meant = meant.as_deref().map(&mut terms);
        for rivals in speller.rivals(tokenizer, index, &[&typed, &topic])? {
            let winner = rivals.iter().position(|(it, _)| {
                let mended =
                    typed.respell(tokenizer, 0..typed.chars.len(), &it.chars, &it.replacement);
                meant == Some(mended.joined(0..mended.words.len()))
            });
            let rivals = Vec::from_iter(rivals.into_iter().map(|(_, evidence)| evidence));
            let is_other_word = winner.is_some_and(|i| rivals[i].is_other_word());
            let weight = if is_other_word { weight * OTHER_WORD_WEIGHT } else { weight };
            contests.push(Contest { rivals, winner, weight });
        }
    }
    Ok(contests)
}

/// Adam. A family's weights are the sum of three rows of parameters: its own, one
/// that it shares with its twin, and one that all share.
fn fit(contests: &[Contest]) -> Weights {
    const ROWS: usize = FAMILIES + FAMILIES / 2 + 1;
    let rows = |family: usize| [family, FAMILIES + family / 2, ROWS - 1];
    let zeros = [[0f32; FEATURES]; ROWS];
    let (mut values, mut mean, mut square) = (zeros, zeros, zeros);
    let weights = |values: &[[f32; FEATURES]; ROWS]| {
        Weights(std::array::from_fn(|family| {
            let sum = |i: usize| rows(family).iter().map(|&row| values[row][i]).sum::<f32>();
            (0..FEATURES).map(|i| (1e3 * sum(i)).round() / 1e3).collect()
        }))
    };
    for round in 0..ROUNDS {
        let (current, mut own) = (weights(&values), [[0f32; FEATURES]; FAMILIES]);
        for Contest { rivals, winner, weight } in
            contests.iter().skip(round % BATCHES).step_by(BATCHES)
        {
            for (i, posterior) in current.posteriors(rivals.iter()).into_iter().enumerate() {
                let error = BATCHES as f32 * weight * (posterior - f32::from(*winner == Some(i)));
                let slopes = own[rivals[i].family].iter_mut().zip(rivals[i].features);
                slopes.for_each(|(slope, feature)| *slope += error * feature);
            }
        }
        let mut slope = values.map(|row| row.map(|value| PRIOR * value));
        slope[ROWS - 1].iter_mut().for_each(|slope| *slope /= 20.0);
        for (family, own) in own.iter().enumerate() {
            for row in rows(family) {
                slope[row].iter_mut().zip(own).for_each(|(slope, own)| *slope += own);
            }
        }
        let rate = 0.1 * (1.0 - round as f32 / ROUNDS as f32);
        for (i, slope) in slope.as_flattened().iter().enumerate() {
            let (mean, square) =
                (&mut mean.as_flattened_mut()[i], &mut square.as_flattened_mut()[i]);
            (*mean, *square) = (0.9 * *mean + 0.1 * slope, 0.99 * *square + 0.01 * slope * slope);
            values.as_flattened_mut()[i] -= rate * *mean / (square.sqrt() + 1e-6);
        }
    }
    weights(&values)
}

pub fn learn(data: &Path) -> Result<()> {
    let builder = LinkyTokenizer::builder().edition(Edition::NEWEST);
    let mut tokenizer = builder.linky(false).locutions(false).names(false).build()?;
    let (mut all, gold) = (Vec::new(), corpus::conllu(&data.join("gold/gsd-train.conllu.xz"))?);
    let everyday = samples::everyday_words(Part::Training)?;
    for (name, most_lines, slips) in INDEXES {
        let mut lines = general::held_out(data, name)?;
        let mut others = lines.split_off(lines.len() / 2);
        lines.truncate(most_lines);
        // Text that the tables have counted makes an index larger, but supplies no keywords.
        let own = lines.clone();
        if name == "wikipedia-general" {
            lines.extend(general::counted(data, name)?);
            others.extend(gold.iter().map(|rows| rows.iter().map(|row| row.0).collect()));
        }
        let collection = Collection::with(&tokenizer, lines)?;
        let corpus = collection.corpus()?;
        let index = vocabulary(&corpus);
        let is_absent = |phrase: &Phrase| is_absent(&index, phrase);
        let mut samples = samples::slipped(&mut tokenizer, &own, slips, is_absent);
        let count = RIGHT_PER_SLIP * samples.len();
        let listed = samples::listed(
            &mut tokenizer,
            (&everyday, &own),
            EVERYDAY_DRAWN * samples.len(),
            is_absent,
        );
        all.extend(contests(&mut tokenizer, &index, &listed, EVERYDAY_WEIGHT)?);
        samples.extend(samples::right(&mut tokenizer, &others, count, is_absent));
        eprintln!("{name}: {} keywords", samples.len());
        all.extend(contests(&mut tokenizer, &index, &samples, 1.0)?);
    }

    let rows = corrected::read(data)?.into_iter().filter(|row| row.part == Part::Training);
    let (rows, prose) = (Vec::from_iter(rows), read(&data.join("raw/cpprefjp.txt.xz"))?);
    let (own, others) = prose.split_at(
        prose.as_bytes()[..prose.len() / 2].iter().rposition(|&b| b == b'\n').unwrap_or(0),
    );
    let texts = own.lines().chain(rows.iter().map(|row| &*row.right)).map(str::to_owned);
    let collection = Collection::with(&tokenizer, texts.collect())?;
    let corpus = collection.corpus()?;
    let index = vocabulary(&corpus);
    // One kanji for an unrelated one is a wrong word, as 左 for 右, and no slip.
    let is_slip =
        |slip: &Slip| slip.row() == 0 || !matches!(slip.kind, Kind::SameAlphabet | Kind::Any);
    let slips = rows.into_iter().filter(|row| row.slip.as_ref().is_some_and(is_slip));
    let mut queries = Vec::from_iter(slips.map(|row| row.query));
    queries.sort_unstable();
    queries.dedup();
    let sample = |(typed, meant)| Sample { typed, meant: Some(meant), topic: String::new() };
    let real = Vec::from_iter(queries.into_iter().map(sample));
    all.extend(contests(&mut tokenizer, &index, &real, REAL_WEIGHT)?);
    let others = Vec::from_iter(others.lines().map(str::to_owned));
    let (slips, is_absent) =
        (REAL_WEIGHT as usize * real.len(), |it: &Phrase| is_absent(&index, it));
    let right = samples::right(&mut tokenizer, &others, RIGHT_PER_SLIP * slips, is_absent);
    all.extend(contests(&mut tokenizer, &index, &right, 1.0)?);
    let listed =
        samples::listed(&mut tokenizer, (&everyday, &others), EVERYDAY_DRAWN * slips, is_absent);
    all.extend(contests(&mut tokenizer, &index, &listed, EVERYDAY_WEIGHT)?);
    write("models/typo/weights.json", serde_json::to_string(&fit(&all))? + "\n")
}
