//! Documents as JSON objects: one a line, or laid out freely, perhaps in an array.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::columns::{Columns, Names, find, is_like};
use super::fields::FieldReader;
use super::item::{Entry, Item, Sink};
use super::lines::{LineBytes, Lines, content, reading_error};
use crate::formats::Cut;
use crate::{Error, Result};

/// The keys of an object, with the values that a document may need.
type Object = Vec<(String, Value)>;

pub fn is_json(lines: &Lines) -> bool {
    let mut start =
        lines.head().filter_map(content).flat_map(str::chars).filter(|c| !c.is_whitespace());
    matches!([start.next(), start.next()], [Some('{'), _] | [Some('['), Some('{' | '"' | ']')])
}

pub fn starts_with_document(lines: &Lines, columns: &Columns) -> bool {
    let no_fields = FieldReader::default();
    let wanted = ObjectOf(columns, &no_fields);
    wanted.parse(lines.first()).is_ok_and(|object| wanted.entry(&object, 1).is_ok())
}

pub fn starts_with_array(lines: &Lines, columns: &Columns) -> bool {
    lines.first().starts_with('[') && {
        let head = String::from_iter(lines.head().filter_map(content));
        let no_fields = FieldReader::default();
        let wanted = ObjectOf(columns, &no_fields);
        let object = wanted.deserialize(&mut serde_json::Deserializer::from_str(&head[1..]));
        object.is_ok_and(|object| wanted.entry(&object, 1).is_ok())
    }
}

/// For a file that starts as an array of objects: where a line can be cut, so that an array on one
/// line may have any size. Inside a string, no quotation mark with a letter after it follows a brace.
pub fn cutter(start: &[u8]) -> Option<Cut> {
    let mut marks = start.iter().filter(|byte| byte.is_ascii_graphic());
    (marks.next() == Some(&b'[') && marks.next() == Some(&b'{')).then_some(|text| {
        let starts_object = |&(at, mark): &(usize, &str)| {
            text[..at].trim_end_matches(' ').ends_with(',')
                && text[at + mark.len()..].starts_with(|c: char| c.is_alphanumeric() || c == '_')
        };
        text.rmatch_indices("{\"").find(starts_object).map(|it| it.0)
    })
}

/// Why an object gives no document.
enum Fault {
    /// It lacks the keys of one.
    Keys(String),
    /// It is not JSON, or not an object.
    Syntax(String),
    Value(String),
}

/// Hands over the objects of one file.
struct Output<'a> {
    name: &'a Path,
    wanted: ObjectOf<'a>,
    sink: Sink<'a>,
    count: usize,
    /// Whether it may be JSON of something else even if it cannot be parsed.
    may_be_settings: bool,
    /// Whether any document has had a title, if there was a document.
    has_title: Option<bool>,
    /// While the file may be JSON of something else: the first fault, and how many have followed.
    doubt: Option<(Option<Error>, usize)>,
}

impl Output<'_> {
    fn take(&mut self, object: Result<Object, Fault>, line: usize, place: &str) -> Result<()> {
        self.count += 1;
        let entry = object.and_then(|object| self.wanted.entry(&object, self.count));
        let error = |cause| Error::bad_row(self.name, line, format!("{place}{cause}"));
        let (item, is_foreign) = match entry {
            Ok(entry) => {
                self.has_title = self.has_title.max(Some(entry.document.title.is_some()));
                (Item::Entry(entry), false)
            }
            Err(Fault::Keys(cause)) => (Item::Fault(error(cause)), true),
            Err(Fault::Syntax(cause)) => (Item::Fault(error(cause)), self.may_be_settings),
            Err(Fault::Value(cause)) => (Item::Fault(error(cause)), false),
        };
        match (item, &mut self.doubt) {
            (Item::Fault(error), Some((first, more))) if is_foreign => {
                *more += usize::from(first.is_some());
                first.get_or_insert(error);
                Ok(())
            }
            (item, _) => {
                if let Some((Some(first), more)) = self.doubt.take() {
                    (self.sink)(Item::Fault(first))?;
                    let cause = format!("{more} more objects before this one are no documents");
                    if more > 0 {
                        (self.sink)(Item::Fault(Error::bad_row(self.name, line, cause)))?;
                    }
                }
                (self.sink)(item)
            }
        }
    }

    fn finish(self) -> Result<()> {
        match (self.doubt, &self.wanted.0.title, self.has_title) {
            (Some((Some(first), _)), ..) => (self.sink)(Item::NoDocuments(first)),
            (_, Some(title), Some(false)) => (self.sink)(Item::Warning(format!(
                "{}: no document has a `{title}`",
                self.name.display()
            ))),
            _ => Ok(()),
        }
    }
}

