//! Sends requests to the nodes of a [`Connection`], and sends them again when that may help.

use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde_json::Value;
use ureq::http::{HeaderName, HeaderValue, Request, Uri};
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::{Agent, Proxy};

use super::connection::{Connection, Outgoing};
use super::reply::{self, Fault};
use crate::query::deadline::Deadline;
use crate::{Error, Result};

/// How long a read waits for a node, and is tried again. Someone is waiting for it.
const READING_PATIENCE: Duration = Duration::from_secs(5);
const WRITING_PATIENCE: Duration = Duration::from_secs(60);
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(8);
/// Hiding a shorter text would garble messages, and so give it away.
const SHORTEST_SECRET: usize = 12;

pub struct Http {
    pub connection: Connection,
    /// For each node, the index's URL and the client that reaches it.
    nodes: Vec<(String, Agent)>,
    /// The place of the node to ask.
    node: AtomicUsize,
    /// Until then, silence more likely means a wrong address than a passing fault.
    was_answered: AtomicBool,
}

/// Pauses that double, each shortened at random so that clients fall out of step. Each call takes
/// one and gives true, until `patience` is at an end and there have been `least` of them.
pub fn backoff(patience: Duration, least: u32) -> impl FnMut() -> bool {
    let (start, mut pauses) = (Instant::now(), 0..);
    move || {
        let done = pauses.next().unwrap_or_default();
        let percent = 50 + (RandomState::new().hash_one(0) % 50) as u32;
        let pause = (FIRST_PAUSE * (1 << done.min(16))).min(LONGEST_PAUSE) * percent / 100;
        let goes_on = done < least || start.elapsed() + pause < patience;
        goes_on.then(|| std::thread::sleep(pause)).is_some()
    }
}

impl Fault {
    pub fn may_pass(&self) -> bool {
        matches!(self.status, None | Some(429 | 502..=504))
            && !self.cause.contains("maxClauseCount")
    }
}

impl Http {
    pub fn new(connection: Connection) -> Result<Http> {
        let invalid = |what: &str| Error::Invalid(format!("{connection}: {what} is not valid"));
        for (name, value) in &connection.headers {
            HeaderName::try_from(name).map_err(|_| invalid("the name of a header"))?;
            HeaderValue::try_from(value).map_err(|_| invalid(&format!("the header {name}")))?;
        }
        let roots = connection.ca_file.as_deref().map_or(Ok(RootCerts::WebPki), authorities)?;
        #[allow(deprecated, reason = "the other provider is a far larger build of C")]
        let crypto = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(crypto).root_certs(roots);
        let tls = tls.build();
        let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"._-".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        let index = String::from_iter(connection.index.bytes().map(encode));
        let node = |(url, proxy): &(Uri, Option<String>)| {
            let is_http = |it: &str| !it.to_lowercase().starts_with("socks");
            let proxy = proxy.as_deref().map(|it| Proxy::new(it).ok().filter(|_| is_http(it)));
            let proxy = proxy.map(|it| it.ok_or_else(|| invalid("the URL of the HTTP proxy")));
            let config = Agent::config_builder().tls_config(tls.clone()).proxy(proxy.transpose()?);
            let config = config.max_redirects(0).http_status_as_error(false);
            let config = config.max_idle_connections(64).max_idle_connections_per_host(64);
            let agent = config.timeout_connect(Some(READING_PATIENCE)).build().new_agent();
            Ok((format!("{url}{index}"), agent))
        };
        let nodes = connection.nodes.iter().map(node).collect::<Result<_>>()?;
        Ok(Http { connection, nodes, node: 0.into(), was_answered: false.into() })
    }

    pub fn error(&self, fault: Fault) -> Error {
        fault.at(&self.connection.to_string())
    }

    pub fn writing_patience(&self) -> Duration {
        self.connection.timeout.unwrap_or(WRITING_PATIENCE)
    }

    /// Asks a path under the index, by `GET` if the body is empty. Only a whole answer counts.
    pub fn read(&self, path: &str, body: &str, deadline: Deadline) -> Result<Value> {
        let given = || self.connection.timeout.into_iter().chain(deadline.left());
        let method = if body.is_empty() { "GET" } else { "POST" };
        let patience = given().fold(READING_PATIENCE, Duration::min);
        let outcome = self.persist(backoff(patience, 0), || {
            let limit = || given().min().unwrap_or(READING_PATIENCE);
            let reply = self.try_nodes(method, path, body, limit)?;
            reply::check(&reply).map(|()| reply).map_err(|fault| self.scrub(fault))
        });
        outcome.or_else(|fault| deadline.check().and(Err(self.error(fault))))
    }

    /// Sends a write that does no harm if it arrives twice.
    pub fn send(&self, method: &str, path: &str, body: &str) -> Result<Value, Fault> {
        let patience = self.writing_patience();
        self.persist(backoff(patience, 1), || self.try_nodes(method, path, body, || patience))
    }

