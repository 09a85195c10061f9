//! How a folder keeps the documents' own fields: in one JSON field of tantivy's, which is stored,
//! indexed and fast.
//!
//! A key there is a letter for the type and then the field's name, so a field that changes its type
//! gets a new column. A date has two keys: its first microsecond, and its text. The commit's payload
//! lists the fields' types.

pub mod facets;
pub mod order;
pub mod select;

use std::collections::BTreeMap;
use std::io;

use tantivy::columnar::{Column, ColumnType, MonotonicallyMappableToU64};
use tantivy::schema::{FAST, Field, FieldEntry, OwnedValue, STORED, STRING, Schema};
use tantivy::{Searcher, SegmentReader, TantivyDocument, Term};

use crate::fields::{FieldTypes, Number, Zone};
use crate::{FieldType, FieldValue, Fields};

/// The JSON field's name has the version of this format. With its space, no query can name it.
const NAME: &str = "fields v1";
const ANY_VERSION: &str = "fields v";

const LETTERS: [(FieldType, char); 4] = [
    (FieldType::Keyword, 'k'),
    (FieldType::Number, 'n'),
    (FieldType::Bool, 'b'),
    (FieldType::Date, 'd'),
];
const DATE_TEXT: char = 't';
/// tantivy's paths give a meaning to the last two.
const ESCAPES: [(&str, &str); 3] = [("%", "%25"), (".", "%2E"), ("\\", "%5C")];

#[derive(Clone, Copy, Debug)]
pub struct Columns(Field);

impl Columns {
    pub fn entry() -> FieldEntry {
        FieldEntry::new_json(NAME.to_owned(), (STRING | STORED | FAST).into())
    }

    /// `None` for the schema of an earlier release.
    pub fn of(schema: &Schema) -> Option<Columns> {
        schema.get_field(NAME).ok().map(Columns)
    }

    /// The version of a later release, if the schema has one.
    pub fn other_version(schema: &Schema) -> Option<&str> {
        let mut others = schema.fields().map(|(_, it)| it.name()).filter(|&name| name != NAME);
        others.find_map(|name| name.strip_prefix(ANY_VERSION))
    }

    pub fn write(self, fields: Fields, zone: &Zone, stored: &mut TantivyDocument) {
        let mut object = Vec::new();
        for (name, value) in fields {
            let key = Key::of(&name, value.field_type());
            let value = match value {
                FieldValue::Keyword(keyword) => keyword.into(),
                FieldValue::Keywords(list) => {
                    OwnedValue::Array(list.into_iter().map(Into::into).collect())
                }
                FieldValue::Integer(number) => number.into(),
                FieldValue::Float(number) => number.into(),
                FieldValue::Bool(truth) => truth.into(),
                FieldValue::Date(date) => {
                    object.push((Key::new(DATE_TEXT, &name).0, date.to_string().into()));
                    (*date.micros(zone).start()).into()
                }
            };
            object.push((key.0, value));
        }
        if !object.is_empty() {
            stored.add_field_value(self.0, &OwnedValue::Object(object));
        }
    }

    pub fn read(self, stored: &TantivyDocument) -> Fields {
        let Some(OwnedValue::Object(object)) = stored.get_first(self.0).map(Into::into) else {
            return Fields::new();
        };
        let text = |value| if let OwnedValue::Str(text) = value { Some(text) } else { None };
        let read = |(key, value): (String, OwnedValue)| {
            let key = Key(key);
            let value = match (key.field_type(), value) {
                (None, value) => FieldValue::Date(text(value)?.parse().ok()?),
                (_, OwnedValue::Str(keyword)) => keyword.into(),
                (_, OwnedValue::Array(list)) => {
                    Vec::from_iter(list.into_iter().filter_map(text)).into()
                }
                (Some(FieldType::Number), OwnedValue::I64(number)) => number.into(),
                (_, OwnedValue::F64(number)) => number.into(),
                (_, OwnedValue::Bool(truth)) => truth.into(),
                _ => return None,
            };
            Some((key.name(), value))
        };
        object.into_iter().filter_map(read).collect()
    }

    pub fn payload(types: &FieldTypes) -> Option<String> {
        (!types.0.is_empty()).then(|| serde_json::json!({NAME: types}).to_string())
    }

    /// The types of a commit. A writer that knows no fields drops the payload, and then the terms tell.
    pub fn types(self, searcher: &Searcher) -> tantivy::Result<FieldTypes> {
        let payload = searcher.index().load_metas()?.payload;
        let listed = payload.and_then(|it| serde_json::from_str::<BTreeMap<String, _>>(&it).ok());
        if let Some(types) = listed.and_then(|mut it| it.remove(NAME)) {
            return Ok(types);
        }
        let mut types = FieldTypes::default();
        for segment in searcher.segment_readers() {
            let (index, mut start) = (segment.inverted_index(self.0)?, Vec::new());
            // A term is its key, a zero byte and its value.
            while let Some((term, _)) = index.terms().range().ge(&start).into_stream()?.next() {
                let key = term.split(|&byte| byte == 0).next().unwrap_or_default();
                start = [key, &[1]].concat();
                let key = Key(String::from_utf8_lossy(key).into());
                types.0.extend(key.field_type().map(|kind| (key.name(), kind)));
            }
        }
        Ok(types)
    }

    /// A term that still lacks its value.
    fn term(self, key: &Key) -> Term {
        Term::from_field_json_path(self.0, &key.0, false)
    }
}

struct Key(String);

impl Key {
    fn new(letter: char, name: &str) -> Key {
        Key(ESCAPES
            .iter()
            .fold(format!("{letter}{name}"), |key, (own, code)| key.replace(own, code)))
    }

    fn of(name: &str, kind: FieldType) -> Key {
        Key::new(LETTERS.iter().find(|it| it.0 == kind).map_or(DATE_TEXT, |it| it.1), name)
    }

    fn name(&self) -> String {
        let escaped = self.0.get(1..).unwrap_or_default().to_owned();
        ESCAPES.iter().rev().fold(escaped, |name, (own, code)| name.replace(code, own))
    }

    /// `None` for the text of a date.
    fn field_type(&self) -> Option<FieldType> {
        LETTERS.iter().find(|it| self.0.starts_with(it.1)).map(|it| it.0)
    }

    /// The name of its column.
    fn path(&self) -> String {
        format!("{NAME}.{}", self.0)
    }

    /// `None` if no document of the segment has it.
    fn column(&self, segment: &SegmentReader) -> tantivy::Result<Option<Codes>> {
        let found = segment.fast_fields().u64_lenient(&self.path())?;
        Ok(found.map(|(column, kind)| Codes { column, kind }))
    }
}

/// A segment's column, in which each value has a code. The codes are in the order of the values.
struct Codes {
    column: Column<u64>,
    /// Numbers are floats in a segment that has any.
    kind: ColumnType,
}

impl Codes {
    /// A keyword's is its place in the segment's dictionary.
    fn number(&self, code: u64) -> Number {
        match self.kind {
            ColumnType::F64 => Number::Float(f64::from_u64(code)),
            ColumnType::I64 => Number::Integer(i64::from_u64(code)),
            _ => Number::Integer(code as i64),
        }
    }
}

fn damaged() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "a field's column is damaged")
}
