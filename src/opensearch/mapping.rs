//! The fields of an index in a cluster, and its documents.

use serde_json::{Value, json};
use tantivy::schema::Field;

use super::terms::{self, GAP};
use crate::query::policy::BM25;
use crate::{Document, Error, LinkyTokenizer, Result};

/// The fields of the parser's schema, which is that of an index in a folder.
pub const TITLE: Field = Field::from_field_id(1);
pub const TEXT: Field = Field::from_field_id(2);

pub const SEARCHED: [&str; 2] = ["text_terms", "title_terms"];

/// The field in which the cluster has the terms of one of those.
pub fn searched(field: Field) -> &'static str {
    ["id", "title_terms", "text_terms"][field.field_id() as usize]
}

/// The field in which it has the text.
pub fn stored(field: Field) -> &'static str {
    ["id", "title", "text"][field.field_id() as usize]
}

pub fn index(meta: Value) -> Value {
    let (k1, b) = BM25;
    let kept = json!({"type": "text", "index": false, "norms": false});
    let analysed = json!({"type": "text", "analyzer": "linky", "similarity": "linky"});
    // An index of an earlier release lacks this, and ranks an exact title as any that has the words.
    let mut title = analysed.clone();
    title["fields"]["whole"] =
        json!({"type": "keyword", "doc_values": false, "ignore_above": 4096});
    json!({
        "settings": {
            "max_regex_length": 100_000,
            // As in tantivy, every token counts towards a document's length.
            "similarity": {"linky": {"type": "BM25", "k1": k1, "b": b, "discount_overlaps": false}},
            "analysis": {
                "analyzer": {
                    "linky": {"tokenizer": "linky_positions", "filter": ["linky_gaps", "linky_stack"]},
                },
                "tokenizer": {"linky_positions": {"type": "whitespace", "max_token_length": 1 << 20}},
                "filter": {
                    "linky_gaps": {"type": "stop", "stopwords": [GAP]},
                    "linky_stack": {
                        "type": "pattern_capture", "patterns": ["([^|]+)"], "preserve_original": false,
                    },
                },
            },
        },
        "mappings": {
            "_meta": meta,
            "properties": {
                "id": {"type": "keyword"},
                "title": kept, "text": kept, "source": kept, "origin": kept,
                "title_terms": title, "text_terms": analysed,
                "is_file": {"type": "boolean"},
            },
        },
    })
}

/// Adds a user's index settings to ours, whether they are nested or have dots in their names.
pub fn add_settings(ours: &mut Value, theirs: &Value) -> Result<()> {
    let invalid = |cause: String| Error::Invalid(format!("index settings {cause}"));
    for (name, value) in theirs.as_object().ok_or_else(|| invalid("are a JSON object".into()))? {
        let mut place = &mut *ours;
        for key in name.split('.').filter(|key| *key != "index") {
            let is_ours = |it: &Value| key.starts_with("linky") && it["type"] != "BM25";
            if !place.is_object() && !place.is_null() || place.get(key).is_some_and(is_ours) {
                return Err(invalid(format!("must leave `{name}` as it is")));
            }
            place = &mut place[key];
        }
        match place.is_object() {
            true => add_settings(place, value)?,
            false => *place = value.clone(),
        }
    }
    Ok(())
}

/// Adds a document to the JSON of its own fields. What it lacks is null, which clears an earlier value.
pub fn write(tokenizer: &mut LinkyTokenizer, document: &Document, mut source: Value) -> Value {
    for (field, text) in [(TITLE, document.title.as_deref()), (TEXT, Some(&*document.text))] {
        source[stored(field)] = text.into();
        source[searched(field)] = text.map(|text| terms::analyse(tokenizer, text)).into();
    }
    (source["id"], source["source"]) = (json!(document.id), json!(document.source));
    source["is_file"] = document.source.as_ref().map(|_| document.is_file()).into();
    source["origin"] = json!(document.origin);
    source
}

/// The document of a hit, without its own fields.
pub fn read(hit: &Value) -> Document {
    let field = |name: &str| hit["_source"][name].as_str().map(str::to_owned);
    Document {
        id: hit["_id"].as_str().unwrap_or_default().to_owned(),
        title: field("title"),
        text: field("text").unwrap_or_default(),
        fields: Default::default(),
        source: field("source"),
        origin: field("origin"),
    }
}
