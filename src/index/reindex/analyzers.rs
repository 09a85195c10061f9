//! The schema and the analysers of a rebuilt index.

use tantivy::Index;
use tantivy::schema::{FieldEntry, FieldType, Schema};
use tantivy::tokenizer::{TextAnalyzer, TokenizerManager};

use crate::index::stamp::indexing;
use crate::{Error, LinkyTokenizer, Result};

/// What the usual filters change.
const FILTER_PROBE: &str = "Straße Øresund's running in the parks, internationalisationsbeauftragte \
    1,000 c++ 猫はそれをしている。";

pub struct Renewed {
    pub schema: Schema,
    /// By their names in the new schema.
    indexed: Vec<(String, TextAnalyzer)>,
    fast: Vec<(String, TextAnalyzer)>,
}

impl Renewed {
    /// Gives the fields of `tokenizer` its fingerprint. They keep the filters that `others` has on it.
    pub fn new(
        tokenizer: &LinkyTokenizer,
        old: &Schema,
        others: &TokenizerManager,
    ) -> Result<Renewed> {
        if !old.fields().any(|(_, field)| tokenizer.serves(field)) {
            return Err(Error::Invalid(format!(
                "no field has the tokenizer `{}`",
                tokenizer.name()
            )));
        }
        let (mut schema, mut indexed, mut fast) = (Schema::builder(), Vec::new(), Vec::new());
        for (_, field) in old.fields() {
            let missing = |name: &str| {
                let field = field.name();
                Error::Invalid(format!(
                    "field `{field}` has the tokenizer `{name}`, which was not given"
                ))
            };
            let mut kind = field.field_type().clone();
            if let Some(old) = indexing(field) {
                let name = old.tokenizer();
                let (name, analyzer) = match tokenizer.serves(field) {
                    true => served(tokenizer, name, others),
                    false => (name.to_owned(), others.get(name).ok_or_else(|| missing(name))?),
                };
                let new = old.clone().set_tokenizer(&name);
                kind = match kind {
                    FieldType::Str(text) => FieldType::Str(text.set_indexing_options(new)),
                    FieldType::JsonObject(json) => {
                        FieldType::JsonObject(json.set_indexing_options(new))
                    }
                    other => other,
                };
                indexed.push((name, analyzer));
            }
            if let Some(name) = fast_tokenizer(field) {
                let ours = tokenizer.is_named(name).then(|| served(tokenizer, name, others).1);
                let found = ours.or_else(|| others.get(name));
                fast.push((name.to_owned(), found.ok_or_else(|| missing(name))?));
            }
            schema.add_field(FieldEntry::new(field.name().to_owned(), kind));
        }
        Ok(Renewed { schema: schema.build(), indexed, fast })
    }

    pub fn register(&self, index: &Index) {
        for (manager, all) in
            [(index.tokenizers(), &self.indexed), (index.fast_field_tokenizer(), &self.fast)]
        {
            all.iter().for_each(|(name, analyzer)| manager.register(name, analyzer.clone()));
        }
    }

    /// That of an indexed field of the new schema.
    pub fn analyzer(&self, field: &FieldEntry) -> Option<TextAnalyzer> {
        let name = indexing(field)?.tokenizer();
        self.indexed.iter().find(|it| it.0 == name).map(|it| it.1.clone())
    }
}

/// The new name and the analyser of a field that had the tokenizer under `old_name`.
fn served(
    tokenizer: &LinkyTokenizer,
    old_name: &str,
    others: &TokenizerManager,
) -> (String, TextAnalyzer) {
    let (new_name, bare) = (tokenizer.schema_name(), TextAnalyzer::from(tokenizer.clone()));
    let given =
        [old_name, &new_name, tokenizer.name()].into_iter().filter_map(|name| others.get(name));
    let analyzer =
        given.into_iter().find(|it| tokenizer.is_inside(it)).unwrap_or_else(|| bare.clone());
    let tokens = |mut analyzer: TextAnalyzer| {
        let mut stream = analyzer.token_stream(FILTER_PROBE);
        Vec::from_iter(std::iter::from_fn(|| stream.next().cloned()))
    };
    // The application registers its filters under the name that it chose.
    let keeps_name = old_name == tokenizer.name() && tokens(analyzer.clone()) != tokens(bare);
    (if keeps_name { old_name.to_owned() } else { new_name }, analyzer)
}

/// The tokenizer of a fast field, unless that holds its values whole.
pub fn fast_tokenizer(field: &FieldEntry) -> Option<&str> {
    let name = match field.field_type() {
        FieldType::Str(options) => options.get_fast_field_tokenizer_name(),
        FieldType::JsonObject(options) => options.get_fast_field_tokenizer_name(),
        _ => None,
    };
    name.filter(|&name| name != "raw")
}
