//! The arguments of a search.

use std::time::Duration;

use pyo3::prelude::*;
use tantivy_linky::{MatchMode, SearchOptions, SearchRequest};

use crate::error::{Result, invalid};
use crate::fields::Filter;

/// The filter, the order, the facets and their limit.
pub type FieldUse = (Option<Filter>, Option<String>, Vec<String>, usize);

#[pyclass(frozen, module = "tantivy_linky._native")]
pub struct Request(pub SearchRequest);

#[pymethods]
impl Request {
    /// `page` is the offset and the limit, and `switches` are `prefix`, `typos`, `as_typed` and `plain`.
    #[new]
    fn new(
        query: String,
        mode: &str,
        page: (usize, usize),
        switches: [bool; 4],
        timeout: Option<f64>,
        fields: FieldUse,
    ) -> Result<Request> {
        let mode = match mode {
            "auto" => MatchMode::Auto,
            "all" => MatchMode::All,
            "any" => MatchMode::Any,
            _ => {
                return Err(invalid(format!("match must be 'auto', 'all' or 'any', not '{mode}'")));
            }
        };
        let options = SearchOptions::default().match_mode(mode).offset(page.0).limit(page.1);
        let [prefix, typos, as_typed, plain] = switches;
        let options = options.prefix(prefix).typos(typos).as_typed(as_typed).plain(plain);
        let options =
            timeout.map(duration).transpose()?.into_iter().fold(options, SearchOptions::timeout);
        let (filter, sort, facets, facet_limit) = fields;
        let request = SearchRequest::new(query).options(options).facet_limit(facet_limit);
        let request = filter.into_iter().map(|it| it.0).fold(request, SearchRequest::filter);
        let request = sort.as_deref().into_iter().fold(request, SearchRequest::sort);
        Ok(Request(facets.into_iter().fold(request, SearchRequest::facet)))
    }
}

pub fn duration(seconds: f64) -> Result<Duration> {
    let refuse = |_| invalid(format!("timeout must be a number of seconds, not {seconds}"));
    Duration::try_from_secs_f64(seconds).map_err(refuse)
}
