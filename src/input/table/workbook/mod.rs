//! One sheet of a workbook (xlsx, xlsb, xls or ods), held in memory with its cells' types.

mod cells;
mod extent;

use super::file::{Opened, Rows};
use super::heading::{self, OPENING_ROWS, OpeningRow};
use super::{RowBuffer, Visit};
use crate::base::limits::HELD_BYTES;
use crate::base::text::unknown;
use crate::data::cell::UNCOMPUTED;
use crate::feedback::{Control, Error, FileNote, Position, Result};
use crate::input::source::{Source, too_large_to_hold};
use crate::settings::Dialect;
use bytes::Bytes;
use calamine::{Reader, SheetType, SheetVisible, Sheets};
use cells::{Content, Line};
use std::io::{self, Cursor, Read};

type Workbook = Sheets<Cursor<Bytes>>;

struct Sheet {
    lines: Vec<Line>,
    width: usize,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::data(format!(
        "not a readable workbook ({cause}); if it is a zip archive unpack it, if it has a password remove it, or else \
         save it as xlsx or CSV"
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
    archive.by_name("content.xml").map_or(Ok(()), extent::check)
}

pub fn open(source: &Source, dialect: &Dialect, notes: &mut Vec<FileNote>) -> Result<Opened> {
    let bytes = Bytes::from(source.whole(HELD_BYTES)?);
    if bytes.starts_with(b"PK") {
        check_unpacked_size(&bytes)?;
    }
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let mut lines = match &dialect.sheet {
        Some(wanted) => {
            let name = named(&workbook.sheet_names(), wanted)?;
            cells::read(&mut workbook, &name)?
        }
        None => likeliest(&mut workbook, notes)?,
    };
    let width = lines.iter().flat_map(|line| line.cells.last()).map(|(column, _)| column + 1).max().unwrap_or(0);
    lines.retain(|line| line.number >= dialect.header_line.unwrap_or(0));
    let mut sheet = Sheet { lines, width };
    let opening: Vec<OpeningRow> = sheet.lines.iter().take(OPENING_ROWS).map(|line| sheet.texts(line)).collect();
    let (header_line, header) = heading::find(&opening, dialect, notes)?;
    sheet.lines.retain(|line| line.number > header_line);
    Ok((Box::new(sheet), header))
}

fn named(names: &[String], wanted: &str) -> Result<String> {
    let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    let name = names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase()).or_else(by_number);
    name.cloned().ok_or_else(|| Error::usage(unknown("sheet", wanted, names.iter().map(String::as_str))))
}

/// The first visible sheet that is no cover: one with a single column, or a few rows beside another's many.
fn likeliest(workbook: &mut Workbook, notes: &mut Vec<FileNote>) -> Result<Vec<Line>> {
    const FEW_ROWS: usize = 12;
    let is_shown =
        |sheet: &&calamine::Sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible;
    let names: Vec<String> =
        workbook.sheets_metadata().iter().filter(is_shown).map(|sheet| sheet.name.clone()).collect();
    let table_rows = |lines: &[Line]| lines.iter().filter(|line| line.cells.len() > 1).count();
    let mut chosen: Option<(&String, Vec<Line>)> = None;
    for name in &names {
        let lines = cells::read(workbook, name)?;
        let is_better = match &chosen {
            Some((_, earlier)) => table_rows(&lines) > 2 * table_rows(earlier),
            None => !lines.is_empty(),
        };
        if is_better {
            let is_table = table_rows(&lines) > FEW_ROWS;
            chosen = Some((name, lines));
            if is_table {
                break;
            }
        }
    }
    let (name, lines) = chosen.ok_or_else(super::empty)?;
    if names.len() > 1 {
        notes.push(FileNote::ChosenSheet { name: name.clone(), all: names.clone() });
    }
    Ok(lines)
}

impl Sheet {
    fn texts(&self, line: &Line) -> OpeningRow {
        let mut texts = vec![String::new(); self.width];
        for (column, content) in &line.cells {
            if let Content::Text(text) | Content::Number(text) = content {
                texts[*column] = text.clone();
            }
        }
        (line.number, texts)
    }
}

impl Rows for Sheet {
    fn each(&self, _: &[usize], control: &Control, visit: Visit) -> Result<()> {
        let mut row = RowBuffer::default();
        for (done, line) in self.lines.iter().enumerate() {
            if done % 4096 == 0 {
                control.advance(done, self.lines.len())?;
            }
            row.reset(self.width);
            for (column, content) in &line.cells {
                match content {
                    Content::Text(text) => row.set(*column, text),
                    Content::Number(text) => row.set_number(*column, text),
                    Content::Uncomputed => row.set(*column, UNCOMPUTED),
                }
            }
            if visit(&row.as_row(Position::Line(line.number)))?.is_break() {
                break;
            }
        }
        Ok(())
    }
}
