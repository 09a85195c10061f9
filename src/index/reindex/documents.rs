//! Reads documents back from an index: the stored values, and those that only a fast column holds.

use tantivy::columnar::{BytesColumn, Column, DynamicColumn};
use tantivy::fastfield::AliveBitSet;
use tantivy::index::SegmentComponent;
use tantivy::schema::{Facet, Field, FieldEntry, FieldType, OwnedValue, Schema};
use tantivy::store::StoreReader;
use tantivy::{DocId, Segment, SegmentReader, TantivyDocument};

use super::analyzers::fast_tokenizer;
use crate::{Error, Result};

/// Whether the values of a field are read back from its fast column.
pub fn is_in_column(field: &FieldEntry) -> bool {
    use FieldType::{Custom, JsonObject, TieBreaker};
    let is_whole = !matches!(field.field_type(), JsonObject(_) | TieBreaker | Custom(_));
    !field.is_stored() && field.is_fast() && is_whole && fast_tokenizer(field).is_none()
}

/// Fails if the values of a field cannot be read back.
pub fn check(schema: &Schema) -> Result<()> {
    // tantivy numbers a tie-breaker itself, and takes no values for it.
    let is_kept = |field: &FieldEntry| {
        field.is_stored() || is_in_column(field) || *field.field_type() == FieldType::TieBreaker
    };
    match schema.fields().find(|(_, field)| !is_kept(field)) {
        Some((_, field)) => Err(Error::Invalid(format!(
            "field `{}` is not stored, so reindexing would lose it; index the source documents again",
            field.name()
        ))),
        None => Ok(()),
    }
}

/// Visits the live documents. It opens no file that it does not need, since others may be damaged.
pub fn for_each(
    segment: &Segment,
    mut visit: impl FnMut(DocId, TantivyDocument) -> Result<()>,
) -> Result<()> {
    let (store, alive, columns) = open(segment).map_err(Error::index)?;
    let ids = (0..).filter(|&id| alive.as_ref().is_none_or(|alive| alive.is_alive(id)));
    for (document, id) in store.iter(alive.as_ref()).zip(ids) {
        let mut document: TantivyDocument = document.map_err(Error::index)?;
        for column in &columns {
            let values = column.values(id).map_err(Error::index)?;
            values.iter().for_each(|value| document.add_field_value(column.field, value));
        }
        visit(id, document)?;
    }
    Ok(())
}

fn open(segment: &Segment) -> tantivy::Result<(StoreReader, Option<AliveBitSet>, Vec<FastColumn>)> {
    let alive = match segment.meta().has_deletes() {
        true => Some(AliveBitSet::open(segment.open_read(SegmentComponent::Delete)?.read_bytes()?)),
        false => None,
    };
    let mut columns = Vec::new();
    for (field, entry) in segment.schema().fields().filter(|(_, entry)| is_in_column(entry)) {
        let is_facet = matches!(entry.field_type(), FieldType::Facet(_));
        for handle in
            SegmentReader::open(segment)?.fast_fields().dynamic_column_handles(entry.name())?
        {
            columns.push(FastColumn { field, is_facet, column: handle.open()? });
        }
    }
    Ok((StoreReader::open(segment.open_read(SegmentComponent::Store)?, 1)?, alive, columns))
}

struct FastColumn {
    field: Field,
    is_facet: bool,
    column: DynamicColumn,
}

impl FastColumn {
    fn values(&self, id: DocId) -> std::io::Result<Vec<OwnedValue>> {
        fn plain<T>(column: &Column<T>, id: DocId) -> Vec<OwnedValue>
        where
            T: Into<OwnedValue> + PartialOrd + Copy + std::fmt::Debug + Send + Sync + 'static,
        {
            column.values_for_doc(id).map(Into::into).collect()
        }
        let bytes = |column: &BytesColumn, value: &dyn Fn(Vec<u8>) -> Option<OwnedValue>| {
            let read = |ordinal| {
                let mut bytes = Vec::new();
                column.ord_to_bytes(ordinal, &mut bytes)?;
                value(bytes).ok_or(std::io::ErrorKind::InvalidData.into())
            };
            column.term_ords(id).map(read).collect::<std::io::Result<_>>()
        };
        Ok(match &self.column {
            DynamicColumn::Bool(column) => plain(column, id),
            DynamicColumn::I64(column) => plain(column, id),
            DynamicColumn::U64(column) => plain(column, id),
            DynamicColumn::F64(column) => plain(column, id),
            DynamicColumn::IpAddr(column) => plain(column, id),
            DynamicColumn::DateTime(column) => plain(column, id),
            DynamicColumn::Bytes(column) => bytes(column, &|it| Some(it.into()))?,
            DynamicColumn::Str(column) if self.is_facet => {
                bytes(column, &|it| Facet::from_encoded(it).ok().map(Into::into))?
            }
            DynamicColumn::Str(column) => {
                bytes(column, &|it| String::from_utf8(it).ok().map(Into::into))?
            }
        })
    }
}