    fn persist(
        &self,
        mut wait: impl FnMut() -> bool,
        request: impl Fn() -> Result<Value, Fault>,
    ) -> Result<Value, Fault> {
        loop {
            match request() {
                Err(fault) if fault.may_pass() && self.was_answered.load(Relaxed) && wait() => {}
                outcome => return outcome,
            }
        }
    }

    /// Asks each node in turn, until one answers within the `limit`.
    fn try_nodes(
        &self,
        method: &str,
        path: &str,
        body: &str,
        limit: impl Fn() -> Duration,
    ) -> Result<Value, Fault> {
        let (first, mut causes) = (self.node.load(Relaxed), Vec::new());
        for node in (first..self.nodes.len()).chain(0..first) {
            let ((index, agent), limit) = (&self.nodes[node], limit());
            let url = if path.is_empty() { index.clone() } else { format!("{index}/{path}") };
            let request = agent.configure_request(self.request(method, &url, body.as_bytes())?);
            let reply = agent.run(request.timeout_global(Some(limit)).build());
            let reply = reply.and_then(|mut it| {
                Ok((it.status().as_u16(), it.body_mut().with_config().read_to_vec()?))
            });
            let outcome = reply.map(|(status, bytes)| interpret(status, &bytes));
            let is_well = matches!(&outcome, Ok(it) if !it.as_ref().is_err_and(Fault::may_pass));
            self.node.store((node + usize::from(!is_well)) % self.nodes.len(), Relaxed);
            match outcome {
                Ok(outcome) => {
                    self.was_answered.store(true, Relaxed);
                    return outcome.map_err(|fault| self.scrub(fault));
                }
                Err(ureq::Error::Timeout(_)) => causes.push(format!(
                    "no answer within {limit:?}; LINKY_OPENSEARCH_TIMEOUT allows more"
                )),
                Err(cause) => causes.push(cause.to_string().replace("io: ", "")),
            }
        }
        causes.dedup();
        let advice = "UnknownIssuer. LINKY_OPENSEARCH_CA names a private authority's certificate";
        Err(Fault { status: None, cause: causes.join("; ").replace("UnknownIssuer", advice) })
    }

    fn request<'a>(
        &self,
        method: &str,
        url: &str,
        body: &'a [u8],
    ) -> Result<Request<&'a [u8]>, Fault> {
        let unsigned = |cause: String| Fault::new(401, format!("cannot sign the request: {cause}"));
        let mut headers = vec![("content-type".to_owned(), "application/json".to_owned())];
        headers.extend_from_slice(&self.connection.headers);
        if let Some(signer) = &self.connection.signer {
            let signature = signer(&Outgoing { method, url, headers: &headers, body });
            let signature = signature.map_err(|cause| unsigned(cause.to_string()))?;
            headers.retain(|own| signature.iter().all(|it| !it.0.eq_ignore_ascii_case(&own.0)));
            headers.extend(signature);
        }
        let request = Request::builder().method(method).uri(url);
        let request = headers.into_iter().fold(request, |it, (name, value)| it.header(name, value));
        request.body(body).map_err(|cause| unsigned(cause.to_string()))
    }

    /// A server may repeat the headers that it was sent. A password is never sent as it is.
    pub fn scrub(&self, mut fault: Fault) -> Fault {
        let words = self.connection.headers.iter().flat_map(|(_, value)| value.split(' '));
        for secret in words.filter(|word| word.len() >= SHORTEST_SECRET) {
            fault.cause = fault.cause.replace(secret, "***");
        }
        fault
    }
}

fn interpret(status: u16, bytes: &[u8]) -> Result<Value, Fault> {
    let reply = serde_json::from_slice::<Value>(bytes).unwrap_or_default();
    let said = Fault::of(&reply).map(|it| it.cause).or(reply["message"].as_str().map(Into::into));
    let cause = match status {
        200..300 if reply.is_object() => return Ok(reply),
        200..300 => return Err(Fault::strange()),
        300..=399 => "the server redirects; name the cluster itself",
        401 => {
            "no credentials, or the token or the password was refused; see LINKY_OPENSEARCH_USER"
        }
        413 => "the request is larger than the cluster's http.max_content_length",
        _ => said.as_deref().unwrap_or("the server refused the request"),
    };
    Err(Fault::new(status, format!("{cause} ({status})")))
}

fn authorities(path: &Path) -> Result<RootCerts> {
    let (pem, mut found) = (std::fs::read(path).map_err(Error::io(path))?, Vec::new());
    for item in parse_pem(&pem) {
        if let PemItem::Certificate(it) = item.map_err(|cause| Error::corrupt(path, cause))? {
            found.push(it);
        }
    }
    let roots = (!found.is_empty()).then(|| RootCerts::new_with_certs(&found));
    roots.ok_or_else(|| Error::corrupt(path, "the file holds no certificate in PEM format"))
}
