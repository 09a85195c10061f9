//! The release and the working tree, behind one interface.

use std::path::Path;

use anyhow::Result;
use tantivy::collector::TopDocs;
use tantivy::{DocAddress, Index, Score, Searcher};

use crate::cache::TEXT;

const LIMIT: usize = 10;

/// A reader and a parser of one index.
pub trait Side {
    /// The best documents with every word, or with any.
    fn search(&self, query: &str, needs_all: bool) -> Result<Vec<(Score, DocAddress)>>;
    /// The number of completions.
    fn complete(&self, prefix: &str) -> Result<usize>;
}

/// Opens the index in a folder, with empty caches.
pub type Open = fn(&Path) -> Result<Box<dyn Side>>;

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

        |folder| {
            let (index, tokenizer) =
                (Index::open_in_dir(folder)?, LinkyTokenizer::new(Edition::V2));
            tokenizer.register(&index);
            let all = LinkyQueryParser::new(&index, &tokenizer, &[TEXT])?;
            let any = all.clone().match_mode(MatchMode::Any);
            Ok(Box::new(Opened { searcher: index.reader()?.searcher(), all, any }))
        }
    }};
}

/// The release, and then the tree.
pub const SIDES: [Open; 2] = [side!(released), side!(tantivy_linky)];
