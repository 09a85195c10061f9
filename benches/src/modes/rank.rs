//! Ranking beside the tuned rivals: quality, index size, indexing speed and query time.

use std::path::PathBuf;

use anyhow::{Context, Result};
use tantivy::collector::TopDocs;
use tantivy::query::Query;
use tantivy::schema::Field;
use tantivy::tokenizer::TextAnalyzer;
use tantivy::{Index, Searcher};
use tantivy_linky::{Edition, LinkyQueryParser, LinkyTokenizer, MatchMode};

use super::index::{build, build_columns};
use super::query::pass;
use crate::engine::{PeerFolder, morphemes};
use crate::input::megabytes;
use crate::measure::{interleave, median, paired_ratio, print_table, timed};
use crate::peers::{self, Bigrams, Words};
use crate::sets::{self, Corpus, Set};
use crate::tuning::{self, Rivals, Setting};

#[derive(clap::Args)]
pub struct Args {
    /// Folders of sets on which the rivals are tuned, as we were. Costs are measured on the first
    #[arg(required = true)]
    tuned: Vec<PathBuf>,
    /// Folders of sets on which nobody was tuned
    #[arg(long, num_args = 1..)]
    unseen: Vec<PathBuf>,
    /// Rounds to take the median of. With 0, costs are not measured
    #[arg(long, default_value_t = 5)]
    rounds: usize,
}

/// One set's nDCG@10: the rivals' under each setting, and ours in `Any` and in `Auto`.
struct Quality {
    name: String,
    is_tuned: bool,
    rivals: Vec<f64>,
    ours: [f64; 2],
}

const EDITION: Edition = Edition::V3;
const FIELDS: [Field; 2] = [Field::from_field_id(0), Field::from_field_id(1)];

pub fn run(args: &Args, peers: &PeerFolder) -> Result<()> {
    let rivals: [TextAnalyzer; 2] = [Words::new(&peers.segmenter()?).into(), Bigrams.into()];
    let mut sets = Vec::new();
    for (i, folder) in args.tuned.iter().chain(&args.unseen).enumerate() {
        sets.extend(quality(&sets::read(folder)?, &rivals, i < args.tuned.len())?);
    }
    let hybrid = print_quality(&sets)?;
    match args.rounds {
        0 => Ok(()),
        rounds => costs(&sets::read(&args.tuned[0])?, &rivals, hybrid, rounds),
    }
}

fn ours(tokenizer: LinkyTokenizer, index: &Index) -> Result<LinkyQueryParser> {
    let fields = &FIELDS[..index.schema().num_fields()];
    Ok(LinkyQueryParser::new(index, &tokenizer, fields)?.match_mode(MatchMode::Any))
}

fn quality(corpus: &Corpus, rivals: &[TextAnalyzer; 2], is_tuned: bool) -> Result<Vec<Quality>> {
    let columns = &[&corpus.texts[..], &corpus.titles][..2 - usize::from(corpus.titles.is_empty())];
    let index = build_columns(&[LinkyTokenizer::new(EDITION).into()], columns)?;
    let (searcher, any) = (index.reader()?.searcher(), ours(LinkyTokenizer::new(EDITION), &index)?);
    let auto = any.clone().match_mode(MatchMode::Auto);
    let mut rivals = Rivals::new(rivals, corpus)?;
    let measure = |set: &Set| {
        let ours = [ndcg(&searcher, &any, set)?, ndcg(&searcher, &auto, set)?];
        Ok(Quality { name: set.name.clone(), is_tuned, rivals: rivals.scores(set)?, ours })
    };
    corpus.sets.iter().map(measure).collect()
}

fn ndcg(searcher: &Searcher, parser: &LinkyQueryParser, set: &Set) -> Result<f64> {
    let top = TopDocs::with_limit(10).order_by_score();
    set.ndcg(|query| Ok(searcher.search(&parser.parse(searcher, query)?, &top)?))
}

