//! What the local cluster cannot do: keep silent, answer nonsense, speak TLS, ask for credentials,
//! or be a proxy.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::pki_types::PrivatePkcs8KeyDer;
use serde_json::json;
use tantivy_linky::opensearch::{ClusterIndex, Connection};

use crate::common::Folder;
use crate::server::{Reply, Request, Server, healthy};

const USER: [(&str, &str); 2] = [("USER", "me"), ("PASSWORD", "hunter2")];
const TOKEN: &str = "bWU6aHVudGVyMg==";

/// Whether the command succeeded, and its standard error.
fn run(args: &str, vars: &[(&str, &str)]) -> (bool, String) {
    let folder = Folder::with(&[("a.txt", "猫"), ("b.txt", "犬")]);
    let mut command = folder.command(args);
    let own = ["USER", "PASSWORD", "TOKEN", "HEADERS", "CA", "TIMEOUT"]
        .map(|it| format!("LINKY_OPENSEARCH_{it}"));
    for name in
        own.iter().map(String::as_str).chain(["HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY"])
    {
        command.env_remove(name).env_remove(name.to_lowercase());
    }
    for (name, value) in vars {
        let prefix = if name.to_uppercase().ends_with("_PROXY") { "" } else { "LINKY_OPENSEARCH_" };
        command.env(format!("{prefix}{name}"), value);
    }
    let output = command.output().unwrap();
    (output.status.success(), String::from_utf8(output.stderr).unwrap())
}

#[track_caller]
fn fails(args: &str, vars: &[(&str, &str)], expected: &[&str]) {
    let (is_ok, error) = run(args, vars);
    assert!(!is_ok && expected.iter().all(|part| error.contains(part)), "{error}");
    assert!(!error.contains("hunter2") && !error.contains(TOKEN), "{error}");
}

/// A sound server, but for the requests to one path.
fn except(
    path: &'static str,
    answer: impl Fn(&Request) -> Reply + Send + Sync + 'static,
) -> String {
    let server = Server::start(
        None,
        move |it| if it.head.contains(path) { answer(it) } else { healthy(it) },
    );
    format!("http://{}/ix", server.host)
}

#[test]
fn a_request_that_times_out_is_sent_again_and_then_its_documents_are_named() {
    let is_awake = AtomicBool::new(false);
    let url =
        except("/_bulk", move |it| healthy(it).filter(|_| is_awake.swap(true, Ordering::Relaxed)));
    let (is_ok, note) = run(&format!("index {url} a.txt"), &[("TIMEOUT", "2")]);
    assert!(is_ok, "{note}");
    let url = except("/_bulk", |_| None);
    fails(
        &format!("index {url} a.txt b.txt"),
        &[("TIMEOUT", "2")],
        &["no answer within 2s", "`a.txt` `b.txt`"],
    );
    fails(&format!("search {url} 猫"), &[("TIMEOUT", "soon")], &["LINKY_OPENSEARCH_TIMEOUT"]);
}

#[test]
fn a_silent_node_is_passed_over() {
    let [silent, sound] = [Server::start(None, |_| None), Server::start(None, healthy)];
    assert!(
        run(&format!("search http://{},{}/ix 猫", silent.host, sound.host), &[("TIMEOUT", "2")]).0
    );
    assert_eq!(silent.requests.lock().unwrap().len(), 1);
}

#[test]
fn only_a_whole_reply_counts() {
    let fixed = |path, status, body: String| except(path, move |_| Some((status, body.clone())));
    let url = fixed("/_bulk", 200, json!({"errors": false, "items": []}).to_string());
    fails(&format!("index {url} a.txt"), &[], &["does not answer for each document: `a.txt`"]);
    let failure = json!([{"reason": {"type": "i_o_exception", "reason": "bad disk"}}]);
    let shards = json!({"total": 3, "successful": 2, "failed": 1, "failures": failure});
    for (path, status, body, expected) in [
        (
            "/_msearch",
            200,
            json!({"responses": [{"_shards": shards}]}).to_string(),
            "2 of 3 shards answered: i_o_exception",
        ),
        (
            "/_msearch",
            200,
            json!({"responses": [{"timed_out": true}]}).to_string(),
            "timed out in the cluster",
        ),
        ("/_msearch", 200, "{}".into(), "not one of OpenSearch's"),
        ("/_mapping", 200, "<html>".into(), "not one of OpenSearch's"),
        ("/_mapping", 200, "{}".into(), "not the mapping of an index"),
        ("/_mapping", 302, String::new(), "redirects"),
    ] {
        fails(
            &format!("search {} 猫", fixed(path, status, body)),
            &[("TIMEOUT", "2")],
            &[expected],
        );
    }
}

