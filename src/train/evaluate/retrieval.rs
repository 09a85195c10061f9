//! Ranking, through real indexes.

use std::path::Path;

use anyhow::{Context, Result};
use foldhash::HashMap;
use tantivy::collector::TopDocs;
use tantivy::schema::{Field, Schema};
use tantivy::{Index, Searcher, doc};

use crate::query::corpus::{LocalCorpus, Masks};
use crate::query::deadline::Deadline;
use crate::train::read;
use crate::{LinkyQueryParser, LinkyTokenizer, MatchMode};

pub const FIELDS: [Field; 1] = [Field::from_field_id(0)];

/// A corpus in an index of one segment, so that a document's number is its line.
pub struct Collection {
    pub searcher: Searcher,
    pub parser: LinkyQueryParser,
    pub texts: Vec<String>,
    /// For each text, or none at all.
    pub titles: Vec<String>,
    numbers: HashMap<String, u32>,
    masks: Masks,
}

impl Collection {
    pub fn read(folder: &Path) -> Result<Collection> {
        Collection::read_with(folder, &LinkyTokenizer::default())
    }

    pub fn read_with(folder: &Path, tokenizer: &LinkyTokenizer) -> Result<Collection> {
        let (mut texts, mut titles, mut numbers) = (Vec::new(), Vec::new(), HashMap::default());
        for line in read(&folder.join("corpus.jsonl"))?.lines() {
            let mut row: HashMap<String, String> = serde_json::from_str(line)?;
            let (id, text) =
                row.remove("id").zip(row.remove("text")).context("a row needs an id and a text")?;
            numbers.insert(id, texts.len() as u32);
            texts.push(text);
            titles.push(row.remove("title").unwrap_or_default());
        }
        if titles.iter().all(String::is_empty) {
            titles.clear();
        }
        Ok(Collection { numbers, ..Collection::with_titles(tokenizer, texts, titles)? })
    }

    /// The same documents under another analysis.
    pub fn analysed_by(self, tokenizer: &LinkyTokenizer) -> Result<Collection> {
        let Collection { numbers, texts, titles, .. } = self;
        Ok(Collection { numbers, ..Collection::with_titles(tokenizer, texts, titles)? })
    }

    pub fn with(tokenizer: &LinkyTokenizer, texts: Vec<String>) -> Result<Collection> {
        Collection::with_titles(tokenizer, texts, Vec::new())
    }

    fn with_titles(
        tokenizer: &LinkyTokenizer,
        texts: Vec<String>,
        titles: Vec<String>,
    ) -> Result<Collection> {
        let mut schema = Schema::builder();
        let mut fields = vec![schema.add_text_field("text", tokenizer.text_options())];
        if !titles.is_empty() {
            fields.push(schema.add_text_field("title", tokenizer.text_options()));
        }
        let index = Index::create_in_ram(schema.build());
        tokenizer.register(&index);
        let mut writer = index.writer_with_num_threads(1, 1 << 30)?;
        for (i, text) in texts.iter().enumerate() {
            let mut document = doc!(fields[0] => text.as_str());
            titles.get(i).into_iter().for_each(|title| document.add_text(fields[1], title));
            writer.add_document(document)?;
        }
        writer.commit()?;
        let parser = LinkyQueryParser::new(&index, tokenizer, &fields)?;
        Ok(Collection {
            searcher: index.reader()?.searcher(),
            parser,
            texts,
            titles,
            numbers: HashMap::default(),
            masks: Masks::default(),
        })
    }

    pub fn number(&self, id: &str) -> Option<u32> {
        self.numbers.get(id).copied()
    }

    pub fn corpus(&self) -> Result<LocalCorpus<'_>> {
        Ok(LocalCorpus::new(
            &self.searcher,
            None,
            FIELDS.into_iter(),
            &self.masks,
            Deadline::default(),
        )?)
    }

    /// A set's queries, each with its right document.
    pub fn queries(&self, folder: &Path, set: &str) -> Result<Vec<(String, u32)>> {
        let qrels = read(&folder.join(format!("{set}.qrels")))?;
        let right: HashMap<&str, &str> =
            qrels.lines().filter_map(|l| l.split(' ').next().zip(l.split(' ').nth(2))).collect();
        let row = |line: &str| {
            let (id, query) = line.split_once('\t')?;
            Some((query.to_owned(), *self.numbers.get(*right.get(id)?)?))
        };
        let queries = read(&folder.join(format!("{set}.queries.tsv")))?;
        queries
            .lines()
            .map(|line| row(line).with_context(|| format!("{set}: bad row {line:?}")))
            .collect()
    }

    /// The mean nDCG@10.
    pub fn ndcg(&self, parser: &LinkyQueryParser, queries: &[(String, u32)]) -> Result<f64> {
        let mut sum = 0.0;
        for (query, right) in queries {
            let top = self.searcher.search(
                &parser.parse(&self.searcher, query)?,
                &TopDocs::with_limit(10).order_by_score(),
            )?;
            let rank = top.iter().position(|(_, address)| address.doc_id == *right);
            sum += rank.map_or(0.0, |rank| 1.0 / (rank as f64 + 2.0).log2());
        }
        Ok(sum / queries.len() as f64)
    }
}

pub fn run(data: &Path) -> Result<()> {
    let folder = data.join("retrieval");
    let collection = Collection::read(&folder)?;
    println!("index: {}", collection.searcher.space_usage()?.total());
    let parser = collection.parser.clone().match_mode(MatchMode::Any);
    for set in ["jsquad", "jaquad", "keywords"] {
        let queries = collection.queries(&folder, set)?;
        println!("{set} nDCG@10: {:.4}", collection.ndcg(&parser, &queries)?);
    }
    Ok(())
}
