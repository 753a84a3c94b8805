//! When contests took place. A time is a number: the day for dates, and else the season or round itself.

use super::cell::date::{Moment, Reading, has_month_name, month, reading, whole_year};
use crate::base::text::quoted;
use crate::feedback::{Error, Result};
use crate::settings::{DateOrder, flags};
use chrono::{Datelike, Months, NaiveDate};

const DAYS_A_YEAR: f64 = 365.25;

/// A length of the calendar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Period {
    /// Seven days.
    Week,
    /// A calendar month.
    Month,
    /// Three months.
    Quarter,
    /// Twelve months.
    Year,
}

impl Period {
    /// The day that is `count` such periods later.
    pub(crate) fn after(self, time: f64, count: i32) -> f64 {
        let months = match self {
            Self::Week => return time + 7.0 * f64::from(count),
            Self::Month => count,
            Self::Quarter => 3 * count,
            Self::Year => 12 * count,
        };
        let (day, length) = (day(time), Months::new(months.unsigned_abs()));
        let moved = if months < 0 { day.checked_sub_months(length) } else { day.checked_add_months(length) };
        day_number(moved.unwrap_or(day))
    }
}

pub fn day_number(day: NaiveDate) -> f64 {
    f64::from(day.num_days_from_ce())
}

fn day(time: f64) -> NaiveDate {
    NaiveDate::from_num_days_from_ce_opt(time as i32).unwrap_or_default()
}

/// A number; a season's first year, as in `2019/20`; or the one number of a text like `Round 3`.
pub fn ordinal(text: &str) -> Option<f64> {
    if let Ok(number) = text.parse::<f64>() {
        return Some(number + 0.0).filter(|number| number.abs() < 1e18);
    }
    let runs: Vec<&str> = text.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
    match runs[..] {
        _ if has_month_name(text) => None,
        [only] => only.parse::<u32>().ok().map(f64::from),
        [first, second] => {
            let [year, next] = [first.parse::<u16>().ok()?, second.parse().ok()?].map(i32::from);
            let year = if first.len() == 2 { whole_year(year) } else { year };
            if (year + 1) % 100 == next % 100 { Some(f64::from(year)) } else { None }
        }
        _ => None,
    }
}

