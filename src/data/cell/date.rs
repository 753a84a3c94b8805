//! Dates as people and spreadsheets write them.

use crate::choice::DateOrder;
use chrono::{DateTime, Month, NaiveDate, NaiveTime};
use std::cmp::Ordering;

/// A day, with the time on it where one was written. Time zones are not applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub day: NaiveDate,
    pub time: Option<NaiveTime>,
}

impl Moment {
    /// A Unix time in seconds, milliseconds, microseconds or nanoseconds. Its size tells which,
    /// for the years 1973 to 5000. A number of five digits is a spreadsheet's count of days.
    pub fn since_epoch(count: f64) -> Option<Self> {
        const EPOCH_IN_SPREADSHEETS: f64 = 25_569.0;
        let as_days = if (1e4..1e5).contains(&count) { Some((count - EPOCH_IN_SPREADSHEETS) * 86_400.0) } else { None };
        let seconds = [1.0, 1e3, 1e6, 1e9]
            .into_iter()
            .map(|unit| count / unit)
            .find(|seconds| (1e8..1e11).contains(seconds))
            .or(as_days)?;
        DateTime::from_timestamp_millis((seconds * 1e3) as i64)
            .map(|moment| Self { day: moment.date_naive(), time: Some(moment.time()) })
    }

    /// A limit without a time means its whole day.
    pub fn against(self, limit: &Self) -> Ordering {
        self.day
            .cmp(&limit.day)
            .then(limit.time.map_or(Ordering::Equal, |time| self.time.unwrap_or_default().cmp(&time)))
    }
}

impl DateOrder {
    pub(crate) fn parse(self, text: &str) -> Option<Moment> {
        let Some(colon) = text.find(':') else {
            return Some(Moment { day: self.day(text)?, time: None });
        };
        let (day, time) = text.split_at(text[..colon].rfind([' ', 'T'])?);
        let formats = ["%I:%M:%S %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
        let (time, _zone) =
            formats.iter().find_map(|format| NaiveTime::parse_and_remainder(&time[1..], format).ok())?;
        Some(Moment { day: self.day(day)?, time: Some(time) })
    }

    fn day(self, text: &str) -> Option<NaiveDate> {
        if text.len() == 8 && text.bytes().all(|b| b.is_ascii_digit()) {
            return NaiveDate::parse_from_str(text, "%Y%m%d").ok();
        }
        let is_part = |part: &&str| !part.is_empty() && part.parse::<chrono::Weekday>().is_err();
        let mut parts = text.split(['-', '/', '.', ',', ' ']).filter(is_part);
        let (first, second, third) = (parts.next()?, parts.next()?, parts.next()?);
        let is_name = |part: &str| part.starts_with(|c: char| c.is_ascii_alphabetic());
        // No custom puts the month first between dots.
        let day_first = self == Self::DayFirst || is_name(second) || text.contains('.');
        let (year, month, day) = if first.len() == 4 && first.bytes().all(|b| b.is_ascii_digit()) {
            (first, second, third)
        } else if day_first && !is_name(first) {
            (third, second, first)
        } else {
            (third, first, second)
        };
        let year = match (year.len(), year.parse::<i32>().ok()?) {
            (4, year) => year,
            (2, year @ 0..69) => 2000 + year,
            (2, year) => 1900 + year,
            _ => return None,
        };
        let named_month = || {
            let name = if month.eq_ignore_ascii_case("sept") { "sep" } else { month };
            Some(name.parse::<Month>().ok()?.number_from_month())
        };
        let month = month.parse().ok().or_else(named_month)?;
        let day = ["st", "nd", "rd", "th"].iter().find_map(|suffix| day.strip_suffix(suffix)).unwrap_or(day);
        if parts.next().is_some() {
            return None;
        }
        NaiveDate::from_ymd_opt(year, month, day.parse().ok()?)
    }
}

/// What a cell says about the order of day and month.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    NotADate,
    SameEitherWay,
    Only(DateOrder),
    Ambiguous,
}

pub fn reading(text: &str) -> Reading {
    match (DateOrder::DayFirst.parse(text), DateOrder::MonthFirst.parse(text)) {
        (None, None) => Reading::NotADate,
        (Some(_), None) => Reading::Only(DateOrder::DayFirst),
        (None, Some(_)) => Reading::Only(DateOrder::MonthFirst),
        (one, other) if one == other => Reading::SameEitherWay,
        _ => Reading::Ambiguous,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_day() {
        let day = NaiveDate::from_ymd_opt(2024, 9, 3);
        for text in [
            "2024-09-03",
            "2024/9/3",
            "20240903",
            "03.09.2024",
            "3/9/24",
            "3 Sep 2024",
            "03-Sep-24",
            "September 3rd, 2024",
            "Tue, 3 Sept 2024",
            "2024-09-03T10:00:00Z",
            "3/9/2024 1:05 PM",
        ] {
            assert_eq!(DateOrder::DayFirst.parse(text).map(|moment| moment.day), day, "{text}");
        }
        assert_eq!(reading("3/9/2024"), Reading::Ambiguous);
        assert_eq!(reading("9/13/2024"), Reading::Only(DateOrder::MonthFirst));
        assert_eq!(reading("2024-02-30"), Reading::NotADate);
    }
}
