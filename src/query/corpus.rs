//! The documents that a query is read against: those of a searcher, or of another engine.

use std::sync::Arc;

use tantivy::query::{EnableScoring, Query, Weight};
use tantivy::schema::Field;
use tantivy::{Searcher, TantivyError};

use super::plan::{Joint, Plan};
use super::score;
use crate::spelling::{RemoteTerms, Vocabulary};
use crate::{Error, Result};

/// Another engine, which holds the documents and runs the plan.
pub trait Engine {
    fn terms(&self, fields: &[Field]) -> Box<dyn RemoteTerms + '_>;

    fn has_match(&self, plan: &Plan) -> Result<bool>;

    /// The texts of up to `most` documents that have some terms in a field.
    fn texts(&self, field: Field, terms: &[&str], joint: Joint, most: usize) -> Vec<String>;
}

#[derive(Clone, Copy)]
pub struct Corpus<'a> {
    /// Beside an engine it has the schema, and no documents.
    pub searcher: &'a Searcher,
    pub engine: Option<&'a dyn Engine>,
}

impl<'a> Corpus<'a> {
    pub fn local(searcher: &'a Searcher) -> Self {
        Corpus { searcher, engine: None }
    }

    pub fn vocabulary(&self, fields: &[Field]) -> Result<Vocabulary<'a>> {
        match self.engine {
            Some(engine) => Ok(Vocabulary::remote(engine.terms(fields))),
            None => Vocabulary::open(self.searcher, fields).map_err(Error::index),
        }
    }

    pub fn query(&self, plan: Plan) -> Box<dyn Query> {
        match self.engine {
            Some(_) => Box::new(RemotePlan(Arc::new(plan))),
            None => score::query(plan),
        }
    }

    /// Whether any live document matches what [`Self::query`] made.
    pub fn has_match(&self, query: &dyn Query) -> Result<bool> {
        match self.engine.zip(query.downcast_ref()) {
            Some((engine, RemotePlan(plan))) => engine.has_match(plan),
            None => score::has_match(self.searcher, query).map_err(Error::index),
        }
    }
}

/// A plan that is left for an [`Engine`] to translate.
#[derive(Clone, Debug)]
pub struct RemotePlan(pub Arc<Plan>);

impl Query for RemotePlan {
    fn weight(&self, _: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        Err(TantivyError::InvalidArgument("the query was read for another engine".into()))
    }
}
