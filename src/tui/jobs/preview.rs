//! What the picker shows of a file: its first rows, and the readings that it could have.

use crate::data::cell::is_missing;
use crate::feedback::Result;
use crate::input::Files;
use crate::input::layout::detect::{Proposal, proposals};
use crate::settings::{Columns, Outcome};
use std::sync::Arc;

/// A column with more is not asked about value by value.
const MOST_VALUES: usize = 8;

pub struct Preview {
    pub files: Arc<Files>,
    pub proposals: Vec<Proposal>,
}

impl Preview {
    pub fn new(files: Arc<Files>) -> Result<Self> {
        Ok(Self { proposals: proposals(&files.table)?, files })
    }

    pub fn names(&self) -> &[String] {
        &self.files.table.header.names
    }

    /// The values of the outcome column, if the layout has one and they are few.
    pub fn values(&self, columns: &Columns) -> Vec<String> {
        let (table, mut values) = (&self.files.table, Vec::<String>::new());
        let Some(Outcome::Column(name)) = &columns.outcome else { return values };
        let (Ok(column), Ok(sample)) = (table.column(name), table.sample()) else { return values };
        for cell in sample.cells(column).filter(|cell| !is_missing(cell)) {
            if values.iter().all(|known| known != cell) {
                values.push(cell.to_owned());
            }
            if values.len() > MOST_VALUES {
                return Vec::new();
            }
        }
        values
    }
}
