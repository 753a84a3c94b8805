//! Chess games in PGN: a row for each game, and a column for each tag. The moves are passed over.

use super::file::{Opened, Rows};
use super::{RowBuffer, Visit, check_width, encoding};
use crate::Error;
use crate::feedback::{Control, Position, Result};
use crate::input::source::Source;
use encoding_rs::Encoding;
use std::ops::ControlFlow;

/// These come first whatever the file's order, as a result is White's score and then Black's.
const LEADING_TAGS: [&str; 3] = ["White", "Black", "Result"];

type Tags = Vec<(String, String)>;

struct Pgn {
    source: Source,
    encoding: Option<&'static Encoding>,
    tags: Vec<String>,
}

/// The first `[Name "value"]` of a line, and what follows it.
fn tag(line: &str) -> Option<((String, String), &str)> {
    let (name, rest) = line.trim_start().strip_prefix('[')?.split_once('"')?;
    if name.trim().is_empty() || !name.trim().bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return None;
    }
    let end = rest.match_indices('"').find(|(at, _)| rest[at + 1..].trim_start().starts_with(']'))?.0;
    let value = rest[..end].replace("\\\"", "\"").replace("\\\\", "\\");
    Some(((name.trim().to_owned(), value), rest[end..].split_once(']')?.1))
}

pub fn is_pgn(opening: &str) -> bool {
    let mut lines = opening.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['%', ';']));
    lines.next().and_then(tag).is_some()
}

pub fn open(source: &Source, encoding: Option<&'static Encoding>, control: &Control) -> Result<Opened> {
    let mut pgn = Pgn { source: source.clone(), encoding, tags: Vec::new() };
    let mut names = LEADING_TAGS.map(String::from).to_vec();
    pgn.games(control, |_, tags| {
        for (name, _) in tags {
            if !names.contains(name) {
                names.push(name.clone());
            }
        }
        check_width(names.len()).map(ControlFlow::Continue)
    })?;
    pgn.tags = names.clone();
    Ok((Box::new(pgn), names))
}

impl Pgn {
    fn games(&self, control: &Control, mut visit: impl FnMut(u64, &Tags) -> Result<ControlFlow<()>>) -> Result<()> {
        let (mut tags, mut first_line) = (Tags::new(), 0);
        let (mut is_past_tags, mut is_in_comment) = (false, false);
        let flow = encoding::lines(&self.source, self.encoding, control, |number, mut line| {
            while !is_in_comment && let Some((found, rest)) = tag(line) {
                if !tags.is_empty() && (is_past_tags || tags.iter().any(|(name, _)| *name == found.0)) {
                    if visit(first_line, &tags)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                    tags.clear();
                }
                if tags.is_empty() {
                    first_line = number;
                }
                tags.push(found);
                check_width(tags.len())?;
                (line, is_past_tags) = (rest, false);
            }
            is_past_tags |= !line.trim().is_empty();
            for c in line.chars() {
                match c {
                    ';' if !is_in_comment => break,
                    '{' | '}' => is_in_comment = c == '{',
                    _ => {}
                }
            }
            Ok(ControlFlow::Continue(()))
        })?;
        if is_in_comment && flow.is_continue() {
            let cause = "a comment in this game opens with { and is never closed; add the missing }";
            return Err(Error::data(cause).at(Position::Line(first_line)));
        }
        if flow.is_continue() && !tags.is_empty() {
            let _ = visit(first_line, &tags)?;
        }
        Ok(())
    }
}

impl Rows for Pgn {
    fn each(&self, _: &[usize], control: &Control, visit: Visit) -> Result<()> {
        let mut row = RowBuffer::default();
        self.games(control, |line, tags| {
            row.reset(self.tags.len());
            for (name, value) in tags {
                // PGN writes ? for what is not known, and a date may be known only to its year or month.
                let value = if value.starts_with('?') { String::new() } else { value.replace(".??", ".01") };
                if let Some(column) = self.tags.iter().position(|tag| tag == name) {
                    row.set(column, value);
                }
            }
            visit(&row.as_row(Position::Line(line)))
        })
    }
}
