//! Where an index is, and how to be let in.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use ureq::http::Uri;

use crate::{Error, Result};

type Headers = Vec<(String, String)>;
type Signature = Result<Headers, Box<dyn std::error::Error + Send + Sync>>;
type Signer = dyn Fn(&Outgoing) -> Signature + Send + Sync;

/// The address of an index or an alias in a cluster, with credentials. No message shows those.
#[derive(Clone)]
pub struct Connection {
    /// Each node's URL, which ends in a slash, and the proxy through which it is reached.
    pub(super) nodes: Vec<(Uri, Option<String>)>,
    pub(super) index: String,
    /// Their names are in lower case.
    pub(super) headers: Headers,
    pub(super) signer: Option<Arc<Signer>>,
    pub(super) ca_file: Option<PathBuf>,
    pub(super) timeout: Option<Duration>,
    url: String,
}

/// A request that is about to be sent. See [`Connection::sign`].
#[non_exhaustive]
pub struct Outgoing<'a> {
    /// `GET`, `POST` or `PUT`.
    pub method: &'a str,
    /// With its query string, and percent-encoded.
    pub url: &'a str,
    /// All but `host` and the others that HTTP itself adds.
    pub headers: &'a [(String, String)],
    /// It may be empty.
    pub body: &'a [u8],
}

impl Connection {
    /// Reads a URL such as `https://search.example:9200/articles`. In place of one host it may
    /// list several nodes with commas, so that another takes over when one fails.
    pub fn new(url: &str) -> Result<Connection> {
        if url.contains('@') {
            let advice = "set LINKY_OPENSEARCH_USER and LINKY_OPENSEARCH_PASSWORD";
            return Err(Error::Invalid(format!("a URL must not hold a password; {advice}")));
        }
        let invalid = |cause: &str| Error::Invalid(format!("{url}: {cause}"));
        let (scheme, rest) = url.split_once("://").unwrap_or_default();
        if !["http", "https"].contains(&&*scheme.to_ascii_lowercase()) {
            return Err(invalid("the URL of an index starts with http:// or https://"));
        }
        let no_index = || invalid("the URL must end in the name of an index, such as /articles");
        let (base, index) = rest.trim_end_matches('/').rsplit_once('/').ok_or_else(no_index)?;
        let is_bad =
            |c: char| r#"\*?"<>|,#:%"#.contains(c) || c.is_whitespace() || c.is_uppercase();
        let is_dots = index.trim_matches('.').is_empty();
        if is_dots || index.starts_with(['_', '-', '+']) || index.contains(is_bad) {
            let rule = r#"no capitals, spaces or \*?"<>|,#:%, and starts with none of _-+"#;
            return Err(invalid(&format!("an index's name has {rule}")));
        }
        let (hosts, folder) = base.split_at(base.find('/').unwrap_or(base.len()));
        let node = |given: &str| {
            let uri = format!("{scheme}://{given}{folder}/").parse::<Uri>().ok()?;
            let is_whole = uri.host().filter(|it| !it.is_empty())? == given || uri.port().is_some();
            (is_whole && uri.query().is_none()).then_some((uri, None))
        };
        let nodes = hosts.split(',').map(node).collect::<Option<_>>();
        let nodes = nodes.ok_or_else(|| invalid("the host or the port is not valid"))?;
        let (headers, signer, ca_file, timeout) = Default::default();
        Ok(Self { nodes, index: index.into(), headers, signer, ca_file, timeout, url: url.into() })
    }

