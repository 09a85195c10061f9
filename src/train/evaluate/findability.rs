//! How many of a sentence's nouns find it, as written and as layout may mangle it.

use std::path::Path;

use anyhow::Result;
use tantivy::collector::DocSetCollector;

use super::percent;
use super::retrieval::Collection;
use crate::{Edition, LinkyTokenizer};

/// Each way to write a sentence: how many characters stand together, and what parts them.
const LAYOUTS: [(&str, usize, &str); 4] = [
    ("clean", usize::MAX, ""),
    ("wrapped at 20", 20, "\n"),
    ("wrapped at 10", 10, "\n"),
    ("spaced", 1, " "),
];

pub fn run(data: &Path, errors: bool) -> Result<()> {
    let folder = data.join("findability");
    let clean = Collection::read(&folder)?;
    for edition in Edition::ALL {
        let mut tokenizer = LinkyTokenizer::new(edition);
        for (layout, width, separator) in LAYOUTS {
            let texts = clean.texts.iter().map(|text| lay_out(text, width, separator));
            let Collection { searcher, parser, texts, .. } =
                Collection::with(&tokenizer, texts.collect())?;
            print!("edition {edition}, {layout}:");
            for (set, is_wanted) in [("want", true), ("avoid", false)] {
                let (queries, mut found) = (clean.queries(&folder, set)?, 0);
                for (query, right) in &queries {
                    let hits =
                        searcher.search(&parser.parse(&searcher, query)?, &DocSetCollector)?;
                    let is_found = hits.iter().any(|address| address.doc_id == *right);
                    found += usize::from(is_found);
                    if errors && is_found != is_wanted {
                        let words = tokenizer.analyze(&texts[*right as usize]);
                        let cut = Vec::from_iter(words.map(|word| word.surface)).join("|");
                        eprintln!("{edition}\t{layout}\t{set}\t{query}\t{cut:?}");
                    }
                }
                print!("  {set} found {}", percent(found, queries.len()));
            }
            println!();
        }
    }
    Ok(())
}

fn lay_out(text: &str, width: usize, separator: &str) -> String {
    let chars = Vec::from_iter(text.chars());
    Vec::from_iter(chars.chunks(width).map(String::from_iter)).join(separator)
}
