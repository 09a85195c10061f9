//! A real index of some texts.
#![allow(dead_code, reason = "each test crate uses its own part")]

use tantivy::collector::TopDocs;
use tantivy::query::Query;
use tantivy::schema::{Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::{Index, Searcher, doc};
use tantivy_linky::{LinkyQuery, LinkyQueryParser, LinkyTokenizer};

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
    pub fn new(texts: &[&str]) -> Library {
        Library::with(LinkyTokenizer::default(), texts)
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

/// Text that mixes Japanese with everything that has broken a tokenizer.
pub fn arbitrary_text(rng: &mut fastrand::Rng, parts: usize) -> String {
    const PARTS: &str = "関西国際空港|で|手を貸した|山田太郎|さん|。|、| |　|\n|\0|㍿|ｶﾞ|ﾞ|゛|\u{3099}|\u{301}|\u{323}|ゝ|ヾ|々|ー|-|コ-ヒ-|\
        \u{FE0F}|\u{E0100}|\u{200D}|\u{FEFF}|👍🏽|𩸽|한|ᄀ|ᅡ|ﷺ|İ|ß|C++|c#|1,000|二十|万|.|3|½|\"|”|OR|text:|テスト|の|し|た|・|髙";
    let known: Vec<&str> = PARTS.split('|').collect();
    let part = |_| match rng.u8(..10) {
        0 => rng.char(..).to_string(),
        1 => rng.char('\0'..'\u{3400}').to_string(),
        _ => known[rng.usize(..known.len())].to_owned(),
    };
    (0..parts).map(part).collect()
}
