//! A file with a row for each item, held whole.

use crate::base::limits;
use crate::base::text::grouped;
use crate::data::cell::composed;
use crate::data::{Cells, Column, Header, ItemTable};
use crate::feedback::{Control, Error, FileNote, Position, Result};
use crate::input::comparisons::check_items;
use crate::input::source::{Source, too_large_to_hold};
use crate::input::table::Table;
use crate::settings::{Decimal, Dialect, FileRole, Origin};
use std::ops::ControlFlow;
use std::sync::Arc;

impl ItemTable {
    pub fn open(origin: &Origin, dialect: &Dialect) -> Result<Self> {
        Self::read(&Source::open(origin)?, dialect, &Control::default())
    }

    /// The table turned over, if the ids are across its top and not down any column.
    pub(in crate::input) fn turned_if_across(&self, compared: &[String]) -> Option<Self> {
        let is_compared = |name: &str| compared.binary_search_by(|id| id.as_str().cmp(name)).is_ok();
        let across = self.header.names[1..].iter().filter(|name| is_compared(name)).count();
        if across * 2 <= compared.len() || self.columns.iter().any(|column| column.cells.iter().any(is_compared)) {
            return None;
        }
        let names: Vec<String> = std::iter::once("id").chain(self.columns[0].cells.iter()).map(String::from).collect();
        let header = Header::new(&names, &mut Vec::new());
        let mut cells = vec![Cells::default(); names.len()];
        for (id, column) in self.header.names.iter().zip(&self.columns).skip(1) {
            cells[0].push(id);
            for (row, to) in cells[1..].iter_mut().enumerate() {
                match column.number(row) {
                    Some(number) => to.push_typed(&number.to_string()),
                    None => to.push(column.cells.get(row)),
                }
            }
        }
        let typed =
            |(name, cells): (&String, Cells)| Arc::new(Column::new(name, &self.name, cells, &[], Decimal::Point));
        let columns = header.names.iter().zip(cells).map(typed).collect();
        let notices = [&self.notices[..], &[FileNote::ItemsAcross.in_file(&self.name, FileRole::Items)]].concat();
        let positions = (1..self.header.len() as u64).map(Position::Record).collect();
        Some(Self { name: self.name.clone(), header, columns, positions, notices })
    }

    pub(in crate::input) fn read(source: &Source, dialect: &Dialect, control: &Control) -> Result<Self> {
        let table = Table::open(source, dialect, control)?;
        let width = table.header.len();
        let (mut cells, mut positions, mut bytes) = (vec![Cells::default(); width], Vec::new(), 0);
        table.each(&table.header.all(), control, |row| {
            if let Some(cause) = row.overflow(width) {
                return Err(Error::data(cause).at(row.position));
            }
            positions.push(row.position);
            check_items(positions.len())?;
            if positions.len() * width > limits::ITEM_CELLS {
                return Err(Error::data(format!(
                    "it has more than {} cells, the limit; keep the columns in use",
                    grouped(limits::ITEM_CELLS as f64)
                )));
            }
            for (column, cells) in cells.iter_mut().enumerate() {
                bytes += row.get(column).len();
                if row.is_typed(column) {
                    cells.push_typed(row.get(column));
                } else {
                    cells.push(&composed(row.get(column)));
                }
            }
            if bytes > limits::HELD_BYTES {
                Err(too_large_to_hold(limits::HELD_BYTES))
            } else {
                Ok(ControlFlow::Continue(()))
            }
        })?;
        if positions.is_empty() {
            return Err(table.no_rows());
        }
        let mut notices = table.notices();
        let elsewhere = Decimal::shown_by_most(cells.iter().flat_map(|column| column.texts().take(200)));
        let typed = |(index, cells): (usize, Cells)| {
            let mark = table.decimal(index, cells.texts(), elsewhere, &mut notices);
            Arc::new(Column::new(&table.header.names[index], &table.name, cells, &positions, mark))
        };
        let columns = cells.into_iter().enumerate().map(typed).collect();
        Ok(Self { name: table.name, header: table.header, columns, positions, notices })
    }
}
