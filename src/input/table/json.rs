//! JSON arrays of records and JSON Lines. Nested fields get dotted names.

use super::Visit;
use super::encoding::transcoded;
use super::row::RowBuffer;
use crate::control::Control;
use crate::error::{Error, Position, Result};
use crate::input::source::{Source, io_error};
use crate::limits;
use crate::text::grouped;
use encoding_rs::Encoding;
use foldhash::HashMap;
use serde::de::{Deserializer, SeqAccess, Visitor};
use serde_json::{Map, Value};
use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::ControlFlow;

type VisitRecord<'a> = &'a mut dyn FnMut(Position, &Value) -> Result<ControlFlow<()>>;

enum Shape {
    Array,
    Lines,
    /// Records found inside one object, as pandas and web APIs write them.
    Wrapped(Vec<Value>),
}

pub struct Json {
    source: Source,
    encoding: Option<&'static Encoding>,
    shape: Shape,
    columns: HashMap<String, usize>,
}

/// Whether text that starts like this is JSON rather than a header in brackets.
pub fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('['), Some('{' | '[' | ']')) | (Some('{'), Some('"' | '}')))
}

fn syntax(error: &serde_json::Error, first_line: u64) -> Error {
    let text = error.to_string();
    let cause = text
        .split(" at line ")
        .next()
        .unwrap_or_default()
        .replace("recursion limit exceeded", "nested more than 127 deep, the limit")
        .replace("expected value", "expected a value (for NaN, write null)");
    Error::data(if error.is_io() { cause } else { format!("not valid JSON: {cause}") })
        .at(Position::Line(first_line + (error.line() as u64).saturating_sub(1)))
}

impl Json {
    /// Reads the file through once, since any record may bring a new field.
    pub fn open(
        source: Source,
        encoding: Option<&'static Encoding>,
        opening: &str,
        control: &Control,
    ) -> Result<(Self, Vec<String>)> {
        let mut json = Self { source, encoding, shape: Shape::Array, columns: HashMap::default() };
        if !opening.trim_start().starts_with('[') {
            json.shape = json.wrapped()?.map_or(Shape::Lines, Shape::Wrapped);
        }
        let (mut header, mut columns, mut path) = (Vec::new(), HashMap::default(), String::new());
        json.records(control, &mut |position, record| {
            if !record.is_object() {
                return Err(Error::data("a record must be an object, such as {\"winner\": \"A\", \"loser\": \"B\"}")
                    .at(position));
            }
            leaves(record, &mut path, &mut |name, _| {
                if !columns.contains_key(name) {
                    columns.insert(name.to_owned(), header.len());
                    header.push(name.to_owned());
                }
            });
            super::check_width(header.len()).map(ControlFlow::Continue)
        })?;
        json.columns = columns;
        Ok((json, header))
    }

    /// The records, if the file is a single object that holds them.
    fn wrapped(&self) -> Result<Option<Vec<Value>>> {
        let allowance = Cell::new(ALLOWANCE);
        let reader =
            BufReader::new(Rationed { reader: transcoded(&self.source, self.encoding)?.0, allowance: &allowance });
        let mut values = serde_json::Deserializer::from_reader(reader).into_iter::<Value>();
        let (first, is_alone) = (values.next(), values.next().is_none());
        match first {
            Some(Ok(Value::Object(object))) if is_alone => Ok(Some(unwrap_records(object))),
            Some(Err(error)) => Err(syntax(&error, 1)),
            _ => Ok(None),
        }
    }

    fn records(&self, control: &Control, visit: VisitRecord) -> Result<()> {
        let (reader, odometer) = transcoded(&self.source, self.encoding)?;
        let allowance = Cell::new(ALLOWANCE);
        let mut reader = BufReader::new(Rationed { reader, allowance: &allowance });
        let mut visit = |position, record: &Value| {
            allowance.set(ALLOWANCE);
            odometer.report(control)?;
            visit(position, record)
        };
        match &self.shape {
            Shape::Wrapped(records) => {
                for (number, record) in (1..).zip(records) {
                    if visit(Position::Record(number), record)?.is_break() {
                        break;
                    }
                }
                Ok(())
            }
            Shape::Lines => {
                let mut line = Vec::new();
                for number in 1.. {
                    line.clear();
                    if reader
                        .read_until(b'\n', &mut line)
                        .map_err(|error| io_error(error).at(Position::Line(number)))?
                        == 0
                    {
                        break;
                    }
                    // Pieces between lone \r are lines too.
                    for piece in
                        line.trim_ascii().split(|byte| *byte == b'\r').filter(|piece| !piece.trim_ascii().is_empty())
                    {
                        let record = serde_json::from_slice(piece).map_err(|error| syntax(&error, number))?;
                        if visit(Position::Line(number), &record)?.is_break() {
                            return Ok(());
                        }
                    }
                }
                Ok(())
            }
            Shape::Array => {
                let mut stopped = None;
                let mut parser = serde_json::Deserializer::from_reader(reader);
                let parsed = parser
                    .deserialize_seq(Elements { visit: &mut visit, stopped: &mut stopped })
                    .and_then(|()| parser.end());
                stopped.unwrap_or_else(|| parsed.map_err(|error| syntax(&error, 1)))
            }
        }
    }

