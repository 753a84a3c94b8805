//! A column's values as text.

use super::meaning::Meaning;
use crate::settings::Span;
use chrono::{DateTime, Utc};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::Result;
use parquet::record::Field;
use parquet::schema::types::ColumnDescPtr;
use std::fmt::{Display, Write};

/// A column with one value a row. Lists, maps and intervals are left out.
pub struct Leaf {
    /// Among all the file's columns.
    pub index: usize,
    pub kind: ColumnDescPtr,
    pub meaning: Meaning,
}

/// Appends the spans of the next rows, as `span` gives them. A null is blank.
pub fn read_spans<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    (rows, defined): (usize, i16),
    spans: &mut Vec<Span>,
    mut span: impl FnMut(T::T) -> Result<Span>,
) -> Result<()> {
    let (mut levels, mut values) = (Vec::with_capacity(rows), Vec::with_capacity(rows));
    let (found, ..) = reader.read_records(rows, Some(&mut levels), None, &mut values)?;
    let first = spans.len();
    for value in values {
        spans.push(span(value)?);
    }
    if spans.len() < first + found {
        for own in spans.split_off(first).into_iter().map(Some).chain([None]) {
            while levels.get(spans.len() - first).is_some_and(|level| *level != defined) {
                spans.push((0, 0));
            }
            spans.extend(own);
        }
    }
    Ok(())
}

pub fn push(text: &mut String, value: impl Display) -> Span {
    let start = text.len();
    let _ = write!(text, "{value}");
    (start, text.len())
}

impl Leaf {
    /// Whether its cells are numbers with a decimal point.
    pub fn is_typed(&self) -> bool {
        use parquet::basic::Type::{DOUBLE, FLOAT};
        matches!(self.kind.physical_type(), FLOAT | DOUBLE)
            || self.kind.converted_type() == ConvertedType::DECIMAL
            || self.kind.logical_type_ref() == Some(&LogicalType::Float16)
    }

    /// Appends the cells of the next rows to the text. Values below the level `defined` are null.
    pub fn read(
        &self,
        reader: &mut ColumnReader,
        rows: (usize, i16),
        text: &mut String,
        spans: &mut Vec<Span>,
    ) -> Result<()> {
        let kind = &self.kind;
        macro_rules! read {
            ($reader:ident, $convert:ident) => {
                read_spans($reader, rows, spans, |value| Ok(self.write(&Field::$convert(kind, value), text)))
            };
        }
        match reader {
            ColumnReader::BoolColumnReader(own) => read!(own, convert_bool),
            ColumnReader::Int32ColumnReader(own) => read!(own, convert_int32),
            ColumnReader::Int64ColumnReader(own) => read!(own, convert_int64),
            ColumnReader::Int96ColumnReader(own) => read!(own, convert_int96),
            ColumnReader::FloatColumnReader(own) => read!(own, convert_float),
            ColumnReader::DoubleColumnReader(own) => read!(own, convert_double),
            ColumnReader::ByteArrayColumnReader(own) => read_spans(own, rows, spans, |value| self.bytes(value, text)),
            ColumnReader::FixedLenByteArrayColumnReader(own) => {
                read_spans(own, rows, spans, |value| self.bytes(value.into(), text))
            }
        }
    }

    fn bytes(&self, value: ByteArray, text: &mut String) -> Result<Span> {
        if self.kind.converted_type() == ConvertedType::UTF8
            && let Ok(own) = str::from_utf8(value.data())
        {
            text.push_str(own);
            return Ok((text.len() - own.len(), text.len()));
        }
        Ok(self.write(&Field::convert_byte_array(&self.kind, value)?, text))
    }

    fn write(&self, field: &Field, text: &mut String) -> Span {
        let meaning = &self.meaning;
        // An infinite date is stored as one past any calendar, and is left blank.
        let mut moment = |moment: Option<DateTime<Utc>>| moment.map_or((0, 0), |own| push(text, meaning.local(own)));
        match (field, self.kind.logical_type_ref()) {
            (Field::TimestampMillis(count), _) => moment(DateTime::from_timestamp_millis(*count)),
            (Field::TimestampMicros(count), _) => moment(DateTime::from_timestamp_micros(*count)),
            (Field::Long(count), Some(LogicalType::Timestamp(stamp))) if stamp.unit == TimeUnit::NANOS => {
                let is_finite = count.unsigned_abs() < i64::MAX.unsigned_abs();
                moment(is_finite.then(|| DateTime::from_timestamp_nanos(*count)))
            }
            (Field::Date(days), _) => DateTime::from_timestamp(i64::from(*days) * 86_400, 0)
                .map_or((0, 0), |own| push(text, own.date_naive())),
            (Field::Long(number), _) if let Some(own) = meaning.text(*number) => push(text, own),
            (Field::Int(number), _) if let Some(own) = meaning.text(i64::from(*number)) => push(text, own),
            (Field::Null, _) => (0, 0),
            (Field::Str(own), _) => push(text, own),
            (Field::Bytes(bytes), Some(LogicalType::Uuid)) => push(text, uuid(bytes.data())),
            (Field::Bytes(bytes), _) => match str::from_utf8(bytes.data()) {
                Ok(own) => push(text, own),
                Err(_) => push(text, hexadecimal(bytes.data())),
            },
            (Field::Float(number), _) => push(text, number),
            (Field::Double(number), _) => push(text, number),
            (Field::Decimal(_), _) => push(text, field.to_string().trim_end_matches('.')),
            _ => push(text, field),
        }
    }
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn uuid(bytes: &[u8]) -> String {
    let groups = [0..4, 4..6, 6..8, 8..10, 10..bytes.len()];
    groups.map(|group| hexadecimal(bytes.get(group).unwrap_or_default())).join("-")
}
