//! `--where`: numbers compare as numbers, dates as dates, and the rest as text.

use super::dates::{DateColumn, ambiguous};
use crate::base::text::quoted;
use crate::data::cell::date::{Moment, Reading, reading};
use crate::data::cell::{boolean, composed, is_missing};
use crate::feedback::{Control, Error, ErrorKind, Notice, Result};
use crate::input::table::{Row, Table};
use crate::settings::{DateOrder, Decimal};
use chrono::Datelike;
use std::cmp::Ordering::{self, Equal, Greater, Less};

/// These compare text as it is written, but for its case, whatever it looks like.
pub const IS: &str = " is ";
pub const IS_NOT: &str = " is not ";

/// A filter that takes the value as it stands.
pub fn rule(column: &str, sign: &str, value: &str) -> String {
    let is_plain = !value.is_empty() && !value.contains(['"', '\'']) && !value.starts_with("not ");
    if is_plain { format!("{column}{sign}{value}") } else { format!("{column}{sign}\"{value}\"") }
}

/// Each sign with the orderings that pass it; longer signs first.
const SIGNS: [(&str, &[Ordering]); 9] = [
    (IS_NOT, &[Less, Greater]),
    (IS, &[Equal]),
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
    Date(Moment, DateColumn),
    /// A bare year against a column of dates.
    Year(i32, DateColumn),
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
        let signs = || rule.char_indices().filter_map(|(at, _)| sign_at(at));
        // A column's own name may hold a sign, as `age>=18` does.
        let after_name = signs().rfind(|(at, _)| table.header.names.iter().any(|name| name == rule[..*at].trim()));
        let Some((at, &(sign, passing))) = after_name.or_else(|| signs().next()) else {
            return Err(Error::usage(format!(
                "the filter {} needs one of = != < <= > >= or `is`, as in 'date>=2010-01-01'",
                quoted(rule)
            )));
        };
        let column = table.column(&rule[..at])?;
        let literal = rule[at + sign.len()..].trim();
        let literal =
            ['"', '\''].iter().find_map(|quote| literal.strip_prefix(*quote)?.strip_suffix(*quote)).unwrap_or(literal);
        if [IS, IS_NOT].contains(&sign) {
            let value = if literal.is_empty() { Value::Missing } else { Value::Text(composed(literal).to_lowercase()) };
            return Ok(Self { rule: rule.to_owned(), column, passing, value });
        }
        let sample = table.sample()?;
        let filled = || sample.cells(column).filter(|cell| !is_missing(cell));
        let mostly = |is: &dyn Fn(&str) -> bool| filled().filter(|cell| is(cell)).count() * 2 > filled().count();
        let has_dates = mostly(&|cell| reading(cell) != Reading::NotADate);
        let mark = table.decimal(column, sample.texts(column), None, notices);
        let numbers: Vec<f64> = sample.rows().filter_map(|row| row.quantity(column, mark)).collect();
        let has_numbers = numbers.len() * 2 > filled().count();
        let holds_fractions = has_numbers && numbers.iter().all(|number| number.abs() <= 1.0);
        if literal.ends_with('%') && holds_fractions && !filled().any(|cell| cell.ends_with('%')) {
            let cause = format!("in the filter {}, the column holds fractions; write 0.5 for 50%", quoted(rule));
            return Err(Error::usage(cause));
        }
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
                Value::Year(year as i32, DateColumn::written(table, column, order, control, notices)?)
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
                Value::Date(moment.ok_or_else(|| unlike("dates"))?, DateColumn::counted(table, column)?)
            }
            (_, written) => {
                let dates = DateColumn::written(table, column, order, control, notices)?;
                let literal_order = match written {
                    Reading::Only(order) => order,
                    Reading::Ambiguous => dates.order().ok_or_else(|| ambiguous(literal).of_kind(ErrorKind::Usage))?,
                    _ if literal.contains('.') => dates.order().unwrap_or(DateOrder::DayFirst),
                    _ => DateOrder::DayFirst,
                };
                Value::Date(
                    literal_order.parse(literal).ok_or_else(|| unlike("dates"))?,
                    DateColumn::Written(dates.order().or(Some(literal_order))),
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
            Value::Number(number, mark) => {
                (row.quantity(self.column, *mark).and_then(|found| found.partial_cmp(number)), "number")
            }
            Value::Year(year, dates) => (dates.read(cell).map(|found| found.day.year().cmp(year)), "date"),
            Value::Date(date, dates) => (dates.read(cell).map(|found| found.against(date)), "date"),
        };
        let unreadable = || {
            let (cell, rule) = (quoted(cell), quoted(&self.rule));
            Error::data(format!("{cell} is not a {kind}, which the filter {rule} needs; correct it"))
        };
        ordering.map(|ordering| self.passing.contains(&ordering)).ok_or_else(unreadable)
    }
}
