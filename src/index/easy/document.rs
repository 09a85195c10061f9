//! The documents of a [`LinkyIndex`](crate::LinkyIndex), and the fields that hold them.

use std::path::Path;

use serde::{Deserialize, Serialize};
use tantivy::collector::DocSetCollector;
use tantivy::query::TermQuery;
use tantivy::schema::{Field, IndexRecordOption, STORED, STRING, Schema, Value};
use tantivy::tokenizer::MAX_TOKEN_LEN;
use tantivy::{DocAddress, Searcher, TantivyDocument, Term};

use super::columns::Columns;
use crate::fields::Zone;
use crate::{Error, FieldType, FieldValue, Fields, LinkyTokenizer, Result};

/// Starts a second value of the field `id`, which names a document's source. So an index of
/// release 0.1 can hold it, which reads only the first value.
const SOURCE_MARK: &str = "\0source:";
/// Starts a third value, which has its origin. No path starts with a zero byte.
const ORIGIN_MARK: &str = "\0source:\0";

/// What an index holds under one id.
///
/// ```
/// # use tantivy_linky::Document;
/// let book = Document::new("b1", "名前はまだ無い。").title("吾輩は猫である");
/// let book = book.field("kind", "本").field("price", 1200).field("tags", ["小説", "猫"]);
/// assert_eq!(book.fields["price"], 1200.into());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Document {
    /// A later document with the same id takes its place.
    pub id: String,
    /// It is searched with the text.
    pub title: Option<String>,
    /// What is searched.
    pub text: String,
    /// What it can be filtered, sorted and counted by. A field's first value sets its type.
    pub fields: Fields,
    /// The absolute path of the file that the command read it from.
    pub(crate) source: Option<String>,
    /// What else the command remembers of that reading, in a format of its own.
    pub(crate) origin: Option<String>,
}

impl Document {
    /// A document without a title or fields.
    pub fn new(id: impl Into<String>, text: impl Into<String>) -> Document {
        Document { id: id.into(), text: text.into(), ..Document::default() }
    }

    /// Gives it a title.
    pub fn title(self, title: impl Into<String>) -> Document {
        Document { title: Some(title.into()), ..self }
    }

    /// Gives it a field.
    pub fn field(mut self, name: impl Into<String>, value: impl Into<FieldValue>) -> Document {
        self.fields.insert(name.into(), value.into());
        self
    }

    /// Whether it is named after its source: as the whole of it, a section or a numbered row.
    pub(crate) fn is_file(&self) -> bool {
        self.file_id().is_some()
    }

    /// The path in an id of the form `PATH` or `PATH#ANCHOR`.
    pub(crate) fn file_id(&self) -> Option<&str> {
        let (id, name) = (&self.id, Path::new(self.source.as_ref()?).file_name());
        let mut paths = [&id[..]].into_iter().chain(id.rmatch_indices('#').map(|it| &id[..it.0]));
        paths.find(|path| Path::new(path).file_name() == name)
    }

    pub(crate) fn has_date(&self) -> bool {
        self.fields.values().any(|value| value.field_type() == FieldType::Date)
    }

    pub(crate) fn check_id(id: &str) -> Result<()> {
        Err(Error::Invalid(match id {
            _ if id.trim().is_empty() => "`id` is empty".into(),
            _ if id.len() > MAX_TOKEN_LEN => format!("`id` is longer than {MAX_TOKEN_LEN} bytes"),
            _ if id.starts_with(SOURCE_MARK) => format!("`id` must not start with {SOURCE_MARK:?}"),
            _ => return Ok(()),
        }))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct DocumentFields {
    pub id: Field,
    pub title: Field,
    pub text: Field,
    /// For the documents' own fields. An index of an earlier release lacks it until it is reindexed.
    pub columns: Option<Columns>,
}

impl DocumentFields {
    pub fn schema(tokenizer: &LinkyTokenizer) -> Schema {
        let mut schema = Schema::builder();
        schema.add_text_field("id", STRING | STORED);
        schema.add_text_field("title", tokenizer.text_options() | STORED);
        schema.add_text_field("text", tokenizer.text_options() | STORED);
        schema.add_field(Columns::entry());
        schema.build()
    }

    pub fn of(schema: &Schema) -> Option<DocumentFields> {
        let field = |name| schema.get_field(name).ok();
        let (id, title, text) = (field("id")?, field("title")?, field("text")?);
        Some(DocumentFields { id, title, text, columns: Columns::of(schema) })
    }

    pub fn id_term(&self, id: &str) -> Term {
        Term::from_field_text(self.id, id)
    }

    /// Where the committed document with this id is.
    pub fn address(&self, searcher: &Searcher, id: &str) -> Result<Option<DocAddress>> {
        let own = TermQuery::new(self.id_term(id), IndexRecordOption::Basic);
        Ok(searcher.search(&own, &DocSetCollector).map_err(Error::index)?.into_iter().next())
    }

    pub fn write(&self, document: Document, zone: &Zone) -> TantivyDocument {
        let mut stored = TantivyDocument::with_capacity(document.text.len() + 64);
        stored.add_text(self.id, &document.id);
        if let Some(source) = &document.source {
            stored.add_text(self.id, source_key(source));
            if let Some(origin) = &document.origin {
                stored.add_text(self.id, format!("{ORIGIN_MARK}{origin}"));
            }
        }
        if let Some(title) = &document.title {
            stored.add_text(self.title, title);
        }
        stored.add_text(self.text, &document.text);
        if let Some(columns) = self.columns {
            columns.write(document.fields, zone, &mut stored);
        }
        stored
    }

    pub fn read(&self, stored: &TantivyDocument) -> Document {
        let values = |field| stored.get_all(field).filter_map(|value| value.as_str());
        let first = |field| values(field).next().map(str::to_owned);
        let marked = |mark| values(self.id).find_map(|it| Some(it.strip_prefix(mark)?.to_owned()));
        Document {
            id: first(self.id).unwrap_or_default(),
            title: first(self.title),
            text: first(self.text).unwrap_or_default(),
            fields: self.columns.map(|columns| columns.read(stored)).unwrap_or_default(),
            source: marked(SOURCE_MARK),
            origin: marked(ORIGIN_MARK),
        }
    }
}

/// What the documents of a source have in place of an id.
pub fn source_key(source: &str) -> String {
    format!("{SOURCE_MARK}{source}")
}
