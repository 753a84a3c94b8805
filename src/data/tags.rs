//! What a cell says besides its entrants, its terms and its results.

use super::Record;

/// Each list has an entry for every cell, or is empty.
#[derive(Clone, Debug, Default)]
pub struct Tags {
    pub clusters: Vec<u32>,
    /// Of each single contest, where weights are not repeats.
    pub weights: Vec<f64>,
    /// How clear the cell's wins and losses are, from 1.
    pub grades: Vec<u8>,
    /// Where results are shares of a win: the larger share in each of the cell's wins and losses.
    pub shares: Vec<f64>,
    /// On the dataset's clock.
    pub times: Vec<f64>,
}

impl Tags {
    #[inline]
    pub fn weight(&self, cell: usize) -> f64 {
        self.weights.get(cell).copied().unwrap_or(1.0)
    }

    #[inline]
    pub fn grade(&self, cell: usize) -> u8 {
        self.grades.get(cell).copied().unwrap_or(1)
    }

    /// The results that single contests of a cell had, each with how many had it.
    #[inline]
    pub fn results(&self, cell: usize, record: Record) -> [(Record, f64); 3] {
        let share = self.shares.get(cell).copied().unwrap_or(1.0);
        let (win, decided) = (Record { wins: share, losses: 1.0 - share, ties: 0.0 }, record.wins + record.losses);
        let won = ((record.wins - decided * win.losses) / (win.wins - win.losses)).clamp(0.0, decided);
        [(win, won), (win.reversed(), decided - won), (Record::TIE, record.ties)]
    }

    /// Adds a cell that is tagged like one of another list.
    pub fn push_like(&mut self, other: &Self, cell: usize) {
        self.clusters.extend(other.clusters.get(cell));
        self.weights.extend(other.weights.get(cell));
        self.grades.extend(other.grades.get(cell));
        self.shares.extend(other.shares.get(cell));
        self.times.extend(other.times.get(cell));
    }
}

/// What the clusters' numbers stand for.
#[derive(Debug, Default)]
pub struct Crossing {
    /// With one cluster column, each cluster's value.
    pub names: Vec<String>,
    /// With two, a cluster is a pair of values. This gives, for each column, the number of each pair's value there.
    pub ways: Vec<Vec<u32>>,
}
