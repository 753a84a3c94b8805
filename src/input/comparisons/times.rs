//! The column that says when each contest took place.

use super::dates::DateColumn;
use crate::base::text::quoted;
use crate::data::Header;
use crate::data::cell::date::{Reading, reading};
use crate::data::cell::is_missing;
use crate::data::clock::{Edge, TimeKind, day_number, needs_time, ordinal};
use crate::data::header::words;
use crate::feedback::{Control, Error, Notice, Result};
use crate::input::table::{Row, Table};
use crate::settings::{DateOrder, Input};

/// Words in the names of such columns, the finest first.
const TIME_WORDS: [&str; 7] = ["date", "datetime", "timestamp", "tstamp", "season", "year", "matchday"];
/// Words in the names of what is counted during a contest.
const STATISTICS: [&str; 31] = [
    "ace",
    "aces",
    "df",
    "svpt",
    "st",
    "nd",
    "gms",
    "bp",
    "shots",
    "goals",
    "corners",
    "fouls",
    "cards",
    "possession",
    "xg",
    "kills",
    "deaths",
    "assists",
    "ast",
    "rebounds",
    "reb",
    "turnovers",
    "yards",
    "hits",
    "errors",
    "saves",
    "sets",
    "score",
    "laps",
    "fastest",
    "minutes",
];
/// Words that show such a figure to be of earlier contests.
const EARLIER: [&str; 10] = ["pre", "prev", "previous", "prior", "last", "avg", "average", "mean", "career", "elo"];

/// Whether a term's name says that it is known only once the contest is over.
pub fn is_hindsight(name: &str) -> bool {
    let has = |list: &[&str]| words(name).iter().any(|word| list.contains(&word.as_str()));
    (has(&STATISTICS) || has(&["post", "after"])) && !has(&EARLIER)
}

/// The column whose name says that it holds times.
pub fn likely_column(header: &Header) -> Option<&String> {
    let is_named = |name: &str, word: &str| {
        let words = words(name);
        words.iter().any(|own| own == word) && !words.iter().any(|own| own == "birth")
    };
    TIME_WORDS.iter().find_map(|word| header.names.iter().find(|name| is_named(name, word)))
}

#[derive(Clone, Copy)]
enum Form {
    Dates(DateColumn),
    /// `2024-03`.
    Months,
    Ordinals,
}

pub struct TimeColumn {
    pub column: usize,
    form: Form,
    /// Later rows are left out.
    pub as_of: Option<f64>,
}

fn month(cell: &str) -> Option<f64> {
    Some(day_number(DateOrder::YearFirst.parse(&format!("{cell}-01")).filter(|_| cell.len() == 7)?.day))
}

impl TimeColumn {
    pub fn new(table: &Table, input: &Input, control: &Control, notices: &mut Vec<Notice>) -> Result<Option<Self>> {
        let Some(name) = &input.time else {
            if input.as_of.is_some() {
                return Err(needs_time("a ranking as of a time", None));
            }
            return Ok(None);
        };
        let column = table.column(name)?;
        let cells: Vec<&str> = table.sample()?.cells(column).filter(|cell| !is_missing(cell)).collect();
        let mostly = |is: &dyn Fn(&str) -> bool| cells.iter().filter(|cell| is(cell)).count() * 2 > cells.len();
        // A spreadsheet counts days from 1900, and only the column's name tells that from a game's number.
        let is_named_date = words(&table.header.names[column]).iter().any(|word| word == "date");
        let is_counted = |number: f64| number > 1e8 || (is_named_date && (1e4..1e5).contains(&number));
        let form = if mostly(&|cell| reading(cell) != Reading::NotADate) {
            Form::Dates(DateColumn::written(table, column, input.date_order, control, notices)?)
        } else if mostly(&|cell| cell.parse::<f64>().is_ok_and(is_counted)) {
            Form::Dates(DateColumn::counted(table, column)?)
        } else if mostly(&|cell| month(cell).is_some() && ordinal(cell).is_none()) {
            Form::Months
        } else {
            Form::Ordinals
        };
        let mut this = Self { column, form, as_of: None };
        if let Some(text) = &input.as_of {
            this.as_of = Some(this.kind().parse(text, Edge::End)?);
        }
        Ok(Some(this))
    }

    pub fn kind(&self) -> TimeKind {
        if matches!(self.form, Form::Ordinals) { TimeKind::Numbers } else { TimeKind::Dates }
    }

    pub fn read(&self, row: &Row, header: &Header) -> Result<f64> {
        let cell = row.get(self.column);
        let time = match self.form {
            Form::Dates(dates) => dates.read(cell).map(|moment| day_number(moment.day)),
            Form::Months => month(cell),
            Form::Ordinals => ordinal(cell),
        };
        time.ok_or_else(|| {
            let kind = if self.kind() == TimeKind::Dates { "date" } else { "date, season or round number" };
            let name = quoted(&header.names[self.column]);
            Error::data(format!("{} in the column {name} is not a {kind}; correct it", quoted(cell)))
        })
    }
}
