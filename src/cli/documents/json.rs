//! Documents as JSON objects: one a line, or laid out freely, perhaps in an array.

use std::cell::Cell;
use std::fmt;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::columns::Columns;
use super::lines::{LineBytes, Lines, content};
use crate::cli::note;
use crate::index::easy::document::Document;

/// The keys of an object, with the values that a document may need.
type Object = Vec<(String, Value)>;

pub fn is_json(lines: &Lines) -> bool {
    let mut start =
        lines.head().filter_map(content).flat_map(str::chars).filter(|c| !c.is_whitespace());
    matches!([start.next(), start.next()], [Some('{'), _] | [Some('['), Some('{' | '"' | ']')])
}

pub fn starts_with_document(lines: &Lines, columns: &Columns) -> bool {
    parse_line(lines.first(), columns).and_then(|object| document(&object, columns)).is_ok()
}

pub fn starts_with_array(lines: &Lines, columns: &Columns) -> bool {
    lines.first().starts_with('[') && {
        let head = String::from_iter(lines.head().filter_map(content));
        let object =
            ObjectOf(columns).deserialize(&mut serde_json::Deserializer::from_str(&head[1..]));
        object.is_ok_and(|object| document(&object, columns).is_ok())
    }
}

pub fn read(
    lines: Lines,
    columns: &Columns,
    take: &mut dyn FnMut(Result<Document>) -> Result<()>,
) -> Result<()> {
    let (name, mut has_title) = (lines.name.display(), None);
    let mut take = |object: Result<Object>, place: &dyn Fn() -> String| {
        let record = object.and_then(|object| document(&object, columns)).with_context(place);
        has_title = has_title.max(record.as_ref().ok().map(|it| it.title.is_some()));
        take(record)
    };
    if lines.first().starts_with('[') || lines.first().ends_with(['{', '[', ',']) {
        read_values(lines, columns, &mut take)?;
    } else {
        for (number, line) in (1..).zip(lines) {
            let Some(object) = content(&line?).map(|json| parse_line(json, columns)) else {
                continue;
            };
            take(object, &|| format!("{name}:{number}"))?;
        }
    }
    if let (Some(title), Some(false)) = (&columns.title, has_title) {
        note(format_args!("warning: {name}: no document has a `{title}`"));
    }
    Ok(())
}

fn parse_line(line: &str, columns: &Columns) -> Result<Object> {
    ensure!(line.starts_with('{'), "expected JSON Lines: one whole object a line");
    let mut json = serde_json::Deserializer::from_str(line);
    let object = ObjectOf(columns).deserialize(&mut json).and_then(|it| json.end().map(|()| it));
    // serde_json counts lines within this line.
    object.map_err(|error| anyhow!(error.to_string().replace("at line 1 column", "at byte")))
}

type Take<'a> = &'a mut dyn FnMut(Result<Object>, &dyn Fn() -> String) -> Result<()>;

/// Reads objects and arrays of them, and holds one object at a time.
fn read_values(lines: Lines, columns: &Columns, take: Take) -> Result<()> {
    let (name, number) = (lines.name.display(), Cell::new(0));
    let lines = lines.inspect(|_| number.set(number.get() + 1));
    let lines = lines.map(|line| line.map(|line| content(&line).unwrap_or_default().to_owned()));
    let mut json = serde_json::Deserializer::from_reader(LineBytes::new(lines));
    let (mut count, mut refusal) = (0, None);
    let mut each = |object| {
        count += 1;
        refusal = take(Ok(object), &|| format!("{name}:{}: object {count}", number.get())).err();
        refusal.is_none()
    };
    let outcome = loop {
        // `end` only peeks, so it also tells whether another value follows.
        match json.end() {
            Err(more) if more.is_syntax() => {}
            done => break done,
        }
        if let Err(error) = json.deserialize_any(Objects { columns, each: &mut each }) {
            break Err(error);
        }
    };
    match (refusal, outcome) {
        (Some(refusal), _) => Err(refusal),
        (_, Err(error)) if error.is_io() => Err(std::io::Error::from(error).into()),
        (_, outcome) => outcome.with_context(|| format!("{name}:{}", number.get())),
    }
}

fn document(object: &Object, columns: &Columns) -> Result<Document> {
    let places = columns.places(&Vec::from_iter(object.iter().map(|(key, _)| &**key)), false)?;
    let id = |at: usize| match &object[at] {
        (_, Value::String(id)) => Ok(id.clone()),
        (_, Value::Number(id)) if !id.is_f64() => Ok(id.to_string()),
        // Spreadsheets and data frames write 7 as 7.0.
        (key, Value::Number(id)) => match id.as_f64().filter(|id| id.abs() < 1e15) {
            Some(id) => Ok(id.to_string()),
            None => bail!("`{key}` is too large a number to be exact; write it as a string"),
        },
        (key, _) => bail!("`{key}` must be a string or a number"),
    };
    places.document(id, |at| match &object[at] {
        (_, Value::Null) => Ok(None),
        (_, Value::String(text)) => Ok(Some(text.clone())),
        (_, Value::Number(number)) => Ok(Some(number.to_string())),
        (key, _) => bail!("`{key}` must be a string"),
    })
}

struct ObjectOf<'a>(&'a Columns);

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
            let value = match self.0.may_want(&key) {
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
    columns: &'a Columns,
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
        self.hand_over(ObjectOf(self.columns).visit_map(map)?)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut array: A) -> Result<(), A::Error> {
        while let Some(object) = array.next_element_seed(ObjectOf(self.columns))? {
            self.hand_over(object)?;
        }
        Ok(())
    }
}
