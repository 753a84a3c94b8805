//! Wins, losses and ties.

/// What happened between two items, from the first one's side. In an item's record over finishing
/// orders, first place is a win, a share of it a tie, and any other a loss.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// Comparisons won, times their weights.
    pub wins: f64,
    /// Comparisons lost, times their weights.
    pub losses: f64,
    /// Comparisons tied, times their weights.
    pub ties: f64,
}

impl Record {
    pub(crate) const WIN: Self = Self { wins: 1.0, losses: 0.0, ties: 0.0 };
    pub(crate) const TIE: Self = Self { wins: 0.0, losses: 0.0, ties: 1.0 };

    pub(crate) fn amounts(self) -> [f64; 3] {
        [self.wins, self.losses, self.ties]
    }
    #[inline]
    pub(crate) fn games(&self) -> f64 {
        self.wins + self.losses + self.ties
    }

    /// Wins, with a tie as half.
    #[inline]
    pub(crate) fn points(&self) -> f64 {
        self.wins + self.ties / 2.0
    }

    #[inline]
    pub(crate) fn reversed(self) -> Self {
        Self { wins: self.losses, losses: self.wins, ties: self.ties }
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self { wins: self.wins * factor, losses: self.losses * factor, ties: self.ties * factor }
    }

    #[inline]
    pub(crate) fn add(&mut self, other: Self) {
        self.wins += other.wins;
        self.losses += other.losses;
        self.ties += other.ties;
    }
}
