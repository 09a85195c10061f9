//! Asks the documents whether a `NOT` or a minus is a part of their text.

use super::corpus::Vocabulary;
use super::plan::{Joint, Plan};
use super::syntax::Sign;
use crate::phrase::Phrase;
use crate::text::fold;
use crate::{LinkyTokenizer, Result};

/// How many documents are read for one minus.
const MAX_DOCUMENTS: usize = 5;

/// `NOT NULL` is text if a document has the two side by side. `ls -la` is if most of the documents
/// that the exclusion would drop write the minus too, which only stored text can show.
pub fn is_text(index: &Vocabulary, tokenizer: &mut LinkyTokenizer, sign: Sign) -> Result<bool> {
    let (before, word) = match sign {
        Sign::Minus { before, word } => (before, word),
        Sign::Not(word) => {
            let phrase = Phrase::new(tokenizer, &format!("not {word}"));
            return Ok(phrase.words.len() > 1 && index.has_phrase(&phrase.terms(0..2))?);
        }
    };
    let phrases = [before, word].map(|text| Phrase::new(tokenizer, text));
    let terms = Vec::from_iter(phrases.iter().flat_map(|it| it.terms(0..it.words.len())));
    for &field in index.fields.iter().filter(|_| !terms.is_empty()) {
        let found = index.corpus.sample_texts(
            field,
            &Plan::terms(field, &terms, Joint::All),
            MAX_DOCUMENTS,
        )?;
        if 2 * found.iter().filter(|text| has_option(text, &fold(word))).count() > found.len() {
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
