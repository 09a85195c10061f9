//! Two things that the crate must know, and that tantivy has no supported way to ask. Both lean on
//! how tantivy happens to work, and the tests below fail when that changes.
//!
//! - Whether a text is a document or a query. A tokenizer gets only the text, so the name of the
//!   thread must tell. If it did not, an index that mixes two analyses could pass for fresh.
//! - Which tokenizer lies under an analyser's filters. A `TextAnalyzer` hides its type, so it is
//!   given a text that makes a [`LinkyTokenizer`] come forward. If it did not, reindexing would not
//!   know an application's filters.

use std::cell::Cell;

use tantivy::tokenizer::TextAnalyzer;

use crate::LinkyTokenizer;

/// How the names of an `IndexWriter`'s threads start.
const INDEXING_THREAD: &str = "thrd-tantivy-index";

pub const QUESTION: &str = "\0which linky?";

thread_local! {
    static ANSWER: Cell<Option<LinkyTokenizer>> = const { Cell::new(None) };
}

/// Whether this thread tokenizes documents for an `IndexWriter`.
pub fn is_indexing() -> bool {
    std::thread::current().name().is_some_and(|name| name.starts_with(INDEXING_THREAD))
}

impl LinkyTokenizer {
    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    pub(crate) fn inside(analyzer: &TextAnalyzer) -> Option<LinkyTokenizer> {
        ANSWER.take();
        analyzer.clone().token_stream(QUESTION).advance();
        ANSWER.take()
    }

    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    pub(crate) fn is_inside(&self, analyzer: &TextAnalyzer) -> bool {
        Self::inside(analyzer).is_some_and(|found| found.fingerprint() == self.fingerprint())
    }

    #[inline]
    pub(super) fn answer(&self, text: &str) {
        if text == QUESTION {
            ANSWER.set(Some(self.clone()));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Sender, channel};

    use tantivy::query::QueryParser;
    use tantivy::schema::{Schema, TEXT};
    use tantivy::tokenizer::{LowerCaser, RawTokenizer, RemoveLongFilter, Stemmer, Tokenizer};
    use tantivy::{Index, IndexWriter, doc};

    use super::*;

    /// Reports each text, and whether it passed for a document.
    #[derive(Clone)]
    struct Spy(RawTokenizer, Sender<(String, bool)>);

    impl Tokenizer for Spy {
        type TokenStream<'a> = <RawTokenizer as Tokenizer>::TokenStream<'a>;

        fn token_stream<'a>(&'a mut self, text: &'a str) -> Self::TokenStream<'a> {
            self.1.send((text.to_owned(), is_indexing())).unwrap();
            self.0.token_stream(text)
        }
    }

    #[test]
    fn tantivy_tokenizes_documents_and_no_queries_on_its_named_threads() {
        let (mut schema, (sender, seen)) = (Schema::builder(), channel());
        let field = schema.add_text_field("text", TEXT);
        let index = Index::create_in_ram(schema.build());
        index.tokenizers().register("default", Spy(RawTokenizer::default(), sender));
        let mut writer: IndexWriter = index.writer(20_000_000).unwrap();
        writer.add_document(doc!(field => "document")).unwrap();
        writer.commit().unwrap();
        QueryParser::for_index(&index, vec![field]).parse_query("query").unwrap();
        let expected = [("document".to_owned(), true), ("query".to_owned(), false)];
        assert_eq!(Vec::from_iter(seen.try_iter()), expected);
    }

    #[test]
    fn tantivy_s_filters_hand_the_text_to_the_tokenizer_unchanged_and_on_the_same_thread() {
        let tokenizer = LinkyTokenizer::morphemes();
        let filtered = TextAnalyzer::builder(tokenizer.clone())
            .filter(RemoveLongFilter::limit(1))
            .filter_dynamic(LowerCaser)
            .filter_dynamic(Stemmer::default())
            .build();
        assert!(tokenizer.is_inside(&filtered));
        assert!(!LinkyTokenizer::default().is_inside(&filtered));
        assert!(LinkyTokenizer::inside(&RawTokenizer::default().into()).is_none());
    }
}
