//! What a file's writer says its numbers mean: times in a zone, pandas' periods, and Hugging Face's class labels.

use base64::Engine;
use chrono::{DateTime, Days, Months, NaiveDate, NaiveDateTime, Utc};
use parquet::file::metadata::FileMetaData;
use serde_json::Value;

#[derive(Default)]
pub enum Meaning {
    #[default]
    Plain,
    /// A name such as `Europe/Berlin`, or an offset such as `+01:00`.
    Zoned(String),
    /// Periods since 1970, by pandas' code for their length.
    Periods(String),
    Labels(Vec<String>),
}

fn entry<'a>(file: &'a FileMetaData, key: &str) -> Option<&'a str> {
    file.key_value_metadata()?.iter().find(|entry| entry.key == key)?.value.as_deref()
}

pub fn json(file: &FileMetaData, key: &str) -> Value {
    entry(file, key).and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default()
}

/// A place in a FlatBuffer, which is how Arrow writes its schema.
#[derive(Clone, Copy)]
struct Flat<'a>(&'a [u8], usize);

impl<'a> Flat<'a> {
    fn bytes<const N: usize>(self, offset: usize) -> Option<[u8; N]> {
        self.0.get(self.1.checked_add(offset)?..)?.first_chunk().copied()
    }

    fn followed(self) -> Option<Self> {
        Some(Self(self.0, self.1 + u32::from_le_bytes(self.bytes(0)?) as usize))
    }

    /// Of a table.
    fn field(self, index: usize) -> Option<Self> {
        let slots = Self(self.0, self.1.checked_add_signed(-(i32::from_le_bytes(self.bytes(0)?) as isize))?);
        let is_listed = 4 + 2 * index < usize::from(u16::from_le_bytes(slots.bytes(0)?));
        let offset = u16::from_le_bytes(slots.bytes(4 + 2 * index).filter(|_| is_listed)?);
        if offset == 0 { None } else { Some(Self(self.0, self.1 + usize::from(offset))) }
    }

    /// The length of a list or text, and its first element.
    fn list(self) -> Option<(usize, Self)> {
        let list = self.followed()?;
        Some((u32::from_le_bytes(list.bytes(0)?) as usize, Self(self.0, list.1 + 4)))
    }

    fn text(self) -> Option<&'a str> {
        let (length, first) = self.list()?;
        std::str::from_utf8(self.0.get(first.1..first.1 + length)?).ok()
    }
}

/// Each top-level column of times that has a zone, with that zone.
fn zones(file: &FileMetaData) -> Option<Vec<(String, String)>> {
    const TIMESTAMP: [u8; 1] = [10];
    let bytes = base64::engine::general_purpose::STANDARD.decode(entry(file, "ARROW:schema")?).ok()?;
    let message = Flat(bytes.get(if bytes.starts_with(&[0xff; 4]) { 8 } else { 4 }..)?, 0).followed()?;
    let (count, first) = message.field(2)?.followed()?.field(1)?.list()?;
    let zone = |index: usize| {
        let column = Flat(first.0, first.1 + 4 * index).followed()?;
        let kind = column.field(3).filter(|_| column.field(2).and_then(|kind| kind.bytes(0)) == Some(TIMESTAMP))?;
        Some((column.field(0)?.text()?.to_owned(), kind.followed()?.field(1)?.text()?.to_owned()))
    };
    Some((0..count.min(bytes.len())).filter_map(zone).collect())
}

/// For each of these columns.
pub fn of_columns(file: &FileMetaData, names: &[String]) -> Vec<Meaning> {
    let (zones, pandas, hub) = (zones(file).unwrap_or_default(), json(file, "pandas"), json(file, "huggingface"));
    let periods = |name: &String| {
        let column = pandas["columns"].as_array()?.iter().find(|column| column["field_name"] == *name)?;
        Some(Meaning::Periods(column["numpy_type"].as_str()?.strip_prefix("period[")?.trim_end_matches(']').to_owned()))
    };
    let labels = |name: &String| {
        let feature = name.split('.').fold(&hub["info"]["features"], |feature, part| &feature[part]);
        let labels = feature["names"].as_array().filter(|_| feature["_type"] == "ClassLabel")?;
        Some(Meaning::Labels(labels.iter().map(|label| label.as_str().unwrap_or_default().to_owned()).collect()))
    };
    let zoned = |name: &String| zones.iter().find(|(own, _)| own == name).map(|(_, zone)| Meaning::Zoned(zone.clone()));
    names
        .iter()
        .map(|name| zoned(name).or_else(|| periods(name)).or_else(|| labels(name)).unwrap_or_default())
        .collect()
}

