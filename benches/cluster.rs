//! Measures an index in a cluster, for each file of `id<TAB>query` lines. docs/other-engines.md has
//! the commands.
//!
//! `rank` gives nDCG@10 beside that of a folder. `cost` gives the requests and the nodes' processor
//! time of a search, beside those of a `match` on the field `text` of another index.

use std::collections::HashMap;
use std::error::Error;
use std::fs::read_to_string;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use serde_json::{Value, json};
use tantivy_linky::opensearch::{ClusterIndex, Connection};
use tantivy_linky::{LinkyIndex, MatchMode, SearchIndex, SearchOptions};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Search<'a> = &'a dyn Fn(&str) -> Result<Vec<String>>;

const USAGE: &str =
    "usage: rank URL FOLDER | cost URL OTHER_URL, any|auto MOST NAME.queries.tsv...";
/// The sides take turns, with so many queries each.
const TURN: usize = 50;

fn main() -> Result<()> {
    let args = Vec::from_iter(std::env::args().skip(1).filter(|arg| arg != "--bench"));
    let [task, url, other, mode, most, files @ ..] = &args[..] else {
        eprintln!("{USAGE}");
        return Ok(());
    };
    let mode = if mode == "any" { MatchMode::Any } else { MatchMode::Auto };
    let options = SearchOptions::default().match_mode(mode);
    let requests = Arc::new(AtomicUsize::new(0));
    let counter = requests.clone();
    let count = move |_: &tantivy_linky::opensearch::Outgoing| {
        counter.fetch_add(1, Relaxed);
        Ok(Vec::new())
    };
    let connection = Connection::new(url)?.timeout(std::time::Duration::from_secs(60));
    let cluster = ClusterIndex::open(&connection.sign(count))?;
    let agent = ureq::Agent::config_builder().proxy(None).build().new_agent();
    let post = |url: String, body: Value| -> Result<Vec<String>> {
        let reply = agent.post(url).content_type("application/json").send(body.to_string())?;
        let reply: Value = serde_json::from_reader(reply.into_body().into_reader())?;
        let hits = reply["hits"]["hits"].as_array().into_iter().flatten();
        Ok(hits.filter_map(|hit| Some(hit["_id"].as_str()?.to_owned())).collect())
    };
    let search = |index: &dyn SearchIndex, query: &str| -> Result<_> {
        Ok(index.search_with(query, &options)?.hits.into_iter().map(|hit| hit.id).collect())
    };
    let unasked = |query: &str| {
        let body = cluster.translator().query(query, &options)?.body;
        post(format!("{url}/_search?search_type=dfs_query_then_fetch"), body)
    };
    let plain = |query: &str| {
        post(format!("{other}/_search"), json!({"query": {"match": {"text": query}}}))
    };
    let cpu_ms = || -> Result<f64> {
        let stats = format!("{}/_nodes/stats/process", url.rsplit_once('/').ok_or(USAGE)?.0);
        let reply: Value =
            serde_json::from_reader(agent.get(stats).call()?.into_body().into_reader())?;
        let nodes = reply["nodes"].as_object().into_iter().flatten();
        Ok(nodes.flat_map(|(_, node)| node["process"]["cpu"]["total_in_millis"].as_f64()).sum())
    };
    for file in files {
        let text = read_to_string(file)?;
        let mut queries = Vec::from_iter(text.lines().filter_map(|line| line.split_once('\t')));
        fastrand::Rng::with_seed(1).shuffle(&mut queries);
        let (queries, others) = queries.split_at(queries.len().min(most.parse()?));
        let (ours, size) = (|query: &str| search(&cluster, query), queries.len() as f64);
        print!("{file}: {size} queries");
        if task == "rank" {
            let folder = LinkyIndex::open(other)?;
            print!(", folder {:.4}", ndcg(file, queries, &|query| search(&folder, query))?);
            requests.store(0, Relaxed);
            print!(", cluster {:.4}", ndcg(file, queries, &ours)?);
            print!(" in {:.2} requests", requests.load(Relaxed) as f64 / size);
            println!(", Translator::query {:.4}", ndcg(file, queries, &unasked)?);
            continue;
        }
        // Other queries warm Java up, and the nodes forget the replies of an earlier run.
        let (sides, mut spent): ([Search; 2], _) = ([&ours, &plain], [0.0; 2]);
        for (_, query) in others.iter().take(queries.len()) {
            sides.iter().try_for_each(|side| side(query).map(drop))?;
        }
        agent.post(format!("{url}/_cache/clear?request=true")).send_empty()?;
        requests.store(0, Relaxed);
        for turn in queries.chunks(TURN) {
            for (side, spent) in sides.iter().zip(&mut spent) {
                let before = cpu_ms()?;
                turn.iter().try_for_each(|(_, query)| side(query).map(drop))?;
                // The nodes renew their statistics once a second.
                std::thread::sleep(std::time::Duration::from_millis(1100));
                *spent += (cpu_ms()? - before) / size;
            }
        }
        let ([ours, plain], each) = (spent, requests.load(Relaxed) as f64 / size);
        println!(
            ", {each:.2} requests, {ours:.1} ms against {plain:.1}: {:.1} times",
            ours / plain
        );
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
