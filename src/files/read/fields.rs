//! `--field`: makes typed fields of cells, of JSON values and of front matter.

use std::cell::Cell;

use serde_json::Value;

use crate::{Error, FieldType, FieldValue, Fields, Result};

/// `[NAME=]COLUMN[:TYPE]`.
pub struct Field<'a> {
    name: &'a str,
    pub column: &'a str,
    /// `None` takes each value as it comes.
    pub kind: Option<FieldType>,
    /// That of its first value in this run.
    seen: Cell<Option<FieldType>>,
}

impl<'a> Field<'a> {
    pub fn parse(option: &'a str) -> Result<Field<'a>> {
        let (rest, kind) = match option.rsplit_once(':') {
            Some((rest, kind)) => (
                rest,
                Some(kind.parse().map_err(|it| Error::Invalid(format!("--field {option}: {it}")))?),
            ),
            None => (option, None),
        };
        let (name, column) = rest.split_once('=').unwrap_or((rest, rest));
        if name.is_empty() || column.is_empty() {
            return Err(Error::Invalid(format!("--field {option}: the name is empty")));
        }
        Ok(Field { name, column, kind, seen: Cell::new(None) })
    }

    /// A null or a blank is no value.
    fn convert(&self, value: Value) -> Result<Option<FieldValue>, String> {
        let text = |value: &Value| match value {
            Value::String(text) => Ok(text.clone()),
            Value::Array(_) | Value::Object(_) => {
                Err(format!("{:.60} is no single value", value.to_string()))
            }
            _ => Ok(value.to_string()),
        };
        let value = match (&value, self.kind) {
            (Value::Null, _) => return Ok(None),
            (Value::String(text), _) if text.trim().is_empty() => return Ok(None),
            (Value::Array(items), None | Some(FieldType::Keyword)) => FieldValue::Keywords(
                items.iter().filter(|it| !it.is_null()).map(text).collect::<Result<_, _>>()?,
            ),
            (&Value::Bool(truth), None) => truth.into(),
            (_, kind) => {
                let own = if value.is_number() { FieldType::Number } else { FieldType::Keyword };
                kind.unwrap_or(own).parse(&text(&value)?).map_err(|it| it.to_string())?
            }
        };
        let own = value.field_type();
        match self.seen.get() {
            Some(seen) if seen != own => Err(format!(
                "{} is a {own}, but earlier documents have a {seen}; name the type, as in --field {}:keyword",
                value.to_json(),
                self.column
            )),
            _ => {
                self.seen.set(Some(own));
                Ok(Some(value))
            }
        }
    }
}

#[derive(Default)]
pub struct FieldReader<'a>(Vec<Field<'a>>);

impl<'a> FieldReader<'a> {
    pub fn new(options: &'a [String]) -> Result<FieldReader<'a>> {
        let fields = options.iter().map(|it| Field::parse(it)).collect::<Result<Vec<_>>>()?;
        match fields
            .iter()
            .enumerate()
            .find(|(i, it)| fields[..*i].iter().any(|other| other.name == it.name))
        {
            Some((_, field)) => {
                Err(Error::Invalid(format!("--field {} is given twice", field.name)))
            }
            None => Ok(FieldReader(fields)),
        }
    }

    pub fn columns(&self) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(|it| it.column)
    }

    /// `value` is given each field with its number. An error has the column and the cause.
    pub fn read(
        &self,
        value: impl Fn(usize, &Field) -> Option<Value>,
    ) -> Result<Fields, (&'a str, String)> {
        let mut fields = Fields::new();
        for (i, field) in self.0.iter().enumerate() {
            let converted = value(i, field).map_or(Ok(None), |it| field.convert(it));
            let converted = converted
                .map_err(|cause| (field.column, format!("field `{}`: {cause}", field.name)))?;
            fields.extend(converted.map(|it| (field.name.to_owned(), it)));
        }
        Ok(fields)
    }

    /// The columns that have given no value so far.
    pub fn missing(&self) -> Vec<&'a str> {
        self.0.iter().filter(|it| it.seen.get().is_none()).map(|it| it.column).collect()
    }
}
