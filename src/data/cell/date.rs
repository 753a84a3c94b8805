//! Dates as people and spreadsheets write them.

use crate::settings::DateOrder;
use chrono::{DateTime, Month, NaiveDate, NaiveDateTime, NaiveTime};
use std::cmp::Ordering;
use std::sync::LazyLock;
use std::time::UNIX_EPOCH;

/// A day, with the time on it where one was written. Time zones are not applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub day: NaiveDate,
    pub time: Option<NaiveTime>,
}

/// What a column of numbers counts, where it holds moments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Epoch {
    /// A spreadsheet's days since 1900.
    Days,
    /// Since 1970, in this many parts of a second.
    Unix(f64),
}

impl Epoch {
    /// Within this many seconds of 1970 lie the years 1837 to 2103.
    const SPAN: f64 = 4.2e9;

    /// By the largest of a column's numbers, since one near 1970 is small in any unit.
    pub fn of_column(largest: f64) -> Self {
        if largest < 1e5 {
            return Self::Days;
        }
        Self::Unix([1.0, 1e3, 1e6].into_iter().find(|parts| largest / parts < Self::SPAN).unwrap_or(1e9))
    }

    pub fn moment(self, count: f64) -> Option<Moment> {
        const DAYS_TO_1970: f64 = 25_569.0;
        let seconds = match self {
            Self::Days if (1e3..1e5).contains(&count) => (count - DAYS_TO_1970) * 86_400.0,
            Self::Unix(parts) if (count / parts).abs() < 2.0 * Self::SPAN => count / parts,
            _ => return None,
        };
        let moment = DateTime::from_timestamp_millis((seconds * 1e3).round() as i64)?;
        Some(Moment { day: moment.date_naive(), time: Some(moment.time()) })
    }
}

/// Results lie in the past, so a year of two digits is the latest such that is not after next year.
pub fn whole_year(two_digits: i32) -> i32 {
    const SECONDS_A_YEAR: u64 = 31_556_952;
    static NEXT_YEAR: LazyLock<i32> =
        LazyLock::new(|| 1971 + (UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() / SECONDS_A_YEAR) as i32);
    *NEXT_YEAR - (*NEXT_YEAR - two_digits).rem_euclid(100)
}

pub fn named_month(name: &str) -> Option<u32> {
    let name = if name.eq_ignore_ascii_case("sept") { "sep" } else { name };
    Some(name.parse::<Month>().ok()?.number_from_month())
}

/// The first day of `2024-03`, `03/2024` or `Mar 2024`.
pub fn month(text: &str) -> Option<NaiveDate> {
    let [one, other] = Vec::from_iter(text.split(['-', '/', ' ', ',']).filter(|part| !part.is_empty()))[..] else {
        return None;
    };
    let [year, month] = if one.len() == 4 && named_month(one).is_none() { [one, other] } else { [other, one] };
    let year = year.parse().ok().filter(|_| year.len() == 4)?;
    NaiveDate::from_ymd_opt(year, month.parse().ok().or_else(|| named_month(month))?, 1)
}

pub fn has_month_name(text: &str) -> bool {
    text.split(|c: char| !c.is_alphabetic()).any(|word| named_month(word).is_some())
}

/// Whether the text is a date whose year has two digits.
pub fn has_short_year(text: &str) -> bool {
    let day = text.split(':').next().unwrap_or(text);
    day.split(|c: char| !c.is_ascii_digit()).all(|digits| digits.len() <= 2) && reading(text) != Reading::NotADate
}