/// A date of an option, unless it could be read two ways.
pub fn moment(text: &str) -> Option<Moment> {
    match reading(text) {
        Reading::NotADate | Reading::Ambiguous => None,
        Reading::Only(order) => order.parse(text),
        Reading::SameEitherWay => DateOrder::DayFirst.parse(text),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeKind {
    Dates,
    Numbers,
}

/// Which end of a year a bare year stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Start,
    End,
}

impl TimeKind {
    /// A time as an option gives it.
    pub fn parse(self, text: &str, edge: Edge) -> Result<f64> {
        let unlike = |example: &str| {
            Error::usage(format!("{} is not a time of this file; write it like {example}", quoted(text)))
        };
        if self == Self::Numbers {
            return ordinal(text).ok_or_else(|| unlike("12 or 2023"));
        }
        let (of_year, last) = if edge == Edge::Start { (1, 1) } else { (12, 31) };
        let day = match month(text) {
            Some(first) if edge == Edge::End => first.with_day(u32::from(first.num_days_in_month())),
            Some(first) => Some(first),
            None if text.len() == 4 => text.parse().ok().and_then(|year| NaiveDate::from_ymd_opt(year, of_year, last)),
            None => moment(text).map(|moment| moment.day),
        };
        day.map(day_number).ok_or_else(|| unlike("2023-12-31"))
    }

    pub fn text(self, time: f64) -> String {
        if self == Self::Dates { day(time).to_string() } else { time.to_string() }
    }

    /// At most about `most` round times within a span, with their labels.
    pub fn ticks(self, [first, last]: [f64; 2], most: usize) -> Vec<(f64, String)> {
        let (rough, mut ticks) = ((last - first) / most.max(1) as f64, Vec::new());
        let round = |least: f64| {
            let power = 10_f64.powf(least.max(1.0).log10().floor());
            power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0)
        };
        if self == Self::Numbers {
            let step = round(rough);
            let indices = (first / step).ceil() as i64..=(last / step).floor() as i64;
            ticks.extend(indices.map(|index| (index as f64 * step, self.text(index as f64 * step))));
        } else if rough <= 14.0 {
            let step = [1, 2, 7].into_iter().find(|step| f64::from(*step) >= rough).unwrap_or(14);
            // The day numbered 1 was a Monday.
            let days = (first.ceil() as i32..=last as i32).filter(|day| (day - 1) % step == 0);
            ticks.extend(days.map(|day| (f64::from(day), self.text(day.into()))));
        } else {
            let months = [1, 2, 3, 6].into_iter().find(|months| 30.5 * f64::from(*months) >= rough);
            let step = months.unwrap_or(12 * round(rough / DAYS_A_YEAR) as i32);
            let [from, to] = [first, last].map(|time| 12 * day(time).year() + day(time).month0() as i32);
            for month in (from..=to).filter(|month| month % step == 0) {
                let Some(start) = NaiveDate::from_ymd_opt(month / 12, month as u32 % 12 + 1, 1) else { continue };
                ticks.push((day_number(start), start.format(if step < 12 { "%Y-%m" } else { "%Y" }).to_string()));
            }
            ticks.retain(|(time, _)| *time >= first);
        }
        if ticks.is_empty() { vec![(first, self.text(first))] } else { ticks }
    }

    /// The length of time for which a drift is stated, and its name.
    pub fn unit(self) -> (f64, &'static str) {
        if self == Self::Dates { (DAYS_A_YEAR, "year") } else { (1.0, "step") }
    }

    /// The same for all times between which scores are taken to stand still, in data that span this long.
    pub fn period_of(self, time: f64, span: f64) -> f64 {
        match self {
            Self::Dates if span >= 730.0 => time - f64::from(day(time).day0()),
            Self::Dates if span >= 120.0 => time - f64::from(day(time).weekday().num_days_from_monday()),
            Self::Numbers if span > 400.0 => (time / (span / 400.0).ceil()).floor(),
            Self::Dates | Self::Numbers => time,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Clock {
    pub kind: TimeKind,
    /// Of the first and the last contest in use.
    pub first: f64,
    pub last: f64,
    /// The time that the ranking describes.
    pub now: f64,
    /// Of the last contest in the files.
    pub end: f64,
}

impl Clock {
    pub fn new(kind: TimeKind, times: &[f64], now: Option<f64>, end: f64) -> Self {
        let first = times.iter().copied().fold(f64::INFINITY, f64::min);
        let last = times.iter().copied().fold(first, f64::max);
        Self { kind, first, last, now: now.unwrap_or(last), end: end.max(last) }
    }

    /// `count` steps from a time, of a length that crosses the files in some dozens.
    pub fn stepped(&self, time: f64, count: i32) -> f64 {
        let years = (self.end - self.first) / DAYS_A_YEAR;
        match (self.kind, years) {
            (TimeKind::Numbers, _) => time + f64::from(count) * ((self.end - self.first) / 50.0).ceil().max(1.0),
            (_, 15.0..) => Period::Year.after(time, count),
            (_, 4.0..) => Period::Quarter.after(time, count),
            (_, 1.0..) => Period::Month.after(time, count),
            (_, 0.1..) => Period::Week.after(time, count),
            _ => time + f64::from(count),
        }
    }
}

pub fn needs_time(what: &str, dataset: Option<&super::Dataset>) -> Error {
    let error = Error::usage(format!("{what} needs the contests' dates, seasons or rounds"));
    match dataset.and_then(|dataset| dataset.trials.time.as_ref()) {
        Some(trial) => error.advise("", flags::TIME.to(trial.column.clone())),
        None => error.advise("", &flags::TIME),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(kind: TimeKind, span: [&str; 2]) -> Vec<String> {
        let span = span.map(|time| kind.parse(time, Edge::Start).unwrap());
        kind.ticks(span, 7).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_times() {
        assert_eq!(labels(TimeKind::Dates, ["1872-11-30", "2026-07-19"]), ["1900", "1950", "2000"]);
        assert_eq!(
            labels(TimeKind::Dates, ["2023-02-11", "2024-05-02"]),
            ["2023-04", "2023-07", "2023-10", "2024-01", "2024-04"]
        );
        assert_eq!(labels(TimeKind::Dates, ["2024-03-01", "2024-03-20"]), ["2024-03-04", "2024-03-11", "2024-03-18"]);
        assert_eq!(labels(TimeKind::Numbers, ["3", "23"]), ["5", "10", "15", "20"]);
    }
}
