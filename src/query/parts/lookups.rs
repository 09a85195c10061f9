//! How a piece is looked for in fields whose terms are not the parser's own. Each field's analyser
//! is asked about each piece, so no filter and no other setting goes unseen.

use tantivy::Searcher;
use tantivy::json_utils::convert_to_fast_value_and_append_to_json_term;
use tantivy::query::{BoostQuery, EmptyQuery, Query, TermQuery};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::tokenizer::Token;

use super::json;
use super::values::Place;
use crate::phrase::Phrase;
use crate::query::fields::{FieldAnalyzer, SearchedField, SearchedFields};
use crate::query::syntax::Piece;
use crate::{Error, LinkyTokenizer, Result};

/// Terms with their positions.
pub type Run = Vec<(usize, String)>;

pub enum Lookup {
    /// The terms that a field's analyser makes of the piece, in runs that particles stood between.
    Terms {
        field: SearchedField,
        runs: Vec<Run>,
    },
    /// The piece is a stop word in this field, so it asks nothing of the documents that have other
    /// `terms` of the query there.
    Stopped {
        field: Field,
        terms: Run,
    },
    Values(Box<dyn Query>),
}

#[derive(Default)]
pub struct Lookups {
    pub all: Vec<Lookup>,
    /// Whether the parser's own terms are looked for too.
    pub is_japanese: bool,
    /// Whether the piece names a field of values, and is one of them.
    pub is_value: bool,
    /// Whether it names such a field, and is none.
    pub is_no_value: bool,
}

pub struct Asker<'a> {
    pub searcher: &'a Searcher,
    pub fields: &'a SearchedFields,
    pub query: &'a str,
}

