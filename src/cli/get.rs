//! `linky get`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::json;

use super::any_index;
use super::hits::fields_json;
use crate::Document;

/// Write documents of an index, each as a line of JSON
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder, or its URL in an OpenSearch cluster
    #[arg(value_name = "INDEX")]
    dir: PathBuf,
    /// The documents' ids
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
}

pub fn run(Args { dir, ids }: Args) -> Result<()> {
    let (index, mut out) = (any_index::open(&dir)?, std::io::stdout().lock());
    for id in ids {
        let Document { title, text, fields, .. } =
            index.get(&id)?.with_context(|| format!("no document has the id `{id}`"))?;
        let fields = fields_json(&fields);
        writeln!(out, "{}", json!({"id": id, "title": title, "text": text, "fields": fields}))?;
    }
    Ok(())
}
