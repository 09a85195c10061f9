//! Whether tantivy's own query parser, which requires every token of a query, still finds a
//! document by runs of content words cut from it.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result};
use tantivy::collector::DocSetCollector;
use tantivy::query::QueryParser;
use tantivy::schema::{Schema, TEXT};
use tantivy::{DocAddress, Index, IndexWriter, doc};

use crate::analysis::Analyzer;
use crate::lexicon::Pos;
use crate::train::evaluate::percent;
use crate::{Edition, LinkyTokenizer};

const DOCUMENTS: usize = 3000;
const QUERIES_PER_DOCUMENT: usize = 10;

pub fn compare(corpus: &Path) -> Result<()> {
    let mut texts = Vec::new();
    for line in crate::train::read(corpus)?.lines().take(DOCUMENTS) {
        let document: serde_json::Value = serde_json::from_str(line)?;
        texts.push(document["text"].as_str().context("a document has no text")?.to_owned());
    }
    for (label, across_particles) in [("content words", false), ("words with particles", true)] {
        let queries = queries(&texts, across_particles);
        let morphemes = LinkyTokenizer::builder().edition(Edition::NEWEST).linky(false);
        let morphemes = morphemes.locutions(false).names(false).build()?;
        let [plain, overlaid] = [morphemes, LinkyTokenizer::new(Edition::NEWEST)]
            .map(|tokenizer| found(tokenizer, &texts, &queries));
        let (plain, overlaid) = (plain?, overlaid?);
        let lost = plain.difference(&overlaid).count();
        let [plain, overlaid, lost] =
            [plain.len(), overlaid.len(), lost].map(|n| percent(n, queries.len()));
        println!(
            "stock parser, {} runs of {label}: morphemes {plain}, default {overlaid}, \
             morphemes only {lost}",
            queries.len()
        );
    }
    Ok(())
}

/// Random runs of up to eight words that start and end with a content word, with their documents.
fn queries(texts: &[String], across_particles: bool) -> Vec<(u32, &str)> {
    let (mut analyzer, mut rng) = (Analyzer::default(), fastrand::Rng::with_seed(0));
    let mut queries = Vec::new();
    for (document, text) in (0..).zip(texts) {
        let mut runs = Vec::new();
        analyzer.for_each(text, |sentence| {
            let count = sentence.terms.len();
            let is_content =
                |i: usize| !matches!(sentence.terms[i].pos(), Pos::Particle | Pos::Auxiliary);
            let goes_on =
                |i| sentence.gap_before(i).is_empty() && (across_particles || is_content(i));
            for first in (0..count).filter(|&i| is_content(i)) {
                let lasts = (first..count.min(first + 8)).take_while(|&i| i == first || goes_on(i));
                runs.extend(
                    lasts
                        .filter(|&i| is_content(i))
                        .map(|last| sentence.range_byte(first..last + 1)),
                );
            }
        });
        let chosen = rng.choose_multiple(runs, QUERIES_PER_DOCUMENT);
        queries.extend(chosen.into_iter().map(|run| (document, &text[run])));
    }
    queries
}

/// The numbers of the queries that find their documents.
fn found(
    tokenizer: LinkyTokenizer,
    texts: &[String],
    queries: &[(u32, &str)],
) -> Result<BTreeSet<usize>> {
    let mut schema = Schema::builder();
    let field = schema.add_text_field("text", TEXT);
    let index = Index::create_in_ram(schema.build());
    index.tokenizers().register("default", tokenizer);
    let mut writer: IndexWriter = index.writer_with_num_threads(1, 500_000_000)?;
    for text in texts {
        writer.add_document(doc!(field => text.as_str()))?;
    }
    writer.commit()?;
    let (searcher, parser) =
        (index.reader()?.searcher(), QueryParser::for_index(&index, vec![field]));
    let mut found = BTreeSet::new();
    for (i, &(document, query)) in queries.iter().enumerate() {
        let hits =
            searcher.search(&parser.parse_query(&format!("\"{query}\""))?, &DocSetCollector)?;
        found.extend(hits.contains(&DocAddress::new(0, document)).then_some(i));
    }
    Ok(found)
}
