//! Compares an index in a cluster with one in a folder. docs/other-engines.md has the commands.
//!
//! `rank` gives nDCG@10, and `time` the latency, for each file of `id<TAB>query` lines.

use std::collections::HashMap;
use std::error::Error;
use std::fs::read_to_string;
use std::time::Instant;

use serde_json::Value;
use tantivy_linky::opensearch::{ClusterIndex, Connection};
use tantivy_linky::{LinkyIndex, MatchMode, SearchOptions, SearchResults};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Search<'a> = &'a dyn Fn(&str) -> Result<Vec<String>>;

const USAGE: &str = "usage: rank|time URL FOLDER any|auto MOST_QUERIES NAME.queries.tsv...";

fn main() -> Result<()> {
    let args = Vec::from_iter(std::env::args().skip(1).filter(|arg| arg != "--bench"));
    let [task, url, folder, mode, most, files @ ..] = &args[..] else {
        eprintln!("{USAGE}");
        return Ok(());
    };
    let mode = if mode == "any" { MatchMode::Any } else { MatchMode::Auto };
    let options = SearchOptions::default().match_mode(mode);
    let (folder, cluster) =
        (LinkyIndex::open(folder)?, ClusterIndex::open(&Connection::new(url)?)?);
    let ids = |results: SearchResults| results.hits.into_iter().map(|hit| hit.id).collect();
    let agent = ureq::Agent::config_builder().proxy(None).build().new_agent();
    let unasked = |query: &str| {
        let body = cluster.translator().query(query, &options)?.body.to_string();
        let request = agent.post(format!("{url}/_search?search_type=dfs_query_then_fetch"));
        let reply = request.content_type("application/json").send(body)?.into_body();
        let reply: Value = serde_json::from_reader(reply.into_reader())?;
        let hits = reply["hits"]["hits"].as_array().into_iter().flatten();
        Ok(hits.filter_map(|hit| Some(hit["_id"].as_str()?.to_owned())).collect())
    };
    let searches: [(&str, Search); 3] = [
        ("folder", &|query| Ok(ids(folder.search_with(query, &options)?))),
        ("cluster", &|query| Ok(ids(cluster.search_with(query, &options)?))),
        ("Translator::query", &unasked),
    ];
    for file in files {
        let text = read_to_string(file)?;
        let mut queries = Vec::from_iter(text.lines().filter_map(|line| line.split_once('\t')));
        fastrand::Rng::with_seed(1).shuffle(&mut queries);
        let (queries, others) = queries.split_at(queries.len().min(most.parse()?));
        print!("{file}: {} queries", queries.len());
        for (name, search) in searches {
            match &**task {
                "rank" => print!(", {name} {:.4}", ndcg(file, queries, search)?),
                _ if name == "Translator::query" => {}
                _ => print!(", {name} {}", latency(queries, others, search)?),
            }
        }
        println!();
    }
    Ok(())
}

/// The sets have one right document for each query.
fn ndcg(file: &str, queries: &[(&str, &str)], search: Search) -> Result<f64> {
    let qrels = read_to_string(file.replace(".queries.tsv", ".qrels"))?;
    let cells = qrels.lines().map(|line| Vec::from_iter(line.split_whitespace()));
    let (right, mut sum) = (HashMap::<_, _>::from_iter(cells.map(|it| (it[0], it[2]))), 0.0);
    for (id, query) in queries {
        let rank = search(query)?.iter().position(|hit| hit == right[id]);
        sum += rank.map_or(0.0, |rank| 1.0 / (rank as f64 + 2.0).log2());
    }
    Ok(sum / queries.len() as f64)
}

/// As many `others` warm it up, so that no cache has seen a query that is timed.
fn latency(queries: &[(&str, &str)], others: &[(&str, &str)], search: Search) -> Result<String> {
    others.iter().take(queries.len()).try_for_each(|(_, query)| search(query).map(drop))?;
    let mut times = Vec::new();
    for (_, query) in queries {
        let start = Instant::now();
        search(query)?;
        times.push(start.elapsed().as_secs_f64() * 1000.0);
    }
    times.sort_by(f64::total_cmp);
    let [median, slow] = [50, 95].map(|percent| times[times.len() * percent / 100]);
    Ok(format!("{median:.1} ms (95%: {slow:.1})"))
}
