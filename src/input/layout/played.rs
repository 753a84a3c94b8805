//! What one row says happened, from side a's view.

use crate::data::Record;
use crate::feedback::{Error, Skip};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Win,
    Loss,
    Tie,
}

impl Verdict {
    pub const ALL: [Self; 3] = [Self::Win, Self::Loss, Self::Tie];

    pub fn reversed(self) -> Self {
        match self {
            Self::Win => Self::Loss,
            Self::Loss => Self::Win,
            Self::Tie => Self::Tie,
        }
    }

    pub fn of_lead(lead: f64) -> Self {
        if lead > 0.0 {
            Self::Win
        } else if lead < 0.0 {
            Self::Loss
        } else {
            Self::Tie
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Played {
    Decided(Verdict),
    Scored([f64; 2]),
    /// Side a's score less side b's.
    Lead(f64),
    /// Side a's part of one win.
    Share(f64),
    Counted(Record),
}

impl Played {
    pub fn reversed(self) -> Self {
        match self {
            Self::Decided(verdict) => Self::Decided(verdict.reversed()),
            Self::Scored([a, b]) => Self::Scored([b, a]),
            Self::Lead(lead) => Self::Lead(-lead),
            Self::Share(share) => Self::Share(1.0 - share),
            Self::Counted(record) => Self::Counted(record.reversed()),
        }
    }

    pub fn reversed_if(self, condition: bool) -> Self {
        if condition { self.reversed() } else { self }
    }

    /// Which side came out ahead.
    #[inline]
    pub fn verdict(self) -> Verdict {
        match self {
            Self::Decided(verdict) => verdict,
            Self::Scored([a, b]) => Verdict::of_lead(a - b),
            Self::Lead(lead) => Verdict::of_lead(lead),
            Self::Share(share) => Verdict::of_lead(share - 0.5),
            Self::Counted(record) => Verdict::of_lead(record.wins - record.losses),
        }
    }

    /// Side a's wins, its losses and the ties, in the order of [`Verdict::ALL`].
    #[inline]
    pub fn amounts(self) -> [f64; 3] {
        match self {
            Self::Share(share) => [share, 1.0 - share, 0.0],
            Self::Counted(record) => [record.wins, record.losses, record.ties],
            _ => Verdict::ALL.map(|verdict| f64::from(verdict == self.verdict())),
        }
    }
}

/// Why a row gives no contest.
pub enum Stop {
    Skip(Skip),
    /// A fault of this row alone.
    Bad(Error),
    Fatal(Error),
}

impl From<Error> for Stop {
    fn from(fault: Error) -> Self {
        Self::Bad(fault)
    }
}
