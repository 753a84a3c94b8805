//! The errors of pooled coefficients, and how large they would come out if a pool had no effect.

use super::Covariance;
use crate::data::pools::Pool;
use crate::feedback::{Control, Result, get_or_try};
use crate::model::prior::trace;
use nalgebra::DMatrix;

pub struct PoolErrors {
    /// Of each coefficient, once it is balanced.
    pub variances: Vec<f64>,
    /// Whether those come from draws.
    pub are_estimated: bool,
    /// tr V and tr V², for the covariance V of the estimates where all true coefficients are 0.
    pub traces: [f64; 2],
}

impl Covariance {
    /// By pool. `model` is the covariance under the model's own errors.
    pub fn pools(&self, model: &Self, control: &Control) -> Result<&[PoolErrors]> {
        let (this, model) = (self.plain(), model.plain());
        let find = || {
            let pools = this.design.pools().zip(this.design.pool_spreads());
            pools.map(|((first, pool), spread)| this.pool_errors(model, first, pool, *spread, control)).collect()
        };
        get_or_try(&this.pools, find).map(Vec::as_slice)
    }

    /// The pool's block of C, times some columns.
    fn times_within(&self, first: usize, columns: &DMatrix<f64>, control: &Control) -> Result<DMatrix<f64>> {
        let padded = columns.clone().insert_rows(0, first, 0.0).resize_vertically(self.size(), 0.0);
        Ok(self.times(padded, control)?.rows(first, columns.nrows()).into_owned())
    }

    fn pool_errors(
        &self,
        model: &Self,
        first: usize,
        pool: &Pool,
        spread: f64,
        control: &Control,
    ) -> Result<PoolErrors> {
        let (mut probes, mut are_estimated) = (trace::probes(pool.len()), false);
        let variances = if !pool.levels().is_empty() {
            probes = DMatrix::identity(pool.len(), pool.len());
            for column in probes.as_mut_slice().chunks_mut(pool.len()) {
                pool.balance(column.as_chunks_mut::<1>().0);
            }
            probes.component_mul(&self.times_within(first, &probes, control)?).row_sum().as_slice().to_vec()
        } else if let Some(full) = self.full(control)? {
            (first..first + pool.len()).map(|index| full.get(index, index)).collect()
        } else {
            are_estimated = true;
            self.by_draws(first..first + pool.len(), control)?.variances
        };
        // C = S·(J + P)·S, of which the pool's prior gives S·S/ω².
        let of_prior = model.times_within(first, &model.times_within(first, &probes, control)?, control)?;
        let by_luck = self.times_within(first, &probes, control)? - of_prior / (spread * spread);
        Ok(PoolErrors { variances, are_estimated, traces: [by_luck.dot(&probes), by_luck.norm_squared()] })
    }
}
