//! Measures the speller through real indexes.

use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use tantivy::Term;
use tantivy::collector::TopDocs;
use tantivy::query::{BooleanQuery, FuzzyTermQuery, Query};
use tantivy::schema::Field;

use super::corrected::{self, Part};
use crate::spelling::Speller;
use crate::spelling::channel::Channel;
use crate::spelling::model::MODEL;
use crate::spelling::slip::Kind;
use crate::train::evaluate::percent;
use crate::train::evaluate::retrieval::Collection;
use crate::train::read;
use crate::{LinkyQueryParser, MatchMode, lexicon};

/// `FuzzyTermQuery` is too slow to be given them all.
const FUZZY_QUERIES: usize = 100;

/// A parser with empty caches.
fn parser(collection: &Collection, mode: MatchMode, typos: bool) -> LinkyQueryParser {
    collection.parser.clone().match_mode(mode).typos(false).typos(typos)
}

fn suggestions(
    collection: &Collection,
    parser: &LinkyQueryParser,
    query: &str,
) -> Result<Vec<String>> {
    let query = parser.parse(&collection.searcher, query)?;
    Ok(query.suggestions().iter().map(|suggestion| suggestion.query.clone()).collect())
}

fn ranking(collection: &Collection, folder: &Path, errors: bool) -> Result<()> {
    let [off, on] = [false, true].map(|typos| parser(collection, MatchMode::Any, typos));
    for set in ["typos", "keywords", "jsquad", "jaquad"] {
        let (queries, mut suggested) = (collection.queries(folder, set)?, 0);
        for (query, _) in &queries {
            let found = suggestions(collection, &on, query)?;
            suggested += usize::from(!found.is_empty());
            if errors && set != "typos" && !found.is_empty() {
                println!("{set}\t{query}\t{}", found[0]);
            }
        }
        println!(
            "{set} nDCG@10: {:.4} off, {:.4} on; with a suggestion: {}",
            collection.ndcg(&off, &queries)?,
            collection.ndcg(&on, &queries)?,
            percent(suggested, queries.len())
        );
    }
    Ok(())
}

/// The paper's channel at the same error rate: all replacements alike, and no other slips.
fn uniform(learned: &Channel) -> Channel {
    let mut kinds = vec![0.0; learned.kinds[0].len()];
    kinds[Kind::Any as usize] = 1.0;
    Channel { error_rate: learned.error_rate, kinds: [kinds.clone(), kinds] }
}

/// How often the corrected word comes first, and among the first five, for real misspellings. The
/// index holds the corrected sentences among other technical prose.
fn real_errors(data: &Path, errors: bool) -> Result<()> {
    let mut rows = corrected::read(data)?;
    let prose = read(&data.join("raw/cpprefjp.txt.xz"))?;
    let texts = prose.split("\n\n").chain(rows.iter().map(|row| &*row.right));
    let collection = Collection::new(texts.map(str::to_owned).collect())?;
    rows.retain(|row| row.part == Part::HeldOut && row.slip.is_some());
    // A word of the lexicon, or a string that the documents have too, is left alone by design.
    let is_new = |typed: &str| {
        lexicon::get(&Vec::from_iter(typed.chars())).is_empty()
            && !collection.texts.iter().any(|text| text.contains(typed))
    };
    let all = Vec::from_iter(rows.iter().map(|row| &row.query));
    let new = Vec::from_iter(all.iter().copied().filter(|(typed, _)| is_new(typed)));
    for (name, channel) in
        [("uniform", uniform(&MODEL.channel)), ("learned", MODEL.channel.clone())]
    {
        let parser = collection.parser.clone().speller(Some(Speller::new(Some(channel))));
        for (part, queries) in [("all real errors", &all), ("not a word, nor in the index", &new)] {
            let (mut first, mut five) = (0, 0);
            for (typed, meant) in queries {
                let found = suggestions(&collection, &parser, typed)?;
                first += usize::from(found.first() == Some(meant));
                five += usize::from(found.contains(meant));
                if errors
                    && name == "learned"
                    && part != "all real errors"
                    && found.first() != Some(meant)
                {
                    println!("{typed}\t{meant}\t{}", found.join(" "));
                }
            }
            let (first, five) = (percent(first, queries.len()), percent(five, queries.len()));
            println!("{name} channel, {part}: first {first}, in five {five}");
        }
    }
    Ok(())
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

fn speed(
    collection: &Collection,
    [typos, keywords, questions]: &[Vec<(String, u32)>; 3],
) -> Result<()> {
    println!("{} documents, median (mean) microseconds:", collection.texts.len());
    let parse = |parser: &LinkyQueryParser, query: &str| -> Result<Box<dyn Query>> {
        Ok(Box::new(parser.parse(&collection.searcher, query)?))
    };
    let [off, on] = [false, true].map(|typos| parser(collection, MatchMode::Any, typos));
    let (off, on): (Rival, Rival) = (&|query| parse(&off, query), &|query| parse(&on, query));
    let cold: Rival = &|query| parse(&parser(collection, MatchMode::Any, true), query);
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
fn enlarged(data: &Path, mut texts: Vec<String>) -> Result<Collection> {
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
    Collection::new(texts)
}

pub fn run(data: &Path, errors: bool, large: bool) -> Result<()> {
    let folder = data.join("retrieval");
    let collection = Collection::read(&folder)?;
    let set = |set| collection.queries(&folder, set);
    let sets = [set("typos")?, set("keywords")?, set("jsquad")?];
    if large {
        return speed(&enlarged(data, collection.texts)?, &sets);
    }
    ranking(&collection, &folder, errors)?;
    real_errors(data, errors)?;
    speed(&collection, &sets)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spelling::slip::Slip;

    #[test]
    fn the_uniform_channel_takes_all_replacements_alike() {
        let (channel, meant) = (uniform(&MODEL.channel), ['温', '暖']);
        let slipped = |c| channel.slipped(&Slip::between(&['温', c], &meant).unwrap(), 2);
        assert!(slipped('段') > 0.0 && slipped('段') == slipped('泉'));
    }
}
