//! JSON. What does not exist is null.

use crate::base::text::is_unprintable;
use crate::feedback::{Notice, Result, messages};
use crate::report::document::{Field, Value};
use crate::settings::Audience;
use serde::{Serialize, Serializer};

const SCHEMA: usize = 1;

struct Row<'a>(&'a [String], &'a [Value]);

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().zip(self.1))
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => out.serialize_none(),
            Self::Flag(flag) => out.serialize_bool(*flag),
            Self::Integer(integer) => out.serialize_u64(*integer),
            Self::Count(count) if count.fract() == 0.0 && count.abs() < 9e15 => out.serialize_i64(*count as i64),
            Self::Number(number) | Self::Count(number) => out.serialize_f64(*number),
            Self::Text(text) => out.serialize_str(text),
            Self::List(values) => out.collect_seq(values),
            Self::Object(fields) => out.collect_map(fields.iter().map(|(name, value)| (name, value))),
            Self::Sheet(sheet) => out.collect_seq(sheet.rows.iter().map(|row| Row(&sheet.columns, row))),
        }
    }
}

/// A report's own fields, after those that every document has.
pub fn all_fields(mut fields: Vec<Field>, notices: &[Notice], audience: Audience) -> Value {
    let warnings = Value::texts(&messages(notices, audience));
    let notices = Value::sheet(
        notices,
        &[
            ("code", &|notice| notice.code().into()),
            ("severity", &|notice| notice.severity().name().into()),
            ("message", &|notice| Value::Text(notice.message(audience))),
            ("remedy", &|notice| notice.remedy().map(|remedy| Value::Text(remedy.arguments(audience))).into()),
        ],
    );
    fields.splice(..0, [("schema", SCHEMA.into()), ("warnings", warnings), ("notices", notices)]);
    Value::Object(fields)
}

pub fn write(document: &Value) -> Result<String> {
    let json = serde_json::to_string_pretty(document).map_err(super::unwritable)?;
    // JSON lets some characters through that terminals act on; escaped, they mean the same.
    let mut safe = String::with_capacity(json.len() + 1);
    for c in json.chars().chain(['\n']) {
        if c != '\n' && is_unprintable(c) {
            safe.push_str(&format!("\\u{:04x}", u32::from(c)));
        } else {
            safe.push(c);
        }
    }
    Ok(safe)
}
