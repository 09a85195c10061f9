//! `linky reindex`.

use std::path::PathBuf;

use anyhow::Result;
use tantivy::tokenizer::TokenizerManager;

use super::note;
use super::options::{Analysis, progress_bar};
use super::store::{self, Store};
use crate::{LinkyTokenizer, Settings};

/// Rebuild an index from its stored documents, after an upgrade or with new settings or words
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder
    dir: PathBuf,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(Args { dir, analysis }: Args) -> Result<()> {
    let mut store = Store::open(&dir)?;
    let remembered = if analysis.replaces_all() {
        Settings { edition: Some(store.edition), ..Settings::default() }
    } else {
        store.settings()?
    };
    let settings = analysis.settings(remembered)?;
    rebuild(&mut store, &settings, &store::build(&settings)?)?;
    let count = store.index.reader()?.searcher().num_docs();
    note(format_args!("reindexed {count} documents in {}", dir.display()));
    Ok(())
}

pub fn rebuild(store: &mut Store, settings: &Settings, tokenizer: &LinkyTokenizer) -> Result<()> {
    let bar = progress_bar(0, "{pos}/{len} documents")?;
    let progress = |done, total| {
        bar.set_length(total);
        bar.set_position(done);
    };
    store.index = store::with_new_settings(&store.dir, settings, tokenizer, || {
        Ok(tokenizer.reindex(&store.dir, &TokenizerManager::default(), progress)?)
    })?;
    Ok(())
}