/// `19:30`, `7:30:00.5 p.m.`, `7 PM`; a zone may follow, and is passed over.
fn time_of_day(text: &str) -> Option<NaiveTime> {
    let (clock, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').unwrap_or(text.len()));
    let mut parts = clock.split(':');
    let hour: u32 = parts.next()?.parse().ok()?;
    let minute: u32 = parts.next().unwrap_or("0").parse().ok()?;
    let second: f64 = parts.next().unwrap_or("0").parse().ok()?;
    let rest = rest.trim().to_lowercase().replace(". m", "m").replace('.', "");
    let word = rest.split(|c: char| !c.is_alphabetic()).next();
    let hour = match (word == Some("am"), word == Some("pm")) {
        (false, false) if clock.contains(':') => hour,
        (is_am, is_pm) if is_am != is_pm && (1..=12).contains(&hour) => hour % 12 + 12 * u32::from(is_pm),
        _ => return None,
    };
    NaiveTime::from_hms_micro_opt(hour, minute, second as u32, (second.fract() * 1e6) as u32)
}

impl Moment {
    /// A limit without a time means its whole day.
    pub fn against(self, limit: &Self) -> Ordering {
        self.day
            .cmp(&limit.day)
            .then(limit.time.map_or(Ordering::Equal, |time| self.time.unwrap_or_default().cmp(&time)))
    }
}

impl DateOrder {
    pub(crate) fn parse(self, text: &str) -> Option<Moment> {
        let is_compact = text.len() >= 14 && text.bytes().take(8).all(|byte| byte.is_ascii_digit());
        if is_compact && let Ok(moment) = NaiveDateTime::parse_from_str(&text.replace(['T', 'Z'], ""), "%Y%m%d%H%M%S") {
            return Some(Moment { day: moment.date(), time: Some(moment.time()) });
        }
        let ends_in_time = text.trim_end_matches('.').ends_with(['m', 'M']);
        let last_digit = if ends_in_time { text.rfind(|c: char| c.is_ascii_digit()) } else { None };
        let Some(inside_time) = text.find(':').or(last_digit) else {
            return Some(Moment { day: self.day(text)?, time: None });
        };
        let (day, time) = text.split_at(text[..inside_time].rfind([' ', 'T'])?);
        Some(Moment { day: self.day(day.trim_end_matches(" at"))?, time: Some(time_of_day(&time[1..])?) })
    }

    fn day(self, text: &str) -> Option<NaiveDate> {
        // A column of numbers with a blank in it is written with decimals.
        let whole = text.strip_suffix(".0").unwrap_or(text);
        if whole.len() == 8 && whole.bytes().all(|b| b.is_ascii_digit()) {
            return NaiveDate::parse_from_str(whole, "%Y%m%d").ok();
        }
        let is_part = |part: &&str| !part.is_empty() && part.parse::<chrono::Weekday>().is_err();
        let mut parts = text.split(['-', '/', '.', ',', ' ']).filter(is_part);
        let (first, second, third) = (parts.next()?, parts.next()?, parts.next()?);
        let is_name = |part: &str| part.starts_with(|c: char| c.is_ascii_alphabetic());
        let day_first = self == Self::DayFirst || is_name(second);
        let (year, month, day) =
            if (first.len() == 4 || self == Self::YearFirst) && first.bytes().all(|b| b.is_ascii_digit()) {
                (first, second, third)
            } else if day_first && !is_name(first) {
                (third, second, first)
            } else {
                (third, first, second)
            };
        let year = match (year.len(), year.parse::<i32>().ok()?) {
            (4, year) => year,
            (2, year) => whole_year(year),
            _ => return None,
        };
        let month = month.parse().ok().or_else(|| named_month(month))?;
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
        // No custom puts the month first between dots, so unless that is shown or told, the day is first.
        _ if text.split(' ').next().is_some_and(|day| day.contains('.')) => Reading::SameEitherWay,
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
            "20240903123000",
            "Sep 3, 2024 at 7 p.m.",
        ] {
            assert_eq!(DateOrder::DayFirst.parse(text).map(|moment| moment.day), day, "{text}");
        }
        assert_eq!(reading("3/9/2024"), Reading::Ambiguous);
        assert_eq!(reading("9/13/2024"), Reading::Only(DateOrder::MonthFirst));
        assert_eq!(reading("2024-02-30"), Reading::NotADate);
    }
}
