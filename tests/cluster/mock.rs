//! What the local cluster cannot do: keep silent, answer nonsense, speak TLS, or ask for a password.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::pki_types::PrivatePkcs8KeyDer;
use serde_json::json;

use crate::common::Folder;
use crate::server::{Reply, Request, Server, healthy};

const USER: [(&str, &str); 2] = [("USER", "me"), ("PASSWORD", "hunter2")];
const TOKEN: &str = "bWU6aHVudGVyMg==";

/// Whether the command succeeded, and its standard error.
fn run(args: &str, vars: &[(&str, &str)]) -> (bool, String) {
    let folder = Folder::with(&[("a.txt", "猫"), ("b.txt", "犬")]);
    let mut command = folder.command(args);
    for name in ["USER", "PASSWORD", "CA", "TIMEOUT"] {
        command.env(
            format!("LINKY_OPENSEARCH_{name}"),
            vars.iter().find(|it| it.0 == name).map_or("", |it| it.1),
        );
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
        &["no answer within 2s: `a.txt` `b.txt`"],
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
            "/_search",
            200,
            json!({"_shards": shards}).to_string(),
            "2 of 3 shards answered: i_o_exception",
        ),
        ("/_search", 200, json!({"timed_out": true}).to_string(), "timed out in the cluster"),
        ("/_search", 200, "{}".into(), "not one of OpenSearch's"),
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

    let echo = json!({"error": format!("hunter2 in {TOKEN} may not"), "status": 403});
    let item = json!({"items": [{"index": echo}]}).to_string();
    let url = except("/_bulk", move |_| Some((200, item.clone())));
    fails(&format!("index {url} a.txt"), &USER, &["*** in *** may not"]);
    let url = except("/_count", move |_| Some((403, echo.to_string())));
    fails(&format!("search {url} 猫"), &USER, &["*** in *** may not"]);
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
