//! One column about items, typed by its cells.

use super::cell::{boolean, is_missing, is_unknown};
use super::{ByItem, ItemIndex};
use crate::choice::Decimal;
use crate::error::{Error, Position, Result};
use crate::text::quoted;
use std::sync::Arc;

/// Many short texts in one allocation.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    text: String,
    ends: Vec<u32>,
}

impl Cells {
    pub fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len() as u32);
    }

    pub fn get(&self, row: usize) -> &str {
        &self.text[row.checked_sub(1).map_or(0, |previous| self.ends[previous] as usize)..self.ends[row] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.ends.len()).map(|row| self.get(row))
    }
}

#[derive(Clone, Debug)]
pub enum Kind {
    Number,
    Boolean,
    Text,
    /// Numbers but for a stray cell, which this error names.
    Spoiled(Error),
}

#[derive(Debug)]
pub struct Column {
    pub name: String,
    pub kind: Kind,
    pub cells: Cells,
    /// Empty for text.
    numbers: Vec<Option<f64>>,
}

impl Column {
    pub fn from_cells<'a>(name: &str, file: &str, texts: impl Iterator<Item = &'a str>, mark: Decimal) -> Self {
        let mut cells = Cells::default();
        for text in texts {
            cells.push(text);
        }
        Self::new(name, file, cells, &[], mark)
    }

    pub fn new(name: &str, file: &str, cells: Cells, positions: &[Position], mark: Decimal) -> Self {
        let numbers: Vec<Option<f64>> =
            cells.iter().map(|cell| mark.quantity(cell).filter(|value| value.abs() <= 1e100)).collect();
        let parsed = numbers.iter().flatten().count();
        let strays: Vec<usize> = cells
            .iter()
            .enumerate()
            .filter(|(row, cell)| numbers[*row].is_none() && !is_missing(cell))
            .map(|(row, _)| row)
            .collect();
        let flags = cells.iter().filter(|cell| boolean(cell).is_some()).count();
        let kind = match strays.first() {
            None if parsed > 0 && flags == parsed => Kind::Boolean,
            None => Kind::Number,
            // yes, no and maybe are three levels.
            Some(_) if parsed - flags <= strays.len() => Kind::Text,
            Some(&row) => {
                let error = Error::data(format!(
                    "{} in the column {} is not a number, unlike most of its cells; correct it, blank it, or use \
                     factor({name}) if they are categories",
                    quoted(cells.get(row)),
                    quoted(name)
                ));
                Kind::Spoiled(match positions.get(row) {
                    Some(position) => error.in_file(file).at(*position),
                    None => error.in_file(file),
                })
            }
        };
        let numbers = if matches!(kind, Kind::Text) { Vec::new() } else { numbers };
        Self { name: name.to_owned(), kind, cells, numbers }
    }

    /// NaN is missing.
    pub fn of_numbers(name: &str, values: &[f64]) -> Self {
        let (mut cells, mut numbers) = (Cells::default(), Vec::new());
        for value in values {
            cells.push(&value.to_string());
            numbers.push(if value.is_nan() { None } else { Some(*value) });
        }
        Self { name: name.to_owned(), kind: Kind::Number, cells, numbers }
    }

    pub fn of_levels(name: &str, cells: Cells) -> Self {
        Self { name: name.to_owned(), kind: Kind::Text, cells, numbers: Vec::new() }
    }

    pub fn number(&self, row: usize) -> Option<f64> {
        self.numbers.get(row).copied().flatten()
    }

    /// The cell as a category: None if unknown, and `(blank)` for blank text.
    pub fn level(&self, row: usize) -> Option<&str> {
        match self.cells.get(row) {
            cell if is_unknown(cell) || (!matches!(self.kind, Kind::Text) && is_missing(cell)) => None,
            "" => Some("(blank)"),
            cell => Some(cell),
        }
    }

    pub fn check_numeric(&self) -> Result<()> {
        match &self.kind {
            Kind::Number | Kind::Boolean => Ok(()),
            Kind::Spoiled(error) => Err(error.clone()),
            Kind::Text => {
                Err(Error::usage(format!("the column {} holds text, where numbers are needed", quoted(&self.name))))
            }
        }
    }
}

/// A column joined to the items of a dataset.
#[derive(Clone, Debug)]
pub struct Covariate {
    pub column: Arc<Column>,
    /// Each item's row, if it has one.
    rows: Arc<ByItem<Option<u32>>>,
}

impl Covariate {
    pub fn new(column: Arc<Column>, rows: Arc<ByItem<Option<u32>>>) -> Self {
        Self { column, rows }
    }

    pub fn name(&self) -> &str {
        &self.column.name
    }

    pub fn number(&self, item: ItemIndex) -> Option<f64> {
        self.column.number(self.rows[item]? as usize)
    }

    pub fn level(&self, item: ItemIndex) -> Option<&str> {
        self.column.level(self.rows[item]? as usize)
    }

    /// The item's value in a plain spelling, as a number or as a level; `NA` if it has none.
    pub fn text(&self, item: ItemIndex, as_number: bool) -> String {
        let text = match self.column.kind {
            _ if !as_number => self.level(item).map(String::from),
            Kind::Boolean => self.number(item).map(|number| (number == 1.0).to_string()),
            _ => self.number(item).map(|number| number.to_string()),
        };
        text.unwrap_or_else(|| "NA".to_owned())
    }
}
