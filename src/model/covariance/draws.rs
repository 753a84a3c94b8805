//! The bootstrap's draws ξ = S·(noise of covariance J).
//!
//! Given the data, the paper's multiplier sum is Gaussian with just that law. Draws are kept in single precision,
//! whose error is far below their own.

use super::dense::Dense;
use super::{CACHED_NUMBERS, Covariance};
use crate::base::random::{Generator, Stream, generator, normal};
use crate::feedback::{Control, Result, get_or_try, lock};
use crate::model::algebra::dense::{Real, write_product, zeros};
use crate::model::algebra::{Block, Multipliers, Pace, Precision, WIDTH, write_columns};
use crate::settings::StandardErrors;
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use std::sync::Arc;

/// A column for each draw.
pub type Batch = Arc<DMatrix<f32>>;

/// The draws of one batch, in blocks that have a generator each.
#[derive(Clone, Copy)]
pub struct Blocks {
    seed: u64,
    first: usize,
    count: usize,
    rows: usize,
}

impl Blocks {
    fn generator(self, block: usize) -> Generator {
        generator(self.seed, Stream::Bootstrap, (self.first / WIDTH + block) as u64)
    }

    /// The blocks that `make` gives, side by side.
    pub fn each<T: Real>(
        self,
        pace: Pace,
        control: &Control,
        make: impl Fn(&mut Generator) -> Result<Block<WIDTH>> + Sync,
    ) -> Result<DMatrix<T>> {
        let mut matrix = zeros(self.rows, self.count);
        let blocks = matrix.as_mut_slice().par_chunks_mut(self.rows * WIDTH).enumerate().with_max_len(1);
        blocks.with_min_len(pace.least()).try_for_each(|(block, columns)| {
            if pace == Pace::InTurn {
                control.advance(block * WIDTH, self.count)?;
            }
            make(&mut self.generator(block)).map(|made| write_columns(&made, columns))
        })?;
        Ok(matrix)
    }

    /// Fills the columns of the blocks from `first` on.
    fn fill_normals<T: Real>(self, first: usize, columns: &mut [T]) {
        for (block, columns) in (first..).zip(columns.chunks_mut(self.rows * WIDTH)) {
            let mut multipliers = Multipliers::normal(&mut self.generator(block), self.rows, Precision::Single);
            write_columns(&Vec::from_iter((0..self.rows).map(|_| multipliers.draw())), columns);
        }
    }

    pub fn normals(self) -> DMatrix<f64> {
        let mut matrix = zeros(self.rows, self.count);
        let blocks = matrix.as_mut_slice().par_chunks_mut(self.rows * WIDTH).enumerate();
        blocks.for_each(|(block, columns)| self.fill_normals(block, columns));
        matrix
    }

    /// `left` times the normals, of which only a few blocks are held at a time.
    fn times_normals(self, left: &DMatrix<f32>, control: &Control) -> Result<DMatrix<f32>> {
        const BLOCKS: usize = 8;
        let mut matrix = zeros(self.rows, self.count);
        let pieces = matrix.as_mut_slice().par_chunks_mut(self.rows * WIDTH * BLOCKS).enumerate();
        pieces.try_for_each(|(piece, columns)| {
            let mut normals = vec![0.0; columns.len()];
            self.fill_normals(piece * BLOCKS, &mut normals);
            control.check().map(|()| write_product(columns, left, &normals))
        })?;
        Ok(matrix)
    }
}

impl Covariance {
    /// How many draws [`Self::draws`] makes at a time.
    pub fn batch(&self) -> usize {
        if self.estimated.is_none() { 512 } else { 4 * WIDTH }
    }

    /// The draws from `first` on.
    pub fn draws(&self, seed: u64, first: usize, count: usize, control: &Control) -> Result<Batch> {
        if let Some(known) = lock(&self.draws).get(&(seed, first)).filter(|known| known.ncols() == count) {
            return Ok(known.clone());
        }
        let blocks = Blocks { seed, first, count, rows: self.size() };
        let mut drawn = match (&self.moving, &self.dense) {
            _ if let Some((beneath, lens)) = &self.seen => {
                lens.apply(beneath.draws(seed, first, count, control)?.map(f64::from)).map(|value| value as f32)
            }
            (Some(moving), _) => self.moving_draws(moving, blocks, control)?,
            (None, Some(dense)) => self.dense_draws(dense, blocks, control)?,
            (None, None) => {
                let solver = self.optimum.solver().for_noise(control)?;
                let noise = self.noise(solver.precision(), control)?;
                blocks.each(Pace::Together, control, |seed| solver.solve(noise(seed)?, control))?
            }
        };
        // Moving scores are drawn from the whole matrix where there is one, and that has this part already.
        if let Some(between) = self.between.as_ref().filter(|_| self.moving.is_none() || self.estimated.is_some()) {
            let mut rng = generator(seed, Stream::Readings, first as u64);
            let factors = DVector::from_fn(count, |_, _| normal(&mut rng) as f32);
            drawn.ger(1.0, &between.map(|value| value as f32), &factors, 1.0);
        }
        let drawn = Arc::new(drawn);
        let mut cache = lock(&self.draws);
        if (cache.len() + 1) * self.size() * self.batch() <= CACHED_NUMBERS {
            cache.insert((seed, first), drawn.clone());
        }
        Ok(drawn)
    }

    /// Makes noise from a multiplier for each cell or cluster.
    fn noise(
        &self,
        precision: Precision,
        control: &Control,
    ) -> Result<impl Fn(&mut Generator) -> Result<Block<WIDTH>> + Sync> {
        let meat = self.meat(control)?;
        Ok(move |seed: &mut Generator| {
            control.check()?;
            Ok(meat.noise(&mut Multipliers::normal(seed, self.size(), precision)))
        })
    }

    fn dense_draws(&self, dense: &Dense, blocks: Blocks, control: &Control) -> Result<DMatrix<f32>> {
        // The textbook's J can give a difference no variance at all, which rounding would spoil.
        if !dense.is_well_conditioned || self.errors == StandardErrors::Sandwich {
            let noise = self.root(dense, control)?.times(&blocks.normals());
            return Ok(dense.times(noise, control)?.map(|value| value as f32));
        }
        if self.has_sparse_meat() {
            let noise = blocks.each(Pace::Together, control, self.noise(Precision::Single, control)?)?;
            return dense.single(control)?.times(&noise, control);
        }
        let drawer = || {
            let root = self.root(dense, control)?.cast();
            match self.plain_single(control)? {
                Some(single) => single.times_lower(&root, control),
                None => dense.whole(control)?.cast().times_lower(&root, control),
            }
        };
        blocks.times_normals(get_or_try(&self.drawer, drawer)?, control)
    }
}
