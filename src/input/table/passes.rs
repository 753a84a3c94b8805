//! Passes over a table's rows: from memory where they are held, and else from the files.

use super::held::{Held, Holder, lot};
use super::{Part, Row, RowBuffer, Table, Visit, Visitor};
use crate::feedback::{Control, Error, Result, lock};
use rayon::prelude::*;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

/// Between looks at whether the work was cancelled.
const STRETCH_ROWS: usize = 1 << 15;

#[derive(Default)]
pub struct Memory {
    held: Option<Arc<Held>>,
    /// Whether a scan holds its columns for the next.
    is_wanted: bool,
    is_too_large: bool,
}

/// Each state keeps its own ids and counts, so more would cost memory for little gain.
pub fn threads() -> usize {
    rayon::current_num_threads().min(4)
}

impl Table {
    /// From now on a column that is scanned stays in memory, while there is room.
    pub fn expect_many_passes(&self) {
        lock(&self.memory).is_wanted = true;
    }

    /// The same table with a random share of its rows.
    pub fn thinned(&self, share: f64) -> Self {
        Self { share, ..self.clone() }
    }

    fn held(&self, needed: &[usize]) -> Option<Arc<Held>> {
        let held = lock(&self.memory).held.clone()?;
        if held.share >= self.share && needed.iter().all(|own| held.columns.contains(own)) { Some(held) } else { None }
    }

    /// For a scan of these columns from the files, to keep up to about so many rows. None if they are held.
    pub fn holder(&self, columns: &[usize], most_rows: f64) -> Option<Holder> {
        let widths = [self.row_width(columns), self.header.len()];
        let least_rows = self.parts.iter().map(|part| part.file.least_rows() as f64).sum();
        if self.held(columns).is_some() { None } else { Some(Holder::new(columns, widths, [most_rows, least_rows])) }
    }

    pub fn keep(&self, holders: Vec<Holder>) {
        if let Some(held) = Held::of(holders) {
            lock(&self.memory).held = Some(Arc::new(held));
        }
    }

    /// Reads these columns into memory, beside those that are there, if they fit.
    pub fn hold(&self, columns: &[usize], control: &Control) -> Result<()> {
        if columns.is_empty() || self.held(columns).is_some() || lock(&self.memory).is_too_large {
            return Ok(());
        }
        let mut all = columns.to_vec();
        all.extend(lock(&self.memory).held.iter().flat_map(|held| &held.columns));
        all.sort_unstable();
        all.dedup();
        let widths = [self.row_width(&all), self.header.len()];
        let visit = |holder: &mut Holder, row: &Row| {
            holder.visit(row);
            if holder.is_too_large() { Err(Error::data("too large to hold")) } else { Ok(()) }
        };
        let scanned = self.scan_files(&all, control, || Holder::new(&all, widths, [f64::INFINITY, 0.0]), visit);
        control.check()?;
        match scanned {
            Ok(holders) => self.keep(holders),
            // Passes then read the files, and find any fault there in its turn.
            Err(_) => lock(&self.memory).is_too_large = true,
        }
        Ok(())
    }

    /// Holds what the next scan needs, if many passes are expected.
    pub fn prepare(&self, needed: &[usize], control: &Control) -> Result<()> {
        let is_wanted = lock(&self.memory).is_wanted;
        if is_wanted && self.share == 1.0 { self.hold(needed, control) } else { Ok(()) }
    }

