//! How the rows of the files were used.

use crate::feedback::{Notice, Skip};
use crate::settings::Columns;

#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// The rules that the rows passed.
    pub filters: Vec<String>,
    pub file: String,
    pub rows: u64,
    /// How many rows were left out, for each reason.
    pub skipped: Vec<(u64, Skip)>,
    /// What was detected or given, a sentence for each file.
    pub detected: Vec<String>,
    /// The first contest in words.
    pub first_contest: String,
    /// The layout in full, as options would give it.
    pub columns: Columns,
    /// The columns in use that are no part of the layout.
    pub other_columns: Vec<String>,
    pub notices: Vec<Notice>,
    /// The items file's column of ids.
    pub id_column: Option<String>,
}

/// Where a form for winners and losers has the pair that was to be compared.
pub const ASKED_COLUMNS: [&str; 2] = ["compare", "with"];

impl Reading {
    pub fn skipped_rows(&self) -> u64 {
        self.skipped.iter().map(|(count, _)| count).sum()
    }
}
