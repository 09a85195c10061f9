//! What is timed: the queries of each row, and the index that they search.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result};
use tantivy_linky::{Edition, LinkyTokenizer};

use crate::prefixes::prefixes;
use crate::sets::Corpus;
use crate::sides::Side;

/// The most queries that a row takes from a set, for the passages and for the sentences.
const MAX_QUERIES: [usize; 2] = [1000, 300];
const WARM_UP_QUERIES: usize = 20;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Row {
    /// Keywords in `All`, on the passages
    Keywords,
    /// Misspelled keywords in `Any`, on the passages
    Typos,
    /// Questions in `Any`, on the passages
    Questions,
    /// The starts of nouns, as spelled and as read, on the passages
    Completion,
    /// Keywords drawn from the sentences, in `All`
    LargeKeywords,
    /// Questions in `Any`, on the sentences
    LargeQuestions,
    /// しんしんしん in `All`, on the sentences
    Kana,
    /// 1-1-1-… with 500 digits in `All`, on the sentences
    Digits,
}

impl Row {
    /// Whether it searches the sentences.
    pub fn is_large(self) -> bool {
        matches!(self, Row::LargeKeywords | Row::LargeQuestions) || self.is_worst_case()
    }

    pub fn is_worst_case(self) -> bool {
        matches!(self, Row::Kana | Row::Digits)
    }

    /// No query stands twice, since the second would find the caches warm.
    pub fn queries(self, passages: &Corpus, sentences: &[String]) -> Result<Vec<String>> {
        let most = MAX_QUERIES[usize::from(self.is_large())];
        let set = |name| anyhow::Ok(queries(passages, name)?.take(most).collect());
        let mut queries: Vec<String> = match self {
            Row::Keywords => set("keywords")?,
            Row::Typos => set("typos")?,
            Row::Questions | Row::LargeQuestions => set("jsquad")?,
            Row::Completion => {
                prefixes(&mut LinkyTokenizer::new(Edition::V2), &passages.texts).concat()
            }
            Row::LargeKeywords => keywords(sentences, MAX_QUERIES[0]),
            Row::Kana => vec!["しん".repeat(3)],
            Row::Digits => vec![["1"; 500].join("-")],
        };
        let mut seen = HashSet::new();
        queries.retain(|query| seen.insert(query.clone()));
        Ok(queries)
    }

    /// Runs a query, and says whether it found anything.
    pub fn run(self, side: &dyn Side, query: &str) -> Result<bool> {
        let needs_all = !matches!(self, Row::Typos | Row::Questions | Row::LargeQuestions);
        Ok(match self {
            Row::Completion => side.complete(query)? > 0,
            _ => !side.search(query, needs_all)?.is_empty(),
        })
    }
}

/// Misspelled queries that no row times. They make a parser build the tables that it builds once.
pub fn warm_up(passages: &Corpus) -> Result<Vec<String>> {
    Ok(queries(passages, "typos")?.skip(MAX_QUERIES[0]).take(WARM_UP_QUERIES).collect())
}

pub fn queries(passages: &Corpus, name: &str) -> Result<impl Iterator<Item = String>> {
    let set = passages.sets.iter().find(|set| set.name == name);
    let set = set.with_context(|| format!("the passages have no set `{name}`"))?;
    Ok(set.queries.iter().map(|(query, _)| query.clone()))
}

/// The two rarest runs of each of `count` random sentences that have two.
fn keywords(sentences: &[String], count: usize) -> Vec<String> {
    let mut counts = HashMap::<&str, u32>::new();
    sentences.iter().flat_map(|it| runs(it)).for_each(|run| *counts.entry(run).or_default() += 1);
    let mut shuffled = Vec::from_iter(sentences);
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    let rarest = |sentence: &String| {
        let mut runs = Vec::from_iter(runs(sentence));
        runs.sort_by_key(|&run| (counts[run], run));
        runs.dedup();
        Some(runs.get(..2)?.join(" "))
    };
    shuffled.into_iter().filter_map(rarest).take(count).collect()
}

/// The runs of two or more kanji, and those of katakana.
fn runs(text: &str) -> impl Iterator<Item = &str> {
    let kanji = text.split(|c| !matches!(c, '一'..='鿿' | '々'));
    let katakana = text.split(|c| !matches!(c, 'ァ'..='ヶ' | 'ー'));
    kanji.chain(katakana).filter(|run| run.chars().nth(1).is_some())
}