/// Gives each rival its best setting for all the tuned sets, and returns the hybrid's.
fn print_quality(sets: &[Quality]) -> Result<Setting> {
    let settings = tuning::settings();
    let best = |fields: [bool; 2], score: &dyn Fn(usize) -> f64| {
        let own = (0..settings.len()).filter(|&i| settings[i].weights.map(|it| it > 0.0) == fields);
        own.max_by(|&a, &b| score(a).total_cmp(&score(b))).context("a rival has no setting")
    };
    // Misspelled queries would pull every rival towards bigrams.
    let tuned = || sets.iter().filter(|set| set.is_tuned && set.name != "typos");
    let overall = |fields| best(fields, &|i| tuned().map(|set| set.rivals[i]).sum());
    let chosen = [overall([true, false])?, overall([false, true])?, overall([true; 2])?];
    let mut rows = Vec::new();
    for Quality { name, is_tuned, rivals, ours: [any, auto] } in sets {
        let [words, bigrams, hybrid] = chosen.map(|i| rivals[i]);
        let fitted = rivals[best([true; 2], &|i| rivals[i])?];
        let mut row =
            [0.0, words, bigrams, hybrid, fitted, *any, *auto].map(|it| format!("{it:.4}"));
        row[0] = format!("{name}{}", if *is_tuned { "" } else { " (unseen)" });
        rows.push(row);
    }
    let header = ["set", "lindera", "bigrams", "hybrid", "hybrid, tuned to the set", "any", "auto"];
    print_table("nDCG@10", header, rows);
    for (name, i) in header[1..].iter().zip(chosen) {
        println!("{name}: {:?}", settings[i]);
    }
    Ok(settings[chosen[2]])
}

fn costs(
    corpus: &Corpus,
    rivals: &[TextAnalyzer; 2],
    hybrid: Setting,
    rounds: usize,
) -> Result<()> {
    let new = LinkyTokenizer::new;
    let cases: [(&str, Vec<TextAnalyzer>, Option<LinkyTokenizer>); 6] = [
        ("hybrid", rivals.to_vec(), None),
        ("lindera", rivals[..1].to_vec(), None),
        ("bigrams", rivals[1..].to_vec(), None),
        ("edition 2", vec![new(Edition::V2).into()], Some(new(Edition::V2))),
        ("edition 2, morphemes", vec![morphemes().into()], Some(morphemes())),
        ("edition 1", vec![new(Edition::V1).into()], Some(new(Edition::V1))),
    ];
    let results = interleave(&cases, rounds, |(_, analyzers, tokenizer)| {
        let (seconds, index) = timed(|| build(analyzers, &corpus.texts));
        let (index, searcher) = index.and_then(|it| Ok((it.clone(), it.reader()?.searcher())))?;
        let mut figures = vec![
            searcher.space_usage()?.total().get_bytes() as f64 / 1e6,
            megabytes(&corpus.texts) / seconds,
        ];
        let weights = if analyzers.len() == 2 { hybrid.weights } else { [1.0; 2] };
        let mut fields = Vec::from_iter(
            analyzers.iter().enumerate().map(|(i, it)| (FIELDS[i], it.clone(), weights[i])),
        );
        for set in &corpus.sets {
            let parser = tokenizer.clone().map(|it| ours(it, &index)).transpose()?;
            let queries = Vec::from_iter(set.queries.iter().map(|it| it.0.clone()));
            let parse = |text: &str| -> Result<Box<dyn Query>> {
                Ok(match &parser {
                    Some(parser) => Box::new(parser.parse(&searcher, text)?),
                    None => Box::new(peers::union(&mut fields, text)?),
                })
            };
            figures.push(1e6 * pass(&searcher, &queries, parse)?.median_seconds);
        }
        Ok(figures)
    })?;
    let measures = ["index, MB".to_owned(), "indexing, MB/s".to_owned()].into_iter();
    let measures = measures.chain(corpus.sets.iter().map(|set| format!("{}, median µs", set.name)));
    let rows = measures.enumerate().map(|(i, measure)| {
        let runs = |case: usize| Vec::from_iter(results[case].iter().map(|figures| figures[i]));
        let cell = |case| {
            format!("{:.1} ({})", median(runs(case)), paired_ratio(&runs(case), Some(&runs(0))))
        };
        std::array::from_fn(|column| column.checked_sub(1).map_or(measure.clone(), cell))
    });
    let header: [&str; 7] = std::array::from_fn(|i| i.checked_sub(1).map_or("", |i| cases[i].0));
    print_table(&format!("\nCosts on {} documents (× hybrid)", corpus.texts.len()), header, rows);
    Ok(())
}
