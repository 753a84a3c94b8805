//! A file with a row for each item, held whole.

use super::column::{Cells, Column};
use crate::control::Control;
use crate::error::{Error, Position, Result};
use crate::input::cell::composed;
use crate::input::cell::number::Decimal;
use crate::input::comparisons::check_items;
use crate::input::source::{Origin, Source, too_large_to_hold};
use crate::input::table::{Dialect, Header, Table};
use crate::limits;
use crate::text::grouped;
use std::ops::ControlFlow;
use std::sync::Arc;

pub struct ItemTable {
    pub name: String,
    pub header: Header,
    pub columns: Vec<Arc<Column>>,
    pub positions: Vec<Position>,
    pub notices: Vec<String>,
}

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

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    pub fn column(&self, name: &str) -> Result<usize> {
        self.header.find(name).map_err(|error| error.in_file(&self.name))
    }

    /// The column of names to show beside the ids in column `id`.
    pub fn label_column(&self, id: usize) -> Option<usize> {
        const KEYS: [&str; 5] = ["name", "label", "title", "displayname", "fullname"];
        let header = &self.header;
        let mut others = header.all().into_iter().filter(|column| *column != id && !header.is_unnamed(*column));
        let is_distinct_text = |column: &usize| {
            let column = &self.columns[*column];
            matches!(column.kind, super::Kind::Text)
                && column.cells.iter().collect::<foldhash::HashSet<_>>().len() * 10 >= self.len() * 9
        };
        // Numbers and codes say little, so any column that tells the items apart is better to show.
        let ids_are_codes = !matches!(self.columns[id].kind, super::Kind::Text)
            || header.keys[id].ends_with("id")
            || header.keys[id].ends_with("code");
        let by_suffix =
            || others.clone().filter(|column| header.keys[*column].ends_with("name")).find(is_distinct_text);
        let named = header
            .with_keys(&KEYS)
            .find(|column| *column != id)
            .filter(|_| !KEYS.contains(&header.keys[id].as_str()))
            .or_else(by_suffix);
        named.or_else(|| others.find(|column| ids_are_codes && self.len() > 8 && is_distinct_text(column)))
    }
}
