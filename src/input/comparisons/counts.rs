//! The rows that gave no game, counted by their reason.

use crate::feedback::Skip;
use crate::input::table::RowNumber;

#[derive(Clone, Copy, Default)]
pub struct Skipped {
    pub rows: u64,
    /// The contests that they stand for, in thousandths, so that no sum depends on the rows' order.
    thousandths: u128,
    pub first: Option<RowNumber>,
}

impl Skipped {
    pub fn add(&mut self, row: RowNumber, contests: f64) {
        self.absorb(Self { rows: 1, thousandths: (1e3 * contests).round() as u128, first: Some(row) });
    }

    fn absorb(&mut self, other: Self) {
        self.rows += other.rows;
        self.thousandths += other.thousandths;
        self.first = self.first.into_iter().chain(other.first).min();
    }

    pub fn contests(self) -> f64 {
        self.thousandths as f64 / 1e3
    }
}

/// What a pass counts besides games.
#[derive(Clone, Default)]
pub struct Counts {
    pub rows: u64,
    /// By [`Skip`].
    pub skipped: [Skipped; Skip::ALL.len()],
    /// The first that was used, in words.
    pub first_contest: Option<(RowNumber, String)>,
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
            mine.absorb(theirs);
        }
        self.first_contest = self.first_contest.take().into_iter().chain(other.first_contest.clone()).min();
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
