//! Linear algebra on the parameters: an entry for each fitted item, then one for each contest term.
//!
//! All work is cut into pieces by the size of the problem and never by the number of threads,
//! so every sum has one order and results are the same to the bit on any number of them.

mod cg;
mod coarse;
mod curvature;
pub mod dense;
mod solver;

pub use coarse::Aggregates;
pub use curvature::{Curvature, Prior, part_length, sum_of_parts};
pub use solver::{Restriction, Solver};

use nalgebra::DMatrix;

/// How many vectors share one pass over the games.
pub const WIDTH: usize = 16;

/// `W` vectors, interleaved so that one item's entries share a cache line.
pub type Block<const W: usize> = Vec<[f64; W]>;

/// `to += factor · from`.
#[inline(always)]
pub fn add_scaled<const W: usize>(to: &mut [f64; W], factor: f64, from: &[f64; W]) {
    for lane in 0..W {
        to[lane] += factor * from[lane];
    }
}

/// `Σ weights[i] · rows[i]`.
pub fn weighted_sum<const W: usize>(weights: impl IntoIterator<Item = f64>, rows: &[[f64; W]]) -> [f64; W] {
    let mut sum = [0.0; W];
    weights.into_iter().zip(rows).for_each(|(weight, row)| add_scaled(&mut sum, weight, row));
    sum
}

/// Gives the first `items` entries mean zero.
pub fn centre<const W: usize>(block: &mut [[f64; W]], items: usize) {
    let sum = weighted_sum(std::iter::repeat_n(1.0, items), block);
    block[..items].iter_mut().for_each(|row| add_scaled(row, -1.0 / items as f64, &sum));
}

pub fn centre_columns(matrix: &mut DMatrix<f64>, items: usize) {
    let rows = matrix.nrows();
    matrix.as_mut_slice().chunks_mut(rows).for_each(|column| centre(column.as_chunks_mut::<1>().0, items));
}

/// Applies `map` to the matrix's columns, [`WIDTH`] at a time and in parallel.
pub fn by_blocks(
    matrix: &DMatrix<f64>,
    map: impl Fn(Block<WIDTH>) -> crate::Result<Block<WIDTH>> + Sync,
) -> crate::Result<DMatrix<f64>> {
    use rayon::prelude::*;
    let rows = matrix.nrows();
    let mut mapped = matrix.clone();
    mapped.as_mut_slice().par_chunks_mut(rows * WIDTH).try_for_each(|columns| {
        let block = (0..rows)
            .map(|row| std::array::from_fn(|lane| columns.get(lane * rows + row).copied().unwrap_or(0.0)))
            .collect();
        map(block).map(|block| write_columns(&block, columns))
    })?;
    Ok(mapped)
}

/// Writes a block's vectors one after another, as many as `columns` has room for.
pub fn write_columns(block: &[[f64; WIDTH]], columns: &mut [f64]) {
    for (lane, column) in columns.chunks_mut(block.len()).enumerate() {
        column.iter_mut().zip(block).for_each(|(to, row)| *to = row[lane]);
    }
}

/// Runs `work` compiled for the widest vector instructions that this processor has.
/// It and all that it calls must be `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
