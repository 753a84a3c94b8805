//! A file of any format as a header and rows of text.

mod blocks;
mod delimited;
mod encoding;
mod json;
#[cfg(feature = "parquet")]
mod parquet;
mod row;
mod split;
#[cfg(feature = "workbooks")]
mod xlsx;
pub use row::Row;

use super::source::{Source, io_error};
use crate::choice::Decimal;
use crate::control::{Control, lock};
use crate::data::Header;
use crate::error::{Error, Result};
use crate::limits;
use crate::notice::{FileNote, FileRole, Notice};
use delimited::Delimited;
use std::cell::Cell;
use std::io::Read;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

type Visit<'a> = &'a mut dyn FnMut(&Row) -> Result<ControlFlow<()>>;

/// How many rows detection looks at.
pub const SAMPLE_ROWS: usize = 1000;

/// What the user says about a file's form, where detection is not enough.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dialect {
    pub delimiter: Option<u8>,
    pub encoding: Option<String>,
    pub decimal: Option<Decimal>,
    /// Zero says that there is no header.
    pub header_line: Option<u64>,
    pub sheet: Option<String>,
    pub role: FileRole,
}

impl Dialect {
    /// What carries over from the comparisons to a file of items.
    pub fn for_items(&self) -> Self {
        Self { encoding: self.encoding.clone(), decimal: self.decimal, role: FileRole::Items, ..Self::default() }
    }
}

enum Format {
    Delimited(Delimited),
    Json(json::Json),
    #[cfg(feature = "parquet")]
    Parquet(parquet::Parquet),
}

pub struct Table {
    pub name: String,
    pub header: Header,
    format: Format,
    decimal: Option<Decimal>,
    role: FileRole,
    notes: Vec<FileNote>,
}

#[cfg(not(all(feature = "parquet", feature = "workbooks")))]
fn not_built(feature: &str) -> Error {
    Error::data(format!("this build cannot read this format; turn on carerank's feature `{feature}`, or give CSV"))
}

fn empty() -> Error {
    Error::data("the file is empty; it needs a header and rows")
}

fn check_width(columns: usize) -> Result<()> {
    if columns > limits::COLUMNS {
        return Err(Error::data(format!(
            "it has more than {} columns, the limit; keep the columns in use",
            limits::COLUMNS
        )));
    }
    Ok(())
}

thread_local! {
    static CONTAINING: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread would be turned into an error, and needs no report of its own.
pub fn panic_is_contained() -> bool {
    CONTAINING.get()
}

/// Runs a third-party reader of a binary format, which may panic on a damaged file.
fn contained<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = CONTAINING.replace(true);
    let result = catch_unwind(AssertUnwindSafe(read));
    CONTAINING.set(outer);
    result.unwrap_or_else(|_| Err(Error::data("the file is damaged; export it again")))
}

impl Table {
    pub fn open(source: &Source, dialect: &Dialect, control: &Control) -> Result<Self> {
        let mut notes = Vec::new();
        let opened = Self::open_format(source, dialect, control, &mut notes).and_then(|(format, header)| {
            check_width(header.len())?;
            if header.is_empty() { Err(empty()) } else { Ok((format, header)) }
        });
        let (format, header) = opened.map_err(|error| error.in_file(&source.name))?;
        let header = Header::new(&header, &mut notes);
        Ok(Self { name: source.name.clone(), header, format, decimal: dialect.decimal, role: dialect.role, notes })
    }

