//! Whole tantivy indexing: time and index size.

use anyhow::Result;
use tantivy::schema::{IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::tokenizer::{TextAnalyzer, TokenizerManager};
use tantivy::{Index, TantivyDocument};
use tantivy_linky::{Edition, LinkyTokenizer};

use crate::adapter::{LinderaTokenizer, Replay};
use crate::engine::{PeerFolder, morphemes};
use crate::input::megabytes;
use crate::measure::{interleave, median, paired_ratio, print_table, timed};

const WRITER_BUDGET_BYTES: usize = 200_000_000;

/// Indexes `texts` with each tokenizer, and again with its tokens replayed from memory.
pub fn run(peers: &PeerFolder, texts: &[String], rounds: usize) -> Result<()> {
    let segmenter = peers.segmenter()?;
    let cases: [(&str, &dyn Fn() -> TextAnalyzer); 4] = [
        ("lindera", &|| LinderaTokenizer::new(&segmenter, true).into()),
        ("lindera, no punctuation", &|| LinderaTokenizer::new(&segmenter, false).into()),
        ("morphemes", &|| morphemes().into()),
        ("default", &|| LinkyTokenizer::new(Edition::V2).into()),
    ];
    let cases = cases.map(|(name, new)| (name, new, Replay::record(new(), texts)));
    let size = megabytes(texts);
    let results = interleave(&cases, rounds, |(name, new, replay)| {
        let [live, replayed] = [new(), replay.rewound().into()].map(|analyzer| {
            let (seconds, built) = timed(|| build(&[analyzer], texts));
            let bytes = built?.reader()?.searcher().space_usage()?.total().get_bytes();
            anyhow::Ok((size / seconds, bytes))
        });
        let ((speed, bytes), (ceiling, replayed_bytes)) = (live?, replayed?);
        anyhow::ensure!(bytes == replayed_bytes, "replaying {name} gave another index");
        Ok([speed, ceiling, bytes as f64 / 1e6])
    })?;
    let columns =
        |runs: &[[f64; 3]]| [0, 1, 2].map(|i| Vec::from_iter(runs.iter().map(|run| run[i])));
    let [base_speed, _, base_size] = columns(&results[0]);
    print_table(
        &format!("Indexing: {} documents, {size:.2} MB, one indexing thread", texts.len()),
        ["tokens", "MB/s", "× lindera", "replayed, MB/s", "× lindera", "index, MB", "× lindera"],
        cases.iter().zip(&results).map(|((name, ..), runs)| {
            let [speed, ceiling, index_size] = columns(runs);
            [
                name.to_string(),
                format!("{:.1}", median(speed.clone())),
                paired_ratio(&speed, Some(&base_speed)),
                format!("{:.1}", median(ceiling.clone())),
                paired_ratio(&ceiling, Some(&base_speed)),
                format!("{:.2}", index_size[0]),
                paired_ratio(&index_size, Some(&base_size)),
            ]
        }),
    );
    Ok(())
}

/// A committed index in memory, with a field for each analyzer. All have positions, which a
/// quotation needs. The text is not stored.
pub fn build(analyzers: &[TextAnalyzer], texts: &[String]) -> Result<Index> {
    build_columns(analyzers, &[texts])
}

/// The same with a field for each column of texts and each analyzer, column by column.
pub fn build_columns(analyzers: &[TextAnalyzer], columns: &[&[String]]) -> Result<Index> {
    let (mut schema, tokenizers) = (Schema::builder(), TokenizerManager::new());
    let all = columns.iter().flat_map(|_| analyzers);
    let fields = Vec::from_iter(all.enumerate().map(|(i, analyzer)| {
        let name = format!("field{i}");
        tokenizers.register(&name, analyzer.clone());
        let indexing = TextFieldIndexing::default()
            .set_tokenizer(&name)
            .set_index_option(IndexRecordOption::WithFreqsAndPositions);
        schema.add_text_field(&name, TextOptions::default().set_indexing_options(indexing))
    }));
    let index = Index::builder().schema(schema.build()).tokenizers(tokenizers).create_in_ram()?;
    let mut writer = index.writer_with_num_threads(1, WRITER_BUDGET_BYTES)?;
    for row in 0..columns[0].len() {
        let mut document = TantivyDocument::new();
        for (fields, column) in fields.chunks(analyzers.len()).zip(columns) {
            fields.iter().for_each(|&field| document.add_text(field, &column[row]));
        }
        writer.add_document(document)?;
    }
    writer.commit()?;
    writer.wait_merging_threads()?;
    Ok(index)
}
