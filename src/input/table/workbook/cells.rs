//! A sheet's cells as the spreadsheet shows them.

use super::{Workbook, damaged};
use crate::base::limits::HELD_BYTES;
use crate::feedback::Result;
use crate::input::source::too_large_to_hold;
use crate::input::table::check_width;
use calamine::{Data, DataRef, Dimensions, ExcelDateTime, Reader, Sheets, Xlsx};
use std::collections::BTreeSet;
use std::io::{Read, Seek};

#[derive(Clone)]
pub enum Content {
    Text(String),
    /// With a decimal point, and perhaps a percent sign.
    Number(String),
    /// A formula that no program has computed yet.
    Uncomputed,
}

/// A row of the sheet that is not blank, with the column of each filled cell.
pub struct Line {
    pub number: u64,
    pub cells: Vec<(usize, Content)>,
}

#[derive(Default)]
struct Lines {
    lines: Vec<Line>,
    bytes: usize,
}

impl Lines {
    fn push(&mut self, (row, column): (u32, u32), content: Option<Content>) -> Result<()> {
        let Some(content) = content else { return Ok(()) };
        let (number, column) = (u64::from(row) + 1, column as usize);
        check_width(column + 1)?;
        add_size(&mut self.bytes, &content)?;
        match self.lines.last_mut() {
            Some(line) if line.number == number && line.cells.last().is_some_and(|(last, _)| *last < column) => {
                line.cells.push((column, content));
            }
            Some(line) if line.number >= number => return Err(damaged("its cells are out of order")),
            _ => self.lines.push(Line { number, cells: vec![(column, content)] }),
        }
        Ok(())
    }
}

pub fn read(workbook: &mut Workbook, sheet: &str) -> Result<Vec<Line>> {
    let mut lines = read_cells(workbook, sheet)?;
    let merged = match workbook {
        Sheets::Xlsx(workbook) => workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)?,
        Sheets::Xlsb(workbook) => workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)?,
        Sheets::Xls(workbook) => workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)?,
        Sheets::Ods(_) => Vec::new(),
    };
    for region in merged {
        fill_down(&mut lines, region)?;
    }
    Ok(lines.lines)
}

/// A cell that is merged with those below it stands in each of their rows.
fn fill_down(Lines { lines, bytes }: &mut Lines, Dimensions { start, end }: Dimensions) -> Result<()> {
    let (column, [top, bottom]) = (start.1 as usize, [start.0, end.0].map(|row| u64::from(row) + 1));
    let Ok(first) = lines.binary_search_by_key(&top, |line| line.number) else { return Ok(()) };
    let Some(cell) = lines[first].cells.iter().find(|cell| cell.0 == column).cloned() else { return Ok(()) };
    for line in lines[first + 1..].iter_mut().take_while(|line| line.number <= bottom) {
        if let Err(index) = line.cells.binary_search_by_key(&column, |cell| cell.0) {
            add_size(bytes, &cell.1)?;
            line.cells.insert(index, cell.clone());
        }
    }
    Ok(())
}

fn add_size(bytes: &mut usize, content: &Content) -> Result<()> {
    if let Content::Text(text) | Content::Number(text) = content {
        *bytes += text.len();
    }
    *bytes += size_of::<(usize, Content)>();
    if *bytes > HELD_BYTES { Err(too_large_to_hold(HELD_BYTES)) } else { Ok(()) }
}

fn read_cells(workbook: &mut Workbook, sheet: &str) -> Result<Lines> {
    if let Sheets::Xlsx(workbook) = workbook {
        return read_xlsx(workbook, sheet);
    } else if let Sheets::Xlsb(workbook) = workbook {
        let (mut cells, mut lines) = (workbook.worksheet_cells_reader(sheet).map_err(damaged)?, Lines::default());
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            lines.push(cell.get_position(), content(&cell.get_value().clone().into()))?;
        }
        return Ok(lines);
    }
    // The other formats do not give their cells' number formats.
    let (range, mut lines) = (workbook.worksheet_range(sheet).map_err(damaged)?, Lines::default());
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, value) in range.used_cells() {
        lines.push((top + row as u32, left + column as u32), content(value))?;
    }
    Ok(lines)
}

