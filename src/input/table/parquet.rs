//! Parquet, read by row from the needed columns alone. Nested fields get dotted names.

use super::Visit;
use super::row::RowBuffer;
use crate::control::Control;
use crate::error::{Error, Position, Result};
use crate::input::source::{Source, too_large_to_hold};
use crate::limits::HELD_BYTES;
use bytes::Bytes;
use chrono::DateTime;
use parquet::basic::{ConvertedType, LogicalType, Repetition, TimeUnit};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::{Field, Row as Record};
use parquet::schema::types::{Type, TypePtr};
use std::sync::Arc;

pub struct Parquet {
    source: Source,
    columns: Vec<Leaf>,
}

/// A column with one value a row. Lists and maps have none, and are left out.
struct Leaf {
    name: String,
    kind: TypePtr,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::data(format!("not a readable Parquet file ({cause}); export it again"))
}

fn reader(source: &Source) -> Result<Box<dyn FileReader>> {
    Ok(match source.on_disk()? {
        Some(file) if !source.is_gzip()? => Box::new(SerializedFileReader::new(file).map_err(damaged)?),
        _ => Box::new(SerializedFileReader::new(Bytes::from(source.whole(HELD_BYTES)?)).map_err(damaged)?),
    })
}

/// The schema cut down to the leaves that `keep` accepts.
fn pruned(fields: &[TypePtr], prefix: &str, keep: &mut dyn FnMut(String, &TypePtr) -> bool) -> Result<Vec<TypePtr>> {
    let mut kept = Vec::new();
    for field in fields {
        let (info, name) = (field.get_basic_info(), format!("{prefix}{}", field.name()));
        if info.repetition() == Repetition::REPEATED
            || matches!(info.converted_type(), ConvertedType::LIST | ConvertedType::MAP)
        {
            continue;
        }
        if field.is_primitive() {
            if keep(name, field) {
                kept.push(field.clone());
            }
            continue;
        }
        let children = pruned(field.get_fields(), &format!("{name}."), keep)?;
        if !children.is_empty() {
            let group = Type::group_type_builder(field.name()).with_repetition(info.repetition()).with_fields(children);
            kept.push(Arc::new(group.build().map_err(damaged)?));
        }
    }
    Ok(kept)
}

impl Parquet {
    pub fn open(source: Source) -> Result<(Self, Vec<String>)> {
        let mut columns = Vec::new();
        pruned(reader(&source)?.metadata().file_metadata().schema().get_fields(), "", &mut |name, kind| {
            columns.push(Leaf { name, kind: kind.clone() });
            false
        })?;
        let header = columns.iter().map(|leaf| leaf.name.clone()).collect();
        Ok((Self { source, columns }, header))
    }

    pub fn each(&self, needed: &[usize], control: &Control, visit: Visit) -> Result<()> {
        let reader = reader(&self.source)?;
        let is_needed = |name: &str| needed.iter().any(|column| self.columns[*column].name == name);
        let mut chunks = reader.metadata().row_groups().iter().flat_map(|group| group.columns());
        if chunks.any(|chunk| chunk.uncompressed_size() > HELD_BYTES as i64 && is_needed(&chunk.column_path().string()))
        {
            return Err(too_large_to_hold(HELD_BYTES));
        }
        let file = reader.metadata().file_metadata();
        let fields = pruned(file.schema().get_fields(), "", &mut |name, _| is_needed(&name))?;
        let projection = Type::group_type_builder(file.schema().name()).with_fields(fields).build().map_err(damaged)?;
        let (mut row, mut path) = (RowBuffer::default(), String::new());
        for (number, record) in (1..).zip(reader.get_row_iter(Some(projection)).map_err(damaged)?) {
            if number % 4096 == 0 {
                control.advance(number as usize, file.num_rows() as usize)?;
            }
            row.reset(self.columns.len());
            self.fill(&record.map_err(damaged)?, needed, &mut path, &mut row);
            if visit(&row.as_row(Position::Record(number)))?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn fill(&self, record: &Record, needed: &[usize], path: &mut String, row: &mut RowBuffer) {
        let length = path.len();
        for (name, field) in record.get_column_iter() {
            path.push_str(name);
            if let Field::Group(inner) = field {
                path.push('.');
                self.fill(inner, needed, path, row);
            } else if let Some(&column) = needed.iter().find(|column| self.columns[**column].name == *path) {
                write_field(row, column, field, &self.columns[column].kind);
            }
            path.truncate(length);
        }
    }
}

fn write_field(row: &mut RowBuffer, column: usize, field: &Field, kind: &Type) {
    let in_nanoseconds = || match kind.get_basic_info().logical_type_ref() {
        Some(LogicalType::Timestamp(stamp)) => stamp.unit == TimeUnit::NANOS,
        _ => false,
    };
    let moment = match field {
        Field::TimestampMillis(count) => DateTime::from_timestamp_millis(*count),
        Field::TimestampMicros(count) => DateTime::from_timestamp_micros(*count),
        Field::Long(count) if in_nanoseconds() => Some(DateTime::from_timestamp_nanos(*count)),
        _ => None,
    };
    match (moment, field) {
        (Some(moment), _) => row.set(column, moment.naive_utc()),
        (_, Field::Null) => {}
        (_, Field::Str(text)) => row.set(column, text),
        (_, Field::Bytes(bytes)) => row.set(column, String::from_utf8_lossy(bytes.data())),
        (_, Field::Float(number)) => row.set(column, number),
        (_, Field::Double(number)) => row.set(column, number),
        (_, other) => row.set(column, other),
    }
}
