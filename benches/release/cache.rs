//! Indexes that are kept between runs.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use released::{Edition, LinkyTokenizer};
use tantivy::schema::{Field, Schema};
use tantivy::{Index, doc};

pub const TEXT: Field = Field::from_field_id(0);
const WRITER_BUDGET_BYTES: usize = 2_000_000_000;

/// The folder of an index of `texts`, which the release builds unless `cache` has it. It has one
/// segment, so a document's number is its place.
pub fn index(cache: &Path, texts: &[String]) -> Result<PathBuf> {
    let mut checksum = crc32fast::Hasher::new();
    texts.iter().for_each(|text| checksum.update(text.as_bytes()));
    let folder = cache.join(format!("{}-{:08x}", texts.len(), checksum.finalize()));
    if !folder.exists() {
        eprintln!("indexing {} documents in {}", texts.len(), folder.display());
        let unfinished = folder.with_extension("unfinished");
        if unfinished.exists() {
            fs::remove_dir_all(&unfinished)?;
        }
        fs::create_dir_all(&unfinished)?;
        build(&unfinished, texts)?;
        fs::rename(unfinished, &folder)?;
    }
    Ok(folder)
}

fn build(folder: &Path, texts: &[String]) -> Result<()> {
    let (tokenizer, mut schema) = (LinkyTokenizer::new(Edition::V2), Schema::builder());
    schema.add_text_field("text", tokenizer.text_options().set_stored());
    let index = Index::create_in_dir(folder, schema.build())?;
    tokenizer.register(&index);
    let mut writer = index.writer_with_num_threads(1, WRITER_BUDGET_BYTES)?;
    for text in texts {
        writer.add_document(doc!(TEXT => text.as_str()))?;
    }
    writer.commit()?;
    ensure!(index.searchable_segment_ids()?.len() == 1, "the texts do not fit in one segment");
    Ok(())
}
