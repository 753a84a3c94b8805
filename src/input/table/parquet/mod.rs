//! Parquet, read by row from the needed columns alone. Nested fields get dotted names.

mod meaning;

use super::Visit;
use super::file::{Opened, Rows, contained};
use super::row::RowBuffer;
use crate::base::limits::HELD_BYTES;
use crate::data::header::UNNAMED_INDEX;
use crate::feedback::{Control, Error, Position, Result};
use crate::input::source::{Source, too_large_to_hold};
use bytes::Bytes;
use chrono::{DateTime, Utc};
use meaning::Meaning;
use parquet::basic::{ConvertedType, LogicalType, Repetition, TimeUnit};
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::{Field, Row as Record};
use parquet::schema::types::{Type, TypePtr};
use std::sync::Arc;

struct Parquet {
    source: Source,
    columns: Vec<Leaf>,
    /// It is the last column.
    index: Option<RangeIndex>,
}

/// An index of evenly spaced numbers, which pandas keeps in the file's metadata alone.
struct RangeIndex {
    name: String,
    start: i64,
    step: i64,
}

impl RangeIndex {
    fn of(file: &FileMetaData) -> Option<Self> {
        let metadata = meaning::json(file, "pandas");
        let index = &metadata["index_columns"][0];
        let name = index["name"].as_str().unwrap_or(UNNAMED_INDEX).to_owned();
        Some(Self { name, start: index["start"].as_i64()?, step: index["step"].as_i64()? })
    }
}

/// A column with one value a row. Lists, maps and intervals are left out.
struct Leaf {
    name: String,
    kind: TypePtr,
    meaning: Meaning,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::data(format!("the Parquet file is damaged ({cause}); export it again"))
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
            || matches!(info.converted_type(), ConvertedType::LIST | ConvertedType::MAP | ConvertedType::INTERVAL)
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

pub fn open(source: &Source) -> Result<Opened> {
    let (reader, mut columns) = (reader(source)?, Vec::new());
    let file = reader.metadata().file_metadata();
    pruned(file.schema().get_fields(), "", &mut |name, kind| {
        columns.push(Leaf { name, kind: kind.clone(), meaning: Meaning::Plain });
        false
    })?;
    let mut header: Vec<String> = columns.iter().map(|leaf| leaf.name.clone()).collect();
    for (leaf, meaning) in columns.iter_mut().zip(meaning::of_columns(file, &header)) {
        leaf.meaning = meaning;
    }
    let index = RangeIndex::of(file).filter(|index| !header.contains(&index.name));
    header.extend(index.iter().map(|index| index.name.clone()));
    Ok((Box::new(Parquet { source: source.clone(), columns, index }), header))
}

impl Rows for Parquet {
    fn each(&self, needed: &[usize], control: &Control, visit: Visit) -> Result<()> {
        let stored: Vec<usize> = needed.iter().copied().filter(|column| *column < self.columns.len()).collect();
        contained(|| self.read(&stored, control, visit))
    }
}

impl Parquet {
    fn read(&self, needed: &[usize], control: &Control, visit: Visit) -> Result<()> {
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
            row.reset(self.columns.len() + usize::from(self.index.is_some()));
            if let Some(RangeIndex { start, step, .. }) = self.index {
                row.set_number(self.columns.len(), i128::from(start) + i128::from(step) * i128::from(number - 1));
            }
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
                write_field(row, column, field, &self.columns[column]);
            }
            path.truncate(length);
        }
    }
}

fn write_field(row: &mut RowBuffer, column: usize, field: &Field, Leaf { kind, meaning, .. }: &Leaf) {
    let logical = kind.get_basic_info().logical_type_ref();
    // An infinite date is stored as one past any calendar, and is left blank.
    let mut set_moment = |moment: Option<DateTime<Utc>>| {
        if let Some(moment) = moment {
            row.set(column, meaning.local(moment));
        }
    };
    match (field, logical) {
        (Field::Null, _) => {}
        (Field::TimestampMillis(count), _) => set_moment(DateTime::from_timestamp_millis(*count)),
        (Field::TimestampMicros(count), _) => set_moment(DateTime::from_timestamp_micros(*count)),
        (Field::Long(count), Some(LogicalType::Timestamp(stamp))) if stamp.unit == TimeUnit::NANOS => {
            if count.unsigned_abs() < i64::MAX.unsigned_abs() {
                set_moment(Some(DateTime::from_timestamp_nanos(*count)));
            }
        }
        (Field::Date(days), _) => {
            if let Some(moment) = DateTime::from_timestamp(i64::from(*days) * 86_400, 0) {
                row.set(column, moment.date_naive());
            }
        }
        (Field::Long(number), _) if let Some(text) = meaning.text(*number) => row.set(column, text),
        (Field::Int(number), _) if let Some(text) = meaning.text(i64::from(*number)) => row.set(column, text),
        (Field::Str(text), _) => row.set(column, text),
        (Field::Bytes(bytes), Some(LogicalType::Uuid)) => row.set(column, uuid(bytes.data())),
        (Field::Bytes(bytes), _) => match std::str::from_utf8(bytes.data()) {
            Ok(text) => row.set(column, text),
            Err(_) => row.set(column, hexadecimal(bytes.data())),
        },
        (Field::Float(number), _) => row.set_number(column, number),
        (Field::Double(number), _) => row.set_number(column, number),
        (Field::Decimal(_), _) => row.set_number(column, field.to_string().trim_end_matches('.')),
        (Field::Float16(_), _) => row.set_number(column, field),
        _ => row.set(column, field),
    }
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn uuid(bytes: &[u8]) -> String {
    let groups = [0..4, 4..6, 6..8, 8..10, 10..bytes.len()];
    groups.map(|group| hexadecimal(bytes.get(group).unwrap_or_default())).join("-")
}
