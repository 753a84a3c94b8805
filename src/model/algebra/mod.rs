//! Linear algebra on the parameters: an entry for each fitted item, then one for each contest term.
//!
//! All work is cut into pieces by the size of the problem and never by the number of threads,
//! so every sum has one order and results are the same to the bit on any number of them.

pub mod cg;
mod coarse;
pub mod dense;
mod information;
mod multipliers;
mod scores_alone;
mod solver;
mod uncertainty;
mod vectors;

pub use coarse::Aggregates;
pub use information::{AnyWidth, Curvature, Information, Prior, Product, Shape, add_product};
pub use multipliers::{Multipliers, Precision};
pub use scores_alone::ScoresAlone;
pub use solver::{Restriction, Solver};
pub use uncertainty::Uncertainty;
pub use vectors::Vectors;

use crate::feedback::{Error, Result};
use crate::settings::{Model, flags};
use nalgebra::DMatrix;
use rayon::prelude::*;

/// How many vectors share one pass over the games.
pub const WIDTH: usize = 16;

/// `W` vectors, interleaved so that one item's entries share a cache line.
pub type Block<const W: usize> = Vec<[f64; W]>;

/// A row of a block that lies in no more cache lines than it must.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Line<T, const W: usize>(pub [T; W]);

/// How blocks are made: on all threads together, or in turn where each takes much memory and has threads of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    Together,
    InTurn,
}

impl Pace {
    /// The fewest blocks that a thread takes.
    pub fn least(self) -> usize {
        if self == Self::Together { 1 } else { usize::MAX }
    }
}

/// A failure of the arithmetic, which a prior would steady.
pub fn ill_conditioned(symptom: &str) -> Error {
    Error::numerical(format!("{symptom}; weights may differ too widely")).advise("or", flags::MODEL.to(Model::Guided))
}

/// The length of the pieces in which threads share a pass over the cells.
pub fn part_length(cells: usize) -> usize {
    cells.div_ceil(4).max(16_384)
}

/// The pieces' vectors added up, in their order.
pub fn sum_of_parts(mut parts: Vec<Vec<f64>>, length: usize) -> Vec<f64> {
    if let [only] = &mut parts[..] {
        return std::mem::take(only);
    }
    (0..length).map(|index| parts.iter().map(|part| part[index]).sum()).collect()
}

pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// The greatest absolute value.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| most.max(value.abs()))
}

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
    for (weight, row) in weights.into_iter().zip(rows) {
        add_scaled(&mut sum, weight, row);
    }
    sum
}

/// Gives the first `items` entries mean zero.
pub fn centre<const W: usize>(block: &mut [[f64; W]], items: usize) {
    let sum = weighted_sum(std::iter::repeat_n(1.0, items), block);
    for row in block[..items].iter_mut() {
        add_scaled(row, -1.0 / items as f64, &sum);
    }
}

pub fn centre_columns(matrix: &mut DMatrix<f64>, items: usize) {
    let rows = matrix.nrows();
    for column in matrix.as_mut_slice().chunks_mut(rows) {
        centre(column.as_chunks_mut::<1>().0, items);
    }
}

/// Applies `map` to the matrix's columns, [`WIDTH`] at a time and in parallel.
pub fn by_blocks(
    matrix: &DMatrix<f64>,
    map: impl Fn(Block<WIDTH>) -> Result<Block<WIDTH>> + Sync,
) -> Result<DMatrix<f64>> {
    let rows = matrix.nrows();
    let mut mapped = matrix.clone();
    mapped
        .as_mut_slice()
        .par_chunks_mut(rows * WIDTH)
        .try_for_each(|columns| map(interleaved(columns, rows)).map(|block| write_columns(&block, columns)))?;
    Ok(mapped)
}

/// Up to `LANES` columns of this many rows as a block, which is filled up with zeros.
pub fn interleaved<T: Copy + Default, const LANES: usize>(columns: &[T], rows: usize) -> Vec<[T; LANES]> {
    let entry = |row: usize, lane: usize| columns.get(lane * rows + row).copied().unwrap_or_default();
    (0..rows).map(|row| std::array::from_fn(|lane| entry(row, lane))).collect()
}

/// Writes a block's vectors one after another, as many as `columns` has room for.
pub fn write_columns<T: dense::Real>(block: &[[f64; WIDTH]], columns: &mut [T]) {
    // So many rows stay in cache while each of their lanes is read.
    const ROWS: usize = 128;
    for (part, rows) in block.chunks(ROWS).enumerate() {
        for (lane, column) in columns.chunks_mut(block.len()).enumerate() {
            for (to, row) in column[part * ROWS..].iter_mut().zip(rows) {
                *to = T::of(row[lane]);
            }
        }
    }
}
