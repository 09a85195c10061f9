//! Values and ranges of numbers, dates and the like, which tantivy's own parser reads for us.

use tantivy::Searcher;
use tantivy::query::{Query, QueryParser};
use tantivy::query_grammar::UserInputBound::{self, Exclusive, Inclusive, Unbounded};
use tantivy::query_grammar::{Delimiter, UserInputLeaf, UserInputLiteral};
use tantivy::schema::FieldType;
use unicode_normalization::UnicodeNormalization;

use crate::Date;
use crate::fields::Zone;

/// A field, or a path in one.
pub struct Place<'a> {
    pub searcher: &'a Searcher,
    pub name: &'a str,
    pub kind: &'a FieldType,
    pub zone: &'a Zone,
}

impl Place<'_> {
    /// Matches `[1 TO 5}`, `[1 TO *]` or `>=1`, if that is a range of the field's values.
    pub fn range(&self, text: &str) -> Option<Box<dyn Query>> {
        let text = self.plain(text);
        let bound = |value: &str, is_inclusive: bool| match value.trim() {
            "*" => Unbounded,
            value if is_inclusive => Inclusive(value.to_owned()),
            value => Exclusive(value.to_owned()),
        };
        let (lower, upper) = if let Some(rest) = text.strip_prefix(['<', '>']) {
            let only = bound(rest.strip_prefix('=').unwrap_or(rest), rest.starts_with('='));
            if text.starts_with('>') { (only, Unbounded) } else { (Unbounded, only) }
        } else {
            let inside = text.strip_prefix(['[', '{'])?.strip_suffix([']', '}'])?;
            let (from, to) = inside.split_once(" TO ")?;
            (bound(from, text.starts_with('[')), bound(to, text.ends_with(']')))
        };
        self.between(lower, upper)
    }

    /// Matches one value, if the text is one.
    pub fn value(&self, text: &str) -> Option<Box<dyn Query>> {
        let phrase = self.plain(text);
        let (field_name, delimiter) = (Some(self.name.to_owned()), Delimiter::None);
        let literal = UserInputLiteral {
            field_name,
            phrase: phrase.clone(),
            delimiter,
            slop: 0,
            prefix: false,
        };
        // A day, or a value in a field that is only fast, is a range.
        self.query(UserInputLeaf::Literal(literal))
            .or_else(|| self.between(Inclusive(phrase.clone()), Inclusive(phrase)))
    }

    fn plain(&self, text: &str) -> String {
        match self.kind {
            FieldType::Str(_) | FieldType::Facet(_) => text.to_owned(),
            _ => text.nfkc().collect(),
        }
    }

    fn between(&self, lower: UserInputBound, upper: UserInputBound) -> Option<Box<dyn Query>> {
        // A day is in a range or out of it as a whole.
        let placed = |bound, outer: usize| match bound {
            Inclusive(text) => Inclusive(self.instant(&text, outer).unwrap_or(text)),
            Exclusive(text) => Exclusive(self.instant(&text, 1 - outer).unwrap_or(text)),
            Unbounded => Unbounded,
        };
        let (lower, upper) = (placed(lower, 0), placed(upper, 1));
        self.query(UserInputLeaf::Range { field: Some(self.name.to_owned()), lower, upper })
    }

    /// The first (0) or the last (1) instant of a date, as tantivy reads one.
    fn instant(&self, text: &str, end: usize) -> Option<String> {
        // tantivy counts nanoseconds in 64 bits.
        const LIMIT: i64 = i64::MAX / 1000 - 1_000_000;
        let date =
            text.parse::<Date>().ok().filter(|date| self.kind.is_date() && !date.has_offset())?;
        let (first, last) = date.micros(self.zone).into_inner();
        let nanos = 1000 * i128::from([first, last][end].clamp(-LIMIT, LIMIT)) + 999 * end as i128;
        Some(jiff::Timestamp::from_nanosecond(nanos).ok()?.to_string())
    }

    fn query(&self, leaf: UserInputLeaf) -> Option<Box<dyn Query>> {
        let parser = QueryParser::for_index(self.searcher.index(), Vec::new());
        parser.build_query_from_user_input_ast(leaf.into()).ok()
    }
}
