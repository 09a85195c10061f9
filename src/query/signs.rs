//! Asks the documents whether a `NOT` or a minus is a part of their text.

use tantivy::query::{BooleanQuery, EnableScoring, PhraseQuery, Query, TermQuery};
use tantivy::schema::{Field, IndexRecordOption, Value};
use tantivy::{DocAddress, DocSet, Searcher, TERMINATED, TantivyDocument, Term};

use super::syntax::Sign;
use crate::LinkyTokenizer;
use crate::phrase::Phrase;
use crate::text::fold;

/// How many documents are read for one minus.
const MAX_DOCUMENTS: usize = 5;

/// `NOT NULL` is text if a document has the two side by side. `ls -la` is if most of the documents
/// that the exclusion would drop write the minus too, which only stored text can show.
pub fn is_text(
    searcher: &Searcher,
    tokenizer: &mut LinkyTokenizer,
    fields: &[Field],
    sign: Sign,
) -> tantivy::Result<bool> {
    for &field in fields {
        let mut terms = |text: &str| {
            let words = Phrase::new(tokenizer, text).words;
            Vec::from_iter(words.iter().map(|word| Term::from_field_text(field, &word.term)))
        };
        let is_text = match sign {
            Sign::Not(word) => {
                let terms = terms(&format!("not {word}")).into_iter().take(2).collect::<Vec<_>>();
                terms.len() == 2
                    && !first_matches(searcher, &PhraseQuery::new(terms), 1)?.is_empty()
            }
            Sign::Minus { before, word } => {
                let all = [before, word].into_iter().flat_map(terms).map(|term| {
                    Box::new(TermQuery::new(term, IndexRecordOption::Basic)) as Box<dyn Query>
                });
                let query = BooleanQuery::intersection(all.collect());
                let (found, mut written) = (first_matches(searcher, &query, MAX_DOCUMENTS)?, 0);
                for &address in &found {
                    let document: TantivyDocument = searcher.doc(address)?;
                    let mut texts = document.get_all(field).filter_map(|value| value.as_str());
                    written += usize::from(texts.any(|text| has_option(text, &fold(word))));
                }
                2 * written > found.len()
            }
        };
        if is_text {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether a text has a minus before a folded word, and not as a hyphen or as a list's bullet.
fn has_option(text: &str, word: &str) -> bool {
    let is_letter = |c: char| c.is_ascii_alphanumeric();
    text.lines().filter(|line| line.contains(['-', '－'])).map(fold).any(|line| {
        line.match_indices(&format!("-{word}")).any(|(at, found)| {
            !line[..at].trim().is_empty()
                && !line[..at].ends_with(is_letter)
                && !line[at + found.len()..].starts_with(is_letter)
        })
    })
}

fn first_matches(
    searcher: &Searcher,
    query: &dyn Query,
    most: usize,
) -> tantivy::Result<Vec<DocAddress>> {
    let (weight, mut found) =
        (query.weight(EnableScoring::disabled_from_searcher(searcher))?, Vec::new());
    for (number, segment) in (0..).zip(searcher.segment_readers()) {
        let mut docs = weight.scorer(segment, 1.0)?;
        while docs.doc() != TERMINATED && found.len() < most {
            if !segment.is_deleted(docs.doc()) {
                found.push(DocAddress::new(number, docs.doc()));
            }
            docs.advance();
        }
    }
    Ok(found)
}
