//! One page of hits.

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use tantivy_linky::SearchResults;

use crate::error::{Result, invalid};
use crate::fields::{Value, Values, values};
use crate::gate::BRIEF;
use crate::offsets::{Cursor, Span, spans};

/// The fields of Python's `Snippet`.
type Snippet = (String, usize, usize, Vec<Span>, String, Option<usize>);

#[pyclass(frozen, module = "tantivy_linky._native")]
pub struct Results {
    found: SearchResults,
    /// In a cluster, the process whose connections they use. No other may.
    owner: Option<u32>,
}

impl Results {
    pub fn new(found: SearchResults, is_in_cluster: bool) -> Results {
        Results { found, owner: is_in_cluster.then(std::process::id) }
    }

    /// For what asks the index again.
    fn ask<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&SearchResults) -> tantivy_linky::Result<T> + Send,
    ) -> Result<T> {
        if self.owner.is_some_and(|owner| owner != std::process::id()) {
            return Err(invalid("these results of a cluster are from before a fork; search again"));
        }
        Ok(BRIEF.detach(py, || work(&self.found))?)
    }
}

#[pymethods]
impl Results {
    fn hits(&self) -> Vec<(&str, f32, Option<&str>, &str, Values)> {
        let hits = self.found.hits.iter();
        hits.map(|it| (&*it.id, it.score, it.title.as_deref(), &*it.text, values(&it.fields)))
            .collect()
    }

    fn facets(&self) -> Vec<(&str, Vec<(Value, usize)>)> {
        let facets = self.found.facets.iter().map(|(name, counts)| {
            (&**name, counts.iter().map(|(value, count)| (Value(value.clone()), *count)).collect())
        });
        facets.collect()
    }

    fn total(&self, py: Python) -> Result<usize> {
        self.ask(py, SearchResults::total)
    }

    fn suggestions(&self) -> Vec<(&str, f32)> {
        self.found.suggestions().iter().map(|it| (&*it.query, it.probability)).collect()
    }

    fn is_relaxed(&self) -> bool {
        self.found.query().is_relaxed()
    }

    fn dropped_words(&self) -> &[String] {
        self.found.query().dropped_words()
    }

    fn why(&self, py: Python, id: &str) -> Result<String> {
        Ok(self.ask(py, |found| found.why(id))?.to_string())
    }

    fn absent_words(&self) -> &[String] {
        self.found.query().absent_words()
    }

    fn highlights(&self, py: Python, text: &str) -> Vec<Span> {
        BRIEF.detach(py, || spans(text, self.found.query().highlights(text)))
    }

    fn snippet(&self, py: Python, rank: usize, max_chars: usize) -> PyResult<Snippet> {
        let hit = self.found.hits.get(rank).ok_or_else(|| PyIndexError::new_err("no such hit"))?;
        let snippet = BRIEF.detach(py, || hit.snippet(max_chars));
        let (html, line) = (snippet.to_html(), hit.line(&snippet));
        let (start, end) = Cursor::new(&hit.text).span(snippet.range_byte);
        let highlights = spans(&snippet.text, snippet.highlights);
        Ok((snippet.text, start, end, highlights, html, line))
    }
}
