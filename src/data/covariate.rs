//! One column about items, typed by its cells.

use super::cell::{boolean, is_missing, is_unknown, spreadsheet_hint};
use super::{ByItem, ItemIndex};
use crate::base::text::quoted;
use crate::feedback::{Error, Position, Result};
use crate::settings::{Decimal, Transform};
use std::sync::{Arc, OnceLock};

/// Many short texts in one allocation.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    text: String,
    ends: Vec<u32>,
    /// The rows that their file holds as numbers, in order.
    typed: Vec<u32>,
}

impl Cells {
    pub fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len() as u32);
    }

    /// A number with a decimal point, whatever mark the file's text has.
    pub fn push_typed(&mut self, cell: &str) {
        self.typed.push(self.ends.len() as u32);
        self.push(cell);
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    fn is_typed(&self, row: usize) -> bool {
        self.typed.binary_search(&(row as u32)).is_ok()
    }

    /// The cells that their file holds as text.
    pub fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.ends.len()).filter(|row| !self.is_typed(*row)).map(|row| self.get(row))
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
    levels: OnceLock<usize>,
}

impl Column {
    pub fn new(name: &str, file: &str, cells: Cells, positions: &[Position], mark: Decimal) -> Self {
        let mut numbers = Vec::new();
        for (row, cell) in cells.iter().enumerate() {
            let mark = if cells.is_typed(row) { Decimal::Point } else { mark };
            numbers.push(mark.quantity(cell).filter(|value| value.abs() <= 1e100));
        }
        let parsed = numbers.iter().flatten().count();
        let strays: Vec<usize> = cells
            .iter()
            .enumerate()
            .filter(|(row, cell)| numbers[*row].is_none() && !is_missing(cell))
            .map(|(row, _)| row)
            .collect();
        let flags = cells.iter().filter(|cell| boolean(cell).is_some()).count();
        let broken = strays.iter().find(|row| spreadsheet_hint(cells.get(**row)).is_some());
        let kind = match broken.or(strays.first()) {
            None if parsed > 0 && flags == parsed => Kind::Boolean,
            None => Kind::Number,
            // yes, no and maybe are three levels.
            Some(_) if broken.is_none() && parsed - flags <= strays.len() => Kind::Text,
            Some(&row) => {
                let (cell, column) = (quoted(cells.get(row)), quoted(name));
                let error = Error::data(match spreadsheet_hint(cells.get(row)) {
                    Some(hint) => format!("{cell} in the column {column} is no value; {hint}"),
                    None => format!(
                        "{cell} in the column {column} is not a number, unlike most of its cells; correct it, blank \
                         it, or use factor({name}) if they are categories"
                    ),
                });
                Kind::Spoiled(match positions.get(row) {
                    Some(position) => error.in_file(file).at(*position),
                    None => error.in_file(file),
                })
            }
        };
        let numbers = if matches!(kind, Kind::Text) { Vec::new() } else { numbers };
        Self { name: name.to_owned(), kind, cells, numbers, levels: OnceLock::new() }
    }

    /// NaN is missing.
    pub fn of_numbers(name: &str, values: &[f64]) -> Self {
        let (mut cells, mut numbers) = (Cells::default(), Vec::new());
        for value in values {
            cells.push(&value.to_string());
            numbers.push(if value.is_nan() { None } else { Some(*value) });
        }
        Self { name: name.to_owned(), kind: Kind::Number, cells, numbers, levels: OnceLock::new() }
    }

    pub fn of_levels(name: &str, cells: Cells) -> Self {
        Self { name: name.to_owned(), kind: Kind::Text, cells, numbers: Vec::new(), levels: OnceLock::new() }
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

    /// How many categories its cells make.
    pub fn levels(&self) -> usize {
        let all = (0..self.cells.len()).filter_map(|row| self.level(row));
        *self.levels.get_or_init(|| all.collect::<foldhash::HashSet<_>>().len())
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

    /// Whether the item has a row, whatever that holds.
    pub fn lists(&self, item: ItemIndex) -> bool {
        self.rows[item].is_some()
    }

    /// For so many items, of which the further ones have no row.
    pub fn widened(&self, items: usize) -> Self {
        let mut rows = (*self.rows).clone();
        rows.resize(items, None);
        Self::new(self.column.clone(), Arc::new(rows))
    }

    pub fn is_categorical(&self, transform: Transform) -> bool {
        transform == Transform::Factor || (transform == Transform::Identity && matches!(self.column.kind, Kind::Text))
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
