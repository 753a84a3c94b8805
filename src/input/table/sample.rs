//! The first rows of a table, held for detection.

use super::{Row, RowBuffer, RowNumber, Table};
use crate::feedback::{Control, Result};
use std::ops::ControlFlow;

/// How many rows detection looks at.
const SAMPLE_ROWS: usize = 1000;
/// Of more files, the sample takes about this many, evenly spaced.
const SAMPLE_FILES: usize = 500;
const MOST_CELLS: usize = 2_000_000;
/// Longer cells are cut.
const MOST_BYTES: usize = 500;

#[derive(Default)]
pub struct Sample {
    rows: Vec<(RowNumber, RowBuffer)>,
}

impl Sample {
    pub(super) fn of_table(table: &Table) -> Result<Self> {
        let all = table.header.all();
        let rows = (SAMPLE_ROWS / table.files()).max(20);
        let failure = match Self::new(table, &all, rows) {
            Ok(sample) => return Ok(sample),
            Err(error) => error,
        };
        // A column of Parquet that cannot be read does no harm until it is used.
        let is_readable = |column: &usize| Self::new(table, &[*column], rows).is_ok();
        if table.is_text() {
            return Err(failure);
        }
        let readable: Vec<usize> = table.own_columns().filter(is_readable).collect();
        if readable.len() < 2 { Err(failure) } else { Self::new(table, &readable, rows) }
    }

    /// Up to this many rows of each file, with these columns filled.
    pub fn new(table: &Table, columns: &[usize], rows: usize) -> Result<Self> {
        let mut sample = Self::default();
        let files = (0..table.files()).step_by(table.files().div_ceil(SAMPLE_FILES));
        let most = rows.min(MOST_CELLS / table.header.len() / files.len()).max(1);
        for file in files {
            let end = sample.rows.len() + most;
            let _ = table.each_in(file, columns, &Control::default(), &mut |row| {
                let mut held = RowBuffer::default();
                held.reset(table.header.len());
                for column in columns {
                    held.copy_start(*column, row, *column, MOST_BYTES);
                }
                sample.rows.push((row.number(), held));
                Ok(if sample.rows.len() < end { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
            })?;
        }
        Ok(sample)
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|(number, held)| held.as_row(number.position).in_file(number.file))
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows().map(move |row| row.get(column))
    }

    /// The cells that the file holds as text, where a number's decimal mark is in question.
    pub fn texts(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows().filter(move |row| !row.is_typed(column)).map(move |row| row.get(column))
    }
}
