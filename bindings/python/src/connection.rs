//! The address of an index in a cluster, and how to sign in.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tantivy_linky::opensearch::{self, Outgoing};

use crate::error::Result;
use crate::request::duration;

/// The attributes of Python's `Connection`.
#[derive(FromPyObject)]
pub struct Options {
    auth: Option<(String, String)>,
    token: Option<String>,
    headers: BTreeMap<String, String>,
    ca_file: Option<PathBuf>,
    proxy: Option<String>,
    timeout: Option<f64>,
    sign: Option<Py<PyAny>>,
}

#[pyclass(frozen, module = "tantivy_linky._native")]
pub struct Connection(pub opensearch::Connection);

#[pymethods]
impl Connection {
    #[new]
    fn new(url: &str, options: Options) -> Result<Connection> {
        use opensearch::Connection as C;
        let Options { auth, token, headers, ca_file, proxy, timeout, sign } = options;
        let it = auth
            .iter()
            .fold(C::from_env(url)?, |it, (user, password)| it.basic_auth(user, password));
        let it = token.as_deref().into_iter().fold(it, C::bearer_token);
        let it = headers.iter().fold(it, |it, (name, value)| it.header(name, value));
        let it = ca_file.into_iter().fold(it, C::ca_file);
        let it = proxy.as_deref().into_iter().fold(it, C::proxy);
        let it = timeout.map(duration).transpose()?.into_iter().fold(it, C::timeout);
        let with_signer =
            |it: C, sign: Py<PyAny>| it.sign(move |request| Ok(signature(&sign, request)?));
        Ok(Connection(sign.into_iter().fold(it, with_signer)))
    }

    /// Without any password.
    fn url(&self) -> String {
        self.0.to_string()
    }
}

/// It may run on a thread of the library's, even as Python ends.
fn signature(sign: &Py<PyAny>, request: &Outgoing) -> Result<Vec<(String, String)>, String> {
    let signed = Python::try_attach(|py| {
        let headers = BTreeMap::from_iter(request.headers.iter().cloned());
        let added =
            sign.call1(py, (request.method, request.url, headers, PyBytes::new(py, request.body)));
        added
            .and_then(|it| it.extract::<BTreeMap<String, String>>(py))
            .map_err(|cause| cause.to_string())
    });
    Ok(Vec::from_iter(signed.ok_or("Python has ended")??))
}
