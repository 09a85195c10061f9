//! The fields of an index in a cluster, and its documents.

use serde_json::{Value, json};
use tantivy::schema::Field;

use super::terms::{self, GAP};
use crate::LinkyTokenizer;
use crate::index::easy::document::Document;
use crate::query::policy::Weights;

/// The fields of the parser's schema, which is that of an index in a folder.
pub const TITLE: Field = Field::from_field_id(1);
pub const TEXT: Field = Field::from_field_id(2);

/// The field in which the cluster has the terms of one of those.
pub fn searched(field: Field) -> &'static str {
    ["id", "title_terms", "text_terms"][field.field_id() as usize]
}

/// The field in which it has the text.
pub fn stored(field: Field) -> &'static str {
    ["id", "title", "text"][field.field_id() as usize]
}

pub fn index(meta: Value) -> Value {
    let Weights { k1, b, .. } = Weights::FITTED;
    let kept = json!({"type": "text", "index": false, "norms": false});
    let analysed = json!({"type": "text", "analyzer": "linky", "similarity": "linky"});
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
                "title_terms": analysed, "text_terms": analysed,
                "is_file": {"type": "boolean"},
            },
        },
    })
}

pub fn write(tokenizer: &mut LinkyTokenizer, document: &Document) -> Value {
    let mut written = json!({"id": document.id});
    for (field, text) in [(TITLE, document.title.as_ref()), (TEXT, Some(&document.text))] {
        if let Some(text) = text {
            written[stored(field)] = text.as_str().into();
            written[searched(field)] = terms::analyse(tokenizer, text).into();
        }
    }
    if let Some(source) = &document.source {
        written["source"] = source.as_str().into();
        written["is_file"] = document.is_file().into();
    }
    if let Some(origin) = &document.origin {
        written["origin"] = origin.as_str().into();
    }
    written
}

/// The document of a hit.
#[cfg(feature = "opensearch")]
pub fn read(hit: &Value) -> Document {
    let field = |name: &str| hit["_source"][name].as_str().map(str::to_owned);
    Document {
        id: hit["_id"].as_str().unwrap_or_default().to_owned(),
        title: field("title"),
        text: field("text").unwrap_or_default(),
        source: field("source"),
        origin: field("origin"),
        ..Document::default()
    }
}