/// A file that `is_found` in a folder may hold anything.
pub fn read(
    lines: Lines,
    columns: &Columns,
    fields: &FieldReader,
    is_found: bool,
    sink: Sink,
) -> Result<()> {
    let (name, wanted, doubt) =
        (lines.name, ObjectOf(columns, fields), is_found.then_some((None, 0)));
    // Settings have comments and trailing commas, but are never named as JSON Lines.
    let may_be_settings = name.extension().is_some_and(|it| it.eq_ignore_ascii_case("json"))
        && is_found
        && !mentions_keys(lines.head_text(), columns);
    let mut output =
        Output { name, wanted, sink, may_be_settings, count: 0, has_title: None, doubt };
    let outcome = if lines.first().starts_with('[') || lines.first().ends_with(['{', '[', ',']) {
        read_values(lines, &mut output)
    } else {
        (1..).zip(lines).try_for_each(|(number, line)| {
            content(&line?).map_or(Ok(()), |json| output.take(wanted.parse(json), number, ""))
        })
    };
    match outcome {
        // What has given no document in so many bytes is something else.
        Err(Error::Io { cause, .. })
            if cause.kind() == std::io::ErrorKind::FileTooLarge
                && matches!(output.doubt, Some((Some(_), _))) =>
        {
            output.finish()
        }
        outcome => outcome.and_then(|()| output.finish()),
    }
}

/// Whether a text that may not be valid has the keys of a document.
fn mentions_keys(json: &str, columns: &Columns) -> bool {
    let json = &json[..json.char_indices().nth(1 << 16).map_or(json.len(), |it| it.0)];
    let keys = json
        .split('"')
        .zip(json.split('"').skip(1))
        .filter(|it| it.1.trim_start().starts_with(':'));
    let keys = BTreeSet::from_iter(keys.map(|it| it.0));
    columns.places(&Vec::from_iter(keys), Names::Keys).is_ok()
}

/// Reads objects and arrays of them, and holds one object at a time.
fn read_values(lines: Lines, output: &mut Output) -> Result<()> {
    let (name, number, wanted) = (lines.name, Cell::new(0), output.wanted);
    let lines = lines.inspect(|_| number.set(number.get() + 1));
    let lines = lines.map(|line| line.map(|line| content(&line).unwrap_or_default().to_owned()));
    let mut json = serde_json::Deserializer::from_reader(LineBytes::new(lines));
    let mut refusal = None;
    let mut each = |object| {
        refusal =
            output.take(Ok(object), number.get(), &format!("object {}: ", output.count + 1)).err();
        refusal.is_none()
    };
    let outcome = loop {
        // `end` only peeks, so it also tells whether another value follows.
        match json.end() {
            Err(more) if more.is_syntax() => {}
            done => break done,
        }
        if let Err(error) = json.deserialize_any(Objects { wanted, each: &mut each }) {
            break Err(error);
        }
    };
    match (refusal, outcome) {
        (Some(refusal), _) => Err(refusal),
        (_, Err(error)) if error.is_io() => Err(reading_error(name, error.into())),
        (_, Err(error)) => output.take(Err(Fault::Syntax(error.to_string())), number.get(), ""),
        (_, Ok(())) => Ok(()),
    }
}

