//! What the two passes make of the records: first the header, and then rows.

use super::fields::{Leaf, Sink};
use crate::feedback::{Position, Result};
use crate::input::table::{Row, RowBuffer, check_width};
use foldhash::HashMap;
use std::ops::ControlFlow;

/// Collects the names of the fields that are no objects.
#[derive(Default)]
pub struct Names {
    /// Each with the first record that has it.
    found: Vec<(Option<Position>, String)>,
    places: HashMap<String, usize>,
    position: Option<Position>,
    /// Where the next field stands in `found`, if this record is like the first.
    expected: usize,
    pub records: usize,
}

impl Names {
    /// In the order in which the file first has them.
    pub fn header(all: impl Iterator<Item = Self>) -> Vec<String> {
        let (mut found, mut seen) = (Vec::from_iter(all.flat_map(|own| own.found)), foldhash::HashSet::default());
        found.sort_by_key(|(position, _)| *position);
        found.into_iter().map(|(_, name)| name).filter(|name| seen.insert(name.clone())).collect()
    }
}

impl Sink for Names {
    const READS_LISTS: bool = false;

    fn begin(&mut self, position: Position) {
        (self.position, self.expected) = (Some(position), 0);
    }

    fn wants(&mut self, _: &str) -> bool {
        true
    }

    fn take(&mut self, name: &str, _: Leaf) {
        if self.found.get(self.expected).is_none_or(|(_, expected)| expected != name) {
            self.expected = self.places.get(name).copied().unwrap_or_else(|| {
                self.places.insert(name.to_owned(), self.found.len());
                self.found.push((self.position, name.to_owned()));
                self.found.len() - 1
            });
        }
        self.expected += 1;
    }

    fn end(&mut self, _: Position) -> Result<ControlFlow<()>> {
        self.records += 1;
        check_width(self.found.len()).map(ControlFlow::Continue)
    }

    fn column(&self, _: &str) -> Option<usize> {
        None
    }

    fn take_alike(&mut self, row: &Row) -> Result<ControlFlow<()>> {
        self.end(row.position)
    }
}

/// Makes a row of each record, with only the needed cells filled.
pub struct Cells<V> {
    /// The needed fields with their columns, and the objects around them.
    wanted: HashMap<String, Option<usize>>,
    column: Option<usize>,
    width: usize,
    row: RowBuffer,
    visit: V,
}

impl<V> Cells<V> {
    pub fn new(header: &[String], needed: &[usize], visit: V) -> Self {
        let mut wanted = HashMap::from_iter([(String::new(), None)]);
        for (column, name) in needed.iter().map(|column| (*column, &header[*column])) {
            for (end, _) in name.match_indices('.') {
                wanted.entry(name[..end].to_owned()).or_insert(None);
            }
            wanted.insert(name.clone(), Some(column));
        }
        Self { wanted, column: None, width: header.len(), row: RowBuffer::default(), visit }
    }
}

impl<V: FnMut(&Row) -> Result<ControlFlow<()>>> Sink for Cells<V> {
    const READS_LISTS: bool = true;

    fn begin(&mut self, _: Position) {
        self.row.reset(self.width);
    }

    fn wants(&mut self, name: &str) -> bool {
        self.wanted.get(name).map(|column| self.column = *column).is_some()
    }

    fn take(&mut self, _: &str, leaf: Leaf) {
        match (self.column, leaf) {
            (None, _) | (_, Leaf::Null) => {}
            (Some(column), Leaf::Text(text)) => self.row.set_text(column, text),
            (Some(column), Leaf::Number(number)) => self.row.set_number(column, number),
            (Some(column), Leaf::Other(value)) => self.row.set(column, value),
        }
    }

    fn end(&mut self, position: Position) -> Result<ControlFlow<()>> {
        self.row.pad();
        (self.visit)(&self.row.as_row(position))
    }

    fn column(&self, name: &str) -> Option<usize> {
        *self.wanted.get(name)?
    }

    #[inline(always)]
    fn take_alike(&mut self, row: &Row) -> Result<ControlFlow<()>> {
        (self.visit)(row)
    }
}
