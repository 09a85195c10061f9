//! The speller on its own, for queries that [`LinkyQueryParser`] does not build.

use tantivy::query::{BooleanQuery, BoostQuery, PhraseQuery, Query, TermQuery};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{Index, Searcher, Term};

use super::parser::LinkyQueryParser;
use super::policy::SLIP;
use super::rewrite::typo::Suggestion;
use crate::{LinkyTokenizer, Result, TokenKind};

/// Corrects words to those of an index, for tantivy's own parser and for hand-built queries.
///
/// It and its clones share what they learn about an index, so keep one for all queries.
///
/// ```
/// # use tantivy::{Index, collector::Count, doc, schema::Schema};
/// # use tantivy_linky::{Edition, LinkySpeller, LinkyTokenizer};
/// # let (tokenizer, mut schema) = (LinkyTokenizer::new(Edition::V3), Schema::builder());
/// # let text = schema.add_text_field("text", tokenizer.text_options());
/// # let index = Index::create_in_ram(schema.build());
/// # tokenizer.register(&index);
/// # let mut writer = index.writer(15_000_000)?;
/// # writer.add_document(doc!(text => "地球温暖化の対策を話し合った。"))?;
/// # writer.commit()?;
/// # let searcher = index.reader()?.searcher();
/// let speller = LinkySpeller::new(&index, &tokenizer, &[text])?;
/// assert_eq!(speller.suggest(&searcher, "地球温段化")?[0].query, "地球温暖化");
/// assert_eq!(searcher.search(&speller.expand(&searcher, "地球温段化")?, &Count)?, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct LinkySpeller {
    parser: LinkyQueryParser,
    tokenizer: LinkyTokenizer,
    fields: Vec<Field>,
}

impl LinkySpeller {
    /// A speller for the words of `fields`. It fails where [`LinkyQueryParser::new`] does.
    pub fn new(index: &Index, tokenizer: &LinkyTokenizer, fields: &[Field]) -> Result<Self> {
        let parser = LinkyQueryParser::new(index, tokenizer, fields)?;
        Ok(Self { fields: parser.japanese_fields(), parser, tokenizer: tokenizer.clone() })
    }

    /// What `text` may have been meant to be, most probable first. It is plain text, in which
    /// nothing is an operator. Nothing is suggested for words that a document has as typed.
    ///
    /// What the probabilities lack of 1 is the chance that the text is right and simply absent.
    pub fn suggest(&self, searcher: &Searcher, text: &str) -> Result<Vec<Suggestion>> {
        self.parser.suggest(searcher, text)
    }

    /// Matches the words of `text` side by side in any of the fields, and also its corrections if
    /// the best is probable enough to match in `All`. Each is boosted by its probability.
    pub fn expand(&self, searcher: &Searcher, text: &str) -> Result<BooleanQuery> {
        let mut meant = self.suggest(searcher, text)?;
        if meant.first().is_some_and(|best| best.probability < SLIP) {
            meant.clear();
        }
        let (mut tokenizer, mut clauses) = (self.tokenizer.clone(), Vec::<Box<dyn Query>>::new());
        for (text, boost) in
            meant.iter().map(|it| (&*it.query, it.probability)).chain([(text, 1.0)])
        {
            let words = tokenizer.tokens(text).filter(|token| token.kind == TokenKind::Morpheme);
            let words = Vec::from_iter(words);
            for &field in &self.fields {
                let term = |text| Term::from_field_text(field, text);
                let query: Box<dyn Query> = match &words[..] {
                    [] => continue,
                    [it] => Box::new(TermQuery::new(term(&it.text), IndexRecordOption::WithFreqs)),
                    _ => Box::new(PhraseQuery::new_with_offset(
                        words.iter().map(|it| (it.position, term(&it.text))).collect(),
                    )),
                };
                clauses.push(Box::new(BoostQuery::new(query, boost)));
            }
        }
        Ok(BooleanQuery::union(clauses))
    }
}
