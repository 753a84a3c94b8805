//! Rows from a store of columns, which gives its cells a batch at a time.

use super::{Row, Visit, Visitor};
use crate::feedback::{Position, Result};
use crate::input::memo::PADDING;
use crate::settings::Span;
use rayon::prelude::*;
use std::ops::{ControlFlow, Range};

/// So many rows' cells stay in cache, and a sample needs no more.
pub const BATCH_ROWS: usize = 1024;
/// With fewer rows for each, threads would spend their time on starting.
const LEAST_SHARE: usize = 1 << 16;

pub struct Batch {
    pub text: String,
    /// Column after column.
    pub cells: Vec<Span>,
    /// Those that are read.
    columns: Vec<usize>,
    /// For every column, whether it holds numbers.
    typed: Vec<bool>,
    row: Vec<Span>,
}

impl Batch {
    /// The text may start with what all batches share.
    pub fn new(text: String, columns: Vec<usize>, typed: Vec<bool>) -> Self {
        Self { text, cells: Vec::new(), columns, row: vec![(0, 0); typed.len()], typed }
    }

    /// Visits these rows. `fill` appends the cells of some of them.
    pub fn each(
        &mut self,
        rows: Range<usize>,
        position: impl Fn(u64) -> Position,
        mut fill: impl FnMut(&mut Self, Range<usize>) -> Result<()>,
        visit: Visit,
    ) -> Result<ControlFlow<()>> {
        let shared = self.text.len();
        for first in rows.clone().step_by(BATCH_ROWS) {
            let count = BATCH_ROWS.min(rows.end - first);
            self.text.truncate(shared);
            self.cells.clear();
            fill(self, first..first + count)?;
            self.text.push_str(PADDING);
            for row in 0..count {
                for (index, column) in self.columns.iter().enumerate() {
                    self.row[*column] = self.cells[index * count + row];
                }
                let position = position((first + row + 1) as u64);
                if visit(&Row::new(position, &self.text, &self.row).with_types(&self.typed))?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// Gives each visitor a thread and a run of the rows. `read` also gets the visitor's number.
pub fn share_out(
    rows: usize,
    visitors: &mut [Visitor],
    read: impl Fn(usize, Range<usize>, Visit) -> Result<()> + Sync,
) -> Result<()> {
    let share = rows.div_ceil(visitors.len()).max(LEAST_SHARE);
    let read_own = |(part, visit): (usize, &mut Visitor)| {
        read(part, rows.min(part * share)..rows.min((part + 1) * share), &mut **visit)
    };
    let ends: Vec<Result<()>> = visitors.par_iter_mut().enumerate().with_max_len(1).map(read_own).collect();
    ends.into_iter().collect()
}
