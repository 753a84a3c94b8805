//! Rows held in memory, as a code for each cell, so that later passes need not read the files.

use super::{Row, RowNumber};
use crate::base::limits;
use crate::feedback::{Position, Result};
use crate::input::interner::Interner;
use rayon::prelude::*;
use std::ops::{ControlFlow, Range};

/// Marks the code of a cell that the file holds as a number.
const TYPED: u32 = 1 << 31;

/// A row's number in a lottery, from 0 to 1. A share of the rows is those below it, on any number of threads.
#[inline]
pub fn lot(row: RowNumber) -> f64 {
    let mixed = row.serial().wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (mixed >> 11) as f64 / (1_u64 << 53) as f64
}

/// A position without its number. Apart, the two let a row fit in 16 bytes.
#[derive(Clone, Copy)]
enum Unit {
    Line,
    Record,
    Row,
}

#[derive(Clone, Copy)]
struct HeldRow {
    line: u64,
    file: u32,
    unit: Unit,
    /// The table's width, unless the row is short or has text past its end.
    cells: u16,
}

impl HeldRow {
    fn number(self) -> RowNumber {
        let position = match self.unit {
            Unit::Line => Position::Line(self.line),
            Unit::Record => Position::Record(self.line),
            Unit::Row => Position::Row(self.line),
        };
        RowNumber { file: self.file as usize, position }
    }
}

/// What one thread keeps of the rows that it passes.
pub struct Holder {
    columns: Vec<usize>,
    /// The cells of a whole row as it comes, and of the table's header.
    widths: [usize; 2],
    /// Of more rows than this, about as many are drawn.
    most_rows: f64,
    seen: f64,
    /// The whole table has at least so many.
    least_rows: f64,
    cells: Interner,
    rows: Vec<HeldRow>,
    codes: Vec<u32>,
    is_too_large: bool,
}

impl Holder {
    pub(super) fn new(columns: &[usize], widths: [usize; 2], [most_rows, least_rows]: [f64; 2]) -> Self {
        let (cells, rows, codes) = Default::default();
        Self {
            columns: columns.to_vec(),
            widths,
            most_rows,
            seen: 0.0,
            least_rows,
            cells,
            rows,
            codes,
            is_too_large: false,
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.is_too_large
    }

    #[inline(always)]
    pub fn visit(&mut self, row: &Row) {
        self.seen += 1.0;
        if !self.is_too_large && lot(row.number()) * self.seen.max(self.least_rows) < self.most_rows {
            // With a copy here, other rows can stay in registers.
            let copy = *row;
            self.hold(&copy);
        }
    }

    #[inline(never)]
    fn hold(&mut self, row: &Row) {
        let [whole, width] = self.widths;
        let cells = match row.overflow(whole) {
            Some(_) => row.len() + width - whole,
            None if row.len() < whole => row.len(),
            None => width,
        };
        let (unit, line) = match row.position {
            Position::Line(line) => (Unit::Line, line),
            Position::Record(line) => (Unit::Record, line),
            Position::Row(line) => (Unit::Row, line),
        };
        let cells = u16::try_from(cells).unwrap_or(u16::MAX);
        self.rows.push(HeldRow { line, file: row.number().file as u32, unit, cells });
        for column in &self.columns {
            let code = self.cells.intern(row.get(*column).as_bytes());
            self.is_too_large |= code.is_err();
            self.codes.push(code.unwrap_or(0) | if row.is_typed(*column) { TYPED } else { 0 });
        }
        self.is_too_large |= self.codes.len() > limits::HELD_CELLS;
    }
}

pub struct Held {
    pub columns: Vec<usize>,
    /// Of the table's rows.
    pub share: f64,
    width: usize,
    /// Every distinct cell, of which `cells` gives the places.
    text: String,
    cells: Vec<(usize, usize)>,
    /// In the files' order, each with where its codes start.
    rows: Vec<(HeldRow, usize)>,
    codes: Vec<u32>,
}

impl Held {
    /// None if the rows took too much room.
    pub(super) fn of(holders: Vec<Holder>) -> Option<Self> {
        let (first, seen) = (holders.first()?, holders.iter().map(|holder| holder.seen).sum::<f64>());
        let (columns, width, share) = (first.columns.clone(), first.widths[1], (first.most_rows / seen).min(1.0));
        // The first byte stands for whatever overflows a row.
        let mut held =
            Self { columns, share, width, text: "?".into(), cells: Vec::new(), rows: Vec::new(), codes: Vec::new() };
        for holder in holders {
            if holder.is_too_large {
                return None;
            }
            let (first_cell, starts) = (held.cells.len() as u32, (held.codes.len()..).step_by(held.columns.len()));
            held.rows.extend(holder.rows.into_iter().zip(starts).filter(|(row, _)| lot(row.number()) < share));
            held.codes.extend(holder.codes.iter().map(|code| code + first_cell));
            for cell in holder.cells.iter() {
                held.cells.push((held.text.len(), held.text.len() + cell.len()));
                held.text.push_str(std::str::from_utf8(cell).ok()?);
            }
        }
        held.text.push_str(crate::input::memo::PADDING);
        held.rows.par_sort_by_key(|(row, _)| (row.file, row.line));
        Some(held)
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Visits some of the rows in order, with the `needed` columns filled, until `visit` breaks.
    #[inline]
    pub fn each(
        &self,
        rows: Range<usize>,
        needed: &[usize],
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let wanted = Vec::from_iter(self.columns.iter().copied().enumerate().filter(|(_, own)| needed.contains(own)));
        let (mut spans, mut typed) = (vec![(0, 0); self.width], vec![false; self.width]);
        for (row, start) in &self.rows[rows] {
            for (index, column) in &wanted {
                let code = self.codes[start + index];
                (spans[*column], typed[*column]) = (self.cells[(code & !TYPED) as usize], code & TYPED != 0);
            }
            let (RowNumber { file, position }, cells) = (row.number(), usize::from(row.cells));
            spans.resize(cells.max(self.width), (0, 1));
            if visit(&Row::new(position, &self.text, &spans[..cells]).with_types(&typed).in_file(file))?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
