//! A record on each line.

use super::fields::{Sink, Walk};
use super::form::Form;
use super::lenient::Lenient;
use super::{finish, syntax, too_large, values_in};
use crate::base::limits;
use crate::feedback::{Error, Position, Result};
use crate::input::source::io_error;
use crate::input::table::Row;
use crate::input::table::blocks::Block;
use serde::de::DeserializeSeed;
use std::ops::ControlFlow;

fn parse(walk: &mut Walk<impl Sink>, position: Position, text: &str) -> serde_json::Result<bool> {
    let mut parser = serde_json::Deserializer::from_str(text);
    let is_object = walk.record(position).deserialize(&mut parser)?;
    parser.end().map(|()| is_object)
}

/// Few lines need mending, so each is first tried as it stands.
fn read_line(walk: &mut Walk<impl Sink>, number: u64, line: &str) -> Result<ControlFlow<()>> {
    let position = Position::Line(number);
    if line.len() > limits::JSON_VALUES && values_in(line.as_bytes()) > limits::JSON_VALUES {
        return Err(Error::data(too_large()).at(position));
    }
    let mut parsed = parse(walk, position, line);
    if parsed.is_err() || walk.has_long_number {
        parsed = parse(walk, position, &std::io::read_to_string(Lenient::new(line.as_bytes())).map_err(io_error)?);
    }
    finish(walk, position, parsed.map_err(|error| syntax(&error, number))?)
}

/// The rows have `width` cells.
pub(super) fn read(block: &Block, width: usize, walk: &mut Walk<impl Sink>) -> Result<ControlFlow<()>> {
    let (text, mut next) = (block.text.as_str(), 0);
    let (mut form, mut columns, mut misses) = (None::<Form>, Vec::new(), 0_u32);
    let (mut spans, mut typed) = (vec![(0, 0); width], vec![false; width]);
    for (number, end) in (block.first_line..).zip(memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()])) {
        let start = std::mem::replace(&mut next, end + 1);
        let (line, bytes) = (&text[start..end], &text.as_bytes()[..end]);
        let take = |column: usize, own: super::form::Found| (spans[column], typed[column]) = (own.span, own.is_number);
        let flow = if form.as_ref().is_some_and(|form| form.fits(bytes, start, &columns, take)) {
            walk.sink.take_alike(&Row::new(Position::Line(number), text, &spans).with_types(&typed))?
        } else if line.trim_ascii().is_empty() {
            continue;
        } else {
            let flow = read_line(walk, number, line.trim_ascii())?;
            // Where the lines keep differing, forms are tried ever more seldom.
            misses += 1;
            if misses.is_power_of_two() {
                form = Form::of(line);
                columns = form.iter().flat_map(|form| &form.names).map(|name| walk.sink.column(name)).collect();
                spans.fill((0, 0));
            }
            flow
        };
        if flow.is_break() {
            return Ok(flow);
        }
    }
    Ok(ControlFlow::Continue(()))
}
