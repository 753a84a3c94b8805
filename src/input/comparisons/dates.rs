//! How one column writes its dates.

use crate::base::text::quoted;
use crate::data::cell::date::{Epoch, Moment, Reading, has_short_year, reading};
use crate::data::cell::is_missing;
use crate::feedback::{Control, Error, FileNote, Notice, Result};
use crate::input::table::Table;
use crate::settings::{DateOrder, flags};
use std::ops::ControlFlow;

#[derive(Clone, Copy, Debug)]
pub enum DateColumn {
    /// With no order, no date in it shows one or needs one.
    Written(Option<DateOrder>),
    Counted(Epoch),
}

pub fn ambiguous(date: &str) -> Error {
    let cause = format!("the date {} could have the day or the month first", quoted(date));
    Error::data(cause).advise("", &flags::DATE_ORDER)
}

impl DateColumn {
    /// For a column of numbers.
    pub fn counted(table: &Table, column: usize) -> Result<Self> {
        let numbers = table.sample()?.cells(column).filter_map(|cell| cell.parse::<f64>().ok());
        Ok(Self::Counted(Epoch::of_column(numbers.fold(0.0, |most, number| number.abs().max(most)))))
    }

    /// For a column of text: in the order that is told, or that its dates show.
    pub fn written(
        table: &Table,
        column: usize,
        told: Option<DateOrder>,
        control: &Control,
        notices: &mut Vec<Notice>,
    ) -> Result<Self> {
        let cells: Vec<&str> = table.sample()?.cells(column).filter(|cell| !is_missing(cell)).collect();
        let short = cells.iter().find(|cell| has_short_year(cell));
        let order = match told {
            None if short.is_some() && is_year_first(&cells) => Some(DateOrder::YearFirst),
            None => shown_order(table, column, control)?,
            told => told,
        };
        let dates = Self::Written(order);
        if let Some(cell) = short
            && let Some(moment) = dates.read(cell)
        {
            let may_be_year_first = told.is_none() && span(&cells, DateOrder::YearFirst).is_some();
            let (cell, day) = ((*cell).to_owned(), moment.day.to_string());
            notices.push(table.notice(FileNote::ShortYears { cell, day, may_be_year_first }));
        }
        Ok(dates)
    }

    pub fn order(self) -> Option<DateOrder> {
        match self {
            Self::Written(order) => order,
            Self::Counted(_) => None,
        }
    }

    pub fn read(self, cell: &str) -> Option<Moment> {
        match self {
            Self::Written(order) => order.unwrap_or(DateOrder::DayFirst).parse(cell),
            Self::Counted(epoch) => epoch.moment(cell.parse().ok()?),
        }
    }
}

/// The days from the first date to the last, if every cell is a date in this order.
fn span(cells: &[&str], order: DateOrder) -> Option<i64> {
    let days = cells.iter().map(|cell| Some(order.parse(cell)?.day)).collect::<Option<Vec<_>>>()?;
    Some((*days.iter().max()? - *days.iter().min()?).num_days())
}

/// Read from the wrong end, the days of one season spread over decades.
fn is_year_first(cells: &[&str]) -> bool {
    let Some(own) = span(cells, DateOrder::YearFirst) else { return false };
    let is_far_longer = |order| span(cells, order).is_none_or(|other| other > 4 * own + 3650);
    is_far_longer(DateOrder::DayFirst) && is_far_longer(DateOrder::MonthFirst)
}

/// The order that the column's first telling date shows.
fn shown_order(table: &Table, column: usize, control: &Control) -> Result<Option<DateOrder>> {
    let (mut order, mut doubt) = (None, None);
    table.each(&[column], control, |row| {
        let cell = row.get(column);
        let starts_with_year =
            cell.as_bytes().first_chunk::<4>().is_some_and(|year| year.iter().all(u8::is_ascii_digit));
        match if starts_with_year { Reading::SameEitherWay } else { reading(cell) } {
            Reading::Only(shown) => order = Some(shown),
            Reading::Ambiguous if doubt.is_none() => {
                doubt = Some(ambiguous(cell).at(row.position).in_file(table.file_name(row.number())));
            }
            _ => {}
        }
        Ok(if order.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    match (order, doubt) {
        (None, Some(error)) => Err(error),
        _ => Ok(order),
    }
}
