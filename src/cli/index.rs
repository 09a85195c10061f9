//! `linky index`. A run is one commit: all of its documents arrive, or none.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use tantivy::{IndexWriter, TantivyDocument, Term};

use super::documents::{self, Files};
use super::options::{Analysis, read_lines};
use super::store::{self, Store};
use super::{note, reindex};
use crate::{Edition, LinkyTokenizer};

const WRITER_BYTES: usize = 256 << 20;

/// Add documents to an index, replacing those with the same ids
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder, which is made if need be
    dir: PathBuf,
    /// JSON Lines with `id`, `text` and an optional `title`; text files; folders; or `-`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: Args) -> Result<()> {
    let files = Files::find(&args.files, &args.dir)?;
    let (store, tokenizer) = open_or_create(&args)?;
    let mut writer: IndexWriter = (store.index.writer(WRITER_BYTES))
        .with_context(|| format!("{}: cannot write to the index", args.dir.display()))?;
    // Only now does the writer's lock keep a reindexing out.
    ensure!(store.register(&tokenizer), "{}: reindexed meanwhile; try again", args.dir.display());
    let bar = files.progress_bar()?;
    let mut count = 0u64;
    for path in &files.paths {
        let lines = read_lines(path, args.analysis.encoding, &bar)?;
        documents::read(path, lines, |document| {
            let mut fields = TantivyDocument::new();
            fields.add_text(store.id, &document.id);
            if let Some(title) = &document.title {
                fields.add_text(store.title, title);
            }
            fields.add_text(store.text, document.text);
            writer.delete_term(Term::from_field_text(store.id, &document.id));
            writer.add_document(fields)?;
            count += 1;
            Ok(())
        })
        .context("nothing was added")?;
    }
    bar.set_message("committing");
    writer.commit()?;
    writer.wait_merging_threads()?;
    bar.finish_and_clear();
    if files.skipped > 0 {
        note(format_args!("skipped {} files that are not named as text or JSON", files.skipped));
    }
    let total = store.index.reader()?.searcher().num_docs();
    note(format_args!("indexed {count} documents; {} now has {total}", args.dir.display()));
    Ok(())
}

fn open_or_create(Args { dir, analysis, .. }: &Args) -> Result<(Store, LinkyTokenizer)> {
    if !Store::exists(dir) {
        let settings = analysis.new_settings(Edition::NEWEST)?;
        let tokenizer = store::build(&settings)?;
        let store = Store::create(dir, &settings, &tokenizer)?;
        store.register(&tokenizer);
        return Ok((store, tokenizer));
    }
    let mut store = Store::open(dir)?;
    let remembered = store.settings()?;
    let settings = analysis.settings(remembered.clone())?;
    let tokenizer = store::build(&settings)?;
    if store.register(&tokenizer) {
        if settings != remembered {
            store::with_new_settings(dir, &settings, &tokenizer, || Ok(()))?;
        }
    } else if store.index.searchable_segment_ids()?.is_empty() {
        reindex::rebuild(&mut store, &settings, &tokenizer)?;
    } else if tokenizer.edition() != store.edition {
        let (name, old, new) = (dir.display(), store.edition, tokenizer.edition());
        bail!(
            "{name} is of edition {old}, and one index cannot mix two. Run \
             `linky reindex {name} --edition {new}` first"
        );
    } else {
        bail!(
            "{0} is stale: it was built with other data, settings or user words, and one index \
             cannot mix two analyses. Run `linky reindex {0}` with the same options first",
            dir.display()
        );
    }
    Ok((store, tokenizer))
}