#[test]
fn a_password_is_sent_and_never_shown() {
    let url =
        except(
            "/",
            |it| if it.head.contains(TOKEN) { healthy(it) } else { Some((401, String::new())) },
        );
    assert!(run(&format!("index {url} a.txt"), &USER).0);
    fails(&format!("search {url} 猫"), &[], &["LINKY_OPENSEARCH_USER"]);
    fails(&format!("search {url} 猫"), &[("USER", "you"), USER[1]], &["password was refused"]);
    fails(&format!("search {url} 猫"), &USER[1..], &["USER must be set"]);

    let echo = json!({"error": format!("Basic {TOKEN} may not"), "status": 403});
    let item = json!({"items": [{"update": echo}]}).to_string();
    let url = except("/_bulk", move |_| Some((200, item.clone())));
    fails(&format!("index {url} a.txt"), &USER, &["Basic *** may not"]);
    let url = except("/_msearch", move |_| Some((403, echo.to_string())));
    fails(&format!("search {url} 猫"), &USER, &["Basic *** may not"]);

    let refusal = "no permissions for [indices:admin/mappings/get] and User [name=admin]";
    let url = except("/", move |_| Some((403, json!({"error": refusal}).to_string())));
    fails(&format!("search {url} 猫"), &[("USER", "admin"), ("PASSWORD", "admin")], &[refusal]);
}

#[test]
fn a_search_asks_a_silent_node_once_and_only_as_long_as_it_may() {
    let server = Server::start(None, |it| healthy(it).filter(|_| !it.head.contains("/_msearch")));
    let search = format!("search http://{}/ix 猫", server.host);
    fails(&search, &[], &["no answer within 5s"]);
    assert_eq!(server.requests.lock().unwrap().len(), 2);
    fails(&format!("{search} --timeout 0.5"), &[], &["limit of 0.5 s"]);
}

#[test]
fn reading_and_writing_need_few_permissions() {
    let server = Server::start(None, |it| match it.head.contains("/_refresh") {
        true => Some((403, json!({"error": "no permissions"}).to_string())),
        false => healthy(it),
    });
    let paths = |commands: &[&str]| {
        for command in commands {
            let (is_ok, error) =
                run(&command.replace("URL", &format!("http://{}/ix", server.host)), &[]);
            assert!(is_ok, "{error}");
        }
        let requests = std::mem::take(&mut *server.requests.lock().unwrap());
        let path = |it: &Request| {
            it.head.split([' ', '?']).take(2).collect::<String>().replace("/ix/", " ")
        };
        Vec::from_iter(BTreeSet::from_iter(requests.iter().map(path))).join(", ")
    };
    assert_eq!(
        paths(&["search URL 地球温段化 --prefix", "complete URL こく"]),
        "GET _mapping, POST _msearch"
    );
    let written = paths(&["index URL a.txt --sync"]);
    assert_eq!(written, "GET _mapping, POST _bulk, POST _count, POST _msearch, POST _refresh");
}

#[test]
fn tokens_headers_and_signatures_go_with_every_request() {
    let server = Server::start(None, healthy);
    let (url, take) = (format!("http://{}/ix", server.host), || {
        std::mem::take(&mut *server.requests.lock().unwrap())
    });
    let vars = [("TOKEN", "t0ken"), ("HEADERS", "X-Team: a:b\nsecuritytenant: c")];
    assert!(run(&format!("index {url} a.txt"), &vars).0);
    let lines = ["authorization: Bearer t0ken\r", "x-team: a:b\r", "securitytenant: c\r"];
    assert!(take().iter().all(|it| lines.iter().all(|line| it.head.contains(line))));
    fails(&format!("search {url} 猫"), &[("HEADERS", "hunter2")], &["Name: value"]);
    fails(
        &format!("search {url} 猫"),
        &[("TOKEN", "hunter2\u{1}x")],
        &["authorization is not valid"],
    );
    fails(&format!("search {url} 猫"), &[vars[0], USER[0], USER[1]], &["TOKEN does not go with"]);

    let connection = Connection::new(&url).unwrap().header("x-team", "a");
    let signed = connection.clone().sign(|it| {
        let text =
            format!("{} {} {} {}", it.method, it.url, it.headers.len(), crc32fast::hash(it.body));
        Ok(vec![("X-Signature".into(), text)])
    });
    let mut index = ClusterIndex::open(&signed).unwrap();
    index.add("a", "猫", None).unwrap();
    index.commit().unwrap();
    index.search("猫").unwrap();
    let requests = take();
    for Request { head, body } in &requests {
        let [method, path] = [0, 1].map(|i| head.split(' ').nth(i).unwrap());
        let expected = format!(
            "x-signature: {method} http://{}{path} 2 {}\r",
            server.host,
            crc32fast::hash(body.as_bytes())
        );
        assert!(head.contains(&expected), "{head}");
    }
    assert!(requests.len() > 4);
    let error =
        ClusterIndex::open(&connection.sign(|_| Err("the key has expired".into()))).unwrap_err();
    assert!(error.to_string().contains("the key has expired") && take().is_empty());
}

