//! Columns of numbers in the comparisons.

use crate::base::text::quoted;
use crate::data::cell::{is_any_of, is_missing, spreadsheet_hint};
use crate::feedback::{Error, Notice, Result};
use crate::input::table::{Row, Table};
use crate::settings::{Decimal, flags};

/// A column of numbers or booleans.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub column: usize,
    name: String,
    mark: Decimal,
}

impl Quantity {
    pub fn new(table: &Table, column: usize, notices: &mut Vec<Notice>) -> Result<Self> {
        let mark = table.decimal(column, table.sample()?.texts(column), None, notices);
        Ok(Self { column, name: table.header.names[column].clone(), mark })
    }

    pub fn named(table: &Table, name: Option<&str>, notices: &mut Vec<Notice>) -> Result<Option<Self>> {
        match name {
            Some(name) => Ok(Some(Self::new(table, table.column(name)?, notices)?)),
            None => Ok(None),
        }
    }

    /// None where the cell is missing.
    #[inline]
    pub fn read(&self, row: &Row) -> Result<Option<f64>> {
        let cell = row.get(self.column);
        match row.quantity(self.column, self.mark) {
            None if is_missing(cell) => Ok(None),
            None if self.mark.other().parse(cell).is_some() => {
                let error = self.fault(row, "has another decimal mark than the rows above it");
                Err(error.advise("correct it, or", &flags::DECIMAL))
            }
            None => {
                Err(self.fault(row, &format!("is not a number; {}", spreadsheet_hint(cell).unwrap_or("correct it"))))
            }
            Some(value) if value.abs() > 1e100 => {
                Err(self.fault(row, "is beyond 1e100, the limit; rescale the column"))
            }
            value => Ok(value),
        }
    }

    /// A contest value, which may also be side a's venue.
    pub fn read_sided(&self, row: &Row) -> Result<Option<f64>> {
        self.read(row).or_else(|fault| venue(row.get(self.column)).map(Some).ok_or(fault))
    }

    /// A count or a weight.
    pub fn read_amount(&self, row: &Row) -> Result<Option<f64>> {
        match self.read(row)? {
            Some(value) if value < 0.0 => {
                Err(self.fault(row, "is negative, which a count or a weight cannot be; correct it"))
            }
            Some(value) if value > 0.0 && !(1e-30..=1e15).contains(&value) => {
                Err(self.fault(row, "is outside 1e-30 to 1e15, the limits of a count or a weight; rescale the column"))
            }
            amount => Ok(amount),
        }
    }

    pub fn fault(&self, row: &Row, cause: &str) -> Error {
        Error::data(format!("{} in the column {} {cause}", quoted(row.get(self.column)), quoted(&self.name)))
    }
}

/// 1 at home, −1 away, and 0 on neutral ground.
pub fn venue(cell: &str) -> Option<f64> {
    [(["h", "home"], 1.0), (["a", "away"], -1.0), (["n", "neutral"], 0.0)]
        .into_iter()
        .find(|(words, _)| is_any_of(cell, words))
        .map(|(_, value)| value)
}
