//! Σ H·S·H over each cluster's information H: what the fit took out of its residuals.

use super::clusters::Clusters;
use crate::data::{Contests, Record};
use crate::feedback::{Control, Result};
use crate::model::algebra::dense::{Lower, Real, Symmetric};
use crate::model::algebra::{Block, Vectors, WIDTH};
use crate::model::likelihood::Likelihood;
use nalgebra::DMatrix;

/// How many numbers the drawn form may hold.
const DRAWN_ENTRIES: usize = 16_000_000;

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
        let mut entries = Vec::new();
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
        let [mut x, mut product] = [(); 2].map(|()| vec![[0.0; WIDTH]; covariance.size()]);
        for cells in self.clusters.iter() {
            control.check()?;
            let touched = self.touched(cells);
            let size = touched.len();
            let mut own = DMatrix::from_fn(size, size, |row, column| covariance.get(touched[row], touched[column]));
            // Each round takes M to (H·M)ᵀ.
            for _ in 0..2 {
                let mut next = DMatrix::zeros(size, size);
                for first in (0..size).step_by(WIDTH) {
                    for (row, index) in touched.iter().enumerate() {
                        x[*index] = std::array::from_fn(|lane| own[(row, (first + lane).min(size - 1))]);
                    }
                    self.product(cells, &touched, &x, &mut product);
                    for (row, index) in touched.iter().enumerate() {
                        for (column, value) in (first..size).zip(product[*index]) {
                            next[(column, row)] = value;
                        }
                    }
                }
                own = next;
            }
            for column in 0..size {
                for row in column..size {
                    matrix.add(touched[row], touched[column], sign * own[(row, column)]);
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
