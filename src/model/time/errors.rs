//! The errors of moving scores: H⁻¹ over the walks' parameters, or the sandwich H⁻¹·(J + P)·H⁻¹, taken to one time.

use super::timeline::{Form, Timeline};
use crate::base::limits;
use crate::base::random::{Generator, Stream, generator};
use crate::feedback::{Control, Error, Result};
use crate::model::algebra::{Block, Multipliers, Pace, Precision, WIDTH, add_scaled, by_blocks, dot};
use crate::model::sandwich::{Clusters, Meat, Residuals};
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::sync::Arc;

/// Of the draws from which is estimated what the fit absorbed of the residuals.
const LEVERAGE_BLOCKS: u64 = 4;
/// Robust errors are themselves less sure than this.
const ROBUST_TOLERANCE: f64 = 1e-6;

pub struct MovingErrors {
    timeline: Arc<Timeline>,
    /// J over the nodes, where it is not the information.
    meat: Option<Meat>,
}

impl MovingErrors {
    pub fn of_model(timeline: Arc<Timeline>) -> Self {
        Self { timeline, meat: None }
    }

    /// From the residuals, by these ways of clustering or else one by one.
    pub fn robust(timeline: Arc<Timeline>, ways: &[Clusters], is_corrected: bool, control: &Control) -> Result<Self> {
        let system = &timeline.system;
        let block = |index: u64| {
            let multipliers = &mut Multipliers::signs(&mut generator(0, Stream::Leverages, index), Precision::Double);
            let mut drawn = system.walks.expand(&timeline.solve_noise(system.noise(multipliers, None), control)?);
            drawn.as_flattened_mut().iter_mut().for_each(|value| *value *= system.spreads.softening);
            Ok(drawn)
        };
        let mut draws = None;
        if is_corrected {
            timeline.noise_solver(control)?;
            draws = Some((0..LEVERAGE_BLOCKS).into_par_iter().map(block).collect::<Result<Vec<_>>>()?);
        }
        let (nodes, parameters) = (&system.walks.nodes, system.walks.softened(&system.parameters, system.spreads));
        let residuals =
            Residuals { likelihood: &*nodes.likelihood, contests: &nodes.contests, parameters: &parameters, ways };
        Ok(Self { meat: Some(residuals.sparse(draws.as_deref(), None, control)?), timeline })
    }

    /// Whether all of the covariance now is within reach, which for robust errors takes two solves for each item.
    pub fn is_affordable(&self) -> bool {
        let nodes = self.timeline.nodes();
        self.meat.is_none() || nodes.items() * (nodes.len() + nodes.contests.cells()) <= limits::MOVING_SANDWICH_WORK
    }

    /// The covariance of the walks' parameters, times some vectors.
    fn times_walks(&self, right: Block<WIDTH>, tolerance: f64, control: &Control) -> Result<Block<WIDTH>> {
        let system = &self.timeline.system;
        let Some(meat) = &self.meat else { return system.solve(right, tolerance, control) };
        let tolerance = tolerance.max(ROBUST_TOLERANCE);
        system.solve(system.meat_times(meat, &system.solve(right, tolerance, control)?), tolerance, control)
    }

    /// Each one's value and variance.
    pub fn evaluate(&self, forms: &[Form], control: &Control) -> Result<Vec<(f64, f64)>> {
        let Timeline { system, by_drift, .. } = &*self.timeline;
        let right = DMatrix::from_fn(system.walks.size(), forms.len(), |row, form| forms[form].weights[row]);
        let solved = by_blocks(&right, |block| self.times_walks(block, 1e-4, control))?;
        let both = |(form, solved): (&Form, &[f64])| {
            let by_drift = by_drift.as_ref().map_or(0.0, |change| dot(&form.weights, change));
            (dot(&form.weights, &system.parameters), dot(&form.weights, solved) + form.open + by_drift.powi(2))
        };
        Ok(forms.iter().zip(solved.as_slice().chunks(right.nrows())).map(both).collect())
    }

    /// The covariance now, times some vectors.
    pub fn times(&self, mut right: Block<WIDTH>, control: &Control) -> Result<Block<WIDTH>> {
        let timeline = &self.timeline;
        timeline.centre_weights(&mut right);
        let mut product = timeline.uncentred(&self.times_walks(timeline.spread(&right), 1e-9, control)?);
        for item in 0..timeline.nodes().items() {
            add_scaled(&mut product[item], timeline.idle_variance(item), &right[item]);
        }
        timeline.centre(&mut product);
        Ok(product)
    }

