//! Writes a report in one of the formats.

mod csv;
mod json;
mod markdown;
mod table;

use super::Report;
use super::document::Value;
use crate::base::text::unknown;
use crate::feedback::{Error, Result, warnings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Table,
    Json,
    Csv,
    Markdown,
    Svg,
}

/// The whole document. `sheet` names the table that CSV holds, where a report has several.
pub fn write(report: &dyn Report, format: Format, sheet: Option<&str>) -> Result<String> {
    match format {
        Format::Table => Ok(table::write(&report.blocks())),
        Format::Markdown => Ok(markdown::write(&report.blocks(), &warnings(&report.notices()))),
        Format::Svg => report.figure(),
        Format::Json => json::write(report.fields(), &report.notices()),
        Format::Csv => {
            let fields = report.sheets();
            let mut sheets = fields
                .iter()
                .filter_map(|(name, value)| if let Value::Sheet(sheet) = value { Some((*name, sheet)) } else { None });
            let absent =
                Error::usage(unknown("table", sheet.unwrap_or_default(), sheets.clone().map(|(name, _)| name)));
            csv::write(sheets.rfind(|(name, _)| sheet.is_none_or(|sheet| sheet == *name)).ok_or(absent)?.1)
        }
    }
}

fn unwritable(error: impl std::fmt::Display) -> Error {
    Error::data(format!("the report could not be written: {error}"))
}
