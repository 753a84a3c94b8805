//! One file, in the format that its first bytes show; its name is never asked.

use super::delimited::Delimited;
use super::{Visit, Visitor, ballots, check_width, empty, encoding, json, pgn};
use crate::data::Header;
use crate::feedback::{Control, Error, FileNote, Result};
use crate::input::source::{Source, io_error};
use crate::settings::Dialect;
use std::cell::Cell;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A format's way through its rows.
pub trait Rows: Send + Sync {
    /// Visits them in order until `visit` breaks. Only the `needed` columns are sure to be filled.
    fn each(&self, needed: &[usize], control: &Control, visit: Visit) -> Result<()>;

    /// Gives each row to one of the visitors, each of which may have a thread.
    fn scan(&self, needed: &[usize], control: &Control, visitors: &mut [Visitor]) -> Result<()> {
        self.each(needed, control, &mut *visitors[0])
    }

    /// What had to be assumed, up to the last pass.
    fn notes(&self) -> Vec<FileNote> {
        Vec::new()
    }

    /// How many there are at least, as far as is known without a pass.
    fn least_count(&self) -> usize {
        0
    }

    fn holds_ballots(&self) -> bool {
        false
    }

    /// Delimited text is split so fast that a call for each row would count, so it has a scan of its own.
    fn as_delimited(&self) -> Option<&Delimited> {
        None
    }
}

/// The rows, and the cells of the header.
pub type Opened = (Box<dyn Rows>, Vec<String>);

pub struct File {
    pub name: String,
    pub header: Header,
    rows: Box<dyn Rows>,
    notes: Vec<FileNote>,
}

thread_local! {
    static CONTAINING: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread would be turned into an error, and needs no report of its own.
pub fn panic_is_contained() -> bool {
    CONTAINING.get()
}

/// Runs a third-party reader of a binary format, which may panic on a damaged file.
pub fn contained<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = CONTAINING.replace(true);
    let result = catch_unwind(AssertUnwindSafe(read));
    CONTAINING.set(outer);
    result.unwrap_or_else(|_| Err(Error::data("the file is damaged; export it again")))
}

#[cfg(not(all(feature = "parquet", feature = "workbooks")))]
fn not_built(feature: &str) -> Error {
    Error::data(format!("this build cannot read this format; turn on carerank's feature `{feature}`, or give CSV"))
}

impl File {
    pub fn open(source: &Source, dialect: &Dialect, control: &Control) -> Result<Self> {
        let mut notes = Vec::new();
        let (rows, header) = open(source, dialect, control, &mut notes)?;
        check_width(header.len())?;
        if header.is_empty() {
            return Err(empty());
        }
        Ok(Self { name: source.name.clone(), header: Header::new(&header, &mut notes), rows, notes })
    }

    pub fn each(&self, needed: &[usize], control: &Control, visit: Visit) -> Result<()> {
        self.rows.each(needed, control, visit)
    }

    pub fn scan(&self, needed: &[usize], control: &Control, visitors: &mut [Visitor]) -> Result<()> {
        self.rows.scan(needed, control, visitors)
    }

    pub fn as_delimited(&self) -> Option<&Delimited> {
        self.rows.as_delimited()
    }

    pub fn least_rows(&self) -> usize {
        self.rows.least_count()
    }

    pub fn holds_ballots(&self) -> bool {
        self.rows.holds_ballots()
    }

    pub fn notes(&self) -> Vec<FileNote> {
        [self.notes.clone(), self.rows.notes()].concat()
    }
}

fn open(source: &Source, dialect: &Dialect, control: &Control, notes: &mut Vec<FileNote>) -> Result<Opened> {
    if let Some(frame) = source.as_frame() {
        return Ok(super::frame::open(frame));
    }
    let head = source.head(1024)?;
    if head.starts_with(b"PAR1") && head.contains(&0) {
        #[cfg(not(feature = "parquet"))]
        return Err(not_built("parquet"));
        #[cfg(feature = "parquet")]
        return contained(|| super::parquet::open(source));
    }
    if head.starts_with(b"PK\x03\x04") || head.starts_with(b"\xd0\xcf\x11\xe0") {
        #[cfg(not(feature = "workbooks"))]
        return Err(not_built("workbooks"));
        #[cfg(feature = "workbooks")]
        return contained(|| super::workbook::open(source, dialect, notes));
    }
    if dialect.sheet.is_some() {
        return Err(Error::usage("a sheet was named, but this is not a workbook"));
    }
    let encoding = encoding::marked(&head).or(dialect.encoding.as_deref().map(encoding::named).transpose()?);
    let mut opening = Vec::new();
    encoding::transcoded(source, encoding)?.0.take(1024).read_to_end(&mut opening).map_err(io_error)?;
    let is_odd = |byte: &&u8| byte.is_ascii_control() && !b"\t\n\r\x0c\x1a\x1b\x07".contains(byte);
    if opening.contains(&0) || opening.iter().filter(is_odd).count() * 20 > opening.len() {
        return Err(Error::data("this is a binary file; give CSV, JSON, a workbook or Parquet, plain or in gzip"));
    }
    let opening = String::from_utf8_lossy(&opening);
    if json::is_json(&opening) {
        json::open(source, encoding, &opening, notes, control)
    } else if pgn::is_pgn(&opening) {
        pgn::open(source, encoding::settle(source, encoding, notes)?, control)
    } else if let Some(format) = ballots::format(&opening).filter(|_| dialect.delimiter.is_none()) {
        ballots::open(source, encoding::settle(source, encoding, notes)?, format, control)
    } else if opening.starts_with("<?xml") {
        Err(Error::data("this is XML, which is not read; export its records as CSV or JSON"))
    } else {
        let (text, header) = Delimited::open(source.clone(), encoding, dialect, notes)?;
        Ok((Box::new(text), header))
    }
}
