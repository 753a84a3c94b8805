//! The cells of each cluster, and how many clusters an estimate really rests on.

use crate::data::{Contests, Crossing, consolidate};
use crate::model::algebra::{Vectors, add_scaled, part_length, sum_of_parts};
use crate::model::likelihood::Likelihood;
use rayon::prelude::*;
use std::ops::Range;

/// Under this, t's interval would say more about the formula than about the data.
const LEAST_DEGREES: f64 = 2.0;

pub struct Clusters {
    /// Sorted by their cluster.
    cells: Vec<usize>,
    /// Where each cluster's cells start, and where the last one's end.
    bounds: Vec<usize>,
}

impl Clusters {
    pub fn new(of_cell: Vec<u32>) -> Self {
        let mut bounds = vec![0; of_cell.iter().max().map_or(1, |last| *last as usize + 2)];
        of_cell.iter().for_each(|cluster| bounds[*cluster as usize + 1] += 1);
        (1..bounds.len()).for_each(|cluster| bounds[cluster] += bounds[cluster - 1]);
        let (mut next, mut cells) = (bounds.clone(), vec![0; of_cell.len()]);
        for (cell, cluster) in of_cell.into_iter().enumerate() {
            cells[next[cluster as usize]] = cell;
            next[cluster as usize] += 1;
        }
        bounds.dedup();
        Self { cells, bounds }
    }

    /// Each cell alone.
    pub fn singles(cells: usize) -> Self {
        Self { cells: (0..cells).collect(), bounds: (0..=cells).collect() }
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
        self.among(0..self.count())
    }

    fn among(&self, clusters: Range<usize>) -> impl Iterator<Item = &[usize]> {
        self.bounds[clusters.start..=clusters.end].windows(2).map(|ends| &self.cells[ends[0]..ends[1]])
    }

    /// The clusters in a few parts, for a thread each.
    pub fn parts(&self) -> impl IndexedParallelIterator<Item = impl Iterator<Item = &[usize]>> {
        let (count, length) = (self.count(), part_length(self.count()));
        (0..count).into_par_iter().step_by(length).map(move |first| self.among(first..count.min(first + length)))
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Each cluster's summed gradient, times `scale`.
    pub fn gradients(
        &self,
        likelihood: &dyn Likelihood,
        contests: &Contests,
        parameters: &[f64],
        scale: f64,
    ) -> Vectors {
        let parts = self.parts().map(|clusters| {
            let (mut gradients, mut entries) = (Vectors::new(likelihood.shape()), Vec::new());
            for cells in clusters {
                for cell in cells {
                    likelihood.gradient(*cell, contests.records()[*cell], parameters, &mut entries);
                }
                consolidate(&mut entries);
                gradients.push(entries.drain(..).map(|(index, value)| (index, scale * value)));
            }
            gradients
        });
        parts
            .collect::<Vec<_>>()
            .into_iter()
            .reduce(Vectors::joined)
            .unwrap_or_else(|| Vectors::new(likelihood.shape()))
    }

    /// (Σn)²/Σn² − 1 over the games n in each cluster: for each entrant, and last for all contests.
    pub fn degrees(&self, contests: &Contests, entrants: usize) -> Vec<f64> {
        let parts = self.parts().map(|clusters| {
            let (mut moments, mut games) = (vec![[0.0; 2]; entrants + 1], vec![0.0; entrants + 1]);
            let mut touched = Vec::new();
            for cells in clusters {
                for cell in cells {
                    let own = contests.records()[*cell].games();
                    for entrant in contests.entrants(*cell).iter().map(|own| *own as usize).chain([entrants]) {
                        games[entrant] += own;
                        touched.push(entrant);
                    }
                }
                for entrant in touched.drain(..) {
                    let own = std::mem::take(&mut games[entrant]);
                    add_scaled(&mut moments[entrant], own, &[1.0, own]);
                }
            }
            moments.into_flattened()
        });
        let moments = sum_of_parts(parts.collect(), 2 * (entrants + 1));
        moments.as_chunks().0.iter().map(|[sum, squares]| (sum * sum / squares - 1.0).max(LEAST_DEGREES)).collect()
    }
}
