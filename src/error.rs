//! The crate's one error type.

use std::path::{Path, PathBuf};

/// The result of anything in this crate that can fail. Tokenizing never does.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong while loading a file, parsing a query or using an index.
///
/// The message of each variant is complete: it names the file and the cause. Where the cause is
/// an error of the operating system or of tantivy, it is also the
/// [`source`](std::error::Error::source).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder could not be read or written.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the operating system reported.
        #[source]
        cause: std::io::Error,
    },
    /// A line of a text file, such as a user dictionary, is not valid.
    #[error("{}:{line}: {cause}", path.display())]
    #[non_exhaustive]
    BadRow {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1.
        line: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// A file is damaged, of another kind, or of a format version that this release cannot read.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Corrupt {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// A setting or an argument is not valid, or an index is locked, stale or missing.
    /// [`Error::kind`] tells those apart.
    #[error("{0}")]
    Invalid(String),
    /// A query is longer than the parser accepts.
    #[error("the query has {chars} characters; the limit is {max_chars}")]
    #[non_exhaustive]
    QueryTooLong {
        /// The length of the query.
        chars: usize,
        /// The greatest length accepted.
        max_chars: usize,
    },
    /// A query's parentheses are nested deeper than the parser accepts.
    #[error("the query's parentheses are nested more than {max_depth} deep")]
    #[non_exhaustive]
    QueryTooDeep {
        /// The greatest depth accepted.
        max_depth: usize,
    },
    /// A search has run past its time limit.
    #[error("the search took longer than its limit of {} s", limit.as_secs_f64())]
    #[non_exhaustive]
    Timeout {
        /// The limit.
        limit: std::time::Duration,
    },
    /// An OpenSearch cluster could not be reached, refused a request, or answered only in part.
    #[error("{url}: {cause}")]
    #[non_exhaustive]
    Cluster {
        /// The index, or the path under it that a client of your own was asked for.
        url: String,
        /// The HTTP status that stands for the fault. `None` if there was no answer.
        status: Option<u16>,
        /// What went wrong.
        cause: String,
    },
    /// A cluster has not acknowledged some changes. It may still have made those that timed out.
    #[error("{url}: {} documents were not written:{}", failures.len(), listed(failures))]
    #[non_exhaustive]
    NotWritten {
        /// The index.
        url: String,
        /// The id of each document, with the cause.
        failures: Vec<(String, String)>,
    },
    /// tantivy failed. The box holds its error.
    #[error("index error: {0}")]
    Index(#[source] Box<dyn std::error::Error + Send + Sync>),
}

/// The causes that a program may want to act on. See [`Error::kind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Another writer has the index. Try again later.
    Locked,
    /// The index needs reindexing first: another analysis built it, or it cannot take fields yet.
    Stale,
    /// The folder has no index.
    Missing,
    /// A search has run past its time limit.
    Timeout,
    /// Anything else. The variant of the [`Error`] says what.
    Other,
}

/// How the message of each kind ends. Programs match these errors as `Invalid(String)`, which has
/// no other room for a kind.
const ENDINGS: [(ErrorKind, &str); 4] = [
    (ErrorKind::Locked, "another writer has the index open"),
    (ErrorKind::Stale, "one index cannot mix two analyses"),
    (ErrorKind::Missing, "no index here; `linky index` makes one"),
    (ErrorKind::Stale, UNTIL_REINDEXED),
];

/// The ending for an index that has the right analysis, and still needs rebuilding.
pub const UNTIL_REINDEXED: &str = "until it is reindexed";

/// Each cause on a line, with its ids.
fn listed(failures: &[(String, String)]) -> String {
    let mut ids = std::collections::BTreeMap::<_, Vec<_>>::new();
    failures.iter().for_each(|(id, cause)| ids.entry(cause).or_default().push(format!("`{id}`")));
    ids.iter().map(|(cause, ids)| format!("\n{cause}: {}", ids.join(" "))).collect()
}

impl Error {
    /// Whether the cause is an index that is locked, stale or missing, or a time limit.
    pub fn kind(&self) -> ErrorKind {
        let message = match self {
            Self::Invalid(message) => message,
            Self::Timeout { .. } => return ErrorKind::Timeout,
            _ => return ErrorKind::Other,
        };
        let found = ENDINGS.iter().find(|(_, ending)| message.ends_with(ending));
        found.map_or(ErrorKind::Other, |&(kind, _)| kind)
    }

    /// The message is `start` and then the kind's own ending.
    #[cfg(all(feature = "query", not(target_family = "wasm")))]
    pub(crate) fn of_kind(kind: ErrorKind, start: impl std::fmt::Display) -> Self {
        let ending = ENDINGS.iter().find(|it| it.0 == kind).map_or("", |it| it.1);
        Self::Invalid(format!("{start}{ending}"))
    }

    /// An adapter for `map_err` that names the file of an I/O error.
    pub(crate) fn io(path: &Path) -> impl Fn(std::io::Error) -> Self + '_ {
        move |cause| Self::Io { path: path.to_owned(), cause }
    }

    pub(crate) fn bad_row(path: &Path, line: usize, cause: impl ToString) -> Self {
        Self::BadRow { path: path.to_owned(), line, cause: cause.to_string() }
    }

    pub(crate) fn corrupt(path: &Path, cause: impl ToString) -> Self {
        Self::Corrupt { path: path.to_owned(), cause: cause.to_string() }
    }

    /// Wraps an error of tantivy's, for `map_err`.
    #[cfg(feature = "query")]
    pub(crate) fn index(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        let cause = cause.into();
        // A query can give tantivy a timeout only inside an error of the operating system.
        if let Some(tantivy::TantivyError::IoError(io)) = cause.downcast_ref()
            && let Some(&Self::Timeout { limit }) = io.get_ref().and_then(|it| it.downcast_ref())
        {
            return Self::Timeout { limit };
        }
        Self::Index(cause)
    }
}

/// An error and its causes on one line. The message of an [`Error`] already holds its own.
#[cfg(any(feature = "cli", feature = "train"))]
pub fn describe(error: &anyhow::Error) -> String {
    let count = error.chain().position(|cause| cause.is::<Error>()).map_or(usize::MAX, |i| i + 1);
    Vec::from_iter(error.chain().take(count).map(ToString::to_string)).join(": ")
}
