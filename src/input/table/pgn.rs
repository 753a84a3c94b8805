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
    let inside = line.trim_start().strip_prefix('[')?;
    let (name, rest) = inside.split_at(inside.find(['"', '[', ']'])?);
    let rest = rest.strip_prefix('"')?;
    if name.trim().is_empty() || !name.trim().bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return None;
    }
    let end = rest.match_indices('"').find(|(at, _)| rest[at + 1..].trim_start().starts_with(']'))?.0;
    let value = rest[..end].replace("\\\"", "\"").replace("\\\\", "\\");
    Some(((name.trim().to_owned(), value), rest[end..].split_once(']')?.1))
}

pub fn is_pgn(opening: &str) -> bool {
    let after_comment = opening.trim_start().strip_prefix('{').and_then(|rest| Some(rest.split_once('}')?.1));
    let lines = after_comment.unwrap_or(opening).lines().map(str::trim);
    lines.into_iter().find(|line| !line.is_empty() && !line.starts_with(['%', ';'])).and_then(tag).is_some()
}

fn unclosed(line: u64) -> Error {
    Error::data("a comment opens here with { and is not closed before the next game; add the missing }")
        .at(Position::Line(line))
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
        let (mut is_past_tags, mut comment_line, mut follows_a_gap) = (false, None, false);
        let flow = encoding::lines(&self.source, self.encoding, control, |number, line| {
            // Files that were joined end to end keep their byte-order marks.
            let mut rest = line.trim_start_matches('\u{feff}');
            if let Some(opened) = comment_line.filter(|_| follows_a_gap && rest.starts_with("[Event \"")) {
                return Err(unclosed(opened));
            }
            follows_a_gap = rest.is_empty();
            while !rest.is_empty() && !line.starts_with('%') {
                if comment_line.is_some() {
                    let Some((_, after)) = rest.split_once('}') else { break };
                    (rest, comment_line) = (after, None);
                } else if let Some((found, after)) = tag(rest) {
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
                    (rest, is_past_tags) = (after, false);
                } else if let Some(after) = rest.strip_prefix('{') {
                    (rest, comment_line) = (after, Some(number));
                } else if rest.starts_with(';') {
                    break;
                } else {
                    let next = rest.match_indices(['{', ';', '[']).map(|(at, _)| at).find(|at| *at > 0);
                    (rest, is_past_tags) = (&rest[next.unwrap_or(rest.len())..], true);
                }
                rest = rest.trim_start();
            }
            Ok(ControlFlow::Continue(()))
        })?;
        if let Some(opened) = comment_line.filter(|_| flow.is_continue()) {
            return Err(unclosed(opened));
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
                let is_player = LEADING_TAGS[..2].contains(&name.as_str());
                let value =
                    if value.starts_with('?') && !is_player { String::new() } else { value.replace(".??", ".01") };
                if let Some(column) = self.tags.iter().position(|tag| tag == name) {
                    row.set(column, value);
                }
            }
            visit(&row.as_row(Position::Line(line)))
        })
    }
}