/// What is wanted of an object.
#[derive(Clone, Copy)]
struct ObjectOf<'a>(&'a Columns, &'a FieldReader<'a>);

impl ObjectOf<'_> {
    fn parse(self, line: &str) -> Result<Object, Fault> {
        if !line.starts_with('{') {
            return Err(Fault::Syntax("expected JSON Lines: one whole object a line".into()));
        }
        let mut json = serde_json::Deserializer::from_str(line);
        let object = self.deserialize(&mut json).and_then(|it| json.end().map(|()| it));
        // serde_json counts lines within this line.
        object.map_err(|it| Fault::Syntax(it.to_string().replace("at line 1 column", "at byte")))
    }

    fn may_want(self, key: &str) -> bool {
        let leads_to = |path: &str| {
            is_like(key, path) || path.split_once('.').is_some_and(|it| is_like(key, it.0))
        };
        self.0.may_want(key) || self.1.columns().any(leads_to)
    }

    fn entry(self, object: &Object, number: usize) -> Result<Entry, Fault> {
        let names = Vec::from_iter(object.iter().map(|(key, _)| key.as_str()));
        let places =
            self.0.places(&names, Names::Keys).map_err(|it| Fault::Keys(it.to_string()))?;
        let id = |at: usize| match &object[at] {
            (_, Value::String(id)) => Ok(id.clone()),
            (_, Value::Number(id)) if !id.is_f64() => Ok(id.to_string()),
            // Spreadsheets and data frames write 7 as 7.0.
            (key, Value::Number(id)) => match id.as_f64().filter(|id| id.abs() < 1e15) {
                Some(id) => Ok(id.to_string()),
                None => {
                    Err(format!("`{key}` is too large a number to be exact; write it as a string"))
                }
            },
            (key, _) => Err(format!("`{key}` must be a string or a number")),
        };
        let cell = |at: usize| match &object[at] {
            (_, Value::Null) => Ok(None),
            (_, Value::String(text)) => Ok(Some(text.clone())),
            (_, Value::Number(number)) => Ok(Some(number.to_string())),
            (key, _) => Err(format!("`{key}` must be a string")),
        };
        let under = |key: &str| Some(&object[find(&names, key, Names::Keys).ok()??].1);
        // `a.b` is also the key `b` of the object under `a`.
        let nested = |path: &str| {
            let mut keys = path.split('.');
            under(keys.next()?).and_then(|top| keys.try_fold(top, |value, key| value.get(key)))
        };
        let fields = || {
            self.1
                .read(|_, it| under(it.column).or_else(|| nested(it.column)).cloned())
                .map_err(|it| it.1)
        };
        places.entry(number, id, cell, fields).map_err(Fault::Value)
    }
}

impl<'de> DeserializeSeed<'de> for ObjectOf<'_> {
    type Value = Object;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Object, D::Error> {
        json.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for ObjectOf<'_> {
    type Value = Object;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object with an id and a text")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Object, A::Error> {
        let mut object = Vec::new();
        while let Some(key) = map.next_key::<String>()? {
            let value = match self.may_want(&key) {
                true => map.next_value()?,
                false => map.next_value().map(|IgnoredAny| Value::Null)?,
            };
            object.push((key, value));
        }
        Ok(object)
    }
}

/// Hands an object, or those of an array, to `each` for as long as that agrees.
struct Objects<'a> {
    wanted: ObjectOf<'a>,
    each: &'a mut dyn FnMut(Object) -> bool,
}

impl Objects<'_> {
    fn hand_over<E: de::Error>(&mut self, object: Object) -> Result<(), E> {
        (self.each)(object).then_some(()).ok_or_else(|| E::custom("refused"))
    }
}

impl<'de> Visitor<'de> for Objects<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object, or an array of objects")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, map: A) -> Result<(), A::Error> {
        self.hand_over(self.wanted.visit_map(map)?)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut array: A) -> Result<(), A::Error> {
        while let Some(object) = array.next_element_seed(self.wanted)? {
            self.hand_over(object)?;
        }
        Ok(())
    }
}
