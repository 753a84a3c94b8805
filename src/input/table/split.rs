//! Splits a block of delimited text into rows, allocating nothing per row.

use super::blocks::{Block, closing_quote, count_lines};
use super::row::{Row, RowBuffer};
use crate::base::limits;
use crate::feedback::{Error, Position, Result};
use std::ops::ControlFlow;
use wide::u8x16;

/// Visits the rows of the block, some blank ones too, until `visit` breaks.
/// `suspect` hears the first and last line of a quoted cell that looks like whole rows.
pub fn rows(
    block: &Block,
    delimiter: u8,
    suspect: &dyn Fn((u64, u64)),
    visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
) -> Result<ControlFlow<()>> {
    if block.text.trim_ascii().is_empty() {
        Ok(ControlFlow::Continue(()))
    } else if memchr::memchr(b'"', block.text.as_bytes()).is_some() {
        quoted_rows(block, delimiter, suspect, visit)
    } else {
        plain_rows(block, delimiter, visit)
    }
}

fn too_wide(line: u64) -> Error {
    Error::data(format!("this row has more than {} columns, the limit; keep the columns in use", limits::COLUMNS))
        .at(Position::Line(line))
}

/// A bit for each byte that is the delimiter, and a bit for each that ends a line.
#[inline(always)]
fn marks(bytes: &[u8; 64], delimiter: u8) -> (u64, u64) {
    let (mut delimiters, mut line_ends) = (0, 0);
    for (index, part) in bytes.as_chunks::<16>().0.iter().enumerate() {
        let is = |byte: u8| u8x16::from_array(*part).simd_eq(u8x16::splat(byte));
        delimiters |= u64::from(is(delimiter).to_bitmask()) << (16 * index);
        line_ends |= u64::from((is(b'\n') | is(b'\r')).to_bitmask()) << (16 * index);
    }
    (delimiters, line_ends)
}

/// Text without quotes: cells are slices of the block, found 64 bytes at a time.
fn plain_rows(
    block: &Block,
    delimiter: u8,
    mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
) -> Result<ControlFlow<()>> {
    let (text, bytes) = (block.text.as_str(), block.text.as_bytes());
    let (words, rest) = bytes.as_chunks::<64>();
    // A line end after the text closes a last row that has none.
    let mut last_word = [0; 64];
    last_word[..rest.len()].copy_from_slice(rest);
    last_word[rest.len()] = b'\n';
    let (mut spans, mut start, mut line) = (Vec::new(), 0, block.first_line);
    for (index, word) in words.iter().chain([&last_word]).enumerate() {
        let (delimiters, line_ends) = marks(word, delimiter);
        let mut marks = delimiters | line_ends;
        while marks != 0 {
            let at = index * 64 + marks.trailing_zeros() as usize;
            let ends_row = line_ends >> marks.trailing_zeros() & 1 == 1;
            marks &= marks - 1;
            if at < start {
                continue;
            }
            spans.push((start, at));
            start = at + 1;
            if spans.len() > limits::COLUMNS {
                return Err(too_wide(line));
            }
            if ends_row {
                start += usize::from(bytes[at..].starts_with(b"\r\n"));
                if visit(&Row::new(Position::Line(line), text, &spans))?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
                spans.clear();
                line += 1;
            }
        }
    }
    Ok(ControlFlow::Continue(()))
}

fn stray_quotes(opening: u64, closing: u64) -> Error {
    let cause = format!(
        "a quote opens a cell here, and the next one is in the middle of a cell on line {closing}, so the rows \
         between would be lost; remove the stray quotes, or double them inside a quoted cell"
    );
    Error::data(cause).at(Position::Line(opening))
}

/// Whether a quoted cell's lines would be whole rows of this width, were its quotes plain text.
fn holds_rows(inside: &str, delimiter: u8, column: usize, width: usize) -> bool {
    let lines = inside.split(['\r', '\n']).enumerate().filter(|(index, line)| *index == 0 || !line.is_empty());
    let counts: Vec<usize> = lines.map(|(_, line)| line.bytes().filter(|byte| *byte == delimiter).count()).collect();
    let [first, middle @ .., last] = &counts[..] else { return false };
    width > 1 && column + first + 1 == width && *last == column && middle.iter().all(|count| count + 1 == width)
}

/// Text with quotes, after RFC 4180. Spaces may stand before an opening quote, as in typed files.
fn quoted_rows(
    block: &Block,
    delimiter: u8,
    suspect: &dyn Fn((u64, u64)),
    mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
) -> Result<ControlFlow<()>> {
    let (text, bytes) = (block.text.as_str(), block.text.as_bytes());
    let (mut row, mut at, mut line) = (RowBuffer::default(), 0, block.first_line);
    while at < bytes.len() {
        row.clear();
        let (first_line, position) = (line, Position::Line(line));
        let mut broken_cell = None;
        loop {
            let quote = at + bytes[at..].iter().take_while(|byte| **byte == b' ').count();
            if bytes.get(quote) == Some(&b'"') {
                let closing = closing_quote(bytes, quote + 1)
                    .ok_or_else(|| Error::data("a quoted cell is not closed").at(position))?;
                let inside = &text[quote + 1..closing];
                let breaks = count_lines(inside.as_bytes());
                at = closing + 1;
                if breaks > 0 {
                    let next = bytes[at..].iter().find(|byte| **byte != b' ');
                    if next.is_some_and(|byte| ![delimiter, b'\n', b'\r'].contains(byte)) {
                        return Err(stray_quotes(line, line + breaks));
                    }
                    broken_cell = Some((row.len(), inside));
                }
                line += breaks;
                row.append_unescaped(inside);
            }
            let end = memchr::memchr3(delimiter, b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |length| at + length);
            row.push(&text[at..end]);
            at = (end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"))).min(bytes.len());
            if row.len() > limits::COLUMNS {
                return Err(too_wide(line));
            }
            if bytes.get(end) != Some(&delimiter) {
                break;
            }
        }
        if broken_cell.is_some_and(|(column, inside)| holds_rows(inside, delimiter, column, row.len())) {
            suspect((first_line, line));
        }
        line += 1;
        if visit(&row.as_row(position))?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    Ok(ControlFlow::Continue(()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(512))]

        #[test]
        fn rows_are_those_of_the_csv_crate(text in "[ab,\"\n\ré]{0,40}") {
            let is_filled = |cells: &Vec<String>| cells.iter().any(|cell| !cell.is_empty());
            let mut ours = Vec::new();
            let split = rows(&Block { text: text.clone(), first_line: 1 }, b',', &|_| {}, |row| {
                ours.push(row.cells().map(String::from).collect::<Vec<_>>());
                Ok(ControlFlow::Continue(()))
            });
            // The csv crate takes an unclosed quote to the end of the text; here it is an error.
            if split.is_ok() {
                let reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
                let theirs = reader
                    .into_records()
                    .map(|record| record.unwrap().iter().map(|cell| cell.trim().to_owned()).collect());
                ours.retain(is_filled);
                prop_assert_eq!(ours, theirs.filter(is_filled).collect::<Vec<_>>());
            }
        }
    }
}
