//! The same search on an OpenSearch cluster, which needs no plugin.
//!
//! Texts are analysed here, and a query is read here and translated into the query DSL.
//! [`Translator`] does that as plain JSON, for a client of your own. With the feature `opensearch`,
//! `ClusterIndex` also talks to the cluster.
//!
//! ```
//! use tantivy_linky::opensearch::Translator;
//! use tantivy_linky::{SearchOptions, Settings};
//!
//! let translator = Translator::new(Settings::default())?;
//! let mapping = translator.mapping(); // PUT /articles
//! let document = translator.document("a", "国際空港", None); // PUT /articles/_doc/a
//! assert_eq!(document["text_terms"], "国際|国際空港 空港");
//! // POST /articles/_search?search_type=dfs_query_then_fetch
//! let request = translator.query("空港", &SearchOptions::default())?;
//! assert_eq!(request.query.snippet("国際空港", 80).to_html(), "国際<b>空港</b>");
//! # Ok::<(), tantivy_linky::Error>(())
//! ```

#![cfg_attr(not(feature = "opensearch"), allow(dead_code, reason = "the client uses more"))]

#[cfg(feature = "opensearch")]
mod bulk;
#[cfg(feature = "opensearch")]
mod client;
#[cfg(feature = "opensearch")]
mod connection;
mod dsl;
mod facts;
mod fields;
#[cfg(feature = "opensearch")]
mod http;
#[cfg(feature = "opensearch")]
mod index;
mod inquiry;
mod mapping;
mod paths;
mod plan;
mod ranking;
mod record;
mod reply;
#[cfg(feature = "opensearch")]
mod search;
mod terms;
mod translator;

#[cfg(feature = "opensearch")]
pub use connection::{Connection, Outgoing};
#[cfg(feature = "opensearch")]
pub use index::ClusterIndex;
pub use translator::{Request, Translator};
