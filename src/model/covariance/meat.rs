//! Which J the draws and the robust errors take, and in which form.

use super::Covariance;
use super::dense::Dense;
use crate::base::limits;
use crate::base::random::{Stream, generator};
use crate::data::Contests;
use crate::feedback::{Control, Result, get_or_try, lock};
use crate::model::algebra::dense::{Lower, Symmetric};
use crate::model::algebra::{Block, Multipliers, Uncertainty, WIDTH, interleaved};
use crate::model::sandwich::{Meat, Residuals, singular_root};
use crate::settings::StandardErrors;
use rayon::prelude::*;

/// Of the draws from which the sparse path estimates what the fit absorbed.
const LEVERAGE_BLOCKS: u64 = 2;
/// A cell costs about as much as this many entries of a matrix.
const CELL_COST: usize = 16;

/// Where J comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Model,
    Corrected,
    Textbook,
}

impl Covariance {
    /// The residuals' in `care` and with robust errors. The model's in `shrunk`, where the residuals
    /// are all 0, and where the model's errors stand in for clustered ones.
    pub(super) fn source(&self) -> Source {
        match self.errors {
            StandardErrors::Sandwich => Source::Textbook,
            StandardErrors::Robust => Source::Corrected,
            _ if self.optimum.information().prior.is_some() || self.design.is_clustered() => Source::Model,
            _ if !self.design.has_residuals(&self.optimum) => Source::Model,
            _ => Source::Corrected,
        }
    }

    fn residuals(&self) -> Residuals<'_> {
        let (likelihood, contests) = (self.design.likelihood(), self.design.contests());
        Residuals { likelihood, contests, parameters: self.optimum.parameters(), ways: &self.ways }
    }

    /// Whether the dense path does better with J as a sum over the cells than with its factor.
    pub(super) fn has_sparse_meat(&self) -> bool {
        let Contests::Pairs(pairs) = self.design.contests() else { return false };
        let is_thin = self.size() >= limits::LARGE_DENSE && CELL_COST * pairs.len() <= self.size().pow(2);
        is_thin && pairs.margins.is_none() && pairs.pooled.is_empty() && self.ways.is_empty()
    }

    /// J as a sum over cells or clusters.
    pub(super) fn meat(&self, control: &Control) -> Result<&Meat> {
        let prior = self.optimum.information().prior.clone();
        get_or_try(&self.meat, || match (self.source(), &self.dense) {
            (Source::Model, _) => Ok(Meat::expected(self.optimum.information())),
            (Source::Textbook, _) => self.residuals().sparse(None, prior, control),
            (Source::Corrected, None) => self.residuals().sparse(Some(&self.model_draws(control)?), prior, control),
            (Source::Corrected, Some(dense)) if self.is_robust() => {
                Ok(self.residuals().quick(Uncertainty::Exact(dense.whole(control)?), prior))
            }
            (Source::Corrected, Some(dense)) => {
                Ok(self.residuals().quick(Uncertainty::Single(dense.single(control)?), prior))
            }
        })
    }

    /// Of covariance S. With signs for multipliers, the leverage of a lone link comes out exactly.
    fn model_draws(&self, control: &Control) -> Result<Vec<Block<WIDTH>>> {
        let (expected, solver) =
            (Meat::expected(self.optimum.information()), self.optimum.solver().for_noise(control)?);
        let block = |index: u64| {
            let seed = &mut generator(0, Stream::Leverages, index);
            solver.solve(expected.noise(&mut Multipliers::signs(seed, solver.precision())), control)
        };
        (0..LEVERAGE_BLOCKS).into_par_iter().map(block).collect()
    }

    /// F with F·Fᵀ = J.
    pub(super) fn root(&self, dense: &Dense, control: &Control) -> Result<&Lower> {
        let information = self.optimum.information();
        get_or_try(&self.root, || match self.source() {
            Source::Model => singular_root(information.dense(0.0), information, control),
            Source::Textbook => self.residuals().root::<f64>(None, information, control),
            Source::Corrected => match self.plain_single(control)? {
                Some(single) => self.residuals().root(Some(single), information, control),
                None => self.residuals().root(Some(dense.whole(control)?), information, control),
            },
        })
    }

    /// The diagonal of S·J·S: sᵀ·J·s for each column s of S.
    pub(super) fn robust_variances(&self, dense: &Dense, control: &Control) -> Result<Vec<f64>> {
        if self.has_single_sandwich(dense) {
            let (model, prior) = (dense.passing_whole(control)?, self.optimum.information().prior.clone());
            let meat = get_or_try(&self.meat, || Ok(self.residuals().quick(Uncertainty::Exact(&model), prior)))?;
            let (half, variances) = model.mapped(|x| meat.times(x), control)?;
            *lock(&self.half_sandwich) = Some(half);
            return Ok(variances);
        }
        let (model, meat, all) = (dense.whole(control)?, self.meat(control)?, Vec::from_iter(0..self.size()));
        let block = |indices: &[usize]| {
            control.check()?;
            Ok(meat.quadratic_forms(&interleaved(model.columns(indices).as_slice(), self.size())))
        };
        let blocks: Vec<[f64; WIDTH]> = all.par_chunks(WIDTH).map(block).collect::<Result<_>>()?;
        Ok(blocks.into_flattened())
    }

    /// Whether single precision serves for the entries of S·J·S that only the bootstrap needs.
    pub(super) fn has_single_sandwich(&self, dense: &Dense) -> bool {
        self.errors == StandardErrors::Robust && self.has_sparse_meat() && dense.is_well_conditioned
    }

    /// C in single precision, as S·(J·S).
    pub(super) fn single_sandwich(&self, dense: &Dense, control: &Control) -> Result<&Symmetric<f32>> {
        get_or_try(&self.sandwich, || {
            let (model, meat, kept) = (dense.single(control)?, self.meat(control)?, lock(&self.half_sandwich).take());
            let half = match kept {
                Some(half) => half,
                None => model.mapped(|x| meat.times(x), control)?.0,
            };
            let mut whole = model.times_to_symmetric(&half, control)?;
            if let Some(between) = &self.between {
                whole.add_square(between.as_slice());
            }
            Ok(whole)
        })
    }
}
