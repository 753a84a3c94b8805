//! Writes a report in one of the formats.

mod csv;
pub mod html;
mod json;
mod markdown;
mod table;

pub use json::all_fields;

use super::Report;
use super::document::Value;
use crate::base::text::unknown;
use crate::feedback::{Control, Error, Result, messages};
use crate::settings::Audience;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Table,
    Json,
    Csv,
    Markdown,
    Svg,
    Html,
}

impl Format {
    pub const ALL: &[(&str, Self)] = &[
        ("table", Self::Table),
        ("json", Self::Json),
        ("csv", Self::Csv),
        ("markdown", Self::Markdown),
        ("svg", Self::Svg),
        ("html", Self::Html),
    ];

    /// The one that a file's ending stands for.
    pub fn of_file(path: &Path) -> Option<Self> {
        match path.extension()?.to_string_lossy().to_lowercase().as_str() {
            "csv" => Some(Self::Csv),
            "json" => Some(Self::Json),
            "md" | "markdown" => Some(Self::Markdown),
            "svg" => Some(Self::Svg),
            "html" | "htm" => Some(Self::Html),
            _ => None,
        }
    }
}

/// What some formats need beside the report.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The table that CSV holds, where a report has several.
    pub sheet: Option<&'a str>,
    /// What made the report, and how the data were read.
    pub command: &'a str,
    pub reading: &'a [String],
    pub audience: Audience,
    pub control: &'a Control,
}

/// The whole document.
pub fn write(report: &dyn Report, format: Format, context: &Context) -> Result<String> {
    let Context { sheet, audience, .. } = *context;
    match format {
        Format::Table => Ok(table::write(&report.blocks())),
        Format::Markdown => Ok(markdown::write(&report.blocks(), &messages(&report.notices(), audience))),
        Format::Svg => report.figure(),
        Format::Html => html::page(report, context),
        Format::Json => json::write(&all_fields(report.fields(), &report.notices(), audience)),
        Format::Csv => csv(report, sheet),
    }
}

/// The table of this name, or else the last.
pub fn csv(report: &dyn Report, sheet: Option<&str>) -> Result<String> {
    let fields = report.sheets();
    let mut sheets = fields
        .iter()
        .filter_map(|(name, value)| if let Value::Sheet(sheet) = value { Some((*name, sheet)) } else { None });
    let absent = Error::usage(unknown("table", sheet.unwrap_or_default(), sheets.clone().map(|(name, _)| name)));
    csv::write(sheets.rfind(|(name, _)| sheet.is_none_or(|sheet| sheet == *name)).ok_or(absent)?.1)
}

fn unwritable(error: impl std::fmt::Display) -> Error {
    Error::data(format!("the report could not be written: {error}"))
}
