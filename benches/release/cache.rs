//! Indexes that are kept between runs.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use tantivy::schema::{Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::tokenizer::TextAnalyzer;
use tantivy::{Index, doc};

use crate::sides::Version;

pub const TEXT: Field = Field::from_field_id(0);
pub const TOKENIZER: &str = "ja";
const WRITER_BUDGET_BYTES: usize = 2_000_000_000;

/// The folder of an index of `texts`, which a version builds unless `cache` has it. It has one
/// segment, so a document's number is its place.
pub fn index(cache: &Path, version: &Version, texts: &[String]) -> Result<PathBuf> {
    let mut checksum = crc32fast::Hasher::new();
    texts.iter().for_each(|text| checksum.update(text.as_bytes()));
    let folder = cache.join(format!(
        "{}-{}-{:08x}",
        (version.fingerprint)(),
        texts.len(),
        checksum.finalize()
    ));
    if !folder.exists() {
        eprintln!("indexing {} documents in {}", texts.len(), folder.display());
        let unfinished = folder.with_extension("unfinished");
        if unfinished.exists() {
            fs::remove_dir_all(&unfinished)?;
        }
        fs::create_dir_all(&unfinished)?;
        let index = Index::create_in_dir(&unfinished, schema(true))?;
        fill(&index, (version.analyzer)(true), texts)?;
        fs::rename(unfinished, &folder)?;
    }
    Ok(folder)
}

pub fn schema(is_stored: bool) -> Schema {
    let indexing = TextFieldIndexing::default().set_tokenizer(TOKENIZER);
    let options = TextOptions::default()
        .set_indexing_options(indexing.set_index_option(IndexRecordOption::WithFreqsAndPositions));
    let mut schema = Schema::builder();
    schema.add_text_field("text", if is_stored { options.set_stored() } else { options });
    schema.build()
}

/// Indexes some texts with one thread.
pub fn fill(index: &Index, analyzer: TextAnalyzer, texts: &[String]) -> Result<()> {
    index.tokenizers().register(TOKENIZER, analyzer);
    let mut writer = index.writer_with_num_threads(1, WRITER_BUDGET_BYTES)?;
    for text in texts {
        writer.add_document(doc!(TEXT => text.as_str()))?;
    }
    writer.commit()?;
    ensure!(index.searchable_segment_ids()?.len() == 1, "the texts do not fit in one segment");
    Ok(())
}
