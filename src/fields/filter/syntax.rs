//! Reads a filter. Its operators are those of a query, but it guesses nothing: a filter may be what
//! keeps one user from another's documents.

use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::str::FromStr;

use super::Filter;
use crate::{Error, Result};

const MAX_DEPTH: usize = 64;
const OPENING: [char; 2] = ['(', '（'];
const CLOSING: [char; 2] = [')', '）'];
const COLONS: [char; 2] = [':', '：'];

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Filter> {
        let mut reader = Reader { text, rest: text.trim_start(), depth: 0 };
        let filter = reader.sequence(None)?;
        reader
            .rest
            .is_empty()
            .then_some(filter)
            .ok_or_else(|| reader.error("no `(` before this `)`"))
    }
}

/// Its methods take the name of the field whose parentheses they are in.
struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
}

impl Reader<'_> {
    /// What stands side by side, up to a closing parenthesis.
    fn sequence(&mut self, field: Option<&str>) -> Result<Filter> {
        let mut all = vec![self.alternatives(field)?];
        while !self.rest.is_empty() && !self.rest.starts_with(CLOSING) {
            all.push(self.alternatives(field)?);
        }
        Ok(Filter::all(all))
    }

    fn alternatives(&mut self, field: Option<&str>) -> Result<Filter> {
        let mut any = Vec::new();
        while any.is_empty() || self.operator("OR") {
            let mut all = Vec::new();
            while all.is_empty() || self.operator("AND") {
                all.push(self.operand(field)?);
                self.rest = self.rest.trim_start();
            }
            any.push(Filter::all(all));
        }
        Ok(Filter::any(any))
    }

    fn operand(&mut self, field: Option<&str>) -> Result<Filter> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.error(&format!("it is nested more than {MAX_DEPTH} deep")));
        }
        // Among a field's values, `-5` is a number.
        let is_signed = field.is_some()
            && self.rest.strip_prefix('-').is_some_and(|it| it.starts_with(char::is_numeric));
        let filter = if self.operator("NOT") || !is_signed && self.sign(&['-']).is_some() {
            !self.operand(field)?
        } else if self.rest.starts_with(OPENING) {
            self.group(field)?
        } else if let Some(field) = field {
            self.test(field)?
        } else {
            self.sign(&['+']);
            let start = self.rest;
            let name = self.word(&COLONS)?;
            if self.sign(&COLONS).is_none() {
                self.rest = start;
                return Err(self.error("expected a field and its value, such as kind:本"));
            }
            self.test(&name)?
        };
        self.depth -= 1;
        Ok(filter)
    }

    fn group(&mut self, field: Option<&str>) -> Result<Filter> {
        self.sign(&OPENING);
        self.rest = self.rest.trim_start();
        let filter = self.sequence(field)?;
        self.sign(&CLOSING).map(|_| filter).ok_or_else(|| self.error("expected `)`"))
    }

    /// What follows a field's colon.
    fn test(&mut self, field: &str) -> Result<Filter> {
        if self.rest.starts_with(OPENING) {
            return self.group(Some(field));
        }
        let range = match self.sign(&['[', '{', '>', '<']) {
            None => {
                let value = self.value(&[])?;
                return Ok(value.map_or_else(|| Filter::exists(field), |it| Filter::is(field, it)));
            }
            Some(sign @ ('>' | '<')) => {
                let is_included = self.sign(&['=']).is_some();
                let only = bound(self.value(&[])?, is_included);
                if sign == '>' { (only, Unbounded) } else { (Unbounded, only) }
            }
            Some(opening) => {
                self.rest = self.rest.trim_start();
                let from = self.value(&[']', '}'])?;
                self.rest = self.rest.trim_start();
                self.operator("TO").then_some(()).ok_or_else(|| self.error("expected TO"))?;
                let to = self.value(&[']', '}'])?;
                self.rest = self.rest.trim_start();
                let closing = self.sign(&[']', '}']).ok_or_else(|| self.error("expected `]`"))?;
                (bound(from, opening == '['), bound(to, closing == ']'))
            }
        };
        Ok(Filter::range(field, range))
    }

    /// `None` for a star.
    fn value(&mut self, ends: &[char]) -> Result<Option<String>> {
        let is_bare = self.rest.starts_with('*');
        self.word(ends).map(|word| (!is_bare || word != "*").then_some(word))
    }

    /// A quotation, or the text up to a space, one of `ends`, or a parenthesis that it did not open.
    fn word(&mut self, ends: &[char]) -> Result<String> {
        if self.sign(&['"']).is_some() {
            let (mut word, mut chars) = (String::new(), self.rest.chars());
            while let Some(c) = chars.next() {
                if c == '"' {
                    self.rest = chars.as_str();
                    return Ok(word);
                }
                word.extend(if c == '\\' { chars.next() } else { Some(c) });
            }
            return Err(self.error("the quotation has no end"));
        }
        let mut open = 0;
        let end = self.rest.find(|c: char| {
            open += i32::from(OPENING.contains(&c)) - i32::from(CLOSING.contains(&c));
            open < 0 || c.is_whitespace() || ends.contains(&c)
        });
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        if word.is_empty() {
            return Err(self.error("expected a field or a value"));
        }
        self.rest = rest;
        Ok(word.to_owned())
    }

    /// Takes the next character if it is one of these.
    fn sign(&mut self, signs: &[char]) -> Option<char> {
        let sign = self.rest.chars().next().filter(|c| signs.contains(c))?;
        self.rest = &self.rest[sign.len_utf8()..];
        Some(sign)
    }

    /// Takes the next word if it is this one, and the spaces after it.
    fn operator(&mut self, word: &str) -> bool {
        let is_apart = |c: char| c.is_whitespace() || OPENING.contains(&c);
        let rest =
            self.rest.strip_prefix(word).filter(|it| it.is_empty() || it.starts_with(is_apart));
        rest.map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn error(&self, cause: &str) -> Error {
        let place = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        Error::Invalid(format!("the filter {:?}, at character {place}: {cause}", self.text))
    }
}

fn bound(value: Option<String>, is_included: bool) -> Bound<String> {
    value.map_or(Unbounded, if is_included { Included } else { Excluded })
}
