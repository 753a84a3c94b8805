//! The rows that gave no game, counted by their reason.

use crate::feedback::Skip;
use crate::input::table::RowNumber;

/// What a pass counts besides games.
#[derive(Clone, Default)]
pub struct Counts {
    pub rows: u64,
    /// By [`Skip`]: how many rows, and the first.
    pub skipped: [(u64, Option<RowNumber>); Skip::ALL.len()],
    pub first_bad: Option<(RowNumber, String)>,
    /// By contest term.
    pub missing_contest: Vec<u64>,
    /// By filter.
    pub rejected: Vec<u64>,
    /// The times of the first and the last row that is too late to be used.
    pub too_late: Option<[f64; 2]>,
}

impl Counts {
    pub fn add_too_late(&mut self, time: f64) {
        let [first, last] = self.too_late.unwrap_or([time; 2]);
        self.too_late = Some([first.min(time), last.max(time)]);
    }

    pub fn absorb(&mut self, other: &Self) {
        self.rows += other.rows;
        for time in other.too_late.into_iter().flatten() {
            self.add_too_late(time);
        }
        for (mine, theirs) in self.skipped.iter_mut().zip(other.skipped) {
            *mine = (mine.0 + theirs.0, mine.1.into_iter().chain(theirs.1).min());
        }
        self.first_bad = self.first_bad.take().into_iter().chain(other.first_bad.clone()).min();
        for (mine, theirs) in
            [(&mut self.missing_contest, &other.missing_contest), (&mut self.rejected, &other.rejected)]
        {
            mine.resize(theirs.len(), 0);
            for (mine, theirs) in mine.iter_mut().zip(theirs) {
                *mine += theirs;
            }
        }
    }
}
