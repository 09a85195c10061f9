//! Finds the documents of a segment that meet a condition: single values by their terms, and ranges
//! by their columns. A range that the whole condition requires is read only where a search looks.

use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::{Range, RangeInclusive};

use tantivy::columnar::{Column, ColumnType, NumericalValue};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, Result, SegmentReader, Term};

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
    let mut scans = Vec::new();
    let bits = Finder { columns, segment }.require(condition, &mut scans)?;
    if scans.is_empty() {
        return Ok(bits);
    }
    Ok(bits.sifted(move |first| {
        let word = |scan: &Scan| {
            scan.docs(first, 64).iter().fold(0, |word, doc| word | 1 << (doc - first))
        };
        scans.iter().fold(u64::MAX, |all, scan| all & word(scan))
    }))
}

struct Finder<'a> {
    columns: Option<Columns>,
    segment: &'a SegmentReader,
}

impl Finder<'_> {
    /// The documents that meet a condition if they also pass the scans that this adds.
    fn require(&self, condition: &Condition, scans: &mut Vec<Scan>) -> Result<DocBits> {
        let none = DocBits::none(self.segment);
        match condition {
            Condition::All(all) => all.iter().try_fold(!none, |bits, member| {
                Ok(bits.combine(&self.require(member, scans)?, |a, b| a & b))
            }),
            Condition::Any(any) if any.len() == 1 => self.require(&any[0], scans),
            Condition::Any(any) => any
                .iter()
                .try_fold(none, |bits, member| Ok(bits.combine(&self.find(member)?, |a, b| a | b))),
            Condition::Not(inner) => Ok(!self.find(inner)?),
            Condition::Field(name, kind, test) => self.test(&Key::of(name, *kind), test, scans),
        }
    }

    /// The same, with the scans done.
    fn find(&self, condition: &Condition) -> Result<DocBits> {
        let mut scans = Vec::new();
        let bits = self.require(condition, &mut scans)?;
        Ok(scans.iter().fold(bits, |bits, scan| {
            let mut passing = DocBits::none(self.segment);
            for first in (0..self.segment.max_doc()).step_by(BLOCK_DOCS as usize) {
                passing.insert(&scan.docs(first, BLOCK_DOCS));
            }
            bits.combine(&passing, |a, b| a & b)
        }))
    }

    fn test(&self, key: &Key, test: &Test, scans: &mut Vec<Scan>) -> Result<DocBits> {
        let none = DocBits::none(self.segment);
        let Some(columns) = self.columns else { return Ok(none) };
        let by_term = |mut bits: DocBits, append_value: &dyn Fn(&mut Term)| {
            let mut term = columns.term(key);
            append_value(&mut term);
            let index = self.segment.inverted_index(term.field())?;
            if let Some(mut blocks) = index.read_block_postings(&term, IndexRecordOption::Basic)? {
                while !blocks.docs().is_empty() {
                    bits.insert(blocks.docs());
                    blocks.advance();
                }
            }
            Ok(bits)
        };
        let (from, to) = match test {
            Test::Keywords(keywords) => {
                let add = |bits, it: &String| by_term(bits, &|term| term.append_type_and_str(it));
                return keywords.iter().try_fold(none, add);
            }
            &Test::Bool(truth) => {
                return by_term(none, &|term| term.append_type_and_fast_value(truth));
            }
            &Test::Range(Included(from), Included(to)) if from == to => {
                return by_term(none, &|term| append_number(term, from));
            }
            &Test::Range(from, to) => (from, to),
            Test::Exists => (Unbounded, Unbounded),
            Test::KeywordRange(from, to) => {
                let Some(column) = self.segment.fast_fields().str(&key.path())? else {
                    return Ok(none);
                };
                let (from, to) =
                    column.dictionary().term_bounds_to_ord(from.as_ref(), to.as_ref())?;
                let place = |code: u64| Number::Integer(code.try_into().unwrap_or(i64::MAX));
                (from.map(place), to.map(place))
            }
        };
        let Some(codes) = key.column(self.segment)? else { return Ok(none) };
        let Range { start, end } = between(&codes, from, to);
        if start >= end {
            return Ok(none);
        }
        scans.push(Scan { column: codes.column, codes: start as u64..=(end - 1) as u64 });
        Ok(!none)
    }
}

/// Looks through a column for some codes.
struct Scan {
    column: Column<u64>,
    codes: RangeInclusive<u64>,
}

impl Scan {
    /// Those that have one, of `count` documents from `first` on.
    fn docs(&self, first: DocId, count: u32) -> Vec<DocId> {
        let block = first..self.column.num_docs().min(first + count);
        let mut docs = Vec::with_capacity(block.len());
        self.column.get_docids_for_value_range(self.codes.clone(), block, &mut docs);
        docs
    }
}

fn append_number(term: &mut Term, number: Number) {
    let number = match number {
        Number::Integer(number) => NumericalValue::I64(number),
        Number::Float(number) => NumericalValue::F64(number),
    };
    match number.normalize() {
        NumericalValue::I64(number) => term.append_type_and_fast_value(number),
        NumericalValue::U64(number) => term.append_type_and_fast_value(number),
        NumericalValue::F64(number) => term.append_type_and_fast_value(number),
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
