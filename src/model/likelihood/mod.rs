//! The seam between contests and everything that fits them.
//!
//! A kind of contest gives its log-likelihood, gradient and curvature through [`Likelihood`].
//! Newton's method, the sandwich, the bootstrap, cross-validation and the diagnostics know no more.

mod laplacian;
mod logistic;
mod pairs;

pub use logistic::chances;

use super::algebra::{Curvature, Shape, Uncertainty, WIDTH};
use crate::data::{Contests, Record};
use crate::notice::Unestimable;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

pub struct Derivatives {
    pub gradient: Vec<f64>,
    /// Minus the Hessian.
    pub curvature: Arc<dyn Curvature>,
}

/// Contests between two entrants, or what contests of another kind say about two.
#[derive(Clone, Copy)]
pub struct HeadToHead {
    pub sides: [u32; 2],
    pub record: Record,
    /// Of the points that the first is expected to take.
    pub log_odds: f64,
}

/// A concave log-likelihood of the parameters: the scores, then the contests' own coefficients.
pub trait Likelihood: Send + Sync + RefUnwindSafe {
    fn shape(&self) -> Shape;

    fn log_likelihood(&self, parameters: &[f64]) -> f64;

    /// `spare` is memory to reuse, from [`Curvature::recycle`].
    fn derivatives(&self, parameters: &[f64], spare: Vec<f64>) -> Derivatives;

    /// The most that this step moves any log-odds.
    fn reach(&self, step: &[f64]) -> f64;

    /// At least [`Self::reach`], found without a pass over the contests.
    fn reach_bound(&self, step: &[f64]) -> f64;

    /// Σ u·uᵀ over the gradient u of each single contest; given S, plus Σ H·S·H over its information H.
    fn squared_gradients(&self, parameters: &[f64], restored: Option<Uncertainty>) -> Arc<dyn Curvature>;

    /// `to += factor · H · x`, with H the information of one cell's contests.
    fn add_cell_product(
        &self,
        cell: usize,
        parameters: &[f64],
        factor: f64,
        x: &[[f64; WIDTH]],
        to: &mut [[f64; WIDTH]],
    );

    /// The results' variance as a share of what the model expects, where that is known to be under 1.
    fn dispersion(&self, _parameters: &[f64]) -> f64 {
        1.0
    }

    /// Appends the gradient of one cell's contests, as parts of entries.
    fn cell_gradient(&self, cell: usize, parameters: &[f64], entries: &mut Vec<(u32, f64)>);

    /// The log loss of one contest of a cell, were it a win, a loss or a tie.
    fn losses(&self, cell: usize, parameters: &[f64]) -> [f64; 3];

    /// Visits them in the order of their sides.
    fn head_to_heads(&self, parameters: &[f64], visit: &mut dyn FnMut(HeadToHead));

    /// Why a term has no finite estimate, if its values and the results alone show it.
    fn hopeless(&self, term: usize) -> Option<Unestimable>;
}

/// The likelihood of these contests among `scores` entrants.
pub fn of(contests: &Contests, scores: usize) -> Arc<dyn Likelihood> {
    match contests {
        Contests::Pairs(pairs) => Arc::new(pairs::BradleyTerry::new(pairs.clone(), scores)),
    }
}
