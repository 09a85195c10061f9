//! Reads retrieval sets: `corpus.jsonl`, and `NAME.queries.tsv` with `NAME.qrels` beside it.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use tantivy::{DocAddress, Score};

/// Documents, and the sets of queries for them.
pub struct Corpus {
    pub texts: Vec<String>,
    pub sets: Vec<Set>,
}

pub struct Set {
    pub name: String,
    /// Each with the number of its one right document.
    pub queries: Vec<(String, u32)>,
}

impl Set {
    /// The mean nDCG@10 of `search`, on an index of one segment with the texts in their order.
    pub fn ndcg(&self, search: impl Fn(&str) -> Result<Vec<(Score, DocAddress)>>) -> Result<f64> {
        let mut sum = 0.0;
        for (query, right) in &self.queries {
            sum += search(query)?.iter().position(|hit| hit.1.doc_id == *right).map_or(0.0, gain);
        }
        Ok(sum / self.queries.len() as f64)
    }
}

#[derive(serde::Deserialize)]
struct Document {
    id: String,
    text: String,
}

pub fn read(folder: &Path) -> Result<Corpus> {
    let read = |name: &str| {
        let path = folder.join(name);
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
    };
    let (mut texts, mut numbers, mut sets) = (Vec::new(), HashMap::new(), Vec::new());
    for (number, line) in (0..).zip(read("corpus.jsonl")?.lines()) {
        let Document { id, text } = serde_json::from_str(line)?;
        numbers.insert(id, number);
        texts.push(text);
    }
    for entry in fs::read_dir(folder)? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        let Some(name) = file.strip_suffix(".queries.tsv") else { continue };
        let qrels = read(&format!("{name}.qrels"))?;
        let right =
            qrels.lines().filter_map(|line| line.split(' ').next().zip(line.split(' ').nth(2)));
        let right: HashMap<&str, &str> = right.collect();
        let row = |line: &str| {
            let (id, query) = line.split_once('\t')?;
            Some((query.to_owned(), *numbers.get(*right.get(id)?)?))
        };
        let queries = read(&file)?;
        let queries = queries
            .lines()
            .map(|line| row(line).with_context(|| format!("{file}: bad row {line:?}")));
        sets.push(Set { name: name.to_owned(), queries: queries.collect::<Result<_>>()? });
    }
    sets.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(Corpus { texts, sets })
}

/// What a query adds to nDCG@10 if so many documents rank above its right one.
pub fn gain(above: usize) -> f64 {
    if above < 10 { 1.0 / (above as f64 + 2.0).log2() } else { 0.0 }
}
