//! S, the model's covariance of the parameters: whole, or as draws that have it.

use super::dense::{Real, Symmetric};
use super::{Block, WIDTH, add_scaled};

#[derive(Clone, Copy)]
pub enum Uncertainty<'a> {
    Exact(&'a Symmetric),
    Single(&'a Symmetric<f32>),
    Drawn(&'a [Block<WIDTH>]),
}

impl Uncertainty<'_> {
    /// dᵀ·S·d for a sparse d.
    pub fn variance(self, entries: &[(u32, f64)]) -> f64 {
        let variance = match self {
            Self::Exact(matrix) => quadratic_form(matrix, entries),
            Self::Single(matrix) => quadratic_form(matrix, entries),
            Self::Drawn(blocks) => mean_square(blocks, entries),
        };
        variance.max(0.0)
    }
}

fn quadratic_form<T: Real>(matrix: &Symmetric<T>, entries: &[(u32, f64)]) -> f64 {
    let mut sum = 0.0;
    for (first, (column, x)) in entries.iter().enumerate() {
        sum += x * x * matrix.get(*column as usize, *column as usize);
        for (row, y) in &entries[first + 1..] {
            sum += 2.0 * x * y * matrix.get(*row as usize, *column as usize);
        }
    }
    sum
}

fn mean_square(blocks: &[Block<WIDTH>], entries: &[(u32, f64)]) -> f64 {
    let mut squares = [0.0; WIDTH];
    for block in blocks {
        let mut along = [0.0; WIDTH];
        for (index, value) in entries {
            add_scaled(&mut along, *value, &block[*index as usize]);
        }
        for lane in 0..WIDTH {
            squares[lane] += along[lane] * along[lane];
        }
    }
    squares.iter().sum::<f64>() / (blocks.len() * WIDTH) as f64
}