    /// All of the covariance now.
    pub fn whole(&self, control: &Control) -> Result<DMatrix<f64>> {
        if self.meat.is_none() {
            return self.filtered(control);
        }
        let size = self.timeline.now.len();
        Ok(by_blocks(&DMatrix::identity(size, size), |block| self.times(block, control))?.symmetric_part())
    }

    /// The filter's covariance, which is given the coefficients, and what their own errors add.
    fn filtered(&self, control: &Control) -> Result<DMatrix<f64>> {
        let (timeline, system) = (&self.timeline, &self.timeline.system);
        let (first, size, rows) = (timeline.nodes().len(), system.walks.size(), timeline.now.len());
        let column = |index: usize| {
            let unit = (0..size).map(|row| [f64::from(row == index)]).collect();
            system.solve::<1>(unit, 1e-9, control)
        };
        let (solved, given) = rayon::join(
            || (first..size).into_par_iter().map(column).collect::<Result<Vec<_>>>(),
            || super::filter::last_nodes(system, system.spreads, control),
        );
        let (solved, mut full) = (solved?, given?.resize(rows, rows, 0.0));
        for item in 0..timeline.nodes().items() {
            full[(item, item)] += timeline.idle_variance(item);
        }
        for _ in 0..2 {
            full.as_mut_slice().chunks_mut(rows).for_each(|column| timeline.centre::<1>(column.as_chunks_mut().0));
            full.transpose_mut();
        }
        let own = DMatrix::from_fn(solved.len(), solved.len(), |row, column| solved[column][first + row][0]);
        let with_now = solved.iter().flat_map(|column| timeline.gather(column).into_flattened());
        let with_now = DMatrix::from_iterator(rows, solved.len(), with_now);
        let factor = own.cholesky().ok_or_else(|| Error::numerical("the covariates are too nearly collinear"))?;
        full.gemm(1.0, &with_now, &factor.solve(&with_now.transpose()), 1.0);
        Ok(full)
    }

    /// Draws with the covariance now.
    pub fn draws(&self, seed: &mut Generator, control: &Control) -> Result<Block<WIDTH>> {
        let (timeline, system) = (&self.timeline, &self.timeline.system);
        let multipliers = &mut Multipliers::normal(seed, system.walks.size(), self.precision());
        let mut drawn = timeline.solve_noise_now(system.noise(multipliers, self.meat.as_ref()), control)?;
        for (item, row) in drawn.iter_mut().enumerate().take(timeline.nodes().items()) {
            add_scaled(row, timeline.idle_variance(item).sqrt(), &multipliers.draw());
        }
        timeline.centre(&mut drawn);
        Ok(drawn)
    }

    /// How many of [`Self::variance_samples`] are worth their time.
    pub fn most_samples(&self) -> usize {
        let usual = if self.meat.is_some() { 512 } else { 128 };
        if self.timeline.system.walks.are_long() { usual / 4 } else { usual }
    }

    /// Each node sums only a few multipliers, so single precision loses nothing that counts, and halves their memory.
    fn precision(&self) -> Precision {
        if self.timeline.system.walks.are_long() { Precision::Single } else { Precision::Double }
    }

    pub fn pace(&self) -> Pace {
        if self.timeline.system.walks.are_long() { Pace::InTurn } else { Pace::Together }
    }

    /// Does what all draws share, so that no two threads do it.
    pub fn prepare_draws(&self, control: &Control) -> Result<()> {
        self.timeline.noise_solver(control).map(drop)
    }

    /// Unbiased estimates of each score's variance now. Under the model, only what its own block does not explain is
    /// left to chance.
    pub fn variance_samples(&self, seed: &mut Generator, control: &Control) -> Result<Block<WIDTH>> {
        let (timeline, system, nodes) = (&self.timeline, &self.timeline.system, self.timeline.nodes());
        let noise = system.noise(&mut Multipliers::signs(seed, self.precision()), self.meat.as_ref());
        let (own, count) =
            (Vec::from_iter((0..nodes.items()).map(|item| system.own_solution(item, &noise))), nodes.items() as f64);
        let mut drawn = timeline.solve_noise_now(noise, control)?;
        timeline.centre(&mut drawn);
        let shared = (0..nodes.items()).map(|item| timeline.idle_variance(item)).sum::<f64>() / (count * count);
        let samples = |item: usize| {
            let (variance, own) = match self.meat {
                Some(_) => (0.0, [0.0; WIDTH]),
                None => (system.own_variance(item), own[item]),
            };
            let known = (1.0 - 2.0 / count) * (variance + timeline.idle_variance(item)) + shared;
            std::array::from_fn(|lane| known + (drawn[item][lane] - own[lane]).powi(2))
        };
        Ok((0..nodes.items()).map(samples).collect())
    }
}
