//! The library's one error type.

use crate::text::printable;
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
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", self.sentence())]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    position: Option<Position>,
    message: String,
}

/// Where a row stands in its file, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Position {
    Line(u64),
    /// In a file that has no lines: a JSON array or Parquet.
    Record(u64),
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Record(record) => write!(f, "record {record}"),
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
        self.position.map(|(Position::Line(number) | Position::Record(number))| number)
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, file: None, position: None, message: message.into() }
    }

    pub(crate) fn data(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Data, message)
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

    pub(crate) fn at(mut self, position: Position) -> Self {
        self.position.get_or_insert(position);
        self
    }

    fn sentence(&self) -> String {
        let place = match (&self.file, self.position) {
            (Some(file), Some(position)) => format!("{file}, {position}: "),
            (Some(file), None) => format!("{file}: "),
            (None, Some(position)) => format!("{position}: "),
            (None, None) => String::new(),
        };
        printable(&format!("{place}{}", self.message)).into_owned()
    }
}