    pub fn each(&self, needed: &[usize], control: &Control, visit: Visit) -> Result<()> {
        let (mut row, mut path) = (RowBuffer::default(), String::new());
        self.records(control, &mut |position, record| {
            row.reset(self.columns.len());
            leaves(record, &mut path, &mut |name, value| match (
                self.columns.get(name).filter(|column| needed.contains(column)),
                value,
            ) {
                (None, _) | (_, Value::Null) => {}
                (Some(&column), Value::String(text)) => row.set(column, text),
                (Some(&column), other) => row.set(column, other),
            });
            visit(&row.as_row(position))
        })
    }
}

/// Visits each value that is not an object, with its dotted name.
fn leaves(value: &Value, path: &mut String, visit: &mut dyn FnMut(&str, &Value)) {
    let Value::Object(fields) = value else { return visit(path, value) };
    let length = path.len();
    for (name, field) in fields {
        if length > 0 {
            path.push('.');
        }
        path.push_str(name);
        leaves(field, path, visit);
        path.truncate(length);
    }
}

/// The records in `{"data": [{…}]}`, or in pandas' orients split, index and columns; otherwise the object is the one
/// record.
fn unwrap_records(mut object: Map<String, Value>) -> Vec<Value> {
    let is_list = |value: &Value| value.as_array().is_some_and(|list| list.first().is_some_and(Value::is_object));
    if object.values().filter(|value| is_list(value)).count() == 1
        && let Some(Value::Array(records)) = object.values_mut().find(|value| is_list(value))
    {
        return std::mem::take(records);
    }
    if let (Some(Value::Array(names)), Some(Value::Array(rows))) = (object.get("columns"), object.get("data")) {
        let cells = |row: &Value| row.as_array().cloned().unwrap_or_default();
        let record = |row: &Value| {
            names
                .iter()
                .map(|name| name.as_str().map_or_else(|| name.to_string(), String::from))
                .zip(cells(row))
                .collect()
        };
        return rows.iter().map(record).collect();
    }
    if object.iter().all(|(index, row)| index.parse::<u64>().is_ok() && row.is_object()) {
        return object.into_values().collect();
    }
    if !object.values().all(|column| column.is_array() || column.is_object()) {
        return vec![Value::Object(object)];
    }
    let mut records = Map::new();
    for (name, column) in object {
        let cells: Vec<(String, Value)> = match column {
            Value::Array(cells) => {
                cells.into_iter().enumerate().map(|(index, cell)| (index.to_string(), cell)).collect()
            }
            Value::Object(cells) => cells.into_iter().collect(),
            _ => Vec::new(),
        };
        for (index, cell) in cells {
            records.entry(index).or_insert_with(|| Map::new().into())[&name] = cell;
        }
    }
    records.into_values().collect()
}

/// Streams an array, so that only one record is in memory.
struct Elements<'a> {
    visit: VisitRecord<'a>,
    /// Why the array was left before its end, which the parser then takes for a fault.
    stopped: &'a mut Option<Result<()>>,
}

impl<'de> Visitor<'de> for Elements<'_> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an array of records")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        let mut number = 0;
        while let Some(record) = elements.next_element::<Value>()? {
            number += 1;
            let flow = (self.visit)(Position::Record(number), &record);
            if !matches!(flow, Ok(ControlFlow::Continue(()))) {
                *self.stopped = Some(flow.map(|_| ()));
                break;
            }
        }
        Ok(())
    }
}

/// The bytes and the values that one record may have.
const ALLOWANCE: (usize, usize) = (limits::ROW_BYTES, limits::JSON_VALUES);

/// Fails when a record passes its allowance. Values are counted by the marks that can start one.
struct Rationed<'a> {
    reader: Box<dyn Read + Send>,
    allowance: &'a Cell<(usize, usize)>,
}

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        let (bytes, values) = self.allowance.get();
        let left = bytes
            .checked_sub(count)
            .zip(values.checked_sub(memchr::memchr3_iter(b',', b'[', b'{', &buffer[..count]).count()));
        let too_large = || {
            let (size, values) = (limits::ROW_BYTES >> 20, grouped(limits::JSON_VALUES as f64));
            io::Error::other(format!(
                "one JSON object passes {size} MiB or {values} values, the limits; write a record for each row, as an \
                 array or JSON Lines"
            ))
        };
        self.allowance.set(left.ok_or_else(too_large)?);
        Ok(count)
    }
}
