//! The library's errors as Python's exceptions.

use pyo3::exceptions::PyOSError;
use pyo3::{PyErr, import_exception};
use tantivy_linky::{Error, ErrorKind};

import_exception!(tantivy_linky._errors, LinkyError);
import_exception!(tantivy_linky._errors, InputError);
import_exception!(tantivy_linky._errors, CorruptError);
import_exception!(tantivy_linky._errors, LockedError);
import_exception!(tantivy_linky._errors, StaleError);
import_exception!(tantivy_linky._errors, MissingError);
import_exception!(tantivy_linky._errors, SearchTimeoutError);
import_exception!(tantivy_linky._errors, ClusterError);
import_exception!(tantivy_linky._errors, NotWrittenError);

/// The same on every system.
const ENOENT: i32 = 2;

pub type Result<T, E = Raised> = std::result::Result<T, E>;

/// An exception that `?` makes of either side's errors.
pub struct Raised(PyErr);

impl From<Error> for Raised {
    fn from(error: Error) -> Raised {
        let mut message = error.to_string();
        if message.contains("`linky reindex") {
            message += " (in Python, `Index.reindex`)";
        }
        let kind = error.kind();
        Raised(match error {
            _ if kind == ErrorKind::Locked => LockedError::new_err(message),
            _ if kind == ErrorKind::Stale => StaleError::new_err(message),
            _ if kind == ErrorKind::Missing => MissingError::new_err((ENOENT, message)),
            Error::Io { path, cause, .. } => match cause.raw_os_error().filter(|_| cfg!(unix)) {
                // Python chooses the subclass by the number.
                Some(errno) => {
                    let cause = cause.to_string().replace(&format!(" (os error {errno})"), "");
                    PyOSError::new_err((errno, cause, path.into_os_string()))
                }
                None => std::io::Error::new(cause.kind(), message).into(),
            },
            Error::Timeout { .. } => SearchTimeoutError::new_err(message),
            Error::Cluster { status: Some(404), .. } => MissingError::new_err((ENOENT, message)),
            Error::Cluster { status, .. } => ClusterError::new_err((message, status)),
            Error::NotWritten { failures, .. } => NotWrittenError::new_err((message, failures)),
            Error::Corrupt { .. } => CorruptError::new_err(message),
            Error::BadRow { .. }
            | Error::Invalid(_)
            | Error::QueryTooLong { .. }
            | Error::QueryTooDeep { .. } => InputError::new_err(message),
            _ => LinkyError::new_err(message),
        })
    }
}

impl From<tantivy::TantivyError> for Raised {
    fn from(error: tantivy::TantivyError) -> Raised {
        Error::Index(error.into()).into()
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Raised {
        Raised(error)
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> PyErr {
        raised.0
    }
}

pub fn invalid(message: impl ToString) -> Raised {
    Error::Invalid(message.to_string()).into()
}
