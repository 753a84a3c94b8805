//! The column that says when each contest took place.

use super::Plan;
use super::dates::DateColumn;
use crate::base::text::quoted;
use crate::data::Header;
use crate::data::cell::date::{Moment, Reading, has_month_name, month, reading};
use crate::data::cell::is_missing;
use crate::data::clock::{Edge, TimeKind, day_number, moment, needs_time, ordinal};
use crate::data::header::words;
use crate::feedback::{Control, Error, Notice, Result, TimeNote};
use crate::input::table::{Row, Table};
use crate::settings::Input;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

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
pub fn named_column(header: &Header) -> Option<&String> {
    let is_named = |name: &str, word: &str| {
        let words = words(name);
        words.iter().any(|own| own == word) && !words.iter().any(|own| own == "birth")
    };
    TIME_WORDS.iter().find_map(|word| header.names.iter().find(|name| is_named(name, word)))
}

/// That column, or else the first that holds dates and belongs to no side.
pub fn likely_column<'a>(table: &'a Table, plan: &Plan) -> Option<&'a String> {
    let (header, sample) = (&table.header, table.sample().ok()?);
    let is_date = |cell: &str| cell.len() >= 8 && reading(cell) != Reading::NotADate;
    let holds_dates = |column: &usize| {
        !words(&header.names[*column]).iter().any(|word| ["birth", "born", "dob"].contains(&word.as_str()))
            && sample.cells(*column).take(20).all(is_date)
    };
    named_column(header).or_else(|| Some(&header.names[plan.spare_columns().into_iter().find(holds_dates)?]))
}

enum Form {
    Dates(DateColumn),
    /// `2024-03`.
    Months,
    Ordinals,
    /// `1.9`, `1.10`: these, in order, are the times from 1.
    Versions(Vec<Vec<u32>>),
}

pub struct TimeColumn {
    pub column: usize,
    form: Form,
    /// Later rows are left out.
    pub as_of: Option<f64>,
    /// The same, where it has a time of day.
    until: Option<Moment>,
}

fn version(cell: &str) -> Option<Vec<u32>> {
    let parts = cell.trim_start_matches(['v', 'V']).split('.').map(|part| part.parse().ok());
    parts.collect::<Option<Vec<u32>>>().filter(|parts| parts.len() > 1)
}

/// The column's versions in order, if that is not the order of numbers. Its name, or a 0 as in `1.10`, shows it.
fn versions(table: &Table, column: usize, control: &Control) -> Result<Option<Vec<Vec<u32>>>> {
    let (mut all, mut has_zero) = (BTreeSet::new(), false);
    table.each(&[column], control, |row| {
        all.extend(version(row.get(column)));
        has_zero |= version(row.get(column)).is_some_and(|parts| parts[1] >= 10 && parts[1] % 10 == 0);
        Ok(ControlFlow::Continue(()))
    })?;
    let has_one_digit =
        table.sample()?.cells(column).any(|cell| cell.split('.').nth(1).is_some_and(|own| own.len() == 1));
    let are_versions =
        is_named_version(table, column) || (has_zero && has_one_digit) || all.iter().any(|own| own.len() > 2);
    Ok(if are_versions { Some(Vec::from_iter(all)) } else { None })
}

fn is_named_version(table: &Table, column: usize) -> bool {
    words(&table.header.names[column]).iter().any(|word| ["patch", "version", "release"].contains(&word.as_str()))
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
        let are_dates = mostly(&|cell| reading(cell) != Reading::NotADate);
        let form = if mostly(&|cell| version(cell).is_some())
            && (!are_dates || is_named_version(table, column))
            && !mostly(&|cell| cell.ends_with(".0"))
            && let Some(all) = versions(table, column, control)?
        {
            let text = |parts: &Vec<u32>| Vec::from_iter(parts.iter().map(u32::to_string)).join(".");
            let [first, last] = [&all[0], &all[all.len() - 1]].map(text);
            notices.push(Notice::new(TimeNote::Versions { first, last, count: all.len() }));
            Form::Versions(all)
        } else if are_dates {
            Form::Dates(DateColumn::written(table, column, input.date_order, control, notices)?)
        } else if mostly(&|cell| cell.parse::<f64>().is_ok_and(is_counted)) {
            Form::Dates(DateColumn::counted(table, column)?)
        } else if mostly(&|cell| month(cell).is_some() && ordinal(cell).is_none()) {
            Form::Months
        } else {
            Form::Ordinals
        };
        let mut this = Self { column, form, as_of: None, until: None };
        if let Some(text) = &input.as_of {
            this.until = moment(text).filter(|moment| moment.time.is_some());
            this.as_of = Some(match (&this.form, version(text)) {
                (Form::Versions(all), Some(last)) => all.partition_point(|own| *own <= last) as f64,
                _ => this.kind().parse(text, Edge::End)?,
            });
        }
        Ok(Some(this))
    }

    pub fn kind(&self) -> TimeKind {
        if matches!(self.form, Form::Ordinals | Form::Versions(_)) { TimeKind::Numbers } else { TimeKind::Dates }
    }

    /// The row's time, if it comes after the one that the ranking is for.
    pub fn if_too_late(&self, row: &Row, header: &Header) -> Option<f64> {
        let (limit, own) = (self.as_of?, self.read(row, header).ok()?);
        let is_later = match (&self.form, &self.until) {
            (Form::Dates(dates), Some(until)) => dates.read(row.get(self.column))?.against(until).is_gt(),
            _ => own > limit,
        };
        if is_later { Some(own) } else { None }
    }

    pub fn read(&self, row: &Row, header: &Header) -> Result<f64> {
        let cell = row.get(self.column);
        let time = match &self.form {
            Form::Dates(dates) => dates.read(cell).map(|moment| day_number(moment.day)),
            Form::Months => month(cell).map(day_number),
            Form::Versions(all) => version(cell).map(|own| all.partition_point(|other| *other <= own) as f64),
            Form::Ordinals => ordinal(cell),
        };
        time.ok_or_else(|| {
            let kind = if self.kind() == TimeKind::Dates { "date" } else { "date, season or round number" };
            let name = quoted(&header.names[self.column]);
            if self.kind() == TimeKind::Numbers && has_month_name(cell) {
                return Error::data(format!(
                    "{} in the column {name} has no year of four digits; add it",
                    quoted(cell)
                ));
            }
            Error::data(format!("{} in the column {name} is not a {kind}; correct it", quoted(cell)))
        })
    }
}
