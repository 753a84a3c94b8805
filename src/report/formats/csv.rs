//! CSV in which text stays text and numbers stay numbers.

use super::unwritable;
use crate::base::text::printable;
use crate::feedback::Result;
use crate::report::document::{Sheet, Value};

/// A spreadsheet would run text that starts like a formula; an apostrophe makes it text.
fn inert(text: &str) -> String {
    let text = printable(text);
    if text.starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text.into_owned() }
}

pub fn write(sheet: &Sheet) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(sheet.columns.iter().map(|name| inert(name))).map_err(unwritable)?;
    let mut cell = Vec::new();
    for row in &sheet.rows {
        for value in row {
            cell.clear();
            match value {
                Value::Null => {}
                Value::Text(text) => cell.extend(inert(text).bytes()),
                _ => serde_json::to_writer(&mut cell, value).map_err(unwritable)?,
            }
            writer.write_field(&cell).map_err(unwritable)?;
        }
        writer.write_record(None::<&[u8]>).map_err(unwritable)?;
    }
    String::from_utf8(writer.into_inner().map_err(unwritable)?).map_err(unwritable)
}
