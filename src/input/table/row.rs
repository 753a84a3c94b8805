//! One row of a table, whatever its format.

use crate::data::cell::trimmed;
use crate::feedback::Position;
use crate::input::memo::{PADDING, Short};
use crate::settings::Decimal;

/// Where a row stands among the files of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RowNumber {
    pub file: usize,
    pub position: Position,
}

impl RowNumber {
    /// One number that sorts as the rows do.
    #[inline(always)]
    pub fn serial(self) -> u64 {
        ((self.file as u64) << 40) + self.position.number()
    }
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub position: Position,
    file: usize,
    text: &'a str,
    spans: &'a [(usize, usize)],
    /// Which cells the file holds as numbers; empty in delimited text.
    typed: &'a [bool],
}

impl<'a> Row<'a> {
    pub fn new(position: Position, text: &'a str, spans: &'a [(usize, usize)]) -> Self {
        Self { position, file: 0, text, spans, typed: &[] }
    }

    #[inline(always)]
    pub fn with_types(self, typed: &'a [bool]) -> Self {
        Self { typed, ..self }
    }

    #[inline(always)]
    pub fn in_file(&self, file: usize) -> Self {
        Self { file, ..*self }
    }

    pub fn number(&self) -> RowNumber {
        RowNumber { file: self.file, position: self.position }
    }

    pub fn is_typed(&self, column: usize) -> bool {
        self.typed.get(column) == Some(&true)
    }

    /// The cell as a number or a boolean. `mark` is for text; a typed number needs none.
    #[inline]
    pub fn quantity(&self, column: usize, mark: Decimal) -> Option<f64> {
        let mark = if self.is_typed(column) { Decimal::Point } else { mark };
        mark.quantity(self.get(column))
    }

    /// The trimmed cell; blank past the end of a short row.
    #[inline(always)]
    pub fn get(&self, column: usize) -> &'a str {
        match self.spans.get(column) {
            Some(&(start, end)) => trimmed(&self.text[start..end]),
            None => "",
        }
    }

    /// The cell as it stands, untrimmed, if it is short and not at the very end of the text.
    #[inline(always)]
    pub fn short(&self, column: usize) -> Option<Short> {
        let &(start, end) = self.spans.get(column)?;
        Short::new(self.text.as_bytes().get(start..)?.first_chunk()?, end - start)
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn cells(&self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(|column| self.get(column))
    }

    #[inline(always)]
    pub fn is_blank(&self) -> bool {
        let starts_with_text = self
            .spans
            .first()
            .is_some_and(|&(start, end)| start < end && self.text.as_bytes()[start].is_ascii_graphic());
        !starts_with_text && self.cells().all(str::is_empty)
    }

    /// The complaint about a row that has text beyond the header's `width` columns.
    #[inline]
    pub fn overflow(&self, width: usize) -> Option<String> {
        if (width..self.len()).all(|column| self.get(column).is_empty()) {
            return None;
        }
        let cells = self.len();
        Some(format!(
            "this row has {cells} cells and the header has {width}; put quotes around a cell that holds the delimiter"
        ))
    }
}

/// Reusable memory for cells that are not slices of their file.
#[derive(Clone, Debug, Default)]
pub struct RowBuffer {
    text: String,
    spans: Vec<(usize, usize)>,
    typed: Vec<bool>,
}

impl RowBuffer {
    pub fn clear(&mut self) {
        self.text.clear();
        self.spans.clear();
        self.typed.clear();
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Adds the inside of a quoted cell to the cell being built.
    pub fn append_unescaped(&mut self, mut inside: &str) {
        while let Some(quote) = memchr::memchr(b'"', inside.as_bytes()) {
            self.text.push_str(&inside[..=quote]);
            inside = inside.get(quote + 2..).unwrap_or_default();
        }
        self.text.push_str(inside);
    }

    /// Ends the cell being built with `text`.
    pub fn push(&mut self, text: &str) {
        let start = self.spans.last().map_or(0, |span| span.1);
        self.text.push_str(text);
        self.spans.push((start, self.text.len()));
    }

    /// Starts a row of `width` blank cells, to be filled by [`Self::set`] in any order.
    pub fn reset(&mut self, width: usize) {
        self.clear();
        self.spans.resize(width, (0, 0));
    }

    pub fn set(&mut self, column: usize, value: impl std::fmt::Display) {
        use std::fmt::Write;
        let start = self.text.len();
        if write!(self.text, "{value}").is_ok() {
            self.spans[column] = (start, self.text.len());
        }
    }

    pub fn set_text(&mut self, column: usize, text: &str) {
        self.spans[column] = (self.text.len(), self.text.len() + text.len());
        self.text.push_str(text);
    }

    /// Lets the last cell, too, be compared as a [`Short`].
    pub fn pad(&mut self) {
        self.text.push_str(PADDING);
    }

    /// A number that the file holds as one, written with a decimal point.
    pub fn set_number(&mut self, column: usize, value: impl std::fmt::Display) {
        self.set(column, value);
        self.typed.resize(self.spans.len(), false);
        self.typed[column] = true;
    }

    pub fn copy(&mut self, column: usize, row: &Row, from: usize) {
        self.copy_start(column, row, from, usize::MAX);
    }

    /// Copies up to `bytes` of a cell.
    pub fn copy_start(&mut self, column: usize, row: &Row, from: usize, bytes: usize) {
        let cell = row.get(from);
        if row.is_typed(from) {
            return self.set_number(column, cell);
        }
        self.set_text(column, &cell[..cell.floor_char_boundary(bytes)]);
    }

    pub fn as_row(&self, position: Position) -> Row<'_> {
        Row::new(position, &self.text, &self.spans).with_types(&self.typed)
    }
}