    /// Tells the format by the first bytes, never by the file's name.
    fn open_format(
        source: &Source,
        dialect: &Dialect,
        control: &Control,
        notes: &mut Vec<FileNote>,
    ) -> Result<(Format, Vec<String>)> {
        let head = source.head(1024)?;
        if head.starts_with(b"PAR1") && head.contains(&0) {
            #[cfg(not(feature = "parquet"))]
            return Err(not_built("parquet"));
            #[cfg(feature = "parquet")]
            return contained(|| parquet::Parquet::open(source.clone()))
                .map(|(file, header)| (Format::Parquet(file), header));
        }
        let delimited = |source, encoding, dialect: &Dialect, notes: &mut Vec<FileNote>| {
            Delimited::open(source, encoding, dialect, notes).map(|(text, header)| (Format::Delimited(text), header))
        };
        if head.starts_with(b"PK\x03\x04") {
            #[cfg(not(feature = "workbooks"))]
            return Err(not_built("workbooks"));
            #[cfg(feature = "workbooks")]
            {
                let csv = contained(|| xlsx::sheet_as_csv(source, dialect.sheet.as_deref(), notes))?;
                let dialect = Dialect { delimiter: Some(b','), ..dialect.clone() };
                return delimited(csv, Some(encoding_rs::UTF_8), &dialect, notes);
            }
        }
        if dialect.sheet.is_some() {
            return Err(Error::usage("a sheet was named, but this is not an xlsx workbook"));
        }
        if head.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(Error::data("this is an old xls workbook, or one with a password; save it as xlsx or CSV"));
        }
        let encoding = encoding::marked(&head).or(dialect.encoding.as_deref().map(encoding::named).transpose()?);
        let mut opening = Vec::new();
        encoding::transcoded(source, encoding)?.0.take(1024).read_to_end(&mut opening).map_err(io_error)?;
        let controls =
            opening.iter().filter(|byte| byte.is_ascii_control() && !b"\t\n\r\x0c\x1a\x1b\x07".contains(byte)).count();
        if opening.contains(&0) || controls * 20 > opening.len() {
            return Err(Error::data("this is a binary file; give CSV, JSON, xlsx or Parquet, plain or in gzip"));
        }
        let opening = String::from_utf8_lossy(&opening);
        if json::is_json(&opening) {
            return json::Json::open(source.clone(), encoding, &opening, control)
                .map(|(file, header)| (Format::Json(file), header));
        }
        delimited(source.clone(), encoding, dialect, notes)
    }

    pub fn column(&self, name: &str) -> Result<usize> {
        self.header.find(name).map_err(|error| error.in_file(&self.name))
    }

    /// Visits the rows in order until `visit` breaks. Only the `needed` columns are sure to be filled.
    pub fn each(
        &self,
        needed: &[usize],
        control: &Control,
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let read = match &self.format {
            Format::Delimited(text) => text.each(control, &mut visit),
            Format::Json(json) => json.each(needed, control, &mut visit),
            #[cfg(feature = "parquet")]
            Format::Parquet(parquet) => contained(|| parquet.each(needed, control, &mut visit)),
        };
        read.map_err(|error| error.in_file(&self.name))
    }

    /// Visits every row, in no order, with one of several lanes made by `start`; returns the lanes.
    pub fn scan<S: Send>(
        &self,
        needed: &[usize],
        control: &Control,
        start: impl Fn() -> S,
        visit: impl Fn(&mut S, &Row) -> Result<()> + Sync,
    ) -> Result<Vec<S>> {
        let Format::Delimited(text) = &self.format else {
            let mut lane = start();
            self.each(needed, control, |row| visit(&mut lane, row).map(ControlFlow::Continue))?;
            return Ok(vec![lane]);
        };
        // Each lane keeps its own ids and tally, so more lanes would cost memory for little gain.
        let mut lanes: Vec<S> = (0..rayon::current_num_threads().min(4)).map(|_| start()).collect();
        text.scan(control, &mut lanes, visit).map_err(|error| error.in_file(&self.name))?;
        Ok(lanes)
    }

    /// The first `rows` rows of the given columns, column by column. Very long cells are cut.
    pub fn sample(&self, columns: &[usize], rows: usize) -> Result<Vec<Vec<String>>> {
        let mut sample = vec![Vec::new(); columns.len()];
        let mut left = rows.min(2_000_000 / columns.len().max(1));
        self.each(columns, &Control::default(), |row| {
            for (cells, column) in sample.iter_mut().zip(columns) {
                let cell = row.get(*column);
                cells.push(cell[..cell.floor_char_boundary(500)].to_owned());
            }
            left = left.saturating_sub(1);
            Ok(if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        Ok(sample)
    }

    /// The decimal mark of a column with these cells: as told, as they show, as `elsewhere` in
    /// the file shows, or by the delimiter's custom, with a notice if that changes a value.
    pub fn decimal<'a>(
        &self,
        column: usize,
        mut cells: impl Iterator<Item = &'a str> + Clone,
        elsewhere: Option<Decimal>,
        notices: &mut Vec<Notice>,
    ) -> Decimal {
        if let Some(mark) = self.decimal.or_else(|| Decimal::shown_by_most(cells.clone())).or(elsewhere) {
            return mark;
        }
        let by_semicolons = matches!(&self.format, Format::Delimited(text) if text.delimiter == b';');
        let mark = if by_semicolons { Decimal::Comma } else { Decimal::Point };
        let is_doubtful =
            |cell: &&str| (by_semicolons || cell.contains(',')) && mark.parse(cell) != mark.other().parse(cell);
        if let Some((cell, value)) = cells.find(is_doubtful).and_then(|cell| Some((cell, mark.parse(cell)?))) {
            let (cell, column) = (cell.to_owned(), self.header.names[column].clone());
            let note = FileNote::GuessedDecimal { cell, column, value, other: mark.other() };
            notices.push(note.in_file(&self.name, self.role));
        }
        mark
    }

    /// What was assumed about the file's form, up to the last pass over it.
    pub fn notices(&self) -> Vec<Notice> {
        let encoding = match &self.format {
            Format::Delimited(text) => lock(&text.encoding_notice).clone(),
            _ => None,
        };
        self.notes.iter().cloned().chain(encoding).map(|note| note.in_file(&self.name, self.role)).collect()
    }
}