    /// The same, with what the environment sets: `LINKY_OPENSEARCH_USER`, `_PASSWORD`, `_TOKEN`,
    /// `_HEADERS`, `_CA` and `_TIMEOUT`, and `HTTPS_PROXY`, `HTTP_PROXY`, `ALL_PROXY` and `NO_PROXY`.
    pub fn from_env(url: &str) -> Result<Connection> {
        let invalid = |cause: &str| Error::Invalid(format!("LINKY_OPENSEARCH_{cause}"));
        let var = |name: &str| {
            let value = std::env::var_os(format!("LINKY_OPENSEARCH_{name}"));
            let value = value.filter(|it| !it.is_empty()).map(|it| it.into_string());
            value.transpose().map_err(|_| invalid(&format!("{name} is not Unicode")))
        };
        let it = Connection { ca_file: var("CA")?.map(PathBuf::from), ..Self::new(url)? };
        let mut it = match (var("USER")?, var("PASSWORD")?, var("TOKEN")?) {
            (None, None, None) => it,
            (None, None, Some(token)) => it.bearer_token(token.trim()),
            (Some(user), Some(password), None) => it.basic_auth(&user, &password),
            (.., Some(_)) => return Err(invalid("TOKEN does not go with a user or a password")),
            (Some(_), ..) => return Err(invalid("PASSWORD must be set if the user is")),
            (None, ..) => return Err(invalid("USER must be set if the password is")),
        };
        for line in var("HEADERS")?.unwrap_or_default().trim().lines() {
            let malformed = || invalid("HEADERS must have lines of `Name: value`");
            let (name, value) = line.split_once(':').ok_or_else(malformed)?;
            it = it.header(name.trim(), value.trim());
        }
        if let Some(seconds) = var("TIMEOUT")? {
            let seconds = seconds.parse().ok().filter(|it| (0.001..=86_400.0).contains(it));
            let wrong = || invalid("TIMEOUT must be from 0.001 to 86400 seconds");
            it.timeout = Some(Duration::from_secs_f64(seconds.ok_or_else(wrong)?));
        }
        it.nodes.iter_mut().for_each(|(node, proxy)| *proxy = proxy_of(node));
        Ok(it)
    }

    /// Signs in by basic authentication.
    pub fn basic_auth(self, user: &str, password: &str) -> Self {
        let encoded = BASE64_STANDARD.encode(format!("{user}:{password}"));
        self.header("authorization", &format!("Basic {encoded}"))
    }

    /// Signs in with a bearer token. For one that expires, see [`sign`](Self::sign).
    pub fn bearer_token(self, token: &str) -> Self {
        self.header("authorization", &format!("Bearer {token}"))
    }

    /// Sends a header with every request, in place of any of the same name.
    pub fn header(mut self, name: &str, value: &str) -> Self {
        self.headers.retain(|it| !it.0.eq_ignore_ascii_case(name));
        self.headers.push((name.to_ascii_lowercase(), value.to_owned()));
        self
    }

    /// Adds the headers that `signer` gives to each try of each request, as AWS's Signature
    /// Version 4 needs. It is called from several threads.
    pub fn sign(self, signer: impl Fn(&Outgoing) -> Signature + Send + Sync + 'static) -> Self {
        Self { signer: Some(Arc::new(signer)), ..self }
    }

    /// Reaches all nodes through an HTTP proxy, by `CONNECT`.
    pub fn proxy(mut self, url: &str) -> Self {
        self.nodes.iter_mut().for_each(|node| node.1 = Some(url.to_owned()));
        self
    }

    /// Trusts the certificates of a PEM file, in place of Mozilla's list of authorities.
    pub fn ca_file(self, path: impl Into<PathBuf>) -> Self {
        Self { ca_file: Some(path.into()), ..self }
    }

    /// Sets how long one request may take, and for how long a write that the cluster is too busy
    /// for is tried again. By default a write has a minute, and a search five seconds.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Whether a password or a token would leave this machine unencrypted.
    #[cfg(feature = "cli")]
    pub(crate) fn exposes_password(&self) -> bool {
        let is_safe = |(node, proxy): &(Uri, Option<String>)| {
            node.scheme_str() == Some("https")
                || proxy.is_none()
                    && matches!(node.host(), Some("localhost" | "127.0.0.1" | "[::1]"))
        };
        self.headers.iter().any(|it| it.0 == "authorization") && !self.nodes.iter().all(is_safe)
    }
}

/// As curl chooses it. ureq's own choice ignores the scheme, and a domain without a leading dot.
fn proxy_of(node: &Uri) -> Option<String> {
    let var = |kind: &str| {
        let names = [format!("{kind}_proxy"), format!("{kind}_proxy").to_uppercase()];
        names.iter().flat_map(std::env::var).find(|value| !value.is_empty())
    };
    let host = format!(".{}", node.host()?.trim_matches(['[', ']'])).to_lowercase();
    let covers = |it: &str| host.ends_with(&format!(".{}", it.trim_start_matches(['*', '.'])));
    let exempt = var("no").unwrap_or_default().to_lowercase();
    let is_exempt = exempt.split(',').map(str::trim).any(|it| it == "*" || covers(it));
    var(node.scheme_str()?).or_else(|| var("all")).filter(|_| !is_exempt)
}

/// Its URL.
impl fmt::Display for Connection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.url)
    }
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Connection").field("url", &self.url).finish_non_exhaustive()
    }
}
