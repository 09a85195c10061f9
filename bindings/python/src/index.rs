//! An index that threads can share. Every call releases the GIL before it waits for the lock.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock};

use pyo3::prelude::*;
use tantivy_linky::{Freshness, LinkyIndex, MatchMode, SearchOptions};

use crate::error::{Result, invalid};
use crate::results::Results;
use crate::settings;

#[pyclass(frozen, module = "tantivy_linky._native")]
pub struct Index(RwLock<LinkyIndex>);

#[pymethods]
impl Index {
    /// Opens an index, or with `settings` also makes one.
    #[new]
    fn new(py: Python, path: PathBuf, settings: Option<&str>) -> Result<Index> {
        let settings = settings.map(settings::from_json).transpose()?;
        let index = py.detach(|| match settings {
            Some(settings) => LinkyIndex::open_or_create_with(path, settings),
            None => LinkyIndex::open(path),
        })?;
        Ok(Index(index.into()))
    }

    #[staticmethod]
    fn reindex(py: Python, path: PathBuf, settings: &str) -> Result<Index> {
        let settings = settings::from_json(settings)?;
        Ok(Index(py.detach(|| LinkyIndex::reindex(path, Some(settings), |_, _| {}))?.into()))
    }

    fn add(&self, py: Python, id: &str, text: &str, title: Option<&str>) -> Result<()> {
        Ok(self.write(py, |index| index.add(id, text, title))?)
    }

    fn delete(&self, py: Python, id: &str) -> Result<()> {
        Ok(self.write(py, |index| index.delete(id))?)
    }

    fn commit(&self, py: Python) -> Result<()> {
        Ok(self.write(py, LinkyIndex::commit)?)
    }

    fn rollback(&self, py: Python) {
        self.write(py, LinkyIndex::rollback);
    }

    fn reload(&self, py: Python) -> Result<()> {
        Ok(self.write(py, LinkyIndex::reload)?)
    }

    /// `page` is the offset and the limit.
    fn search(
        &self,
        py: Python,
        query: &str,
        mode: &str,
        page: (usize, usize),
        prefix: bool,
        typos: bool,
    ) -> Result<Results> {
        let mode = match mode {
            "auto" => MatchMode::Auto,
            "all" => MatchMode::All,
            "any" => MatchMode::Any,
            _ => {
                return Err(invalid(format!("match must be 'auto', 'all' or 'any', not '{mode}'")));
            }
        };
        let options = SearchOptions::default().match_mode(mode).offset(page.0).limit(page.1);
        let options = options.prefix(prefix).typos(typos);
        Ok(Results(self.read(py, |index| index.search_with(query, &options))?))
    }

    fn complete(&self, py: Python, prefix: &str, limit: usize) -> Result<Vec<(String, u64)>> {
        let found = self.read(py, |index| index.complete(prefix, limit))?;
        Ok(found.into_iter().map(|it| (it.text, it.documents)).collect())
    }

    fn len(&self, py: Python) -> usize {
        self.read(py, LinkyIndex::len)
    }

    fn contains(&self, py: Python, id: &str) -> Result<bool> {
        Ok(self.read(py, |index| index.contains(id))?)
    }

    fn settings(&self, py: Python) -> Result<String> {
        settings::to_json(&self.read(py, LinkyIndex::settings)?)
    }

    fn is_stale(&self, py: Python) -> bool {
        self.read(py, |index| matches!(index.freshness(), Freshness::Stale { .. }))
    }

    fn check(&self, py: Python) -> Result<()> {
        Ok(self.read(py, LinkyIndex::check)?)
    }
}

impl Index {
    fn read<T: Send>(&self, py: Python, work: impl FnOnce(&LinkyIndex) -> T + Send) -> T {
        py.detach(|| work(&self.0.read().unwrap_or_else(PoisonError::into_inner)))
    }

    fn write<T: Send>(&self, py: Python, work: impl FnOnce(&mut LinkyIndex) -> T + Send) -> T {
        py.detach(|| work(&mut self.0.write().unwrap_or_else(PoisonError::into_inner)))
    }
}