impl Asker<'_> {
    /// The fields that a name stands for, each with a path. A name that is no field's may be a path
    /// in the default JSON fields.
    pub fn named<'n>(&self, name: &'n str) -> Vec<(&SearchedField, &'n str)> {
        // tantivy ends a path at a zero byte, and indexes no key that holds one.
        if name.contains('\0') {
            return Vec::new();
        } else if let Some(found) = self.fields.find(name) {
            return vec![found];
        }
        let has_path = |it: &&SearchedField| {
            let path = json::path_term(&self.fields.schema, it.field, name);
            it.is_default && path.is_some_and(|path| json::is_used(self.searcher, &path))
        };
        self.fields.all.iter().filter(has_path).map(|field| (field, name)).collect()
    }

    /// `phrase` is our own analysis of the piece.
    pub fn lookups(
        &self,
        ours: &mut LinkyTokenizer,
        piece: &Piece<Field>,
        phrase: &Phrase,
    ) -> Result<Lookups> {
        let places = match piece.field {
            Some(_) => self.named(piece.field_name),
            None => self.fields.all.iter().filter(|it| it.is_default).map(|it| (it, "")).collect(),
        };
        let mut lookups = Lookups::default();
        for (field, path) in places {
            if piece.field.is_some() && self.add_values(field, path, piece, &mut lookups)? {
                continue;
            }
            let Some(analyzer) = field.analyzer.as_ref().filter(|_| !piece.text.is_empty()) else {
                continue;
            };
            let tokens = analyzer.tokens(piece.text);
            let is_stopped = tokens.is_empty() && is_stop_word(analyzer, piece.text);
            if field.is_japanese && !is_stopped {
                lookups.is_japanese = true;
                if phrase.words.iter().map(|it| &it.term).eq(tokens.iter().map(|it| &it.text)) {
                    continue;
                }
            }
            let runs = match analyzer.cuts_words && !piece.is_literal() {
                true => without_particles(ours, piece.text, &tokens),
                false => Vec::from_iter((!tokens.is_empty()).then_some(&tokens[..])),
            };
            let others = if is_stopped && !piece.is_excluded {
                analyzer.tokens(self.query)
            } else {
                Vec::new()
            };
            let prefixes = self.prefixes(field.field, path)?;
            if prefixes.is_empty() {
                lookups.all.push(Lookup::Values(Box::new(EmptyQuery)));
            }
            for prefix in prefixes {
                let run = |tokens: &[Token]| {
                    Run::from_iter(
                        tokens.iter().map(|it| (it.position, format!("{prefix}{}", it.text))),
                    )
                };
                if !runs.is_empty() {
                    let runs = runs.iter().copied().map(run).collect();
                    lookups.all.push(Lookup::Terms { field: field.clone(), runs });
                } else if !others.is_empty() {
                    lookups.all.push(Lookup::Stopped { field: field.field, terms: run(&others) });
                }
            }
        }
        // A stop word of every field asks for nothing.
        if !lookups.is_japanese && lookups.all.iter().all(|it| matches!(it, Lookup::Stopped { .. }))
        {
            lookups.all.clear();
        }
        Ok(lookups)
    }

    /// Adds what the piece means as a value or a range, and says whether it can be no text as well.
    fn add_values(
        &self,
        field: &SearchedField,
        path: &str,
        piece: &Piece<Field>,
        lookups: &mut Lookups,
    ) -> Result<bool> {
        let entry = self.fields.schema.get_field_entry(field.field);
        let name = if path.is_empty() { entry.name() } else { &format!("{}.{path}", entry.name()) };
        let (searcher, zone) = (self.searcher, &self.fields.zone);
        let place = Place { searcher, name, kind: entry.field_type(), zone };
        let boosted = |query| Lookup::Values(Box::new(BoostQuery::new(query, field.boost)));
        // In text, `>` is more likely a character than a comparison.
        let may_be_range = !piece.is_quoted
            && !field.is_japanese
            && (field.analyzer.is_none()
                || place.kind.is_json() && entry.is_fast()
                || piece.text.contains(" TO "));
        if let Some(range) = may_be_range.then(|| place.range(piece.text)).flatten() {
            if place.kind.is_json() && !entry.is_fast() {
                return Err(Error::Invalid(format!("a range of {name:?} needs a fast field")));
            }
            lookups.all.push(boosted(range));
        } else if field.analyzer.is_none() {
            let value = place.value(piece.text);
            lookups.is_no_value = value.is_none();
            lookups.all.push(boosted(value.unwrap_or_else(|| Box::new(EmptyQuery))));
        } else {
            let path = json::path_term(&self.fields.schema, field.field, path);
            let term = path.and_then(|it| {
                convert_to_fast_value_and_append_to_json_term(&it, piece.text, true)
            });
            lookups.all.extend(
                term.map(|it| boosted(Box::new(TermQuery::new(it, IndexRecordOption::Basic)))),
            );
            return Ok(false);
        }
        lookups.is_value = true;
        Ok(true)
    }

    /// What the field's terms start with: in a JSON field the path, or each if none is named.
    fn prefixes(&self, field: Field, path: &str) -> Result<Vec<String>> {
        match json::path_term(&self.fields.schema, field, path) {
            None => Ok(vec![String::new()]),
            Some(_) if path.is_empty() => {
                json::text_prefixes(self.searcher, field).map_err(Error::index)
            }
            Some(path) => Ok(vec![json::text_prefix(path.serialized_value_bytes())]),
        }
    }
}

/// Whether an analyser drops this very word, and not all that is as long or in its script.
fn is_stop_word(analyzer: &FieldAnalyzer, word: &str) -> bool {
    !analyzer.tokens(&word.trim().repeat(2)).is_empty()
}

/// The runs of tokens between particles and auxiliaries, or all if there is nothing else.
fn without_particles<'t>(
    ours: &mut LinkyTokenizer,
    text: &str,
    tokens: &'t [Token],
) -> Vec<&'t [Token]> {
    let is_particle = |tag: &str| tag.starts_with("助詞") || tag.starts_with("助動詞");
    let particles = ours.analyze(text).filter(|word| is_particle(word.part_of_speech));
    let particles = foldhash::HashSet::from_iter(particles.map(|word| word.range_byte));
    let runs = tokens.split(|token| particles.contains(&(token.offset_from..token.offset_to)));
    match Vec::from_iter(runs.filter(|run| !run.is_empty())) {
        runs if runs.is_empty() && !tokens.is_empty() => vec![tokens],
        runs => runs,
    }
}
