//! Where the files are, and what the user says about their form.

use super::{Decimal, Frame};
use bytes::Bytes;
use std::path::PathBuf;

/// Where a file's bytes come from.
#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    /// A path, or `-` for standard input.
    Path(PathBuf),
    Memory {
        name: String,
        bytes: Bytes,
    },
    Frame(Frame),
}

impl Origin {
    pub fn is_stdin(&self) -> bool {
        matches!(self, Self::Path(path) if path.as_os_str() == "-")
    }

    /// As a command takes it.
    pub fn path(&self) -> Option<String> {
        let Self::Path(path) = self else { return None };
        let text = path.to_string_lossy();
        Some(if text.starts_with('-') && !self.is_stdin() { format!("./{text}") } else { text.into_owned() })
    }
}

/// Which of the files it is, since each has flags of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FileRole {
    #[default]
    Comparisons,
    Items,
}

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
