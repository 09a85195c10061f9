//! The module `opensearch` and the commands that take a URL, against a stand-in for a cluster.

use std::fmt::Display;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::{Value, json};
use tantivy_linky::opensearch::{ClusterIndex, Connection, Request, Translator};
use tantivy_linky::{
    Completion, Edition, Error, Freshness, LinkyQuery, LinkyTokenizer, SearchOptions,
    SearchResults, Settings,
};

use crate::common::Folder;
use crate::common::pins::implements;
use crate::common::stored::Result;
use crate::server::{self, Server, healthy};

implements! {
    ClusterIndex: ['static],
    Connection: [Clone + Display],
    Request: [Clone],
    Translator: [Clone],
}

fn url(server: &Server) -> String {
    format!("http://{}/ix", server.host)
}

/// A cluster that has no index until one is put.
fn empty_cluster() -> Server {
    let exists = AtomicBool::new(false);
    Server::start(None, move |request| {
        exists.fetch_or(request.head.starts_with("PUT "), Ordering::Relaxed);
        let missing = json!({"error": {"type": "index_not_found_exception"}, "status": 404});
        if exists.load(Ordering::Relaxed) {
            healthy(request)
        } else {
            Some((404, missing.to_string()))
        }
    })
}

/// The body of the request that made the index.
fn creation(server: &Server) -> Result<Value> {
    let requests = server.requests.lock().unwrap();
    Ok(serde_json::from_str(&requests.iter().find(|it| it.head.starts_with("PUT ")).unwrap().body)?)
}

#[test]
fn the_translator() -> Result {
    let mut settings = Settings::default();
    settings.edition = Some(Edition::V2);
    let mapping: Value = Translator::new(settings)?.mapping();
    assert_eq!(mapping["mappings"]["_meta"]["linky"]["version"], 1);
    let translator = Translator::from_mapping(&json!({"ix": mapping}))?;
    let tokenizer: &LinkyTokenizer = translator.tokenizer();
    assert_eq!((tokenizer.edition(), translator.freshness()), (Edition::V2, Freshness::Fresh));
    let terms: String = translator.field("国際空港");
    assert_eq!(terms, "国際|国際空港 空港");
    let expected = json!({"id": "a", "text": "国際空港", "text_terms": terms, "title": "猫", "title_terms": "猫"});
    assert_eq!(translator.document("a", "国際空港", Some("猫")), expected);

    let options = SearchOptions::default().limit(3).offset(6);
    let Request { body, query, .. } = translator.query("空港", &options)?;
    let (body, query): (Value, LinkyQuery) = (body, query);
    assert_eq!((&body["from"], &body["size"]), (&json!(6), &json!(3)));
    assert!(body["query"].to_string().contains("text_terms"), "{body}");
    assert_eq!(query.snippet("国際空港", 80).to_html(), "国際<b>空港</b>");

    let post = |path: &str, body: &str| {
        let request = server::Request { head: format!("POST /ix/{path}"), body: body.to_owned() };
        serde_json::from_str::<Value>(&healthy(&request).unwrap().1)
    };
    let request: Request = translator.query_with("空港", &options, post)?;
    assert_eq!(request.body["size"], 3);
    Ok(())
}

#[test]
fn the_client() -> Result {
    let server = empty_cluster();
    let connection = Connection::new(&url(&server))?;
    let connection = connection.basic_auth("me", "pw").timeout(Duration::from_secs(30));
    let Err(Error::Cluster { url: named, status, cause, .. }) = ClusterIndex::open(&connection)
    else {
        panic!("the index exists")
    };
    let _: String = cause;
    assert_eq!((named, status), (connection.to_string(), Some(404u16)));

    let layout = json!({"number_of_shards": 3});
    ClusterIndex::open_or_create_with(&connection, Settings::default(), &layout)?;
    assert_eq!(creation(&server)?["settings"]["number_of_shards"], 3);
    let mut index: ClusterIndex = ClusterIndex::open_or_create(&connection)?;
    let () = index.add("a", "猫が鳴く", Some("猫"))?;
    let () = index.commit()?;
    let _: fn(&mut ClusterIndex, &str) -> tantivy_linky::Result<()> = ClusterIndex::delete;
    let results: [SearchResults; 2] =
        [index.search("猫")?, index.search_with("猫", &SearchOptions::default())?];
    let completions: Vec<Completion> = index.complete("猫", 1usize)?;
    assert!(results.iter().all(|it| it.hits.is_empty()) && completions.is_empty());
    assert_eq!((index.count()?, index.contains("b")?), (0usize, false));
    let translator: &Translator = index.translator();
    assert_eq!(translator.freshness(), Freshness::Fresh);
    assert!(server.requests.lock().unwrap().iter().all(|it| it.head.contains("Basic bWU6cHc=")));

    let folder = tempfile::tempdir()?;
    let connection = Connection::from_env(&url(&server))?.ca_file(folder.path().join("missing"));
    assert!(matches!(ClusterIndex::open(&connection), Err(Error::Io { .. })));
    Ok(())
}

#[test]
fn a_refused_document() -> Result {
    let refusal = json!({"items": [{"update": {"status": 400, "error": {"reason": "refused"}}}]});
    let server = Server::start(None, move |request| match request.head.contains("/_bulk") {
        true => Some((200, refusal.to_string())),
        false => healthy(request),
    });
    let mut index = ClusterIndex::open(&Connection::new(&url(&server))?)?;
    index.add("a", "猫", None)?;
    let Err(Error::NotWritten { url: named, failures, .. }) = index.commit() else {
        panic!("the document was written")
    };
    let [(id, cause)]: [(String, String); 1] = failures.try_into().unwrap();
    assert!(named == url(&server) && id == "a" && cause.contains("refused"), "{named}: {cause}");
    Ok(())
}

#[test]
fn the_commands() -> Result {
    let (server, folder) = (empty_cluster(), Folder::with(&[("a.txt", "猫")]));
    let url = url(&server);
    folder.ok(&format!("index {url} a.txt --shards 3 --replicas 2"));
    let settings = &creation(&server)?["settings"];
    assert_eq!([&settings["number_of_shards"], &settings["number_of_replicas"]], [3, 2]);
    assert_eq!(folder.ok(&format!("search {url} 猫 --count")), "0\n");
    assert_eq!(folder.ok(&format!("complete {url} 猫")), "");
    assert!(folder.run(&format!("delete {url} b"), 0).1.contains("deleted 0 documents"));
    Ok(())
}
