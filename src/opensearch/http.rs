//! Sends requests to the nodes of a [`Connection`], and sends them again when that may help.

use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};

use super::connection::Connection;
use super::reply::{self, Fault};
use crate::{Error, Result};

/// Someone is waiting for a search, so it is not tried again for longer.
const READING_PATIENCE: Duration = Duration::from_secs(3);
const CONNECTING_TIMEOUT: Duration = Duration::from_secs(5);
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(8);

pub struct Http {
    pub connection: Connection,
    agent: ureq::Agent,
    /// The credentials, as a header has them.
    token: Option<String>,
    /// The place of the node to ask.
    node: AtomicUsize,
    /// Until then, silence more likely means a wrong address than a passing fault.
    was_answered: AtomicBool,
}

/// Pauses that double, each shortened at random so that clients fall out of step.
pub struct Backoff {
    start: Instant,
    patience: Duration,
    pause: Duration,
}

impl Backoff {
    pub fn new(patience: Duration) -> Backoff {
        Backoff { start: Instant::now(), patience, pause: FIRST_PAUSE }
    }

    /// Pauses, unless patience is at an end. There is always a second try.
    pub fn wait(&mut self) -> bool {
        if self.start.elapsed() > self.patience && self.pause > FIRST_PAUSE {
            return false;
        }
        let percent = 50 + (RandomState::new().hash_one(0) % 50) as u32;
        std::thread::sleep(self.pause * percent / 100);
        self.pause = (2 * self.pause).min(LONGEST_PAUSE);
        true
    }
}

impl Fault {
    pub fn may_pass(&self) -> bool {
        matches!(self.status, None | Some(429 | 502..=504)) && !self.is_too_many_clauses()
    }

    pub fn is_too_many_clauses(&self) -> bool {
        self.cause.contains("maxClauseCount")
    }
}

impl Http {
    pub fn new(connection: Connection) -> Result<Http> {
        let roots = connection.ca_file.as_deref().map_or(Ok(RootCerts::WebPki), authorities)?;
        #[allow(deprecated, reason = "the other provider is a far larger build of C")]
        let crypto = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(crypto).root_certs(roots);
        let config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .proxy(None)
            .max_redirects(0)
            .http_status_as_error(false)
            .max_idle_connections(64)
            .max_idle_connections_per_host(64)
            .timeout_connect(Some(CONNECTING_TIMEOUT))
            .timeout_global(Some(connection.timeout));
        let encode = |(user, password): &(String, String)| {
            BASE64_STANDARD.encode(format!("{user}:{password}"))
        };
        Ok(Http {
            token: connection.credentials.as_ref().map(encode),
            agent: config.build().new_agent(),
            connection,
            node: AtomicUsize::new(0),
            was_answered: AtomicBool::new(false),
        })
    }

    pub fn error(&self, fault: Fault) -> Error {
        fault.at(&self.connection.to_string())
    }

    /// Posts a question to a path under the index. Only a whole answer counts.
    pub fn read(&self, path: &str, body: &str) -> Result<Value> {
        let patience = READING_PATIENCE.min(self.connection.timeout);
        let outcome = self.persist(patience, || {
            let reply = self.try_nodes("POST", path, body.as_bytes())?;
            reply::check(&reply).map(|()| reply).map_err(|fault| self.scrub(fault))
        });
        outcome.map_err(|fault| self.error(fault))
    }

    /// Sends a request that does no harm if it arrives twice.
    pub fn send(&self, method: &str, path: &str, body: &[u8]) -> Result<Value, Fault> {
        self.persist(self.connection.timeout, || self.try_nodes(method, path, body))
    }

    fn persist(
        &self,
        patience: Duration,
        request: impl Fn() -> Result<Value, Fault>,
    ) -> Result<Value, Fault> {
        let mut backoff = Backoff::new(patience);
        loop {
            match request() {
                Err(fault)
                    if fault.may_pass() && self.was_answered.load(Relaxed) && backoff.wait() => {}
                outcome => return outcome,
            }
        }
    }

