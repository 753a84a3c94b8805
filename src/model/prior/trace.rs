//! Traces of matrices that are known only by their products.

use crate::base::random::{Stream, generator};
use crate::feedback::{Control, Result};
use crate::model::algebra::{Block, Prior, WIDTH, add_product, dot, interleaved};
use crate::model::newton::Optimum;
use nalgebra::DMatrix;
use rand::RngExt;
use rayon::prelude::*;

/// Up to this many columns, a trace is exact.
const EXACT_TRACE: usize = 128;

/// X with X·Xᵀ = I: exactly for a few rows, and else on average. The signs are fixed, so a search settles.
pub fn probes(rows: usize) -> DMatrix<f64> {
    if rows <= EXACT_TRACE {
        return DMatrix::identity(rows, rows);
    }
    let (mut rng, count) = (generator(0, Stream::Determinant, 0), 2 * WIDTH);
    DMatrix::from_fn(rows, count, |_, _| if rng.random() { 1.0 } else { -1.0 }) / (count as f64).sqrt()
}

/// tr(Xᵀ·(P − P·S·P)·X): how much the contests say about the spread of these columns' coefficients.
pub fn told(columns: &DMatrix<f64>, mode: &Optimum, prior: &dyn Prior, control: &Control) -> Result<f64> {
    let padded = columns.clone().resize_vertically(mode.shape().size(), 0.0);
    let of_block = |columns: &[f64]| {
        let block: Block<WIDTH> = interleaved(columns, padded.nrows());
        let mut pull = vec![[0.0; WIDTH]; block.len()];
        add_product(prior, &block, &mut pull);
        let solved = mode.solver().solve(pull.clone(), 1e-3, control)?;
        Ok(dot(pull.as_flattened(), block.as_flattened()) - dot(pull.as_flattened(), solved.as_flattened()))
    };
    let sums: Vec<f64> = padded.as_slice().par_chunks(padded.nrows() * WIDTH).map(of_block).collect::<Result<_>>()?;
    Ok(sums.iter().sum::<f64>().max(0.0))
}
