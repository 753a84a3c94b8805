//! What a cell says besides its entrants, its terms and its results.

/// Each list has an entry for every cell, or is empty.
#[derive(Clone, Debug, Default)]
pub struct Tags {
    pub clusters: Vec<u32>,
    /// Of each single contest, where weights are not repeats.
    pub weights: Vec<f64>,
    /// How clear the cell's wins and losses are, from 1.
    pub grades: Vec<u8>,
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

    /// Adds a cell that is tagged like one of another list.
    pub fn push_like(&mut self, other: &Self, cell: usize) {
        self.clusters.extend(other.clusters.get(cell));
        self.weights.extend(other.weights.get(cell));
        self.grades.extend(other.grades.get(cell));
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
