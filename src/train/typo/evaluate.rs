//! Measures the speller, and matching by reading, through real indexes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;
use tantivy::collector::{DocSetCollector, TopDocs};
use tantivy::schema::Field;

use super::calibrate::{is_absent, vocabulary};
use super::corrected::{self, Part};
use super::samples::{self, EVERYDAY_PER_SLIP, RIGHT_PER_SLIP};
use super::speed::{self, parser};
use crate::spelling::likeness::Alphabet;
use crate::text::{fold, to_hiragana};
use crate::train::evaluate::percent;
use crate::train::evaluate::retrieval::Collection;
use crate::train::{corpus, read};
use crate::{LinkyQueryParser, LinkySpeller, LinkyTokenizer, MatchMode};

/// How many suggestions `linky search` prints.
const SHOWN: usize = 3;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Measure {
    /// Gold nouns found by their hiragana
    Readings,
    /// Rightly spelled words that the index lacks, and that find something
    Absent,
    /// The same for everyday nouns of two kanji
    Everyday,
    /// How often a correction of each probability is right
    Calibration,
    /// Slips that people made
    Real,
    /// nDCG@10 with random substitutions
    Ranking,
    Speed,
    /// Speed on ten times the documents
    Large,
}

pub struct Evaluation {
    pub data: PathBuf,
    pub tokenizer: LinkyTokenizer,
    pub errors: bool,
}

/// A noun or a compound of gsd-dev.
struct Gold {
    text: String,
    hiragana: String,
    is_compound: bool,
    sentence: u32,
}

fn hits(collection: &Collection, parser: &LinkyQueryParser, query: &str) -> Result<Vec<u32>> {
    let query = parser.parse(&collection.searcher, query)?;
    Ok(collection.searcher.search(&query, &DocSetCollector)?.iter().map(|it| it.doc_id).collect())
}

/// The everyday words that were not trained on, and that no passage holds as a word.
fn everyday_words(collection: &Collection) -> Result<Vec<String>> {
    let (mut absent, off) = (Vec::new(), parser(collection, MatchMode::All, false));
    for word in samples::everyday_words(Part::HeldOut)? {
        if hits(collection, &off, &word)?.is_empty() {
            absent.push(word);
        }
    }
    Ok(absent)
}

impl Evaluation {
    pub fn run(&self, measures: &[Measure]) -> Result<()> {
        let folder = self.data.join("retrieval");
        let collection = Collection::read(&folder)?.analysed_by(&self.tokenizer)?;
        let set = |set| collection.queries(&folder, set);
        let sets = [set("typos")?, set("keywords")?, set("jsquad")?];
        let all = Measure::value_variants().iter().filter(|&&it| it != Measure::Large);
        for measure in measures.iter().chain(all.filter(|_| measures.is_empty())) {
            match measure {
                Measure::Readings => self.readings()?,
                Measure::Absent => self.absent(&collection)?,
                Measure::Everyday => self.everyday(&collection)?,
                Measure::Calibration => self.calibration(&collection)?,
                Measure::Real => self.real()?,
                Measure::Ranking => self.ranking(&collection, &sets)?,
                Measure::Speed => speed::run(&collection, &self.tokenizer, &sets)?,
                Measure::Large => {
                    let texts = collection.texts.clone();
                    let large = speed::enlarged(&self.data, &self.tokenizer, texts)?;
                    speed::run(&large, &self.tokenizer, &sets)?;
                }
            }
        }
        Ok(())
    }

    /// gsd-dev's sentences, and their nouns and compounds.
    fn gold(&self) -> Result<(Vec<String>, Vec<Gold>)> {
        let (mut texts, mut all) = (Vec::new(), Vec::new());
        for (sentence, rows) in
            (0..).zip(corpus::conllu(&self.data.join("gold/gsd-dev.conllu.xz"))?)
        {
            texts.push(rows.iter().map(|row| row.0).collect());
            let mut add = |words: &[(&str, &str)], reading: usize| {
                let info = words[0].1.split("UnidicInfo=").nth(1).unwrap_or_default();
                let reading = info.split(',').nth(reading).unwrap_or_default();
                let (text, is_compound) = (words.iter().map(|it| it.0).collect(), words.len() > 1);
                let hiragana = reading.chars().map(to_hiragana).collect();
                all.push(Gold { text, hiragana, is_compound, sentence });
            };
            let is_number = |fields: &str| fields.starts_with("名詞,数詞");
            for unit in rows.chunk_by(|_, next| next.1.contains("LUWBILabel=I")) {
                let nouns =
                    unit.chunks(1).filter(|it| it[0].1.starts_with("名詞") && !is_number(it[0].1));
                nouns.for_each(|noun| add(noun, 7));
                if unit.len() > 1
                    && unit[0].1.contains("LUWPOS=名詞")
                    && !unit.iter().any(|it| is_number(it.1))
                {
                    add(unit, 8);
                }
            }
        }
        all.retain(|it| it.text.chars().count() > 1);
        Ok((texts, all))
    }

