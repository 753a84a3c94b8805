//! How the rows of the files were used.

use crate::choice::Columns;
use crate::notice::Notice;

/// Why a row gave no contest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skip {
    Filtered,
    Unplayed,
    SelfComparison,
    Weightless,
    DroppedTie,
    RepeatedHeader,
    Total,
    Repeat,
    Alone,
    Unordered,
    Bad,
}

impl Skip {
    pub const ALL: [Self; 11] = [
        Self::Filtered,
        Self::Unplayed,
        Self::SelfComparison,
        Self::Weightless,
        Self::DroppedTie,
        Self::RepeatedHeader,
        Self::Total,
        Self::Repeat,
        Self::Alone,
        Self::Unordered,
        Self::Bad,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Filtered => "outside the filter",
            Self::Unplayed => "with no result",
            Self::SelfComparison => "comparing an item with itself",
            Self::Weightless => "with a weight or counts of 0",
            Self::DroppedTie => "tied",
            Self::RepeatedHeader => "repeating the header",
            Self::Total => "of totals or markup",
            Self::Repeat => "telling of a game again",
            Self::Alone => "whose game has no row for another side",
            Self::Unordered => "of events that put no entrant above another",
            Self::Bad => "not understood",
        }
    }
}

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
