//! The library's one error type.

use crate::base::text::printable;
use crate::settings::{Advice, Audience, Remedy, advised};
use std::fmt;

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, broadly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read, or its contents do not allow what was asked.
    Data,
    /// The columns that hold the comparisons could not be detected.
    Layout,
    /// An option is out of range, or names something that does not exist.
    Usage,
    /// The computation did not reach an answer that can be trusted.
    Numerical,
    /// A newer job replaced this one.
    Cancelled,
}

/// A failure, displayed as one line with its place, cause and remedy.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    position: Option<Position>,
    cause: String,
    advice: Vec<Advice>,
    /// Whether all that is wrong is that there are no results yet.
    lacks_results: bool,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Audience::Library))
    }
}

impl std::error::Error for Error {}

/// Where a row stands in its file, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Position {
    Line(u64),
    /// In a file that has no lines: a JSON array or Parquet.
    Record(u64),
    /// In a frame. It is shown counted from 0, as frames count.
    Row(u64),
}

impl Position {
    #[inline(always)]
    pub fn number(self) -> u64 {
        let (Self::Line(number) | Self::Record(number) | Self::Row(number)) = self;
        number
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Record(record) => write!(f, "record {record}"),
            Self::Row(row) => write!(f, "row {}", row - 1),
        }
    }
}

impl Error {
    /// What went wrong, broadly.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line at fault (the record, in a file without lines), counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.position.map(Position::number)
    }

    /// The change of settings that would get past it, where there is one that needs nothing filled in.
    pub fn remedy(&self) -> Option<Remedy> {
        self.advice.iter().find_map(Advice::ready)
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, file: None, position: None, cause: message.into(), advice: Vec::new(), lacks_results: false }
    }

    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// Adds a remedy, with the words that lead up to it.
    pub(crate) fn advise(mut self, lead: impl Into<String>, remedy: impl Into<Remedy>) -> Self {
        self.advice.push(Advice::new(lead, remedy));
        self
    }

    /// For where the remedies are on screen already.
    pub(crate) fn without_advice(&self) -> Self {
        Self { advice: Vec::new(), ..self.clone() }
    }

    /// What is wrong, without the place or what to do about it.
    pub(crate) fn cause(&self) -> &str {
        self.cause.split(';').next().unwrap_or(&self.cause)
    }

    pub(crate) fn data(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Data, message)
    }

    pub(crate) fn no_results(message: impl Into<String>) -> Self {
        Self { lacks_results: true, ..Self::data(message) }
    }

    pub(crate) fn lacks_results(&self) -> bool {
        self.lacks_results
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn numerical(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Numerical, message)
    }

    pub(crate) fn in_file(mut self, name: &str) -> Self {
        self.file.get_or_insert_with(|| name.to_owned());
        self
    }

    pub(crate) fn place(&self) -> (Option<&str>, Option<Position>) {
        (self.file.as_deref(), self.position)
    }

    pub(crate) fn at(mut self, position: Position) -> Self {
        self.position.get_or_insert(position);
        self
    }

    pub(crate) fn message(&self, audience: Audience) -> String {
        let place = match (&self.file, self.position) {
            (Some(file), Some(position)) => format!("{file}, {position}: "),
            (Some(file), None) => format!("{file}: "),
            (None, Some(position)) => format!("{position}: "),
            (None, None) => String::new(),
        };
        printable(&advised(&format!("{place}{}", self.cause), &self.advice, audience)).into_owned()
    }
}