    fn readings(&self) -> Result<()> {
        let (texts, mut all) = self.gold()?;
        let collection = Collection::with(&self.tokenizer, texts)?;
        let is_japanese = |c| !matches!(Alphabet::of(c), Alphabet::Letter | Alphabet::Other);
        all.retain(|it| !it.hiragana.is_empty() && it.text.chars().all(is_japanese));
        let parser = parser(&collection, MatchMode::All, false);
        for (name, is_compound) in [("nouns", false), ("compounds", true)] {
            let (own, mut found) = (all.iter().filter(|it| it.is_compound == is_compound), 0);
            for Gold { text, hiragana, sentence, .. } in own.clone() {
                let is_found = hits(&collection, &parser, hiragana)?.contains(sentence);
                found += usize::from(is_found);
                if self.errors && !is_found {
                    println!("{hiragana}\t{text}");
                }
            }
            println!("{name} found by their hiragana: {}", percent(found, own.count()));
        }
        Ok(())
    }

    /// The gold nouns and compounds that no passage holds, even as a string.
    fn absent_words(&self, collection: &Collection) -> Result<Vec<String>> {
        let all = fold(&collection.texts.join("\n"));
        let words = BTreeSet::from_iter(self.gold()?.1.into_iter().map(|it| it.text));
        Ok(words.into_iter().filter(|word| !all.contains(&fold(word))).collect())
    }

    fn absent(&self, collection: &Collection) -> Result<()> {
        let [off, on] = [false, true].map(|typos| parser(collection, MatchMode::All, typos));
        let (words, mut without, mut gained) = (self.absent_words(collection)?, 0, 0);
        for word in &words {
            let (before, after) = (hits(collection, &off, word)?, hits(collection, &on, word)?);
            without += usize::from(!before.is_empty());
            gained += usize::from(after.len() > before.len());
            if self.errors && after.len() > before.len() {
                println!(
                    "{word}\t{:?}",
                    on.parse(&collection.searcher, word)?.suggestions().first()
                );
            }
        }
        let [without, gained] = [without, gained].map(|count| percent(count, words.len()));
        println!("absent words with a hit by correction: {gained}; with one without it: {without}");
        Ok(())
    }

    fn everyday(&self, collection: &Collection) -> Result<()> {
        let mut words = everyday_words(collection)?;
        words.retain(|it| it.chars().map(Alphabet::of).eq([Alphabet::Kanji; 2]));
        for mode in [MatchMode::All, MatchMode::Auto] {
            let [off, on] = [false, true].map(|typos| parser(collection, mode, typos));
            let (mut gained, mut suggested) = (0, 0);
            for word in &words {
                let is_gained =
                    hits(collection, &on, word)?.len() > hits(collection, &off, word)?.len();
                let query = on.parse(&collection.searcher, word)?;
                gained += usize::from(is_gained);
                suggested += usize::from(!query.suggestions().is_empty());
                if self.errors && is_gained {
                    println!("{word}\t{:?}", query.suggestions().first());
                }
            }
            let [gained, suggested] = [gained, suggested].map(|count| percent(count, words.len()));
            println!(
                "everyday nouns, {mode:?}: a hit by correction {gained}; a suggestion {suggested}"
            );
        }
        Ok(())
    }

    /// Each suggestion, for absent gold words, everyday words and simulated slips in the passages, in
    /// the proportions of the training.
    fn calibration(&self, collection: &Collection) -> Result<()> {
        const BOUNDS: [f32; 7] = [0.0, 0.01, 0.03, 0.1, 0.3, 0.5, 0.9];
        const SHORT_CHARS: usize = 3;
        let corpus = collection.corpus()?;
        let (index, mut tokenizer) = (vocabulary(&corpus), self.tokenizer.clone());
        let mut right = self.absent_words(collection)?;
        let count = right.len() / RIGHT_PER_SLIP;
        let mut everyday = everyday_words(collection)?;
        fastrand::Rng::with_seed(1).shuffle(&mut everyday);
        right.extend(everyday.into_iter().take(EVERYDAY_PER_SLIP * count));
        let slips =
            samples::slipped(&mut tokenizer, &collection.texts, count, |it| is_absent(&index, it));
        let slips = slips.into_iter().map(|sample| (sample.typed, sample.meant));
        let field = Field::from_field_id(0);
        let speller = LinkySpeller::new(collection.searcher.index(), &tokenizer, &[field])?;
        let mut bins = [[(0, 0, 0.0); BOUNDS.len()]; 2];
        for (typed, meant) in right.into_iter().map(|word| (word, None)).chain(slips) {
            let bins = &mut bins[usize::from(typed.chars().count() > SHORT_CHARS)];
            for it in speller.suggest(&collection.searcher, &typed)? {
                let bin = &mut bins[BOUNDS.partition_point(|&bound| bound <= it.probability) - 1];
                let is_right = meant == Some(fold(&it.query));
                *bin = (bin.0 + 1, bin.1 + usize::from(is_right), bin.2 + it.probability);
            }
        }
        for (name, bins) in ["up to", "more than"].iter().zip(bins) {
            println!("keywords of {name} {SHORT_CHARS} characters:");
            for (bound, (all, right, sum)) in BOUNDS.iter().zip(bins) {
                let (mean, right) = (sum / all as f32, percent(right, all));
                println!("  probability from {bound}: mean {mean:.3}, right {right}");
            }
        }
        Ok(())
    }