    #[inline]
    fn replay(
        &self,
        (held, rows): (&Held, Range<usize>),
        needed: &[usize],
        control: &Control,
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        for start in rows.clone().step_by(STRETCH_ROWS) {
            control.advance(start - rows.start, rows.len())?;
            let flow = held.each(start..rows.end.min(start + STRETCH_ROWS), needed, |row| {
                if self.share < held.share && lot(row.number()) >= self.share {
                    return Ok(ControlFlow::Continue(()));
                }
                visit(row).map_err(|error| error.in_file(self.file_name(row.number())))
            })?;
            if flow.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// Whether rows can be passed on as the files give them.
    fn is_direct(&self, needed: &[usize]) -> bool {
        self.is_in_order && needed.iter().all(|column| self.own_columns().contains(column))
    }

    /// How many cells a whole row has, in a pass that needs these columns.
    pub fn row_width(&self, needed: &[usize]) -> usize {
        if self.is_direct(needed) && self.held(needed).is_none() { self.own_columns().len() } else { self.header.len() }
    }

    /// Visits the rows in order until `visit` breaks. Only the `needed` columns are sure to be filled.
    pub fn each(
        &self,
        needed: &[usize],
        control: &Control,
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        if let Some(held) = self.held(needed) {
            return self.replay((&held, 0..held.len()), needed, control, visit);
        }
        for file in 0..self.parts.len() {
            if self.each_in(file, needed, control, &mut visit)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn each_in(
        &self,
        file: usize,
        needed: &[usize],
        control: &Control,
        visit: Visit,
    ) -> Result<ControlFlow<()>> {
        let (part, is_direct) = (&self.parts[file], self.is_direct(needed));
        let own: Vec<usize> = needed.iter().filter_map(|column| *part.columns.get(*column)?).collect();
        let (mut buffer, mut flow) = (RowBuffer::default(), ControlFlow::Continue(()));
        let read = part.file.each(&own, control, &mut |row| {
            flow = if self.share < 1.0 && lot(row.in_file(file).number()) >= self.share {
                ControlFlow::Continue(())
            } else if is_direct {
                visit(&row.in_file(file))?
            } else {
                self.rearrange(part, row, needed, &mut buffer);
                visit(&buffer.as_row(row.position).in_file(file))?
            };
            Ok(flow)
        });
        read.map_err(|error| error.in_file(&part.file.name))?;
        Ok(flow)
    }

    /// Puts a file's cells under the table's columns. What overflowed its header still does.
    fn rearrange(&self, part: &Part, row: &Row, needed: &[usize], buffer: &mut RowBuffer) {
        let overflow = part.file.header.len()..row.len();
        buffer.reset(self.header.len() + overflow.len());
        for column in needed {
            match part.columns.get(*column) {
                Some(Some(own)) => buffer.copy(*column, row, *own),
                Some(None) => {}
                None => buffer.set(*column, part.labels.get(column - part.columns.len()).map_or("", String::as_str)),
            }
        }
        for (column, own) in (self.header.len()..).zip(overflow) {
            buffer.copy(column, row, own);
        }
    }

    /// Visits every row, in no order, with one of several states made by `start`; returns the states.
    pub fn scan<S: Send>(
        &self,
        needed: &[usize],
        control: &Control,
        start: impl Fn() -> S,
        visit: impl Fn(&mut S, &Row) -> Result<()> + Sync,
    ) -> Result<Vec<S>> {
        let Some(held) = self.held(needed) else { return self.scan_files(needed, control, start, visit) };
        let mut states = Vec::from_iter((0..threads()).map(|_| start()));
        let size = held.len().div_ceil(states.len());
        let run = |(index, state): (usize, &mut S)| {
            let rows = held.len().min(index * size)..held.len().min((index + 1) * size);
            self.replay((&held, rows), needed, control, |row| visit(state, row).map(ControlFlow::Continue))
        };
        let ends: Vec<Result<()>> = states.par_iter_mut().enumerate().map(run).collect();
        ends.into_iter().collect::<Result<()>>().map(|()| states)
    }

    fn scan_files<S: Send>(
        &self,
        needed: &[usize],
        control: &Control,
        start: impl Fn() -> S,
        visit: impl Fn(&mut S, &Row) -> Result<()> + Sync,
    ) -> Result<Vec<S>> {
        let mut states = vec![start()];
        for (file, part) in self.parts.iter().enumerate() {
            if !self.is_direct(needed) || self.share < 1.0 {
                let mut visit = |row: &Row| visit(&mut states[0], row).map(ControlFlow::Continue);
                let _ = self.each_in(file, needed, control, &mut visit)?;
                continue;
            }
            states.resize_with(threads(), &start);
            let scanned = match part.file.as_delimited() {
                Some(text) => text.scan(
                    control,
                    &mut states,
                    #[inline(always)]
                    |state, row| visit(state, &row.in_file(file)),
                ),
                None => {
                    let (visit, mut visitors) = (&visit, Vec::<Visitor>::new());
                    for state in &mut states {
                        visitors.push(Box::new(move |row| visit(state, &row.in_file(file)).map(ControlFlow::Continue)));
                    }
                    part.file.scan(needed, control, &mut visitors)
                }
            };
            scanned.map_err(|error| error.in_file(&part.file.name))?;
        }
        Ok(states)
    }
}
