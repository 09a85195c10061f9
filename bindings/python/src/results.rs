//! One page of hits.

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use tantivy_linky::SearchResults;

use crate::error::Result;
use crate::fields::{Value, Values, values};
use crate::gate::BRIEF;
use crate::offsets::{Cursor, Span, spans};

/// The fields of Python's `Snippet`.
type Snippet = (String, usize, usize, Vec<Span>, String);

#[pyclass(frozen, module = "tantivy_linky._native")]
pub struct Results(pub SearchResults);

#[pymethods]
impl Results {
    fn hits(&self) -> Vec<(&str, f32, Option<&str>, &str, Values)> {
        let hits = self.0.hits.iter();
        hits.map(|it| (&*it.id, it.score, it.title.as_deref(), &*it.text, values(&it.fields)))
            .collect()
    }

    fn facets(&self) -> Vec<(&str, Vec<(Value, usize)>)> {
        let facets = self.0.facets.iter().map(|(name, counts)| {
            (&**name, counts.iter().map(|(value, count)| (Value(value.clone()), *count)).collect())
        });
        facets.collect()
    }

    fn total(&self, py: Python) -> Result<usize> {
        Ok(BRIEF.detach(py, || self.0.total())?)
    }

    fn suggestions(&self) -> Vec<(&str, f32)> {
        self.0.suggestions().iter().map(|it| (&*it.query, it.probability)).collect()
    }

    fn is_relaxed(&self) -> bool {
        self.0.query().is_relaxed()
    }

    fn dropped_words(&self) -> &[String] {
        self.0.query().dropped_words()
    }

    fn why(&self, py: Python, id: &str) -> Result<String> {
        Ok(BRIEF.detach(py, || self.0.why(id))?.to_string())
    }

    fn absent_words(&self) -> &[String] {
        self.0.query().absent_words()
    }

    fn highlights(&self, py: Python, text: &str) -> Vec<Span> {
        BRIEF.detach(py, || spans(text, self.0.query().highlights(text)))
    }

    fn snippet(&self, py: Python, rank: usize, max_chars: usize) -> PyResult<Snippet> {
        let hit = self.0.hits.get(rank).ok_or_else(|| PyIndexError::new_err("no such hit"))?;
        let snippet = BRIEF.detach(py, || hit.snippet(max_chars));
        let html = snippet.to_html();
        let (start, end) = Cursor::new(&hit.text).span(snippet.range_byte);
        let highlights = spans(&snippet.text, snippet.highlights);
        Ok((snippet.text, start, end, highlights, html))
    }
}
