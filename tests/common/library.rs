//! A real index of some texts.

use tantivy::collector::TopDocs;
use tantivy::query::Query;
use tantivy::schema::{Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::{Index, Searcher, doc};
use tantivy_linky::{Edition, LinkyQuery, LinkyQueryParser, LinkyTokenizer};

pub fn text_options(tokenizer: &str) -> TextOptions {
    let indexing = TextFieldIndexing::default()
        .set_tokenizer(tokenizer)
        .set_index_option(IndexRecordOption::WithFreqsAndPositions);
    TextOptions::default().set_indexing_options(indexing).set_stored()
}

pub struct Library {
    pub index: Index,
    pub field: Field,
    pub searcher: Searcher,
    pub parser: LinkyQueryParser,
    pub texts: Vec<String>,
}

impl Library {
    /// In the edition under test.
    pub fn new(texts: &[&str]) -> Library {
        Library::with(super::edition::tokenizer(), texts)
    }

    pub fn with(tokenizer: LinkyTokenizer, texts: &[&str]) -> Library {
        let mut schema = Schema::builder();
        let field = schema.add_text_field("text", text_options("ja"));
        let index = Index::create_in_ram(schema.build());
        index.tokenizers().register("ja", tokenizer.clone());
        let mut writer = index.writer_with_num_threads(1, 50_000_000).unwrap();
        for text in texts {
            writer.add_document(doc!(field => *text)).unwrap();
        }
        writer.commit().unwrap();
        let parser = LinkyQueryParser::new(&index, &tokenizer, &[field]).unwrap();
        let searcher = index.reader().unwrap().searcher();
        Library {
            index,
            field,
            searcher,
            parser,
            texts: texts.iter().map(|text| text.to_string()).collect(),
        }
    }

    pub fn parse(&self, query: &str) -> LinkyQuery {
        self.parser.parse(&self.searcher, query).unwrap()
    }

    /// The texts that match, best first.
    pub fn run(&self, query: &dyn Query) -> Vec<&str> {
        let top = self.searcher.search(query, &TopDocs::with_limit(1000).order_by_score()).unwrap();
        top.iter().map(|(_, address)| self.texts[address.doc_id as usize].as_str()).collect()
    }

    pub fn search(&self, query: &str) -> Vec<&str> {
        self.run(&self.parse(query))
    }
}

/// Every edition, and an index that has no overlapping token to lean on.
pub fn analyses() -> [(&'static str, LinkyTokenizer); 4] {
    let newest = || LinkyTokenizer::builder().edition(Edition::V3);
    [
        ("edition 1", LinkyTokenizer::default()),
        ("edition 2", LinkyTokenizer::new(Edition::V2)),
        ("edition 3", newest().build().unwrap()),
        ("morphemes", newest().linky(false).locutions(false).names(false).build().unwrap()),
    ]
}
