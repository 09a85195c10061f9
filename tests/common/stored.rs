//! Opens an index that a program stored with a release.

use std::collections::BTreeSet;

use tantivy::collector::Count;
use tantivy::directory::MmapDirectory;
use tantivy::postings::Postings;
use tantivy::schema::{Field, IndexRecordOption, STORED, STRING, Schema};
use tantivy::{DocSet, Index, IndexWriter, SegmentReader, TERMINATED, TantivyDocument};
use tantivy_linky::{Freshness, LinkyQueryParser, LinkyTokenizer};

use super::{copy_folder, fixture};

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Each term of a segment, with a document and its positions there.
fn postings(segment: &SegmentReader, field: Field) -> Result<BTreeSet<(String, u32, Vec<u32>)>> {
    let (inverted, mut all) = (segment.inverted_index(field)?, BTreeSet::new());
    let mut terms = inverted.terms().stream()?;
    while let Some((term, info)) = terms.next() {
        let mut postings =
            inverted.read_postings_from_terminfo(info, IndexRecordOption::WithFreqsAndPositions)?;
        while postings.doc() != TERMINATED {
            let mut positions = Vec::new();
            postings.positions(&mut positions);
            all.insert((String::from_utf8(term.to_vec())?, postings.doc(), positions));
            postings.advance();
        }
    }
    Ok(all)
}

/// Adds the stored index's documents once more, and expects a twin of its segment.
pub fn reopen_and_add(name: &str, tokenizer: &LinkyTokenizer) -> Result {
    let folder = tempfile::tempdir()?;
    copy_folder(&fixture(name), folder.path());
    let mut schema = Schema::builder();
    schema.add_text_field("id", STRING | STORED);
    let text = schema.add_text_field("text", tokenizer.text_options() | STORED);
    let index = Index::open_or_create(MmapDirectory::open(&folder)?, schema.build())?;
    assert_eq!(tokenizer.register(&index), Freshness::Fresh);

    let mut writer: IndexWriter = index.writer_with_num_threads(1, 20_000_000)?;
    for line in std::fs::read_to_string(fixture("edition-1/documents.jsonl"))?.lines() {
        writer.add_document(TantivyDocument::parse_json(&index.schema(), line)?)?;
    }
    writer.commit()?;
    assert_eq!(tokenizer.register(&Index::open_in_dir(&folder)?), Freshness::Fresh);

    let searcher = index.reader()?.searcher();
    let [one, other] = searcher.segment_readers() else { panic!("not two segments") };
    assert!(postings(one, text)?.len() > 50);
    assert_eq!(postings(one, text)?, postings(other, text)?);
    let parser = LinkyQueryParser::new(&index, tokenizer, &[text])?;
    for query in ["関西国際空港", "手を貸す", "星見台駅", "スカイツリー", "冒険記録", "千二百円"]
    {
        assert_eq!(searcher.search(&parser.parse(&searcher, query)?, &Count)?, 2, "{query}");
    }
    Ok(())
}
