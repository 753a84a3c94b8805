//! JSON: an array of records, or one record after another. Nested fields get dotted names.

mod fields;
mod form;
mod lenient;
mod lines;
mod sinks;
mod wrapped;

use super::blocks::{Block, Blocks};
use super::encoding::{Decoder, settle, transcoded};
use super::file::{Opened, Rows};
use super::{Visit, Visitor as RowVisitor};
use crate::base::limits;
use crate::base::text::grouped;
use crate::feedback::{Control, Error, FileNote, Position, Result};
use crate::input::source::{Odometer, Source};
use encoding_rs::Encoding;
use fields::{Sink, Walk};
use lenient::Lenient;
use serde::de::{DeserializeSeed, Deserializer, SeqAccess, Visitor};
use serde_json::Value;
use sinks::{Cells, Names};
use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::ControlFlow;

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
    header: Vec<String>,
    records: usize,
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
pub fn open(
    source: &Source,
    encoding: Option<&'static Encoding>,
    opening: &str,
    notes: &mut Vec<FileNote>,
    control: &Control,
) -> Result<Opened> {
    let mut json = Json { source: source.clone(), encoding, shape: Shape::Array, header: Vec::new(), records: 0 };
    let starts_with_object = !opening.trim_start().starts_with('[');
    let shape = starts_with_object.then(|| json.shape_of_objects());
    // Lines find their encoding as they are read. Any other shape takes a pass for that.
    if !matches!(shape, Some(Ok(Shape::Lines))) {
        json.encoding = settle(source, encoding, notes)?;
    }
    json.shape = match shape {
        Some(Ok(shape)) => shape,
        Some(Err(_)) => json.shape_of_objects()?,
        None => Shape::Array,
    };
    let mut walks = Vec::from_iter((0..super::passes::threads()).map(|_| Walk::new(Names::default())));
    notes.extend(json.share_out(control, &mut walks)?);
    json.records = walks.iter().map(|walk| walk.sink.records).sum();
    json.header = Names::header(walks.into_iter().map(|walk| walk.sink));
    let header = json.header.clone();
    Ok((Box::new(json), header))
}

/// Ends a record, once it is known whether it was an object.
fn finish(walk: &mut Walk<impl Sink>, position: Position, is_object: bool) -> Result<ControlFlow<()>> {
    if !is_object {
        let cause = "a record must be an object, such as {\"winner\": \"A\", \"loser\": \"B\"}";
        return Err(Error::data(cause).at(position));
    }
    walk.sink.end(position)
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

    fn blocks(&self) -> Result<(Blocks, Odometer)> {
        let (bytes, odometer) = transcoded(&self.source, self.encoding)?;
        Ok((Blocks::new(bytes, None, Decoder::new(self.encoding)), odometer))
    }

    /// Only lines can be told apart without parsing them, and so be read on several threads.
    fn share_out(&self, control: &Control, walks: &mut [Walk<impl Sink + Send>]) -> Result<Option<FileNote>> {
        if !matches!(self.shape, Shape::Lines) {
            return self.records(control, &mut walks[0]).map(|()| None);
        }
        let (blocks, odometer) = self.blocks()?;
        blocks.share_out(walks, |walk, block| {
            lines::read(block, self.header.len(), walk).and_then(|_| odometer.report(control))
        })
    }

    fn records(&self, control: &Control, walk: &mut Walk<impl Sink>) -> Result<()> {
        let allowance = Cell::new(ALLOWANCE);
        let (reader, odometer) = self.reader(&allowance)?;
        let mut parser = serde_json::Deserializer::from_reader(reader);
        let pass = Pass { walk, allowance: &allowance, odometer, control, count: 0 };
        match &self.shape {
            Shape::Wrapped(records) => pass.of_values(records),
            Shape::Lines => {
                let ((mut blocks, odometer), mut block) = (self.blocks()?, Block::default());
                while blocks.fill(&mut block)? && lines::read(&block, self.header.len(), pass.walk)?.is_continue() {
                    odometer.report(control)?;
                }
                Ok(())
            }
            Shape::Stream => pass.of_stream(parser),
            Shape::Array => {
                let mut stopped = None;
                let parsed =
                    parser.deserialize_seq(Elements { pass, stopped: &mut stopped }).and_then(|()| parser.end());
                stopped.unwrap_or_else(|| parsed.map_err(|error| syntax(&error, 1)))
            }
        }
    }
}

