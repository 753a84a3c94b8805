//! The rows that gave no game, counted by their reason.

use crate::error::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skip {
    Filtered,
    Unplayed,
    SelfComparison,
    Weightless,
    DroppedTie,
    RepeatedHeader,
    Total,
    Bad,
}

impl Skip {
    pub const ALL: [Self; 8] = [
        Self::Filtered,
        Self::Unplayed,
        Self::SelfComparison,
        Self::Weightless,
        Self::DroppedTie,
        Self::RepeatedHeader,
        Self::Total,
        Self::Bad,
    ];

    pub fn reason(self) -> &'static str {
        match self {
            Self::Filtered => "outside the filter",
            Self::Unplayed => "with no result",
            Self::SelfComparison => "comparing an item with itself",
            Self::Weightless => "with a weight or counts of 0",
            Self::DroppedTie => "tied",
            Self::RepeatedHeader => "repeating the header",
            Self::Total => "of totals",
            Self::Bad => "not understood",
        }
    }
}

/// What a lane counts besides games.
#[derive(Clone, Default)]
pub struct Counts {
    pub rows: u64,
    /// By [`Skip`]: how many rows, and the first.
    pub skipped: [(u64, Option<Position>); Skip::ALL.len()],
    pub first_bad: Option<(Position, String)>,
    /// By contest term.
    pub missing_contest: Vec<u64>,
    /// By filter.
    pub rejected: Vec<u64>,
}

impl Counts {
    pub fn absorb(&mut self, other: &Self) {
        self.rows += other.rows;
        for (mine, theirs) in self.skipped.iter_mut().zip(other.skipped) {
            *mine = (mine.0 + theirs.0, mine.1.into_iter().chain(theirs.1).min());
        }
        self.first_bad = self.first_bad.take().into_iter().chain(other.first_bad.clone()).min();
        for (mine, theirs) in
            [(&mut self.missing_contest, &other.missing_contest), (&mut self.rejected, &other.rejected)]
        {
            mine.resize(theirs.len(), 0);
            mine.iter_mut().zip(theirs).for_each(|(mine, theirs)| *mine += theirs);
        }
    }
}