    /// The index has the lines of two manuals and the corrected sentences, but none with a slip.
    fn real(&self) -> Result<()> {
        let (mut slips, rows) = (corrected::real_slips(&self.data)?, corrected::read(&self.data)?);
        let prose = read(&self.data.join("raw/cpprefjp.txt.xz"))?
            + &read(&self.data.join("raw/mdn.txt.xz"))?;
        let lines = prose.lines().chain(rows.iter().map(|row| &*row.right)).map(fold);
        slips.iter_mut().flatten().for_each(|cell| *cell = fold(cell));
        let lines = lines.filter(|line| {
            slips.iter().all(|[_, typed, meant]| !line.replace(meant, " ").contains(typed))
        });
        let collection =
            Collection::with(&self.tokenizer, BTreeSet::from_iter(lines).into_iter().collect())?;
        slips.retain(|[.., meant]| collection.texts.iter().any(|text| text.contains(meant)));
        for (mode, typos) in
            [(MatchMode::Auto, false), (MatchMode::All, true), (MatchMode::Auto, true)]
        {
            let (parser, mut kinds) = (parser(&collection, mode, typos), BTreeMap::new());
            let (mut sure, mut sure_and_right, mut offered) = (0, 0, 0);
            for [kind, typed, meant] in &slips {
                let query = parser.parse(&collection.searcher, typed)?;
                let top = collection
                    .searcher
                    .search(&query, &TopDocs::with_limit(10).order_by_score())?;
                let is_found =
                    top.iter().any(|(_, it)| collection.texts[it.doc_id as usize].contains(meant));
                let mut shown = query.suggestions().iter().take(SHOWN);
                offered += usize::from(is_found || shown.any(|it| it.query.contains(meant)));
                for kind in ["all", kind] {
                    let (found, all) = kinds.entry(kind).or_insert((0, 0));
                    (*found, *all) = (*found + usize::from(is_found), *all + 1);
                }
                if let Some(best) = query.suggestions().first().filter(|it| it.probability >= 0.5) {
                    (sure, sure_and_right) =
                        (sure + 1, sure_and_right + usize::from(best.query == *meant));
                }
                if self.errors && typos && mode == MatchMode::Auto && !is_found {
                    println!("{typed}\t{meant}\t{:?}", query.suggestions());
                }
            }
            println!("real slips with the meant word in the top ten, {mode:?}, typos {typos}:");
            kinds
                .iter()
                .for_each(|(kind, &(found, all))| println!("  {kind}: {}", percent(found, all)));
            println!("  found or suggested: {}", percent(offered, slips.len()));
            println!("  first suggestions of 0.5 or more that are right: {sure_and_right}/{sure}");
        }
        Ok(())
    }

    fn ranking(&self, collection: &Collection, sets: &[Vec<(String, u32)>; 3]) -> Result<()> {
        let [off, on] = [false, true].map(|typos| parser(collection, MatchMode::Any, typos));
        for (name, queries) in ["typos", "keywords", "jsquad"].iter().zip(sets) {
            let mut suggested = 0;
            for (query, _) in queries {
                let parsed = on.parse(&collection.searcher, query)?;
                suggested += usize::from(!parsed.suggestions().is_empty());
                if let Some(best) =
                    parsed.suggestions().first().filter(|_| self.errors && *name != "typos")
                {
                    println!("{query}\t{}", best.query);
                }
            }
            println!(
                "{name} nDCG@10: {:.4} off, {:.4} on; with a suggestion: {}",
                collection.ndcg(&off, queries)?,
                collection.ndcg(&on, queries)?,
                percent(suggested, queries.len())
            );
        }
        Ok(())
    }
}