#[test]
fn the_proxy_variables_are_heeded() {
    // It stands for the proxy, and for the node at the end of the tunnel.
    let proxy = Server::start(None, |it| {
        if it.head.starts_with("CONNECT") { Some((200, String::new())) } else { healthy(it) }
    });
    let (node, through) =
        (Server::start(None, healthy), format!("http://me:hunter2@{}", proxy.host));
    let search = format!("search http://{}/ix 猫", node.host);
    for (vars, is_proxied) in [
        (&[("HTTP_PROXY", &*through)][..], true),
        (&[("all_proxy", &through), ("NO_PROXY", "27.0.0.1")], true),
        (&[("HTTPS_PROXY", &through)], false),
        (&[("http_proxy", &through), ("no_proxy", "localhost, 127.0.0.1")], false),
    ] {
        assert!(run(&search, vars).0, "{vars:?}");
        let [tunnelled, direct] =
            [&proxy, &node].map(|it| std::mem::take(&mut *it.requests.lock().unwrap()));
        assert_eq!([direct.is_empty(), !tunnelled.is_empty()], [is_proxied; 2], "{vars:?}");
        assert!(
            tunnelled
                .iter()
                .take(1)
                .all(|it| it.head.contains(&node.host) && it.head.contains(TOKEN))
        );
    }
    fails(&search, &[("ALL_PROXY", &through.replace("http", "socks5"))], &["HTTP proxy"]);
}

#[test]
fn a_certificate_must_be_of_the_host_and_of_a_trusted_authority() {
    let authority = |name: &str| {
        let mut params = CertificateParams::default();
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        params.distinguished_name.push(DnType::CommonName, name);
        CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap()
    };
    let (ours, other) = (authority("ours"), authority("other"));
    let serve = |name: &str| {
        let key = KeyPair::generate().unwrap();
        let certificate = CertificateParams::new([name.to_owned()]).unwrap().signed_by(&key, &ours);
        let key = PrivatePkcs8KeyDer::from(key.serialize_der()).into();
        #[allow(deprecated, reason = "it is the client's provider")]
        let crypto = Arc::new(rustls::crypto::ring::default_provider());
        let config = rustls::ServerConfig::builder_with_provider(crypto);
        let config = config.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
        let config = config.with_single_cert(vec![certificate.unwrap().into()], key).unwrap();
        Server::start(Some(Arc::new(config)), healthy)
    };
    let (right, misnamed) = (serve("127.0.0.1"), serve("search.example"));
    let both = other.pem() + &ours.pem();
    let files = Folder::with(&[("both", &both), ("other", &other.pem()), ("empty", "")]);
    let path = |name| files.0.path().join(name).to_str().unwrap().to_owned();
    let search = |server: &Server| format!("search https://{}/ix 猫", server.host);

    fails(&search(&right), &USER, &["UnknownIssuer", "LINKY_OPENSEARCH_CA"]);
    fails(&search(&right), &[("CA", &path("other"))], &["UnknownIssuer"]);
    fails(&search(&right), &[("CA", &path("empty"))], &["no certificate"]);
    fails(&search(&misnamed), &[("CA", &path("both"))], &["not valid for name"]);
    assert!([&right, &misnamed].iter().all(|it| it.requests.lock().unwrap().is_empty()));
    assert!(run(&search(&right), &[("CA", &path("both")), USER[0], USER[1]]).0);
    assert!(right.requests.lock().unwrap().iter().all(|it| it.head.contains(TOKEN)));
}
