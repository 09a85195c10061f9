//! Retrieval sets: a folder's corpus.jsonl, with NAME.queries.tsv and NAME.qrels for each set.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use foldhash::HashMap;
use tantivy::DocId;
use tantivy::collector::TopDocs;

use super::retrieval::Collection;
use crate::train::read;
use crate::{Edition, LinkyQuery, LinkyQueryParser, LinkyTokenizer};

/// nDCG counts so many hits.
const DEPTH: usize = 10;

/// Documents in an index of the newest edition, and the sets of queries for them.
pub struct Folder {
    /// Its name, up to the first hyphen.
    pub domain: String,
    pub collection: Collection,
    pub sets: Vec<Set>,
}

pub struct Set {
    pub name: String,
    pub queries: Vec<Judged>,
}

pub struct Judged {
    pub text: String,
    /// Of the right documents.
    pub grades: HashMap<DocId, f64>,
}

impl Folder {
    pub fn read_all(paths: &[PathBuf]) -> impl Iterator<Item = Result<Folder>> {
        paths.iter().map(|path| Folder::read(path).with_context(|| path.display().to_string()))
    }

    fn read(path: &Path) -> Result<Folder> {
        let tokenizer = LinkyTokenizer::new(Edition::NEWEST);
        let (collection, mut sets) = (Collection::read_with(path, &tokenizer)?, Vec::new());
        for entry in path.read_dir()? {
            if let Some(name) = entry?.file_name().to_string_lossy().strip_suffix(".qrels") {
                sets.push(Set::read(&collection, path, name)?);
            }
        }
        sets.sort_by(|a, b| a.name.cmp(&b.name));
        let name = path.canonicalize()?.file_name().unwrap_or_default().display().to_string();
        Ok(Folder { domain: name.split('-').take(1).collect(), collection, sets })
    }
}

impl Set {
    fn read(collection: &Collection, folder: &Path, name: &str) -> Result<Set> {
        let (qrels, mut grades) =
            (read(&folder.join(format!("{name}.qrels")))?, HashMap::default());
        for line in qrels.lines().filter(|line| !line.trim().is_empty()) {
            let bad = || format!("{name}.qrels: bad row {line:?}");
            let row = <[&str; 4]>::try_from(Vec::from_iter(line.split_whitespace()));
            let [query, _, id, grade] = row.ok().with_context(bad)?;
            let own: &mut HashMap<_, _> = grades.entry(query).or_default();
            own.insert(collection.number(id).with_context(bad)?, grade.parse().with_context(bad)?);
        }
        let queries = read(&folder.join(format!("{name}.queries.tsv")))?;
        let rows = queries.lines().filter_map(|line| line.split_once('\t'));
        let queries = Vec::from_iter(rows.filter_map(|(id, text)| {
            Some(Judged { text: text.to_owned(), grades: grades.remove(id)? })
        }));
        ensure!(!queries.is_empty(), "{name} has no query with a right document");
        Ok(Set { name: name.to_owned(), queries })
    }

    /// At most so many of its queries, evenly spread.
    pub fn sample(&self, most: usize) -> impl ExactSizeIterator<Item = &Judged> {
        self.queries.iter().step_by(self.queries.len().div_ceil(most.max(1)))
    }

    /// The mean nDCG@10 of a sample.
    pub fn ndcg(&self, of: &Collection, parser: &LinkyQueryParser, most: usize) -> Result<f64> {
        let mut sum = 0.0;
        for query in self.sample(most) {
            let hits = top(of, &parser.parse(&of.searcher, &query.text)?, DEPTH)?;
            sum += query.ndcg(&hits);
        }
        Ok(sum / self.sample(most).len() as f64)
    }
}

impl Judged {
    pub fn grade(&self, doc: DocId) -> f64 {
        self.grades.get(&doc).copied().unwrap_or(0.0)
    }

    fn ndcg(&self, hits: &[DocId]) -> f64 {
        let mut ideal = Vec::from_iter(self.grades.values().copied());
        ideal.sort_by(|a, b| b.total_cmp(a));
        let found = dcg(hits.iter().map(|&doc| self.grade(doc)));
        found / dcg(ideal.into_iter()).max(f64::MIN_POSITIVE)
    }
}

fn dcg(grades: impl Iterator<Item = f64>) -> f64 {
    grades.take(DEPTH).zip(2..).map(|(grade, rank)| grade / f64::from(rank).log2()).sum()
}

/// The best documents, best first.
pub fn top(of: &Collection, query: &LinkyQuery, limit: usize) -> Result<Vec<DocId>> {
    let hits = of.searcher.search(query, &TopDocs::with_limit(limit).order_by_score())?;
    Ok(hits.into_iter().map(|(_, address)| address.doc_id).collect())
}
