//! JSON: an array of records, or one record after another. Nested fields get dotted names.

mod lenient;
mod wrapped;

use super::Visit;
use super::encoding::transcoded;
use super::file::{Opened, Rows};
use super::row::RowBuffer;
use crate::base::limits;
use crate::base::text::grouped;
use crate::feedback::{Control, Error, Position, Result};
use crate::input::source::{Odometer, Source, io_error};
use encoding_rs::Encoding;
use foldhash::HashMap;
use lenient::Lenient;
use serde::de::{Deserializer, SeqAccess, Visitor};
use serde_json::Value;
use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::ControlFlow;

type VisitRecord<'a> = &'a mut dyn FnMut(Position, &Value) -> Result<ControlFlow<()>>;

enum Shape {
    Array,
    Lines,
    /// Records that follow each other on any lines, as jq writes them.
    Stream,
    /// Records found inside one object, as pandas and web APIs write them.
    Wrapped(Vec<Value>),
}

struct Json {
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
        .replace("recursion limit exceeded", "nested more than 127 deep, the limit");
    Error::data(if error.is_io() { cause } else { format!("not valid JSON: {cause}") })
        .at(Position::Line(first_line + (error.line() as u64).saturating_sub(1)))
}

/// Reads the file through once, since any record may bring a new field.
pub fn open(source: &Source, encoding: Option<&'static Encoding>, opening: &str, control: &Control) -> Result<Opened> {
    let mut json = Json { source: source.clone(), encoding, shape: Shape::Array, columns: HashMap::default() };
    if !opening.trim_start().starts_with('[') {
        json.shape = json.shape_of_objects()?;
    }
    let (mut header, mut columns, mut path) = (Vec::new(), HashMap::default(), String::new());
    json.records(control, &mut |position, record| {
        if !record.is_object() {
            return Err(
                Error::data("a record must be an object, such as {\"winner\": \"A\", \"loser\": \"B\"}").at(position)
            );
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
    Ok((Box::new(json), header))
}

impl Json {
    fn reader<'a>(&self, allowance: &'a Cell<(usize, usize)>) -> Result<(BufReader<Rationed<'a>>, Odometer)> {
        let (bytes, odometer) = transcoded(&self.source, self.encoding)?;
        let reader = Box::new(Lenient::new(BufReader::new(bytes)));
        Ok((BufReader::new(Rationed { reader, allowance }), odometer))
    }

    /// Of a file that starts with an object.
    fn shape_of_objects(&self) -> Result<Shape> {
        let allowance = Cell::new(ALLOWANCE);
        let mut values = serde_json::Deserializer::from_reader(self.reader(&allowance)?.0).into_iter::<Value>();
        match (values.next(), values.next()) {
            (Some(Ok(Value::Object(object))), None) => return Ok(Shape::Wrapped(wrapped::records(object))),
            (Some(Err(error)), _) => return Err(syntax(&error, 1)),
            _ => {}
        }
        allowance.set(ALLOWANCE);
        let mut lines = self.reader(&allowance)?.0.split(b'\n').map_while(io::Result::ok);
        let first = lines.find(|line| !line.trim_ascii().is_empty()).unwrap_or_default();
        Ok(if serde_json::from_slice::<Value>(&first).is_ok() { Shape::Lines } else { Shape::Stream })
    }

    fn records(&self, control: &Control, visit: VisitRecord) -> Result<()> {
        let allowance = Cell::new(ALLOWANCE);
        let (mut reader, odometer) = self.reader(&allowance)?;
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
                    if line.trim_ascii().is_empty() {
                        continue;
                    }
                    let record = serde_json::from_slice(line.trim_ascii()).map_err(|error| syntax(&error, number))?;
                    if visit(Position::Line(number), &record)?.is_break() {
                        break;
                    }
                }
                Ok(())
            }
            Shape::Stream => {
                for (number, record) in (1..).zip(serde_json::Deserializer::from_reader(reader).into_iter()) {
                    if visit(Position::Record(number), &record.map_err(|error| syntax(&error, 1))?)?.is_break() {
                        break;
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
}

impl Rows for Json {
    fn each(&self, needed: &[usize], control: &Control, visit: Visit) -> Result<()> {
        let (mut row, mut path) = (RowBuffer::default(), String::new());
        let mut is_needed = vec![false; self.columns.len()];
        for column in needed {
            is_needed[*column] = true;
        }
        self.records(control, &mut |position, record| {
            row.reset(self.columns.len());
            leaves(record, &mut path, &mut |name, value| {
                let Some(&column) = self.columns.get(name).filter(|column| is_needed[**column]) else { return };
                match value {
                    Value::Null => {}
                    Value::String(text) => row.set(column, text),
                    Value::Number(number) => row.set_number(column, number),
                    other => row.set(column, other),
                }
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
