//! The values of fields, and filters on them.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Included, Unbounded};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyString};
use tantivy_linky::{Date, FieldValue, Fields};

use crate::error::{Raised, Result};

/// `_fields.py` passes a date as its text in a tuple, and gets it back from its own `read_date`.
pub struct Value(pub FieldValue);

impl FromPyObject<'_, '_> for Value {
    type Error = PyErr;

    fn extract(value: Borrowed<PyAny>) -> PyResult<Value> {
        Ok(Value(match () {
            () if value.is_instance_of::<PyString>() => value.extract::<String>()?.into(),
            () if value.is_instance_of::<PyBool>() => value.extract::<bool>()?.into(),
            () if value.is_instance_of::<PyInt>() => value.extract::<i64>()?.into(),
            () if value.is_instance_of::<PyFloat>() => value.extract::<f64>()?.into(),
            () if value.is_instance_of::<PyList>() => value.extract::<Vec<String>>()?.into(),
            () => value.extract::<(String,)>()?.0.parse::<Date>().map_err(Raised::from)?.into(),
        }))
    }
}

impl<'py> IntoPyObject<'py> for Value {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        static READ_DATE: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
        match self.0 {
            FieldValue::Keywords(keywords) => keywords.into_bound_py_any(py),
            FieldValue::Integer(number) => number.into_bound_py_any(py),
            FieldValue::Float(number) => number.into_bound_py_any(py),
            FieldValue::Bool(truth) => truth.into_bound_py_any(py),
            FieldValue::Date(date) => READ_DATE
                .import(py, "tantivy_linky._fields", "read_date")?
                .call1((date.to_string(),)),
            keyword => keyword.to_string().into_bound_py_any(py),
        }
    }
}

pub type Values = BTreeMap<String, Value>;

pub fn values(fields: &Fields) -> Values {
    fields.iter().map(|(name, value)| (name.clone(), Value(value.clone()))).collect()
}

#[pyclass(frozen, from_py_object, module = "tantivy_linky._native")]
#[derive(Clone)]
pub struct Filter(pub tantivy_linky::Filter);

#[pymethods]
impl Filter {
    #[staticmethod]
    fn parse(text: &str) -> Result<Filter> {
        Ok(Filter(text.parse()?))
    }

    #[staticmethod]
    fn any_of(field: &str, values: Vec<Value>) -> Filter {
        Filter(tantivy_linky::Filter::any_of(field, values.into_iter().map(|it| it.0)))
    }

    /// Each end is a value and whether that is included. Without either, any value will do.
    #[staticmethod]
    fn range(field: &str, start: Option<(Value, bool)>, end: Option<(Value, bool)>) -> Filter {
        let bound = |end: Option<(Value, bool)>| match end {
            Some((value, true)) => Included(value.0),
            Some((value, false)) => Excluded(value.0),
            None => Unbounded,
        };
        Filter(tantivy_linky::Filter::range(field, (bound(start), bound(end))))
    }

    #[staticmethod]
    fn all(filters: Vec<Filter>) -> Filter {
        Filter(tantivy_linky::Filter::all(filters.into_iter().map(|it| it.0)))
    }

    #[staticmethod]
    fn any(filters: Vec<Filter>) -> Filter {
        Filter(tantivy_linky::Filter::any(filters.into_iter().map(|it| it.0)))
    }

    fn __invert__(&self) -> Filter {
        Filter(!self.0.clone())
    }
}