impl Rows for Json {
    fn least_count(&self) -> usize {
        self.records
    }

    fn each(&self, needed: &[usize], control: &Control, visit: Visit) -> Result<()> {
        self.records(control, &mut Walk::new(Cells::new(&self.header, needed, visit)))
    }

    fn scan(&self, needed: &[usize], control: &Control, visitors: &mut [RowVisitor]) -> Result<()> {
        let walks = visitors.iter_mut().map(|visit| Walk::new(Cells::new(&self.header, needed, visit)));
        self.share_out(control, &mut Vec::from_iter(walks)).map(drop)
    }
}

/// A pass over records that are numbered, and not on a line each.
struct Pass<'a, S> {
    walk: &'a mut Walk<S>,
    allowance: &'a Cell<(usize, usize)>,
    odometer: Odometer,
    control: &'a Control,
    count: u64,
}

impl<S: Sink> Pass<'_, S> {
    fn begin(&mut self) -> &mut Walk<S> {
        self.count += 1;
        self.walk.record(Position::Record(self.count))
    }

    fn end(&mut self, is_object: bool) -> Result<ControlFlow<()>> {
        self.allowance.set(ALLOWANCE);
        if self.count.is_multiple_of(64) {
            self.odometer.report(self.control)?;
        }
        finish(self.walk, Position::Record(self.count), is_object)
    }

    fn of_values(mut self, records: &[Value]) -> Result<()> {
        for record in records {
            let is_object = self.begin().deserialize(record).map_err(|error| syntax(&error, 1))?;
            if self.end(is_object)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn of_stream(mut self, mut parser: serde_json::Deserializer<serde_json::de::IoRead<impl Read>>) -> Result<()> {
        // Where more follows, the parser complains of it, and leaves it to be read.
        while let Err(more) = parser.end() {
            let parsed = if more.is_io() { Err(more) } else { self.begin().deserialize(&mut parser) };
            if self.end(parsed.map_err(|error| syntax(&error, 1))?)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}

/// Streams an array, so that only one record is in memory.
struct Elements<'a, S> {
    pass: Pass<'a, S>,
    /// Why the array was left before its end, which the parser then takes for a fault.
    stopped: &'a mut Option<Result<()>>,
}

impl<'de, S: Sink> Visitor<'de> for Elements<'_, S> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an array of records")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<(), A::Error> {
        while let Some(is_object) = elements.next_element_seed(self.pass.begin())? {
            let flow = self.pass.end(is_object);
            if !matches!(flow, Ok(ControlFlow::Continue(()))) {
                *self.stopped = Some(flow.map(|_| ()));
                break;
            }
        }
        Ok(())
    }
}

/// They are counted by the marks that can start one.
fn values_in(bytes: &[u8]) -> usize {
    memchr::memchr3_iter(b',', b'[', b'{', bytes).count()
}

fn too_large() -> String {
    let (size, values) = (limits::ROW_BYTES >> 20, grouped(limits::JSON_VALUES as f64));
    format!(
        "one JSON object passes {size} MiB or {values} values, the limits; write a record for each row, as an array or \
         JSON Lines"
    )
}

/// The bytes and the values that one record may have.
const ALLOWANCE: (usize, usize) = (limits::ROW_BYTES, limits::JSON_VALUES);

/// Fails when a record passes its allowance.
struct Rationed<'a> {
    reader: Box<dyn Read + Send>,
    allowance: &'a Cell<(usize, usize)>,
}

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        let (bytes, values) = self.allowance.get();
        let left = bytes.checked_sub(count).zip(values.checked_sub(values_in(&buffer[..count])));
        self.allowance.set(left.ok_or_else(|| io::Error::other(too_large()))?);
        Ok(count)
    }
}