fn read_xlsx<R: Read + Seek>(workbook: &mut Xlsx<R>, sheet: &str) -> Result<Lines> {
    let uncomputed = uncomputed(workbook, sheet)?;
    let (mut cells, mut lines) = (workbook.worksheet_cells_reader(sheet).map_err(damaged)?, Lines::default());
    let is_percent: Vec<bool> = cells
        .styles()
        .iter()
        .map(|style| style.number_format.as_ref().is_some_and(|format| shows_percent(&format.format_code)))
        .collect();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let content = match cell.get_value() {
            _ if uncomputed.contains(&cell.get_position()) => Some(Content::Uncomputed),
            // Rounded, as 100 × 0.07 is not quite 7.
            DataRef::Float(share) if is_percent.get(style) == Some(&true) => {
                Some(Content::Number(format!("{}%", (share * 1e14).round() / 1e12)))
            }
            value => content(&value.clone().into()),
        };
        lines.push(cell.get_position(), content)?;
    }
    Ok(lines)
}

/// The formulas that have no value. Some writers leave it out; others store 0 for every one.
fn uncomputed<R: Read + Seek>(workbook: &mut Xlsx<R>, sheet: &str) -> Result<BTreeSet<(u32, u32)>> {
    const LEAST_ZEROS: usize = 3;
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut empty, mut zeros, mut has_values) = (BTreeSet::new(), BTreeSet::new(), false);
    while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
        match (cell.formula, cell.value) {
            (None, _) => {}
            (Some(_), DataRef::Empty) => drop(empty.insert(cell.pos)),
            (Some(_), DataRef::Float(0.0) | DataRef::Int(0)) => drop(zeros.insert(cell.pos)),
            (Some(_), _) => has_values = true,
        }
    }
    // Where other formulas have values, an empty one gave blank text.
    if has_values {
        return Ok(BTreeSet::new());
    }
    if zeros.len() >= LEAST_ZEROS {
        empty.append(&mut zeros);
    }
    Ok(empty)
}

/// A percent sign in quotes or after a backslash is only text, and after `_` or `*` only padding.
fn shows_percent(format: &str) -> bool {
    let bare = ["\\%", "_%", "*%"].iter().fold(format.to_owned(), |rest, text| rest.replace(text, ""));
    bare.split('"').step_by(2).any(|unquoted| unquoted.contains('%'))
}

fn content(value: &Data) -> Option<Content> {
    let text = match value {
        Data::Int(number) => return Some(Content::Number(number.to_string())),
        Data::Float(number) => return Some(Content::Number(number.to_string())),
        Data::DateTime(serial) if !(0.0..3e6).contains(&serial.as_f64()) => {
            return Some(Content::Number(serial.as_f64().to_string()));
        }
        Data::DateTime(serial) => moment(serial),
        Data::DurationIso(text) => text.trim_start_matches("PT").trim_end_matches('S').replace(['H', 'M'], ":"),
        Data::String(text) | Data::DateTimeIso(text) => text.replace(['\r', '\n'], " "),
        Data::Bool(flag) => flag.to_string(),
        Data::Error(error) => error.to_string(),
        Data::Empty => String::new(),
    };
    if text.trim().is_empty() { None } else { Some(Content::Text(text)) }
}

/// A date, a date with its time, or a time or duration alone.
fn moment(serial: &ExcelDateTime) -> String {
    if serial.is_duration() || serial.as_f64() < 1.0 {
        let millis = (serial.as_f64() * 86_400_000.0).round() as u64;
        let clock = format!("{:02}:{:02}:{:02}", millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60);
        return if millis.is_multiple_of(1000) { clock } else { format!("{clock}.{:03}", millis % 1000) };
    }
    match serial.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}
