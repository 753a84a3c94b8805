//! Arrow's arrays as the columns of a frame. Their memory is shared, and only the cells in use are read.

use arrow_array::cast::AsArray;
use arrow_array::types::{Float16Type, Float32Type, Float64Type};
use arrow_array::{Array, ArrayRef, GenericStringArray, OffsetSizeTrait};
use arrow_cast::display::{ArrayFormatter, FormatOptions};
use arrow_schema::{ArrowError, DataType, Field};
use carerank::internal::embedded::{FrameColumn, Span};
use std::fmt::Write;
use std::ops::Range;
use std::panic::AssertUnwindSafe;

/// Times are as a clock in their own zone showed them, as in a Parquet file.
const LOCAL_TIME: Option<&str> = Some("%Y-%m-%d %H:%M:%S%.f");
const FORMAT: FormatOptions = FormatOptions::new()
    .with_display_error(false)
    .with_datetime_format(LOCAL_TIME)
    .with_timestamp_format(LOCAL_TIME)
    .with_timestamp_tz_format(LOCAL_TIME);

#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    pub kind: DataType,
    pub chunks: Vec<ArrayRef>,
}

/// A field of each struct, null wherever the struct is.
fn child(chunk: &ArrayRef, index: usize) -> Result<ArrayRef, ArrowError> {
    let (_, fields) = chunk.as_struct().flatten();
    fields.get(index).cloned().ok_or_else(|| ArrowError::SchemaError("a struct lacks a field".to_owned()))
}

impl Column {
    pub fn of(name: &str, array: ArrayRef) -> Self {
        Self { name: name.to_owned(), kind: array.data_type().clone(), chunks: vec![array] }
    }

    pub fn rows(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.len()).sum()
    }

    /// Its plain columns: a struct's fields get dotted names, and lists and maps are left out.
    pub fn flattened(self) -> Result<Vec<Self>, ArrowError> {
        let DataType::Struct(fields) = &self.kind else {
            return Ok(if self.kind.is_nested() { Vec::new() } else { vec![self] });
        };
        let mut columns = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            let chunks = self.chunks.iter().map(|chunk| child(chunk, index)).collect::<Result<_, _>>()?;
            let name = format!("{}.{}", self.name, field.name());
            columns.extend(Self { name, kind: field.data_type().clone(), chunks }.flattened()?);
        }
        Ok(columns)
    }

    pub fn field(&self) -> Field {
        Field::new(&self.name, self.kind.clone(), true)
    }
}

/// Appends a row's value, which is not null.
type Writer<'a> = Box<dyn Fn(usize, &mut String) -> Result<(), ArrowError> + 'a>;

/// With the fewest digits that give the same number back. NaN is missing.
fn fractions<'a, T: std::fmt::Display + PartialOrd>(value: impl Fn(usize) -> T + 'a) -> Writer<'a> {
    Box::new(move |row, text| {
        let number = value(row);
        if number.partial_cmp(&number).is_some() {
            let _ = write!(text, "{number}");
        }
        Ok(())
    })
}

fn writer(array: &dyn Array) -> Result<Writer<'_>, ArrowError> {
    Ok(match array.data_type() {
        DataType::Utf8View => {
            let own = array.as_string_view();
            Box::new(|row, text| {
                text.push_str(own.value(row));
                Ok(())
            })
        }
        DataType::Float16 => fractions(|row| array.as_primitive::<Float16Type>().value(row)),
        DataType::Float32 => fractions(|row| array.as_primitive::<Float32Type>().value(row)),
        DataType::Float64 => fractions(|row| array.as_primitive::<Float64Type>().value(row)),
        DataType::Dictionary(..) if !array.as_any_dictionary().values().is_empty() => {
            let codes = array.as_any_dictionary().normalized_keys();
            let value = writer(array.as_any_dictionary().values())?;
            Box::new(move |row, text| value(codes[row], text))
        }
        _ => {
            let formatter = ArrayFormatter::try_new(array, &FORMAT)?;
            Box::new(move |row, text| formatter.value(row).write(text))
        }
    })
}

/// Texts that lie end to end are copied at once.
fn read_texts<O: OffsetSizeTrait>(
    array: &GenericStringArray<O>,
    text: &mut String,
    spans: &mut Vec<Span>,
) -> Result<(), ArrowError> {
    let offsets = array.value_offsets();
    let (first, start) = (offsets[0].as_usize(), text.len());
    text.push_str(str::from_utf8(&array.value_data()[first..offsets[array.len()].as_usize()])?);
    let place = |offset: O| start + offset.as_usize() - first;
    spans.extend(offsets.windows(2).map(|ends| (place(ends[0]), place(ends[1]))));
    Ok(())
}

fn read(array: &dyn Array, text: &mut String, spans: &mut Vec<Span>) -> Result<(), ArrowError> {
    let (first, nulls) = (spans.len(), array.logical_nulls());
    let few_values = array.as_any_dictionary_opt().filter(|own| (1..array.len()).contains(&own.values().len()));
    match array.data_type() {
        DataType::Utf8 => read_texts(array.as_string::<i32>(), text, spans)?,
        DataType::LargeUtf8 => read_texts(array.as_string::<i64>(), text, spans)?,
        _ if let Some(dictionary) = few_values => {
            let mut values = Vec::new();
            read(dictionary.values(), text, &mut values)?;
            spans.extend(dictionary.normalized_keys().into_iter().map(|code| values[code]));
        }
        _ => {
            let write = writer(array)?;
            for row in 0..array.len() {
                let start = text.len();
                if nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row)) {
                    write(row, text)?;
                }
                spans.push((start, text.len()));
            }
        }
    }
    // What a null holds means nothing.
    for (span, is_valid) in spans[first..].iter_mut().zip(nulls.iter().flatten()) {
        if !is_valid {
            *span = (0, 0);
        }
    }
    Ok(())
}

/// A column that is never changed, and so is whole after any panic.
#[derive(Debug)]
pub struct Cells {
    column: AssertUnwindSafe<Column>,
    /// The row after each chunk.
    ends: Vec<usize>,
}

impl Cells {
    pub fn new(mut column: Column) -> Self {
        let (mut ends, mut rows) = (Vec::new(), 0);
        for chunk in &mut column.chunks {
            rows += chunk.len();
            ends.push(rows);
            // Bytes that are text are read as text. Others are written in hexadecimal.
            let is_bytes = matches!(chunk.data_type(), DataType::Binary | DataType::LargeBinary | DataType::BinaryView);
            let strictly = arrow_cast::CastOptions { safe: false, ..Default::default() };
            if is_bytes && let Ok(text) = arrow_cast::cast_with_options(chunk, &DataType::LargeUtf8, &strictly) {
                *chunk = text;
            }
        }
        Self { column: AssertUnwindSafe(column), ends }
    }
}

impl FrameColumn for Cells {
    fn name(&self) -> &str {
        &self.column.name
    }

    fn holds_fractions(&self) -> bool {
        let kind = match &self.column.kind {
            DataType::Dictionary(_, values) => values,
            plain => plain,
        };
        kind.is_numeric() && !kind.is_integer()
    }

    fn read(&self, mut rows: Range<usize>, text: &mut String, spans: &mut Vec<Span>) -> Result<(), String> {
        while !rows.is_empty() {
            let index = self.ends.partition_point(|end| *end <= rows.start);
            let (chunk, end) = (&self.column.chunks[index], self.ends[index]);
            let part = chunk.slice(rows.start - (end - chunk.len()), rows.end.min(end) - rows.start);
            read(&part, text, spans).map_err(|error| error.to_string())?;
            rows.start += part.len();
        }
        Ok(())
    }
}
