//! An index in an OpenSearch cluster.
//!
//! The ignored tests need the three nodes that `.ci/run cluster` starts, and run one at a time.
//! `mock` has the faults that such a cluster cannot produce, and needs none.
#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod aliases;
mod commands;
mod faults;
mod fields;
mod mock;
mod search;
mod server;

use std::process::Command;

use serde_json::{Value, json};
use tantivy_linky::opensearch::{ClusterIndex, Connection};
use tantivy_linky::{SearchResults, Settings};

/// It has no default, lest a test change a cluster that is someone's own.
fn port() -> u16 {
    std::env::var("LINKY_CLUSTER_PORT").expect("run `.ci/run cluster`").parse().unwrap()
}

fn url(path: &str) -> String {
    format!("http://127.0.0.1:{}/{path}", port())
}

/// A request by a client other than ours, and its reply whatever the status.
fn request(method: &str, path: &str, body: impl ToString) -> Value {
    let config = ureq::Agent::config_builder().proxy(None).http_status_as_error(false);
    let request = ureq::http::Request::builder().method(method).uri(url(path));
    let request = request.header("content-type", "application/json").body(body.to_string());
    let reply = config.build().new_agent().run(request.unwrap()).unwrap();
    serde_json::from_reader(reply.into_body().into_reader()).unwrap()
}

fn put(path: &str, body: Value) {
    let reply = request("PUT", path, body);
    assert!(reply.get("error").is_none(), "{reply}");
}

/// The URL of an index that does not exist.
fn unused(name: &str) -> String {
    assert_eq!(request("GET", "", "")["cluster_name"], format!("linky-{}", port()));
    request("DELETE", name, "");
    url(name)
}

/// A new index of texts, whose ids are their places.
fn index(
    name: &str,
    settings: Settings,
    [shards, replicas]: [u8; 2],
    texts: &[&str],
) -> ClusterIndex {
    let connection = Connection::new(&unused(name)).unwrap();
    let layout = json!({"number_of_shards": shards, "number_of_replicas": replicas});
    let mut index = ClusterIndex::open_or_create_with(&connection, settings, &layout).unwrap();
    texts.iter().enumerate().for_each(|(i, text)| index.add(&i.to_string(), text, None).unwrap());
    index.commit().unwrap();
    index
}

fn open(name: &str) -> ClusterIndex {
    ClusterIndex::open(&Connection::new(&url(name)).unwrap()).unwrap()
}

fn ids(results: SearchResults) -> Vec<String> {
    results.hits.into_iter().map(|hit| hit.id).collect()
}

fn script(args: &[&str]) {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/cluster.sh");
    assert!(Command::new(script).args(args).status().unwrap().success());
}

/// The rows of the case tables in a file of tests/data/.
fn table(name: &str) -> Vec<Vec<String>> {
    let path = format!("{}/tests/data/{name}.tsv", env!("CARGO_MANIFEST_DIR"));
    let row = |line: &str| line.split('\t').map(|cell| cell.replace("\\n", "\n")).collect();
    std::fs::read_to_string(path).unwrap().lines().skip(1).map(row).collect()
}

fn texts(rows: &[Vec<String>]) -> Vec<&str> {
    rows.iter().map(|row| &*row[1]).collect()
}
