//! S, the model's covariance of the parameters: whole, or as draws that have it.

use super::dense::{Real, Symmetric};
use super::{Block, WIDTH, add_scaled};

#[derive(Clone, Copy)]
pub enum Uncertainty<'a> {
    Exact(&'a Symmetric),
    Single(&'a Symmetric<f32>),
    Drawn(&'a [Block<WIDTH>]),
}

impl<'a> From<&'a Symmetric> for Uncertainty<'a> {
    fn from(matrix: &'a Symmetric) -> Self {
        Self::Exact(matrix)
    }
}

impl<'a> From<&'a Symmetric<f32>> for Uncertainty<'a> {
    fn from(matrix: &'a Symmetric<f32>) -> Self {
        Self::Single(matrix)
    }
}

impl Uncertainty<'_> {
    /// The variance of each pair's difference. These loops are short, so that many reads wait on memory at once.
    pub fn of_differences(self, pairs: &[[u32; 2]]) -> Vec<f64> {
        let blocks = match self {
            Self::Exact(matrix) => return of_differences(matrix, pairs),
            Self::Single(matrix) => return of_differences(matrix, pairs),
            Self::Drawn(blocks) => blocks,
        };
        let mut variances = vec![0.0; pairs.len()];
        for block in blocks {
            for (variance, [a, b]) in variances.iter_mut().zip(pairs) {
                let (a, b) = (&block[*a as usize], &block[*b as usize]);
                let squares: [f64; WIDTH] = std::array::from_fn(|lane| (a[lane] - b[lane]).powi(2));
                let quarters: [f64; 4] = std::array::from_fn(|lane| squares[lane..].iter().step_by(4).sum());
                *variance += quarters.iter().sum::<f64>() / (blocks.len() * WIDTH) as f64;
            }
        }
        variances
    }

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

fn of_differences<T: Real>(matrix: &Symmetric<T>, pairs: &[[u32; 2]]) -> Vec<f64> {
    let diagonal: Vec<f64> = (0..matrix.size()).map(|index| matrix.get(index, index)).collect();
    let variance = |[a, b]: [usize; 2]| (diagonal[a] + diagonal[b] - 2.0 * matrix.get(a, b)).max(0.0);
    pairs.iter().map(|pair| variance(pair.map(|index| index as usize))).collect()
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
