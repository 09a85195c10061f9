//! Where an index is, and how to be let in.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use crate::{Error, Result};

/// The address of an index in a cluster, with credentials. No message shows the password.
#[derive(Clone)]
pub struct Connection {
    /// Each is a URL without the index, and ends in a slash.
    pub(super) nodes: Vec<String>,
    pub(super) index: String,
    pub(super) credentials: Option<(String, String)>,
    pub(super) ca_file: Option<PathBuf>,
    pub(super) timeout: Duration,
    url: String,
}

impl Connection {
    /// Reads a URL such as `https://search.example:9200/articles`. In place of one host it may
    /// list several nodes with commas, so that another takes over when one fails.
    pub fn new(url: &str) -> Result<Connection> {
        if url.contains('@') {
            return Err(Error::Invalid(
                "a URL must not hold a user or a password; set LINKY_OPENSEARCH_USER and \
                 LINKY_OPENSEARCH_PASSWORD"
                    .into(),
            ));
        }
        let invalid = |cause: &str| Error::Invalid(format!("{url}: {cause}"));
        let (scheme, rest) = url.split_once("://").unwrap_or_default();
        let scheme = scheme.to_ascii_lowercase();
        if !["http", "https"].contains(&&*scheme) {
            return Err(invalid("the URL of an index starts with http:// or https://"));
        }
        let no_index = || invalid("the URL must end in the name of an index, such as /articles");
        let (base, index) = rest.trim_end_matches('/').rsplit_once('/').ok_or_else(no_index)?;
        let is_refused =
            |c: char| r#"\*?"<>|,#:%"#.contains(c) || c.is_whitespace() || c.is_uppercase();
        if index.starts_with(['_', '-', '+'])
            || index.trim_matches('.').is_empty()
            || index.contains(is_refused)
        {
            return Err(invalid(
                r#"an index's name has no capitals, spaces or \*?"<>|,#:%, and starts with none of _-+"#,
            ));
        }
        let (hosts, folder) = base.split_at(base.find('/').unwrap_or(base.len()));
        let nodes =
            Vec::from_iter(hosts.split(',').map(|host| format!("{scheme}://{host}{folder}/")));
        let is_valid = |node: &String| {
            node.parse::<ureq::http::Uri>().is_ok_and(|uri| {
                let (host, whole) =
                    (uri.host().unwrap_or(""), uri.authority().map(|it| it.as_str()));
                !host.is_empty()
                    && uri.query().is_none()
                    && (uri.port().is_some() || whole == Some(host))
            })
        };
        if !nodes.iter().all(is_valid) {
            return Err(invalid("the host or the port is not valid"));
        }
        let (index, url, timeout) = (index.to_owned(), url.to_owned(), Duration::from_secs(60));
        Ok(Connection { nodes, index, credentials: None, ca_file: None, timeout, url })
    }

    /// The same, with `LINKY_OPENSEARCH_USER`, `LINKY_OPENSEARCH_PASSWORD`, `LINKY_OPENSEARCH_CA`
    /// and `LINKY_OPENSEARCH_TIMEOUT` (in seconds), as far as those are set.
    pub fn from_env(url: &str) -> Result<Connection> {
        let invalid = |cause: &str| Error::Invalid(format!("LINKY_OPENSEARCH_{cause}"));
        let var = |name: &str| match std::env::var_os(format!("LINKY_OPENSEARCH_{name}")) {
            Some(value) if !value.is_empty() => value
                .into_string()
                .map(Some)
                .map_err(|_| invalid(&format!("{name} is not Unicode"))),
            _ => Ok(None),
        };
        let mut connection =
            Connection { ca_file: var("CA")?.map(PathBuf::from), ..Self::new(url)? };
        connection.credentials = match (var("USER")?, var("PASSWORD")?) {
            (Some(_), None) => return Err(invalid("PASSWORD must be set if the user is")),
            (None, Some(_)) => return Err(invalid("USER must be set if the password is")),
            (user, password) => user.zip(password),
        };
        if let Some(seconds) = var("TIMEOUT")? {
            let seconds = seconds.parse().ok().filter(|it| (0.001..=86_400.0).contains(it));
            let seconds =
                seconds.ok_or_else(|| invalid("TIMEOUT must be from 0.001 to 86400 seconds"))?;
            connection.timeout = Duration::from_secs_f64(seconds);
        }
        Ok(connection)
    }

    /// Signs in by basic authentication.
    pub fn basic_auth(self, user: &str, password: &str) -> Self {
        Self { credentials: Some((user.to_owned(), password.to_owned())), ..self }
    }

    /// Trusts the certificates of a PEM file, in place of Mozilla's list of authorities.
    pub fn ca_file(self, path: impl Into<PathBuf>) -> Self {
        Self { ca_file: Some(path.into()), ..self }
    }

    /// Sets how long one request may take, and for how long a write that the cluster is too busy
    /// for is tried again. It is a minute by default.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Whether a password would leave this machine unencrypted.
    #[cfg(feature = "cli")]
    pub(crate) fn exposes_password(&self) -> bool {
        let is_safe = |node: &ureq::http::Uri| {
            node.scheme_str() == Some("https")
                || matches!(node.host(), Some("localhost" | "127.0.0.1" | "[::1]"))
        };
        self.credentials.is_some()
            && !self.nodes.iter().flat_map(|it| it.parse()).all(|it| is_safe(&it))
    }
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
