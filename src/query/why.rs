//! Says of one document why it matches a query, or why not.

use std::fmt;
use std::sync::Arc;

use serde_json::Value as Json;
use tantivy::query::{EnableScoring, Query};
use tantivy::schema::Value;
use tantivy::{DocAddress, DocSet, Searcher, TantivyDocument};

use super::lattice::Need;
use super::parsed::{LinkyQuery, ParsedPiece};
use super::plan::{Clause, Plan, Role, Search};
use super::score;
use crate::phrase::Phrase;
use crate::text::fold;
use crate::{Error, Result};

/// How many words are shown on each side of a missing word's characters.
const CONTEXT_WORDS: usize = 3;

/// Why a document matches a query and how its score adds up, or what it lacks. It displays as lines
/// for people to read. See [`LinkyQuery::why`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Why {
    /// `None` if the document does not match.
    pub score: Option<f32>,
    /// The typed words that it lacks, folded. Words that must stand together count as one.
    pub missing_words: Vec<String>,
    reasons: Vec<String>,
}

impl LinkyQuery {
    /// Why a document of `searcher` matches or does not. Of a field that is stored, it also shows how
    /// the text was cut around the characters of a missing word.
    ///
    /// # Errors
    /// The searcher has no such document, or the index cannot be read.
    pub fn why(&self, searcher: &Searcher, address: DocAddress) -> Result<Why> {
        let segment = searcher.segment_readers().get(address.segment_ord as usize);
        if segment.is_none_or(|segment| address.doc_id >= segment.max_doc()) {
            return Err(Error::Invalid(format!("the searcher has no document at {address:?}")));
        }
        let mut scored = None;
        if (Inquiry { query: self, searcher, address }).holds(&self.0.reading.plan)? {
            let (explanation, mut parts) =
                (self.explain(searcher, address).map_err(Error::index)?, Vec::new());
            add_leaves(&serde_json::to_value(&explanation).map_err(Error::index)?, &mut parts);
            scored = Some((explanation.value(), parts));
        }
        self.why_scored(searcher, address, scored)
    }

    /// `scored` has the score and its parts, if the document matches.
    pub(crate) fn why_scored(
        &self,
        searcher: &Searcher,
        address: DocAddress,
        scored: Option<(f32, Vec<(f32, String)>)>,
    ) -> Result<Why> {
        let (score, parts) = scored.unzip();
        let reasons = parts.iter().flatten().map(|(value, what)| format!("{value:+.3} {what}"));
        let mut why = Why { score, missing_words: Vec::new(), reasons: reasons.collect() };
        let inquiry = Inquiry { query: self, searcher, address };
        for piece in self.0.reading.pieces.iter().filter(|it| !it.clause.fields.is_empty()) {
            inquiry.examine(piece, &mut why)?;
        }
        if why.score.is_none() && why.reasons.is_empty() {
            why.reasons.push("it fails a filter, or an operator between the words".into());
        }
        Ok(why)
    }
}

fn add_leaves(explanation: &Json, parts: &mut Vec<(f32, String)>) {
    match (explanation["details"].as_array(), explanation["value"].as_f64()) {
        (Some(details), _) if explanation["description"].as_str().is_some_and(is_sum) => {
            details.iter().for_each(|detail| add_leaves(detail, parts));
        }
        (_, Some(value)) if value != 0.0 => {
            parts.push((value as f32, explanation["description"].as_str().unwrap_or("").into()));
        }
        _ => {}
    }
}

fn is_sum(description: &str) -> bool {
    description.to_lowercase().contains("sum of")
}

struct Inquiry<'a> {
    query: &'a LinkyQuery,
    searcher: &'a Searcher,
    address: DocAddress,
}

impl Inquiry<'_> {
    fn holds(&self, plan: &Plan) -> Result<bool> {
        let DocAddress { segment_ord, doc_id } = self.address;
        let scoring = EnableScoring::disabled_from_searcher(self.searcher);
        let weight = score::weight(plan, scoring, &Default::default(), Default::default());
        let docs = weight.and_then(|it| it.scorer(self.searcher.segment_reader(segment_ord), 1.0));
        let mut docs = docs.map_err(Error::index)?;
        Ok(docs.doc() <= doc_id && docs.seek(doc_id) == doc_id)
    }

    fn has(&self, clause: &Clause, needs: Vec<Need>) -> Result<bool> {
        let (required, scoring) =
            (vec![Clause { needs, ..clause.clone() }], self.query.0.scoring.clone());
        let search = Search { required, ranked: Vec::new(), tokens: Arc::default(), scoring };
        self.holds(&Plan::Search(Arc::new(search)))
    }

    fn examine(
        &self,
        ParsedPiece { role, text, clause, .. }: &ParsedPiece,
        why: &mut Why,
    ) -> Result<()> {
        let (needs, phrase) = (clause.lattice.needs(), &clause.lattice.phrase);
        if *role == Role::Excluded {
            if why.score.is_none() && !needs.is_empty() && self.has(clause, needs)? {
                why.reasons.push(format!("it has {text}, which is excluded"));
            }
            return Ok(());
        }
        for words in clause.groups(usize::MAX) {
            let only = |words: &std::ops::Range<usize>| {
                let need = |i| if words.contains(&i) { Need::Anywhere } else { Need::Nothing };
                Vec::from_iter((0..needs.len()).map(need))
            };
            let mut together = only(&words);
            together[words.clone()].copy_from_slice(&needs[words.clone()]);
            if !self.has(clause, together)? {
                let word = phrase.spelling(words.clone());
                why.reasons.push(match self.cut(clause, &word)? {
                    Some(cut) => format!("it lacks {word}: there its text is cut as {cut}"),
                    None if self.has(clause, only(&words))? => {
                        format!("it lacks {word}: the words stand apart")
                    }
                    None => format!("it lacks {word}"),
                });
                why.missing_words.push(word);
            }
        }
        Ok(())
    }

    /// The document's words around the first place that spells a word.
    fn cut(&self, clause: &Clause, word: &str) -> Result<Option<String>> {
        let stored: TantivyDocument = self.searcher.doc(self.address).map_err(Error::index)?;
        let texts = clause.fields.iter().flat_map(|&field| stored.get_all(field));
        let mut sentences =
            texts.filter_map(|it| it.as_str()).flat_map(|it| it.split_inclusive('。'));
        Ok(sentences.find(|sentence| fold(sentence).contains(word)).and_then(|sentence| {
            let phrase = Phrase::new(&mut (*self.query.0.tokenizer).clone(), sentence);
            let chars = Vec::from_iter(word.chars());
            let at = phrase.chars.windows(chars.len()).position(|it| it == chars)?;
            let words = phrase.covering(&(at..at + chars.len()));
            let shown = words.start.saturating_sub(CONTEXT_WORDS)
                ..phrase.words.len().min(words.end + CONTEXT_WORDS);
            Some(Vec::from_iter(shown.map(|i| phrase.spelling(i..i + 1))).join("|"))
        }))
    }
}

impl fmt::Display for Why {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.score {
            Some(score) => writeln!(f, "matches, with the score {score:.3}")?,
            None => writeln!(f, "does not match")?,
        }
        self.reasons.iter().try_for_each(|reason| writeln!(f, "  {reason}"))
    }
}
