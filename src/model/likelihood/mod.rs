//! The seam between contests and everything that fits them.
//!
//! A kind of contest gives its log-likelihood, gradient and curvature through [`Likelihood`].
//! Newton's method, the sandwich, the bootstrap, cross-validation and the diagnostics know no more.

mod bands;
mod graded;
mod laplacian;
mod line_ups;
mod logistic;
mod orders;
mod pairs;
mod placings;
mod rounded;
mod shared_place;
mod sums;

pub use graded::{outcome_chances, outcome_information};
pub use logistic::chances;

use super::algebra::{Curvature, Shape, Uncertainty, Vectors, WIDTH};
use crate::data::{Contests, Grades, Record, Tags};
use crate::feedback::Unestimable;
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
    /// Entrants, or line-ups.
    pub sides: [u32; 2],
    pub record: Record,
    /// Of the points that the first is expected to take.
    pub log_odds: f64,
    /// The lead in scores and terms, which with a model of ties or grades is not the same.
    pub lead: f64,
    /// The derivative of the expected points by the lead.
    pub slope: f64,
    /// The chance of a tie, where it is modelled.
    pub tie: f64,
}

impl HeadToHead {
    /// Where the lead is the log-odds.
    fn plain(sides: [u32; 2], record: Record, lead: f64) -> Self {
        let (win, loss) = chances(lead);
        Self { sides, record, log_odds: lead, lead, slope: win * loss, tie: 0.0 }
    }
}

/// A concave log-likelihood of the parameters: the scores, then the contests' own coefficients. Those are of the
/// terms, the grades and the pools, in that order.
pub trait Likelihood: Send + Sync + RefUnwindSafe {
    fn shape(&self) -> Shape;

    fn log_likelihood(&self, parameters: &[f64]) -> f64;

    /// `spare` is memory to reuse, from [`Curvature::recycle`].
    fn derivatives(&self, parameters: &[f64], spare: Vec<f64>) -> Derivatives;

    /// The most that this step moves any log-odds.
    fn reach(&self, step: &[f64]) -> f64;

    /// At least [`Self::reach`], found without a pass over the contests.
    fn reach_bound(&self, step: &[f64]) -> f64;

    /// Σ u·uᵀ over the gradient u of each single contest, and given S plus Σ H·S·H over its information H,
    /// where the kind has a quicker way to them than through each contest's own.
    fn quick_squares(&self, _parameters: &[f64], _restored: Option<Uncertainty>) -> Option<Arc<dyn Curvature>> {
        None
    }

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

    /// The same where results are shares of a win, which may vary far less than any that are whole.
    fn soft_dispersion(&self, parameters: &[f64], tags: &Tags) -> f64 {
        if tags.shares.is_empty() { 1.0 } else { self.dispersion(parameters) }
    }

    /// Appends the gradient of contests that are like a cell's and have this record, as parts of entries.
    fn gradient(&self, cell: usize, record: Record, parameters: &[f64], entries: &mut Vec<(u32, f64)>);

    /// The log loss of one contest of a cell, were it a win, a loss or a tie. In a contest of many,
    /// `focus` asks only about how some entrants did.
    fn losses(&self, cell: usize, parameters: &[f64], focus: Option<&dyn Fn(u32) -> bool>) -> [f64; 3];

    /// Visits them in the order of their sides.
    fn head_to_heads(&self, parameters: &[f64], visit: &mut dyn FnMut(HeadToHead));

    /// Why a term has no finite estimate, if its values and the results alone show it.
    fn hopeless(&self, term: usize) -> Option<Unestimable>;
}

/// The likelihood of these contests among `scores` entrants.
pub fn of(contests: &Contests, scores: usize) -> Arc<dyn Likelihood> {
    match contests {
        _ if !contests.pooled().is_empty() => Arc::new(sums::Sums::new(contests, scores)),
        Contests::Pairs(pairs) => {
            let plain = pairs::BradleyTerry::new(pairs.clone(), scores);
            match &pairs.margins {
                Some(margins) => Arc::new(graded::Graded::new(plain, Grades::new(pairs, margins))),
                None => Arc::new(plain),
            }
        }
        Contests::Teams(_) => Arc::new(sums::Sums::new(contests, scores)),
        Contests::Orders(orders) => Arc::new(orders::PlackettLuce::new(orders.clone(), scores)),
    }
}

/// Σ u·uᵀ over the gradient u of each single contest.
pub fn squared_gradients(likelihood: &dyn Likelihood, contests: &Contests, parameters: &[f64]) -> Arc<dyn Curvature> {
    if let Some(squares) = likelihood.quick_squares(parameters, None) {
        return squares;
    }
    let (mut squares, mut entries) = (Vectors::new(likelihood.shape()), Vec::new());
    for (cell, record) in contests.records().iter().enumerate() {
        for (result, amount) in contests.tags().results(cell, *record) {
            if amount > 0.0 {
                likelihood.gradient(
                    cell,
                    result.times((amount * contests.tags().weight(cell)).sqrt()),
                    parameters,
                    &mut entries,
                );
                squares.push(entries.drain(..));
            }
        }
    }
    Arc::new(squares)
}
