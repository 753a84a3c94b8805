//! One sheet of an Excel workbook, rewritten as CSV so that titles and blank rows are handled once.

use crate::error::{Error, Result};
use crate::input::source::{Source, too_large_to_hold};
use crate::limits::{self, HELD_BYTES};
use crate::notice::FileNote;
use crate::text::unknown;
use calamine::{DataRef, Reader, Xlsx};
use std::io::{self, Cursor, Read};

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::data(format!(
        "not a readable xlsx workbook ({cause}); if it is a zip archive unpack it, or else save it as xlsx or CSV"
    ))
}

/// Unpacks every part into nothing, since the sizes that an archive states can lie.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut allowance = HELD_BYTES as u64;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?.take(allowance);
        allowance -= io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        if allowance == 0 {
            return Err(too_large_to_hold(HELD_BYTES));
        }
    }
    Ok(())
}

/// The named sheet, or else the first with cells. Each line is the sheet's row of that number.
pub fn sheet_as_csv(source: &Source, wanted: Option<&str>, notes: &mut Vec<FileNote>) -> Result<Source> {
    let bytes = source.whole(HELD_BYTES)?;
    check_unpacked_size(&bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = workbook.sheet_names();
    let candidates = match wanted {
        None => &names[..],
        Some(wanted) => {
            let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|index| *index < names.len());
            let index = names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase()).or_else(by_number);
            let index =
                index.ok_or_else(|| Error::usage(unknown("sheet", wanted, names.iter().map(String::as_str))))?;
            &names[index..=index]
        }
    };
    for name in candidates {
        let csv = write_cells(&mut workbook, name)?;
        if csv.is_empty() {
            continue;
        }
        if candidates.len() > 1 {
            notes.push(FileNote::ChosenSheet { name: name.clone(), all: names.clone() });
        }
        return Ok(Source::memory(&source.name, csv.into()));
    }
    Err(super::empty())
}

fn write_cells(workbook: &mut Xlsx<Cursor<Vec<u8>>>, sheet: &str) -> Result<String> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut csv, mut row, mut column, mut width) = (String::new(), 0, 0, 0);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let text = cell_text(cell.get_value());
        if text.is_empty() {
            continue;
        }
        let (to_row, to_column) = (cell.get_position().0 as usize, cell.get_position().1 as usize);
        if (to_row, to_column) < (row, column) {
            return Err(damaged("its cells are out of order"));
        }
        super::check_width(to_column + 1)?;
        if csv.len() + (to_row - row) + limits::COLUMNS + text.len() > HELD_BYTES {
            return Err(too_large_to_hold(HELD_BYTES));
        }
        if to_row > row {
            csv.push_str(&",".repeat(width - column));
            csv.push_str(&"\n".repeat(to_row - row));
            column = 0;
        }
        csv.push_str(&",".repeat(to_column - column));
        (row, column, width) = (to_row, to_column, width.max(to_column));
        let text = text.replace(['\r', '\n'], " ");
        csv.push_str(&if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text });
    }
    csv.push_str(&",".repeat(width - column));
    Ok(csv)
}

fn cell_text(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(serial) if serial.is_duration() || !(0.0..3e6).contains(&serial.as_f64()) => {
            serial.as_f64().to_string()
        }
        DataRef::DateTime(serial) => match serial.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
    }
}
