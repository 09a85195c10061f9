//! Reads retrieval sets: `corpus.jsonl`, and `NAME.queries.tsv` with `NAME.qrels` beside it.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use tantivy::{DocAddress, Score};

/// Documents, and the sets of queries for them.
pub struct Corpus {
    pub texts: Vec<String>,
    /// For each text, or none at all.
    pub titles: Vec<String>,
    pub sets: Vec<Set>,
}

pub struct Set {
    pub name: String,
    /// Each with the numbers of its right documents.
    pub queries: Vec<(String, Vec<u32>)>,
}

impl Corpus {
    /// The texts, each after its title.
    pub fn with_titles(&self) -> Vec<String> {
        let title = |i: usize| self.titles.get(i).map_or(String::new(), |it| format!("{it}\n"));
        self.texts.iter().enumerate().map(|(i, text)| title(i) + text).collect()
    }
}

impl Set {
    /// The mean nDCG@10 of `search`, on an index of one segment with the texts in their order.
    pub fn ndcg(&self, search: impl Fn(&str) -> Result<Vec<(Score, DocAddress)>>) -> Result<f64> {
        let mut sum = 0.0;
        for (query, right) in &self.queries {
            let hits = search(query)?;
            let rank = |doc: &u32| hits.iter().position(|hit| hit.1.doc_id == *doc);
            sum += ndcg(right.iter().map(rank));
        }
        Ok(sum / self.queries.len() as f64)
    }
}

#[derive(serde::Deserialize)]
struct Document {
    id: String,
    #[serde(default)]
    title: String,
    text: String,
}

pub fn read(folder: &Path) -> Result<Corpus> {
    let read = |name: &str| {
        let path = folder.join(name);
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
    };
    let (mut texts, mut titles) = (Vec::new(), Vec::new());
    let (mut numbers, mut sets) = (HashMap::new(), Vec::new());
    for (number, line) in (0..).zip(read("corpus.jsonl")?.lines()) {
        let Document { id, title, text } = serde_json::from_str(line)?;
        numbers.insert(id, number);
        texts.push(text);
        titles.push(title);
    }
    if titles.iter().all(String::is_empty) {
        titles.clear();
    }
    for entry in fs::read_dir(folder)? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        let Some(name) = file.strip_suffix(".queries.tsv") else { continue };
        let qrels = read(&format!("{name}.qrels"))?;
        let mut right = HashMap::<&str, Vec<&str>>::new();
        for line in qrels.lines() {
            if let [query, _, id, grade] = Vec::from_iter(line.split_whitespace())[..] {
                right.entry(query).or_default().extend((grade != "0").then_some(id));
            }
        }
        let row = |line: &str| {
            let (id, query) = line.split_once('\t')?;
            let right = right.get(id)?.iter().map(|&id| numbers.get(id).copied());
            Some((query.to_owned(), right.collect::<Option<_>>()?))
        };
        let queries = read(&file)?;
        let queries = queries
            .lines()
            .map(|line| row(line).with_context(|| format!("{file}: bad row {line:?}")));
        sets.push(Set { name: name.to_owned(), queries: queries.collect::<Result<_>>()? });
    }
    sets.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(Corpus { texts, titles, sets })
}

/// A query's nDCG@10, by how many documents rank above each right one that is found.
pub fn ndcg(ranks: impl ExactSizeIterator<Item = Option<usize>>) -> f64 {
    let gain = |above: usize| if above < 10 { 1.0 / (above as f64 + 2.0).log2() } else { 0.0 };
    let ideal: f64 = (0..ranks.len().max(1)).map(gain).sum();
    ranks.flatten().map(gain).sum::<f64>() / ideal
}
