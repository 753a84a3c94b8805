//! Σ H·S·H over each cluster's information H: what the fit took out of its residuals.

use super::clusters::Clusters;
use crate::data::{Contests, Record};
use crate::feedback::{Control, Result};
use crate::model::algebra::dense::{Lower, Real, Symmetric};
use crate::model::algebra::{Block, Vectors, WIDTH};
use crate::model::likelihood::Likelihood;
use rayon::prelude::*;

/// How many numbers the drawn form may hold.
const DRAWN_ENTRIES: usize = 16_000_000;
/// Up to this size, each thread has a matrix of its own.
const SMALL_MATRIX: usize = 1_000;

pub struct Absorbed<'a> {
    pub likelihood: &'a dyn Likelihood,
    pub parameters: &'a [f64],
    pub contests: &'a Contests,
    /// Whether a cell's contests are independent, and so each a cluster of its own.
    pub are_single: bool,
    pub clusters: &'a Clusters,
    /// The results' variance as a share of the model's.
    pub dispersion: f64,
}

impl Absorbed<'_> {
    /// The parameters that these cells bear on, in order.
    fn touched(&self, cells: &[usize]) -> Vec<usize> {
        let mut entries = Vec::with_capacity(2 * cells.len());
        for cell in cells {
            self.likelihood.gradient(*cell, Record::WIN, self.parameters, &mut entries);
        }
        let mut touched: Vec<usize> = entries.into_iter().map(|(index, _)| index as usize).collect();
        touched.sort_unstable();
        touched.dedup();
        touched
    }

    /// Sets the `touched` rows of `to` to those of H·x.
    fn product(&self, cells: &[usize], touched: &[usize], x: &[[f64; WIDTH]], to: &mut [[f64; WIDTH]]) {
        for index in touched {
            to[*index] = [0.0; WIDTH];
        }
        for cell in cells {
            // A weight scales a gradient's variance twice, and its information once.
            let weight = self.contests.tags().weight(*cell);
            let count = if self.are_single { (self.contests.records()[*cell].games() / weight).max(1.0) } else { 1.0 };
            self.likelihood.add_cell_product(*cell, self.parameters, (self.dispersion * weight / count).sqrt(), x, to);
        }
    }

    pub fn add_exactly<T: Real>(
        &self,
        covariance: &Symmetric<T>,
        sign: f64,
        matrix: &mut Lower,
        control: &Control,
    ) -> Result<()> {
        if covariance.size() > SMALL_MATRIX {
            return self.add_each(self.clusters.iter(), covariance, sign, matrix, control);
        }
        let parts = self.clusters.parts().map(|clusters| {
            let mut own = Lower::new(covariance.size(), 0, 0.0);
            self.add_each(clusters, covariance, sign, &mut own, control).map(|()| own.to_matrix())
        });
        for own in parts.collect::<Result<Vec<_>>>()? {
            for column in 0..own.ncols() {
                (column..own.nrows()).for_each(|row| matrix.add(row, column, own[(row, column)]));
            }
        }
        Ok(())
    }

    fn add_each<'c, T: Real>(
        &self,
        clusters: impl Iterator<Item = &'c [usize]>,
        covariance: &Symmetric<T>,
        sign: f64,
        matrix: &mut Lower,
        control: &Control,
    ) -> Result<()> {
        let [mut x, mut product] = [(); 2].map(|()| vec![[0.0; WIDTH]; covariance.size()]);
        let (mut own, mut next) = (Vec::new(), Vec::new());
        for cells in clusters {
            control.check()?;
            let touched = self.touched(cells);
            let size = touched.len();
            own.clear();
            for row in &touched {
                own.extend(touched.iter().map(|column| covariance.get(*row, *column)));
            }
            // Each round takes M, which is held by rows, to (H·M)ᵀ.
            for _ in 0..2 {
                next.resize(size * size, 0.0);
                for first in (0..size).step_by(WIDTH) {
                    let lanes = WIDTH.min(size - first);
                    for (row, index) in own.chunks(size).zip(&touched) {
                        x[*index][..lanes].copy_from_slice(&row[first..first + lanes]);
                    }
                    self.product(cells, &touched, &x, &mut product);
                    for (row, index) in touched.iter().enumerate() {
                        for (column, value) in (first..size).zip(&product[*index]) {
                            next[column * size + row] = *value;
                        }
                    }
                }
                std::mem::swap(&mut own, &mut next);
            }
            for column in 0..size {
                for row in column..size {
                    matrix.add(touched[row], touched[column], sign * own[row * size + column]);
                }
            }
        }
        Ok(())
    }

    /// As the mean of (H·ξ)(H·ξ)ᵀ over draws ξ of covariance S, of which each cluster takes as many as memory allows.
    pub fn drawn(&self, blocks: &[Block<WIDTH>], control: &Control) -> Result<Vectors> {
        let entries: usize = self.clusters.iter().map(|cells| self.touched(cells).len()).sum();
        let (shape, all) = (self.likelihood.shape(), blocks.len() * WIDTH);
        let taken = (DRAWN_ENTRIES / entries).clamp(1, all);
        let (mut vectors, mut product) = (Vectors::new(shape), vec![[0.0; WIDTH]; shape.size()]);
        for (number, cells) in self.clusters.iter().enumerate() {
            control.check()?;
            let touched = self.touched(cells);
            for (block, draws) in blocks.iter().enumerate() {
                self.product(cells, &touched, draws, &mut product);
                for lane in (0..WIDTH).filter(|lane| (block * WIDTH + lane + number) % all < taken) {
                    vectors.push(
                        touched.iter().map(|index| (*index as u32, product[*index][lane] / (taken as f64).sqrt())),
                    );
                }
            }
        }
        Ok(vectors)
    }
}
