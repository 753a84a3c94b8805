//! S, the model's covariance of the parameters: whole, or as draws that have it.

use super::{Block, WIDTH, add_scaled, dot};
use nalgebra::DMatrix;

#[derive(Clone, Copy)]
pub enum Uncertainty<'a> {
    Exact(&'a DMatrix<f64>),
    Drawn(&'a [Block<WIDTH>]),
}

impl Uncertainty<'_> {
    /// dᵀ·S·d for a sparse d.
    pub fn variance(self, entries: &[(u32, f64)]) -> f64 {
        let mut sum = 0.0;
        match self {
            Self::Exact(matrix) => {
                for (first, (column, x)) in entries.iter().enumerate() {
                    let column = matrix.column(*column as usize);
                    sum += x * x * column[entries[first].0 as usize];
                    for (row, y) in &entries[first + 1..] {
                        sum += 2.0 * x * y * column[*row as usize];
                    }
                }
            }
            Self::Drawn(blocks) => {
                for block in blocks {
                    let mut along = [0.0; WIDTH];
                    for (index, value) in entries {
                        add_scaled(&mut along, *value, &block[*index as usize]);
                    }
                    sum += dot(&along, &along) / (blocks.len() * WIDTH) as f64;
                }
            }
        }
        sum.max(0.0)
    }
}
