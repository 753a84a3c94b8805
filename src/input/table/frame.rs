//! A frame, read where it lies, in the needed columns alone.

use super::batch::{Batch, share_out};
use super::file::{Opened, Rows};
use super::{Visit, Visitor};
use crate::base::text::quoted;
use crate::feedback::{Control, Error, Position, Result};
use crate::settings::Frame;
use std::ops::Range;

pub fn open(frame: &Frame) -> Opened {
    let header = frame.columns.iter().map(|column| column.name().to_owned()).collect();
    (Box::new(frame.clone()), header)
}

fn read(frame: &Frame, needed: &[usize], rows: Range<usize>, control: &Control, visit: Visit) -> Result<()> {
    let columns = Vec::from_iter((0..frame.columns.len()).filter(|column| needed.contains(column)));
    let typed = frame.columns.iter().map(|column| column.holds_fractions()).collect();
    let fill = |batch: &mut Batch, next: Range<usize>| {
        for column in columns.iter().map(|column| &frame.columns[*column]) {
            if let Err(cause) = column.read(next.clone(), &mut batch.text, &mut batch.cells) {
                let name = quoted(column.name());
                return Err(Error::data(format!("the column {name} cannot be read ({cause}); drop it or convert it")));
            }
        }
        control.advance(next.start - rows.start, rows.len())
    };
    Batch::new(String::new(), columns.clone(), typed).each(rows.clone(), Position::Row, fill, visit).map(drop)
}

impl Rows for Frame {
    fn least_count(&self) -> usize {
        self.rows
    }

    fn each(&self, needed: &[usize], control: &Control, visit: Visit) -> Result<()> {
        read(self, needed, 0..self.rows, control, visit)
    }

    fn scan(&self, needed: &[usize], control: &Control, visitors: &mut [Visitor]) -> Result<()> {
        share_out(self.rows, visitors, |_, rows, visit| read(self, needed, rows, control, visit))
    }
}
