//! A file with a row for each item, held whole.

use crate::choice::Decimal;
use crate::control::Control;
use crate::data::cell::composed;
use crate::data::{Cells, Column, ItemTable};
use crate::error::{Error, Result};
use crate::input::comparisons::check_items;
use crate::input::source::{Origin, Source, too_large_to_hold};
use crate::input::table::{Dialect, Table};
use crate::limits;
use crate::text::grouped;
use std::ops::ControlFlow;
use std::sync::Arc;

impl ItemTable {
    pub fn open(origin: &Origin, dialect: &Dialect) -> Result<Self> {
        Self::read(&Source::open(origin)?, dialect, &Control::default())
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
                cells.push(&composed(row.get(column)));
            }
            if bytes > limits::HELD_BYTES {
                Err(too_large_to_hold(limits::HELD_BYTES))
            } else {
                Ok(ControlFlow::Continue(()))
            }
        })?;
        if positions.is_empty() {
            return Err(Error::data("there is a header but no rows").in_file(&table.name));
        }
        let mut notices = table.notices();
        let elsewhere = Decimal::shown_by_most(cells.iter().flat_map(|column| column.iter().take(200)));
        let typed = |(index, cells): (usize, Cells)| {
            let mark = table.decimal(index, cells.iter(), elsewhere, &mut notices);
            Arc::new(Column::new(&table.header.names[index], &table.name, cells, &positions, mark))
        };
        let columns = cells.into_iter().enumerate().map(typed).collect();
        Ok(Self { name: table.name, header: table.header, columns, positions, notices })
    }
}
