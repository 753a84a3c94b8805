//! The bootstrap's draws ξ = S·(noise of covariance J).
//!
//! Given the data, the paper's multiplier sum is Gaussian with just that law.

use super::{CACHED_NUMBERS, Covariance, get_or_try};
use crate::choice::StandardErrors;
use crate::control::{Control, lock};
use crate::error::Result;
use crate::model::algebra::dense::Lower;
use crate::model::algebra::{Block, Multiplier, WIDTH, write_columns};
use crate::model::meat::{Meat, Residuals, singular_root};
use crate::random::{Stream, generator, normal};
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::sync::Arc;

/// Of the draws from which the sparse path estimates what the fit absorbed.
const LEVERAGE_BLOCKS: u64 = 2;

pub type Batch = Arc<DMatrix<f64>>;

/// Where J comes from.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Model,
    Corrected,
    Textbook,
}

impl Covariance {
    /// The residuals' in `care` and with robust errors. The model's in `shrunk`, where the residuals
    /// are all 0, and where the model's errors stand in for clustered ones.
    fn source(&self) -> Source {
        match self.errors {
            StandardErrors::Sandwich => Source::Textbook,
            StandardErrors::Robust => Source::Corrected,
            _ if self.optimum.information().prior.is_some() || self.design.is_clustered() => Source::Model,
            _ if !self.design.has_residuals(&self.optimum) => Source::Model,
            _ => Source::Corrected,
        }
    }

    fn residuals(&self) -> Residuals<'_> {
        Residuals { design: &self.design, optimum: &self.optimum, ways: &self.ways }
    }

    /// J on the sparse path.
    pub(super) fn meat(&self, control: &Control) -> Result<&Meat> {
        get_or_try(&self.meat, || {
            let expected = Meat::expected(self.optimum.information());
            // With signs for multipliers, the leverage of a lone link comes out exactly.
            let block = |index: u64| {
                let noise = expected.noise(Multiplier::Sign, &mut generator(0, Stream::Leverages, index));
                self.optimum.solver().solve(noise, 1e-3, control)
            };
            match self.source() {
                Source::Model => Ok(expected),
                Source::Textbook => self.residuals().sparse(None, control),
                Source::Corrected => {
                    let draws: Vec<Block<WIDTH>> =
                        (0..LEVERAGE_BLOCKS).into_par_iter().map(block).collect::<Result<_>>()?;
                    self.residuals().sparse(Some(&draws), control)
                }
            }
        })
    }

    /// F with F·Fᵀ = J, on the dense path.
    pub(super) fn root(&self, inverse: &Lower, control: &Control) -> Result<&Lower> {
        get_or_try(&self.root, || match self.source() {
            Source::Model => singular_root(self.optimum.information().dense(0.0), self.optimum.information(), control),
            Source::Textbook => self.residuals().root(None, control),
            Source::Corrected if self.is_robust() => {
                self.residuals().root(Some(&self.of_model(inverse, control)?), control)
            }
            Source::Corrected => self.residuals().root(self.full(control)?, control),
        })
    }

    /// How many draws [`Self::draws`] makes at a time.
    pub fn batch(&self) -> usize {
        if self.estimated.is_none() { 512 } else { 4 * WIDTH }
    }

    /// A column for each draw from `first`.
    pub fn draws(&self, seed: u64, first: usize, count: usize, control: &Control) -> Result<Batch> {
        if let Some(known) = lock(&self.draws).get(&(seed, first)).filter(|known| known.ncols() == count) {
            return Ok(known.clone());
        }
        let mut drawn = DMatrix::zeros(self.size(), count);
        let blocks = drawn.as_mut_slice().par_chunks_mut(self.size() * WIDTH).enumerate();
        let of_block = |block: usize| generator(seed, Stream::Bootstrap, (first / WIDTH + block) as u64);
        let blocks = blocks.map(|(block, columns)| (of_block(block), columns));
        if let Some(timeline) = &self.timeline {
            drawn = self.moving_draws(timeline, count, of_block, control)?;
        } else if let Some(inverse) = &self.inverse_factor {
            blocks.for_each(|(mut rng, columns)| columns.fill_with(|| normal(&mut rng)));
            drawn = self.solve(self.root(inverse, control)?.times(&drawn), control)?;
        } else {
            let meat = self.meat(control)?;
            blocks.try_for_each(|(mut rng, columns)| {
                control.check()?;
                let solved = self.optimum.solver().solve(meat.noise(Multiplier::Normal, &mut rng), 1e-3, control)?;
                write_columns(&solved, columns);
                Ok(())
            })?;
        }
        let (drawn, mut cache) = (Arc::new(drawn), lock(&self.draws));
        if (cache.len() + 1) * self.size() * self.batch() <= CACHED_NUMBERS {
            cache.insert((seed, first), drawn.clone());
        }
        Ok(drawn)
    }
}
