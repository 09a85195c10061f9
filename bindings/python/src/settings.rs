//! Settings, which cross the border as JSON.

use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use serde_json::{Map, Value};
use tantivy_linky::{Error, Settings};

use crate::error::{Result, invalid};

/// Reads a file of settings.
#[pyfunction]
pub fn load_settings(path: PathBuf, encoding: Option<&str>) -> Result<String> {
    to_json(&Settings::load(path, encoding.map(str::parse).transpose()?)?)
}

/// Raises an exception that names the key, if one is not valid.
#[pyfunction]
pub fn check_settings(json: &str) -> Result<()> {
    for entry in serde_json::from_str::<Map<String, Value>>(json).map_err(invalid)? {
        let key = entry.0.clone();
        if let Err(cause) = serde_json::from_value::<Settings>(Value::from_iter([entry])) {
            let message = format!("{key}: {cause}");
            return Err(match cause.to_string().starts_with("invalid type") {
                true => PyTypeError::new_err(message).into(),
                false => invalid(message),
            });
        }
    }
    Ok(())
}

pub fn from_json(json: &str) -> Result<Settings> {
    serde_json::from_str(json).map_err(invalid)
}

/// `settings`, with the keys of a JSON object changed.
pub fn amended(settings: &Settings, changes: &str) -> tantivy_linky::Result<Settings> {
    let merge = || {
        let mut all: Map<String, Value> = serde_json::from_value(serde_json::to_value(settings)?)?;
        all.append(&mut serde_json::from_str(changes)?);
        serde_json::from_value(all.into())
    };
    merge().map_err(|cause| Error::Invalid(cause.to_string()))
}

pub fn to_json(settings: &Settings) -> Result<String> {
    serde_json::to_string(settings).map_err(invalid)
}
