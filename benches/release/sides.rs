//! The release and the working tree, behind one interface.

use std::path::Path;

use anyhow::Result;
use tantivy::collector::TopDocs;
use tantivy::tokenizer::TextAnalyzer;
use tantivy::{DocAddress, Index, Score, Searcher};

use crate::cache::{TEXT, TOKENIZER};

const LIMIT: usize = 10;

/// A reader and a parser of one index.
pub trait Side {
    /// The best documents with every word, or with any.
    fn search(&self, query: &str, needs_all: bool) -> Result<Vec<(Score, DocAddress)>>;
    /// The number of completions.
    fn complete(&self, prefix: &str) -> Result<usize>;
}

/// The crate at one commit, with the edition that it gives a new index.
pub struct Version {
    /// Opens the index in a folder, with empty caches.
    pub open: fn(&Path) -> Result<Box<dyn Side>>,
    /// A new tokenizer, with overlapping tokens or without.
    pub analyzer: fn(bool) -> TextAnalyzer,
    pub fingerprint: fn() -> String,
}

macro_rules! side {
    ($linky:ident) => {{
        use $linky::{Edition, LinkyQueryParser, LinkyTokenizer, MatchMode};

        struct Opened {
            searcher: Searcher,
            all: LinkyQueryParser,
            any: LinkyQueryParser,
        }

        impl Side for Opened {
            fn search(&self, query: &str, needs_all: bool) -> Result<Vec<(Score, DocAddress)>> {
                let parser = if needs_all { &self.all } else { &self.any };
                let query = parser.parse(&self.searcher, query)?;
                Ok(self.searcher.search(&query, &TopDocs::with_limit(LIMIT).order_by_score())?)
            }

            fn complete(&self, prefix: &str) -> Result<usize> {
                Ok(self.all.complete(&self.searcher, prefix, LIMIT)?.len())
            }
        }

        fn tokenizer(overlaps: bool) -> LinkyTokenizer {
            let newest = (1..).map_while(|number: u8| number.to_string().parse::<Edition>().ok());
            let builder = LinkyTokenizer::builder().edition(newest.last().unwrap_or_default());
            let builder = builder.linky(overlaps).locutions(overlaps).names(overlaps);
            builder.build().expect("these settings are valid")
        }

        Version {
            open: |folder| {
                let (index, tokenizer) = (Index::open_in_dir(folder)?, tokenizer(true));
                index.tokenizers().register(TOKENIZER, tokenizer.clone());
                let all = LinkyQueryParser::new(&index, &tokenizer, &[TEXT])?;
                let any = all.clone().match_mode(MatchMode::Any);
                Ok(Box::new(Opened { searcher: index.reader()?.searcher(), all, any }))
            },
            analyzer: |overlaps| tokenizer(overlaps).into(),
            fingerprint: || tokenizer(true).fingerprint().to_owned(),
        }
    }};
}

/// The release, and then the tree.
pub const SIDES: [Version; 2] = [side!(released), side!(tantivy_linky)];