impl Meaning {
    /// As a clock there showed it.
    pub fn local(&self, moment: DateTime<Utc>) -> NaiveDateTime {
        let Self::Zoned(zone) = self else { return moment.naive_utc() };
        match (zone.parse::<chrono_tz::Tz>(), zone.parse::<chrono::FixedOffset>()) {
            (Ok(zone), _) => moment.with_timezone(&zone).naive_local(),
            (_, Ok(offset)) => moment.with_timezone(&offset).naive_local(),
            _ => moment.naive_utc(),
        }
    }

    /// What a whole number stands for, unless for itself. It is blank if it stands for nothing.
    pub fn text(&self, number: i64) -> Option<String> {
        match self {
            Self::Labels(labels) => {
                Some(usize::try_from(number).ok().and_then(|index| labels.get(index)).cloned().unwrap_or_default())
            }
            Self::Periods(code) => Some(period(code, number).unwrap_or_default()),
            Self::Plain | Self::Zoned(_) => None,
        }
    }
}

/// When a period starts.
fn period(code: &str, count: i64) -> Option<String> {
    let after_months = |months: i64| {
        let months = u32::try_from(months.checked_add(1970 * 12)?).ok()?;
        NaiveDate::from_ymd_opt(0, 1, 1)?.checked_add_months(Months::new(months))
    };
    let after_seconds = |seconds: Option<i64>| Some(DateTime::from_timestamp(seconds?, 0)?.naive_utc());
    let after_days = |days: Option<i64>| Some(after_seconds(days?.checked_mul(86_400))?.date());
    let (unit, anchor) = code.split_once('-').unwrap_or((code, ""));
    // A year or a quarter is named by its end, which may be in another month than December.
    let early = crate::data::cell::date::named_month(anchor).map_or(0, |last| 12 - i64::from(last));
    let day = match unit {
        "Y" | "A" => after_months(count.checked_mul(12)? - early),
        "Q" => after_months(count.checked_mul(3)? - early),
        "M" => after_months(count),
        // Week 1 ends on the first such weekday from 4 January 1970, a Sunday.
        "W" => {
            let last = anchor.parse::<chrono::Weekday>().map_or(0, |last| last.num_days_from_sunday());
            after_days(count.checked_mul(7))?.checked_add_days(Days::new(last.into()))?.checked_sub_days(Days::new(10))
        }
        "B" => after_days(
            count
                .checked_add(3)
                .and_then(|days| (days.div_euclid(5).checked_mul(7)?).checked_add(days.rem_euclid(5) - 3)),
        ),
        "D" => after_days(Some(count)),
        "h" | "H" => return Some(after_seconds(count.checked_mul(3600))?.to_string()),
        "min" | "T" => return Some(after_seconds(count.checked_mul(60))?.to_string()),
        "s" | "S" => return Some(after_seconds(Some(count))?.to_string()),
        _ => return Some(count.to_string()),
    };
    Some(day?.to_string())
}

#[cfg(test)]
mod tests {
    use super::period;

    /// The ordinals are those that pandas gives for 1 March 2024.
    #[test]
    fn periods_start_where_pandas_starts_them() {
        for (code, count, start) in [
            ("D", 19_783, "2024-03-01"),
            ("B", 14_131, "2024-03-01"),
            ("W-SUN", 2827, "2024-02-26"),
            ("M", 650, "2024-03-01"),
            ("Q-DEC", 216, "2024-01-01"),
            ("Y-JUN", 54, "2023-07-01"),
        ] {
            assert_eq!(period(code, count).unwrap(), start, "{code}");
        }
    }
}
