//! The cells of each cluster, and how many clusters an estimate really rests on.

use crate::data::{Contests, Crossing, consolidate};
use crate::model::algebra::Vectors;
use crate::model::likelihood::Likelihood;

/// Under this, t's interval would say more about the formula than about the data.
const LEAST_DEGREES: f64 = 2.0;

pub struct Clusters {
    /// Sorted by their cluster.
    cells: Vec<usize>,
    of_cell: Vec<u32>,
}

impl Clusters {
    pub fn new(of_cell: Vec<u32>) -> Self {
        let mut cells: Vec<usize> = (0..of_cell.len()).collect();
        cells.sort_by_key(|cell| of_cell[*cell]);
        Self { cells, of_cell }
    }

    /// Each cell alone.
    pub fn singles(cells: usize) -> Self {
        Self { cells: (0..cells).collect(), of_cell: (0..cells as u32).collect() }
    }

    /// By each cluster column; none if there is none.
    pub fn ways(contests: &Contests, crossing: &Crossing) -> Vec<Self> {
        let clusters = contests.clusters();
        if clusters.is_empty() {
            return Vec::new();
        } else if crossing.ways.is_empty() {
            return vec![Self::new(clusters.to_vec())];
        }
        crossing.ways.iter().map(|way| Self::new(clusters.iter().map(|both| way[*both as usize]).collect())).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[usize]> {
        self.cells.chunk_by(|x, y| self.of_cell[*x] == self.of_cell[*y])
    }

    pub fn count(&self) -> usize {
        self.iter().count()
    }

    /// Each cluster's summed gradient, times `scale`.
    pub fn gradients(
        &self,
        likelihood: &dyn Likelihood,
        contests: &Contests,
        parameters: &[f64],
        scale: f64,
    ) -> Vectors {
        let (mut gradients, mut entries) = (Vectors::new(likelihood.shape()), Vec::new());
        for cells in self.iter() {
            for cell in cells {
                likelihood.gradient(*cell, contests.records()[*cell], parameters, &mut entries);
            }
            consolidate(&mut entries);
            gradients.push(entries.drain(..).map(|(index, value)| (index, scale * value)));
        }
        gradients
    }

    /// (Σn)²/Σn² − 1 over the games n in each cluster: for each entrant, and last for all contests.
    pub fn degrees(&self, contests: &Contests, entrants: usize) -> Vec<f64> {
        let (mut moments, mut shares) = (vec![(0.0, 0.0); entrants + 1], Vec::new());
        for cells in self.iter() {
            for cell in cells {
                let games = contests.records()[*cell].games();
                shares.extend(contests.entrants(*cell).iter().map(|entrant| (*entrant, games)));
                shares.push((entrants as u32, games));
            }
            consolidate(&mut shares);
            for (entrant, games) in shares.drain(..) {
                let (sum, squares) = &mut moments[entrant as usize];
                (*sum, *squares) = (*sum + games, *squares + games * games);
            }
        }
        moments.into_iter().map(|(sum, squares)| (sum * sum / squares - 1.0).max(LEAST_DEGREES)).collect()
    }
}
