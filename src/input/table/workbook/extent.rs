//! Refuses an OpenDocument sheet whose few cells lie so far apart that the rectangle around them cannot be held.

use super::damaged;
use crate::base::limits::HELD_BYTES;
use crate::feedback::{Error, Result};
use std::io::{BufRead, BufReader, Read};

/// How often a row or a cell stands, by its tag.
fn repeats(tag: &str) -> u64 {
    tag.split_once("-repeated=").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1)?.parse().ok()).unwrap_or(1)
}

/// `content` is the workbook's content.xml.
pub fn check(content: impl Read) -> Result<()> {
    let (mut rows, mut columns, mut width, mut held) = (0_u64, 0_u64, 0, 0_u64);
    let mut of_sheet = 0;
    for tag in BufReader::new(content).split(b'<') {
        let tag = tag.map_err(damaged)?;
        let tag = String::from_utf8_lossy(tag.split(|byte| *byte == b'>').next().unwrap_or_default());
        match tag.split([' ', '/', '\n']).next() {
            Some("table:table") => (held, of_sheet, rows, width) = (held.saturating_add(of_sheet), 0, 0, 0),
            Some("table:table-row") => (rows, columns) = (rows.saturating_add(repeats(&tag)), 0),
            Some("table:table-cell" | "table:covered-table-cell") => {
                columns = columns.saturating_add(repeats(&tag));
                if tag.contains("value-type") || tag.contains("formula") {
                    width = width.max(columns);
                    of_sheet = rows.saturating_mul(width);
                }
            }
            _ => {}
        }
        if held.saturating_add(of_sheet) > (HELD_BYTES / size_of::<calamine::Data>()) as u64 {
            let cause = format!("a sheet reaches to row {rows} and column {width}, which is too large to hold");
            return Err(Error::data(cause + "; delete any stray cell there, or export the table as CSV"));
        }
    }
    Ok(())
}
