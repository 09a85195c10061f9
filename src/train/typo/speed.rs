//! Times queries with and without correction.

use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use tantivy::Term;
use tantivy::collector::TopDocs;
use tantivy::query::{BooleanQuery, FuzzyTermQuery, Query};
use tantivy::schema::Field;

use crate::train::evaluate::retrieval::{Collection, FIELDS};
use crate::train::read;
use crate::{LinkyQueryParser, LinkyTokenizer, MatchMode};

/// `FuzzyTermQuery` is too slow to be given them all.
const FUZZY_QUERIES: usize = 100;

/// A parser that has corrected nothing yet.
pub fn parser(collection: &Collection, mode: MatchMode, typos: bool) -> LinkyQueryParser {
    collection.parser.clone().match_mode(mode).typos(false).typos(typos)
}

/// Each keyword as one term at Levenshtein distance 1, which is the least work it can be given.
fn fuzzy(query: &str) -> BooleanQuery {
    let clause = |word| {
        let term = Term::from_field_text(Field::from_field_id(0), word);
        Box::new(FuzzyTermQuery::new(term, 1, true)) as Box<dyn Query>
    };
    BooleanQuery::union(query.split_whitespace().map(clause).collect())
}

/// Makes a query of a string.
type Rival<'a> = &'a dyn Fn(&str) -> Result<Box<dyn Query>>;

/// Times parsing and the top ten. The rivals take turns at going first.
fn race(
    collection: &Collection,
    title: &str,
    queries: &[(String, u32)],
    rivals: [Rival; 2],
) -> Result<()> {
    let mut times = [Vec::new(), Vec::new()];
    for (i, (query, _)) in queries.iter().enumerate() {
        for rival in [i % 2, 1 - i % 2] {
            let (start, top) = (Instant::now(), TopDocs::with_limit(10).order_by_score());
            black_box(collection.searcher.search(&rivals[rival](query)?, &top)?);
            times[rival].push(start.elapsed());
        }
    }
    let [first, second] = times.map(|mut times| {
        times.sort();
        let mean = times.iter().sum::<Duration>() / times.len() as u32;
        format!("{} ({})", times[times.len() / 2].as_micros(), mean.as_micros())
    });
    println!("  {title}: {first} against {second}");
    Ok(())
}

pub fn run(
    collection: &Collection,
    tokenizer: &LinkyTokenizer,
    [typos, keywords, questions]: &[Vec<(String, u32)>; 3],
) -> Result<()> {
    println!("{} documents, median (mean) microseconds:", collection.texts.len());
    let parse = |parser: &LinkyQueryParser, query: &str| -> Result<Box<dyn Query>> {
        Ok(Box::new(parser.parse(&collection.searcher, query)?))
    };
    let [off, on] = [false, true].map(|typos| parser(collection, MatchMode::Any, typos));
    let (off, on): (Rival, Rival) = (&|query| parse(&off, query), &|query| parse(&on, query));
    let cold: Rival = &|query| {
        let new = LinkyQueryParser::new(collection.searcher.index(), tokenizer, &FIELDS)?;
        parse(&new.match_mode(MatchMode::Any), query)
    };
    race(
        collection,
        "typos, a new parser each, against FuzzyTermQuery",
        &typos[..typos.len().min(FUZZY_QUERIES)],
        [cold, &|query| Ok(Box::new(fuzzy(query)))],
    )?;
    race(collection, "typos, on against off", typos, [on, off])?;
    race(collection, "keywords, on against off", keywords, [on, off])?;
    race(collection, "jsquad, on against off", questions, [on, off])
}

/// The corpus among nine times as many passages of other text, with the vocabulary that they bring.
pub fn enlarged(
    data: &Path,
    tokenizer: &LinkyTokenizer,
    mut texts: Vec<String>,
) -> Result<Collection> {
    let (count, bytes) = (texts.len(), texts.iter().map(String::len).sum::<usize>());
    let mut passage = String::new();
    for name in ["wikipedia-kyoto", "wikinews", "mdn", "laws", "aozora"] {
        for line in read(&data.join(format!("raw/{name}.txt.xz")))?.split_inclusive(['。', '\n']) {
            passage += line;
            if passage.len() >= bytes / count && texts.len() < 10 * count {
                texts.push(std::mem::take(&mut passage));
            }
        }
    }
    Collection::with(tokenizer, texts)
}