    /// Asks each node in turn, until one answers.
    fn try_nodes(&self, method: &str, path: &str, body: &[u8]) -> Result<Value, Fault> {
        let (nodes, first, mut causes) =
            (&self.connection.nodes, self.node.load(Relaxed), Vec::new());
        for node in (first..nodes.len()).chain(0..first) {
            match self.exchange(&nodes[node], method, path, body) {
                Ok((status, bytes)) => {
                    self.was_answered.store(true, Relaxed);
                    let outcome = self.interpret(status, &bytes).map_err(|fault| self.scrub(fault));
                    let is_unwell = outcome.as_ref().is_err_and(Fault::may_pass);
                    self.node.store((node + usize::from(is_unwell)) % nodes.len(), Relaxed);
                    return outcome;
                }
                Err(ureq::Error::Timeout(ureq::Timeout::Global)) => {
                    causes.push(format!("no answer within {:?}", self.connection.timeout));
                }
                Err(cause) => causes.push(cause.to_string().replace("io: ", "")),
            }
        }
        causes.dedup();
        let mut cause = causes.join("; ");
        if cause.contains("UnknownIssuer") {
            cause += ". LINKY_OPENSEARCH_CA names the certificate of a private authority";
        }
        Err(self.scrub(Fault { status: None, cause }))
    }

    fn exchange(
        &self,
        node: &str,
        method: &str,
        path: &str,
        body: &[u8],
    ) -> Result<(u16, Vec<u8>), ureq::Error> {
        let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"._-".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        let index = String::from_iter(self.connection.index.bytes().map(encode));
        let url = format!("{node}{index}{}{path}", if path.is_empty() { "" } else { "/" });
        let mut request = ureq::http::Request::builder().method(method).uri(url);
        if let Some(token) = &self.token {
            request = request.header("authorization", format!("Basic {token}"));
        }
        let mut reply = match method {
            "GET" => self.agent.run(request.body(())?)?,
            _ => self.agent.run(request.header("content-type", "application/json").body(body)?)?,
        };
        Ok((reply.status().as_u16(), reply.body_mut().with_config().read_to_vec()?))
    }

    fn interpret(&self, status: u16, bytes: &[u8]) -> Result<Value, Fault> {
        let reply = serde_json::from_slice::<Value>(bytes).ok();
        let said = reply.as_ref().and_then(Fault::of).map(|fault| fault.cause);
        let cause = match (status, reply, said) {
            (200..300, Some(reply @ Value::Object(_)), _) => return Ok(reply),
            (200..300, ..) => return Err(Fault::strange()),
            (401, ..) if self.token.is_some() => "the user or the password was refused (401)".into(),
            (401, ..) => "the cluster wants a user (401): set LINKY_OPENSEARCH_USER and LINKY_OPENSEARCH_PASSWORD".into(),
            (413, ..) => "the request is larger than the cluster takes (413): see http.max_content_length".into(),
            (300..=399, ..) => format!("the server redirects ({status}); name the cluster itself"),
            (_, _, Some(said)) => format!("{said} ({status})"),
            _ => format!("the server answered with the status {status}"),
        };
        Err(Fault::new(status, cause))
    }

    /// A server may repeat what it was sent.
    pub fn scrub(&self, mut fault: Fault) -> Fault {
        let password = self.connection.credentials.as_ref().map(|(_, password)| password);
        for secret in self.token.iter().chain(password).filter(|it| !it.is_empty()) {
            fault.cause = fault.cause.replace(secret, "***");
        }
        fault
    }
}

fn authorities(path: &Path) -> Result<RootCerts> {
    let (pem, mut found) = (std::fs::read(path).map_err(Error::io(path))?, Vec::new());
    for item in parse_pem(&pem) {
        if let PemItem::Certificate(it) = item.map_err(|cause| Error::corrupt(path, cause))? {
            found.push(it);
        }
    }
    match found.is_empty() {
        true => Err(Error::corrupt(path, "the file holds no certificate in PEM format")),
        false => Ok(RootCerts::new_with_certs(&found)),
    }
}
