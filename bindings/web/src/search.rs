//! A tantivy index in memory. A page has no threads, so it is one segment that is written once.

use serde_json::{Value, json};
use tantivy::collector::{Count, TopDocs};
use tantivy::directory::RamDirectory;
use tantivy::schema::{Field, STORED, Schema, Value as _};
use tantivy::tokenizer::TokenizerManager;
use tantivy::{Index, IndexSettings, ReloadPolicy, Searcher, TantivyDocument, doc};
use tantivy_linky::{LinkyQueryParser, MatchMode, Snippet};
use wasm_bindgen::prelude::*;

use crate::Analyzer;

const WRITER_BYTES: usize = 15_000_000;
const HITS: usize = 10;
const COMPLETIONS: usize = 6;
const SNIPPET_CHARS: usize = 100;

/// Some documents, ready to be searched.
#[wasm_bindgen]
pub struct Library {
    searcher: Searcher,
    parser: LinkyQueryParser,
    field: Field,
}

#[wasm_bindgen]
impl Library {
    /// Indexes the documents with the analyser's tokenizer.
    #[wasm_bindgen(constructor)]
    pub fn new(analyzer: &Analyzer, documents: Vec<String>) -> Result<Library, JsError> {
        let (tokenizer, mut schema) = (&analyzer.0, Schema::builder());
        let options = tokenizer.text_options();
        let tokenizers = TokenizerManager::new();
        if let Some(indexing) = options.get_indexing_options() {
            tokenizers.register(indexing.tokenizer(), tokenizer.clone());
        }
        let field = schema.add_text_field("text", options | STORED);
        let settings =
            IndexSettings { docstore_compress_dedicated_thread: false, ..Default::default() };
        let mut writer = (Index::builder().schema(schema.build()))
            .settings(settings)
            .tokenizers(tokenizers)
            .single_segment_index_writer(RamDirectory::create(), WRITER_BYTES)?;
        for text in documents {
            writer.add_document(doc!(field => text))?;
        }
        let index = writer.finalize()?;
        let parser = LinkyQueryParser::new(&index, tokenizer, &[field])?;
        let reader = index.reader_builder().reload_policy(ReloadPolicy::Manual).try_into()?;
        Ok(Library {
            searcher: reader.searcher(),
            parser: parser.match_mode(MatchMode::Auto).prefix(true),
            field,
        })
    }

    /// The best `hits` for what someone typed, their `total`, and what else a search box shows.
    pub fn search(&self, typed: &str) -> Result<String, JsError> {
        let Library { searcher, parser, field } = self;
        let query = parser.parse(searcher, typed)?;
        let best = TopDocs::with_limit(HITS).order_by_score();
        let (best, total) = searcher.search(&query, &(best, Count))?;
        let mut hits = Vec::new();
        for (score, address) in best {
            let stored: TantivyDocument = searcher.doc(address)?;
            let text = stored.get_first(*field).and_then(|it| it.as_str()).unwrap_or_default();
            let pieces = pieces(&query.snippet(text, SNIPPET_CHARS), text);
            hits.push(json!({ "score": score, "pieces": pieces }));
        }
        let found = json!({
            "hits": hits,
            "total": total,
            "suggestions": query.suggestions(),
            "absent_words": query.absent_words(),
            "completions": parser.complete(searcher, typed, COMPLETIONS)?,
        });
        Ok(found.to_string())
    }
}

/// A snippet of `whole` as strings, of which every second one is a match.
fn pieces(Snippet { text, highlights, range_byte, .. }: &Snippet, whole: &str) -> Value {
    let cuts = highlights.iter().flat_map(|it| [it.start, it.end]).chain([text.len()]);
    let mut start = 0;
    let mut pieces =
        Vec::from_iter(cuts.map(|end| text[std::mem::replace(&mut start, end)..end].to_owned()));
    if range_byte.start > 0 {
        pieces[0].insert(0, '…');
    }
    if range_byte.end < whole.len() {
        pieces[2 * highlights.len()].push('…');
    }
    pieces.into()
}
