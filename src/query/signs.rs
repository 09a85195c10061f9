//! Asks the documents whether a `NOT` or a minus is a part of their text.

use tantivy::query::EnableScoring;
use tantivy::schema::{Field, Value};
use tantivy::{DocAddress, DocSet, TERMINATED, TantivyDocument};

use super::corpus::Corpus;
use super::plan::{Foreign, Joint, Plan};
use super::score;
use super::syntax::Sign;
use crate::LinkyTokenizer;
use crate::phrase::Phrase;
use crate::text::fold;

/// How many documents are read for one minus.
const MAX_DOCUMENTS: usize = 5;

/// `NOT NULL` is text if a document has the two side by side. `ls -la` is if most of the documents
/// that the exclusion would drop write the minus too, which only stored text can show.
pub fn is_text(
    corpus: Corpus,
    tokenizer: &mut LinkyTokenizer,
    fields: &[Field],
    sign: Sign,
) -> tantivy::Result<bool> {
    let mut terms = |text: &str| Phrase::new(tokenizer, text).words.into_iter().map(|it| it.term);
    for &field in fields {
        let is_text = match sign {
            Sign::Not(word) => {
                let terms = Vec::from_iter(terms(&format!("not {word}")).take(2));
                terms.len() == 2 && !sample(corpus, field, &terms, Joint::InPlace, 1)?.is_empty()
            }
            Sign::Minus { before, word } => {
                let terms = Vec::from_iter([before, word].into_iter().flat_map(&mut terms));
                let found = sample(corpus, field, &terms, Joint::All, MAX_DOCUMENTS)?;
                2 * found.iter().filter(|text| has_option(text, &fold(word))).count() > found.len()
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

/// What the first documents with some terms in a field have stored there.
fn sample(
    Corpus { searcher, engine }: Corpus,
    field: Field,
    terms: &[String],
    joint: Joint,
    most: usize,
) -> tantivy::Result<Vec<String>> {
    if terms.is_empty() {
        return Ok(Vec::new());
    } else if let Some(engine) = engine {
        let terms = Vec::from_iter(terms.iter().map(String::as_str));
        return Ok(engine.texts(field, &terms, joint, most));
    }
    let terms = terms.iter().cloned().enumerate().collect();
    let query = score::query(Plan::Foreign(Foreign { field, boost: 1.0, terms, joint }));
    let (weight, mut found) =
        (query.weight(EnableScoring::disabled_from_searcher(searcher))?, Vec::new());
    for (number, segment) in (0..).zip(searcher.segment_readers()) {
        let mut docs = weight.scorer(segment, 1.0)?;
        while docs.doc() != TERMINATED && found.len() < most {
            if !segment.is_deleted(docs.doc()) {
                let stored: TantivyDocument = searcher.doc(DocAddress::new(number, docs.doc()))?;
                let texts = stored.get_all(field).filter_map(|value| value.as_str());
                found.push(Vec::from_iter(texts).join("\n"));
            }
            docs.advance();
        }
    }
    Ok(found)
}
