//! Finds the documents of a segment that meet a condition: single values by their terms, and ranges
//! by their columns.

use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::Range;

use tantivy::columnar::{ColumnType, NumericalValue};
use tantivy::schema::IndexRecordOption;
use tantivy::{Result, SegmentReader, Term};

use super::{Codes, Columns, Key};
use crate::fields::Number;
use crate::fields::filter::{Condition, Test};
use crate::query::filter::DocBits;

/// A column is searched in blocks of so many documents, which the processor's cache holds.
const BLOCK_DOCS: u32 = 4096;

/// Without `columns`, no document has a field.
pub fn select(
    columns: Option<Columns>,
    condition: &Condition,
    segment: &SegmentReader,
) -> Result<DocBits> {
    let mut bits = DocBits::none(segment);
    match condition {
        Condition::All(all) => {
            bits = !bits;
            for member in all {
                bits = bits.combine(&select(columns, member, segment)?, |a, b| a & b);
            }
        }
        Condition::Any(any) => {
            for member in any {
                bits = bits.combine(&select(columns, member, segment)?, |a, b| a | b);
            }
        }
        Condition::Not(inner) => bits = !select(columns, inner, segment)?,
        Condition::Field(name, kind, test) => {
            if let Some(columns) = columns {
                Finder { columns, key: Key::of(name, *kind), segment, bits: &mut bits }
                    .find(test)?;
            }
        }
    }
    Ok(bits)
}

struct Finder<'a> {
    columns: Columns,
    key: Key,
    segment: &'a SegmentReader,
    bits: &'a mut DocBits,
}

impl Finder<'_> {
    fn find(&mut self, test: &Test) -> Result<()> {
        match test {
            Test::Keywords(keywords) => {
                keywords.iter().try_for_each(|it| self.by_term(|term| term.append_type_and_str(it)))
            }
            &Test::Bool(truth) => self.by_term(|term| term.append_type_and_fast_value(truth)),
            Test::Range(Included(from), Included(to)) if from == to => {
                let number = match *from {
                    Number::Integer(number) => NumericalValue::I64(number),
                    Number::Float(number) => NumericalValue::F64(number),
                };
                self.by_term(|term| match number.normalize() {
                    NumericalValue::I64(number) => term.append_type_and_fast_value(number),
                    NumericalValue::U64(number) => term.append_type_and_fast_value(number),
                    NumericalValue::F64(number) => term.append_type_and_fast_value(number),
                })
            }
            &Test::Range(from, to) => self.by_column(from, to),
            Test::Exists => self.by_column(Unbounded, Unbounded),
            Test::KeywordRange(from, to) => {
                let Some(column) = self.segment.fast_fields().str(&self.key.path())? else {
                    return Ok(());
                };
                let (from, to) =
                    column.dictionary().term_bounds_to_ord(from.as_ref(), to.as_ref())?;
                let place = |code: u64| Number::Integer(code.try_into().unwrap_or(i64::MAX));
                self.by_column(from.map(place), to.map(place))
            }
        }
    }

    fn by_term(&mut self, append_value: impl FnOnce(&mut Term)) -> Result<()> {
        let mut term = self.columns.term(&self.key);
        append_value(&mut term);
        let index = self.segment.inverted_index(term.field())?;
        if let Some(mut blocks) = index.read_block_postings(&term, IndexRecordOption::Basic)? {
            while !blocks.docs().is_empty() {
                self.bits.insert(blocks.docs());
                blocks.advance();
            }
        }
        Ok(())
    }

    fn by_column(&mut self, from: Bound<Number>, to: Bound<Number>) -> Result<()> {
        let Some(codes) = self.key.column(self.segment)? else { return Ok(()) };
        let (Range { start, end }, max_doc) = (between(&codes, from, to), self.segment.max_doc());
        let mut docs = Vec::new();
        for first in (0..max_doc).step_by(BLOCK_DOCS as usize).filter(|_| start < end) {
            docs.clear();
            let block = first..max_doc.min(first + BLOCK_DOCS);
            codes.column.get_docids_for_value_range(
                start as u64..=(end - 1) as u64,
                block,
                &mut docs,
            );
            self.bits.insert(&docs);
        }
        Ok(())
    }
}

/// The codes of the numbers in a range, by bisection. tantivy's own range query takes a float below
/// all integers for no bound at all.
fn between(codes: &Codes, from: Bound<Number>, to: Bound<Number>) -> Range<u128> {
    let all = u128::from(codes.column.min_value())..u128::from(codes.column.max_value()) + 1;
    let first_beyond = |limit: Number, is_equal_beyond: bool| {
        // A column of floats has rounded its integers, so the limit is rounded too.
        let limit =
            if codes.kind == ColumnType::F64 { Number::Float(limit.to_f64()) } else { limit };
        let Range { mut start, mut end } = all;
        while start < end {
            let middle = start.midpoint(end);
            let order = codes.number(middle as u64).cmp(&limit);
            (start, end) = match order.is_gt() || order.is_eq() && is_equal_beyond {
                true => (start, middle),
                false => (middle + 1, end),
            };
        }
        start
    };
    let start = match from {
        Included(limit) => first_beyond(limit, true),
        Excluded(limit) => first_beyond(limit, false),
        Unbounded => all.start,
    };
    start..match to {
        Included(limit) => first_beyond(limit, false),
        Excluded(limit) => first_beyond(limit, true),
        Unbounded => all.end,
    }
}
