//! `--where`: numbers compare as numbers, dates as dates, and the rest as text.

use crate::choice::{DateOrder, Decimal};
use crate::control::Control;
use crate::data::cell::date::{Moment, Reading, reading};
use crate::data::cell::{boolean, composed, is_missing};
use crate::error::{Error, ErrorKind, Result};
use crate::input::table::{Row, SAMPLE_ROWS, Table};
use crate::notice::{Notice, Setting};
use crate::text::quoted;
use chrono::Datelike;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::ControlFlow;

/// Each sign with the orderings that pass it; longer signs first.
const SIGNS: [(&str, &[Ordering]); 7] = [
    (">=", &[Greater, Equal]),
    ("<=", &[Less, Equal]),
    ("!=", &[Less, Greater]),
    ("==", &[Equal]),
    ("=", &[Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];

enum Value {
    Missing,
    Number(f64, Decimal),
    Date(Moment, DateOrder),
    /// A date against a column of Unix times or spreadsheet days.
    Epoch(Moment),
    /// A bare year against a column of dates.
    Year(i32, DateOrder),
    /// In lower case.
    Text(String),
}

pub struct Filter {
    pub rule: String,
    pub column: usize,
    passing: &'static [Ordering],
    value: Value,
}

impl Filter {
    /// `ids` are the columns whose cells are text whatever they look like.
    pub fn new(
        table: &Table,
        rule: &str,
        ids: &[usize],
        order: Option<DateOrder>,
        control: &Control,
        notices: &mut Vec<Notice>,
    ) -> Result<Self> {
        let sign_at = |at: usize| SIGNS.iter().find(|(sign, _)| rule[at..].starts_with(sign)).map(|sign| (at, sign));
        let Some((at, &(sign, passing))) = rule.char_indices().find_map(|(at, _)| sign_at(at)) else {
            return Err(Error::usage(format!(
                "the filter {} needs one of = != < <= > >=, as in 'date>=2010-01-01'",
                quoted(rule)
            )));
        };
        let column = table.column(&rule[..at])?;
        let literal = rule[at + sign.len()..].trim();
        let literal =
            ['"', '\''].iter().find_map(|quote| literal.strip_prefix(*quote)?.strip_suffix(*quote)).unwrap_or(literal);
        let sample = table.sample(&[column], SAMPLE_ROWS)?.concat();
        let filled = || sample.iter().map(String::as_str).filter(|cell| !is_missing(cell));
        let mostly = |is: &dyn Fn(&str) -> bool| filled().filter(|cell| is(cell)).count() * 2 > filled().count();
        let has_dates = mostly(&|cell| reading(cell) != Reading::NotADate);
        let mark = table.decimal(column, filled(), None, notices);
        let has_numbers = mostly(&|cell| mark.quantity(cell).is_some());
        let number = Decimal::shown_by(literal).unwrap_or(Decimal::Point).quantity(literal);
        let is_ordered = sign.contains(['<', '>']);
        let unlike = |kind: &str| {
            Error::usage(format!(
                "in the filter {}, the column holds {kind} and {} is not one",
                quoted(rule),
                quoted(literal)
            ))
        };
        let value = match (number, reading(literal)) {
            _ if ids.contains(&column) && !is_ordered => Value::Text(composed(literal).to_lowercase()),
            _ if is_missing(literal) && !is_ordered && (has_dates || has_numbers || literal.is_empty()) => {
                Value::Missing
            }
            (Some(year), _) if has_dates && literal.len() == 4 => {
                Value::Year(year as i32, column_order(table, column, order, control)?.unwrap_or(DateOrder::DayFirst))
            }
            (Some(number), _)
                if has_numbers
                    || (!has_dates && (is_ordered || boolean(literal).is_some() && filled().next().is_none())) =>
            {
                Value::Number(number, mark)
            }
            (_, Reading::NotADate) if has_dates => return Err(unlike("dates")),
            (_, Reading::NotADate) if has_numbers && is_ordered => return Err(unlike("numbers")),
            (_, Reading::NotADate) => Value::Text(composed(literal).to_lowercase()),
            (_, written) if has_numbers && !has_dates && written != Reading::Ambiguous => {
                let moment = [DateOrder::DayFirst, DateOrder::MonthFirst].iter().find_map(|order| order.parse(literal));
                Value::Epoch(moment.ok_or_else(|| unlike("dates"))?)
            }
            (_, written) => {
                let column_order = column_order(table, column, order, control)?;
                let literal_order = match written {
                    Reading::Only(order) => order,
                    Reading::Ambiguous => column_order.ok_or_else(|| ambiguous(literal).of_kind(ErrorKind::Usage))?,
                    _ => DateOrder::DayFirst,
                };
                Value::Date(
                    literal_order.parse(literal).ok_or_else(|| unlike("dates"))?,
                    column_order.unwrap_or(literal_order),
                )
            }
        };
        Ok(Self { rule: rule.to_owned(), column, passing, value })
    }

    /// Whether the row passes. A missing cell passes `!=` alone.
    pub fn keeps(&self, row: &Row) -> Result<bool> {
        let cell = row.get(self.column);
        let differs = self.passing == [Less, Greater];
        let (ordering, kind) = match &self.value {
            Value::Missing => return Ok(is_missing(cell) != differs),
            Value::Text(text) if cell.is_ascii() => {
                (Some(cell.bytes().map(|byte| byte.to_ascii_lowercase()).cmp(text.bytes())), "")
            }
            Value::Text(text) => (Some(composed(cell).to_lowercase().cmp(text)), ""),
            _ if is_missing(cell) => return Ok(differs),
            Value::Number(number, mark) => (mark.quantity(cell).and_then(|found| found.partial_cmp(number)), "number"),
            Value::Year(year, order) => (order.parse(cell).map(|found| found.day.year().cmp(year)), "date"),
            Value::Date(date, order) => (order.parse(cell).map(|found| found.against(date)), "date"),
            Value::Epoch(date) => {
                (cell.parse().ok().and_then(Moment::since_epoch).map(|found| found.against(date)), "date")
            }
        };
        let unreadable = || {
            let (cell, rule) = (quoted(cell), quoted(&self.rule));
            Error::data(format!("{cell} is not a {kind}, which the filter {rule} needs; correct it"))
        };
        ordering.map(|ordering| self.passing.contains(&ordering)).ok_or_else(unreadable)
    }
}

fn ambiguous(date: &str) -> Error {
    Error::data(format!("the date {} could have the day or the month first", quoted(date)))
        .advise("", Setting::DateOrder)
}

/// The order of day and month in a column: as told, or as its first telling date shows.
fn column_order(table: &Table, column: usize, told: Option<DateOrder>, control: &Control) -> Result<Option<DateOrder>> {
    let (mut order, mut doubt) = (told, None);
    table.each(&[column], control, |row| {
        let cell = row.get(column);
        let starts_with_year =
            cell.as_bytes().first_chunk::<4>().is_some_and(|year| year.iter().all(u8::is_ascii_digit));
        match if starts_with_year { Reading::SameEitherWay } else { reading(cell) } {
            Reading::Only(shown) => order = order.or(Some(shown)),
            Reading::Ambiguous if doubt.is_none() => doubt = Some(ambiguous(cell).at(row.position)),
            _ => {}
        }
        Ok(if order.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    match (order, doubt) {
        (None, Some(error)) => Err(error.in_file(&table.name)),
        _ => Ok(order),
    }
}
