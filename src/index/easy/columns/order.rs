//! Orders hits by a field, for tantivy's `TopDocs`, which keeps the greatest keys. tantivy's own
//! keys need a column in every segment, of one type, and read only the first of a list.

use std::cmp::Reverse;

use tantivy::collector::sort_key::NaturalComparator;
use tantivy::collector::{SegmentSortKeyComputer, SortKeyComputer};
use tantivy::columnar::StrColumn;
use tantivy::{DocId, Score, SegmentReader};

use super::{Codes, Key};
use crate::fields::Number;
use crate::{FieldType, Sort};

pub struct Order {
    key: Key,
    is_descending: bool,
}

impl Order {
    pub fn new(sort: &Sort, kind: FieldType) -> Order {
        Order { key: Key::of(&sort.field, kind), is_descending: sort.is_descending }
    }
}

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Rank {
    Missing,
    Descending(Value),
    Ascending(Reverse<Value>),
}

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Value {
    Number(Number),
    Keyword(Vec<u8>),
}

impl SortKeyComputer for Order {
    type SortKey = Rank;
    type Child = SegmentOrder;
    type Comparator = NaturalComparator;

    fn segment_sort_key_computer(&self, segment: &SegmentReader) -> tantivy::Result<SegmentOrder> {
        let keywords = match self.key.field_type() {
            Some(FieldType::Keyword) => segment.fast_fields().str(&self.key.path())?,
            _ => None,
        };
        let flip = if self.is_descending { 0 } else { u64::MAX };
        Ok(SegmentOrder { codes: self.key.column(segment)?, keywords, flip })
    }
}

pub struct SegmentOrder {
    codes: Option<Codes>,
    keywords: Option<StrColumn>,
    /// All ones if the least code is to be the greatest key.
    flip: u64,
}

impl SegmentSortKeyComputer for SegmentOrder {
    type SortKey = Rank;
    type SegmentSortKey = Option<u64>;
    type SegmentComparator = NaturalComparator;

    fn segment_sort_key(&mut self, doc: DocId, _: Score) -> Option<u64> {
        self.codes.as_ref()?.column.values_for_doc(doc).map(|code| code ^ self.flip).max()
    }

    fn convert_segment_sort_key(&self, key: Option<u64>) -> Rank {
        let Some((codes, key)) = self.codes.as_ref().zip(key) else { return Rank::Missing };
        let (code, mut keyword) = (key ^ self.flip, Vec::new());
        let value = match self.keywords.as_ref().map(|it| it.ord_to_bytes(code, &mut keyword)) {
            None => Value::Number(codes.number(code)),
            Some(Ok(true)) => Value::Keyword(keyword),
            Some(_) => return Rank::Missing,
        };
        if self.flip == 0 { Rank::Descending(value) } else { Rank::Ascending(Reverse(value)) }
    }
}
