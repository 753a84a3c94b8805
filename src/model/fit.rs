//! A fit with its uncertainty.

use super::algebra::dense::inner;
use super::covariance::Covariance;
use super::estimates::{Estimates, RankBy};
use super::{Fitter, Model, Spec};
use crate::control::Control;
use crate::error::Result;
use crate::input::Dataset;
use nalgebra::{DMatrix, DVector};
use std::sync::Arc;

/// A fitted model: the source of every ranking, interval, test and prediction.
pub struct Fit {
    pub(crate) point: Arc<Estimates>,
    pub(crate) covariance: Arc<Covariance>,
    /// Cov(θ, b) = C·X̄·K.
    pub(crate) cross: DMatrix<f64>,
    /// Cov(b) = K·X̄ᵀ·C·X̄·K, plus the slack.
    pub(crate) coefficient_covariance: DMatrix<f64>,
    /// By place: what the intrinsic score's variance has beyond the score's.
    intrinsic_excess: Vec<f64>,
    /// τ²: the variance of a new item's intrinsic score.
    pub(crate) spread: f64,
}

impl std::fmt::Debug for Fit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Fit")
            .field("model", &self.model())
            .field("fitted_items", &self.point.design().items())
            .finish_non_exhaustive()
    }
}

impl Fit {
    /// Fits the model that `spec` describes.
    pub fn new(dataset: &Dataset, spec: &Spec) -> Result<Self> {
        Self::watched(dataset, spec, &Control::default())
    }

    pub(crate) fn watched(dataset: &Dataset, spec: &Spec, control: &Control) -> Result<Self> {
        control.begin("fitting")?;
        Self::with_errors(Arc::new(Fitter::default().estimate(dataset, spec, control)?), control)
    }

    /// O(n·d²) once C·X̄ is cached, which is what makes a toggle instant.
    pub(crate) fn with_errors(point: Arc<Estimates>, control: &Control) -> Result<Self> {
        let covariance = point.core.covariance(point.spec.errors, control)?;
        let (projection, items) = (&point.projection, point.design().items());
        let basis = projection.basis();
        let cross = covariance.times_features(basis.as_slice().chunks(items), control)? * &projection.inverse_gram;
        let coefficient_covariance =
            (&projection.inverse_gram * inner(basis, &cross)).symmetric_part() + &projection.slack;
        // Var α_i − Var θ_i = x̄ᵢᵀ(Cov(b)·x̄ᵢ − 2·Cov(b, θ_i)).
        let mut pull = cross.clone();
        pull.gemm(1.0, basis, &coefficient_covariance, -2.0);
        pull.component_mul_assign(basis);
        let intrinsic_excess = pull.column_sum().as_slice().to_vec();
        let mut fit = Self { point, covariance, cross, coefficient_covariance, intrinsic_excess, spread: 0.0 };
        fit.spread = fit.point.core.tau.map_or_else(|| fit.moment_spread(), |tau| tau * tau);
        Ok(fit)
    }

    /// τ̂² = max(0, (‖α̂‖² − tr(M·C·M))/(n − d − 1)).
    fn moment_spread(&self) -> f64 {
        let noise: f64 =
            (0..self.point.design().items()).filter_map(|place| self.variance(RankBy::Intrinsic, place)).sum();
        ((self.point.sums_of_squares().0 - noise) / self.point.residual_df().max(1) as f64).max(0.0)
    }

    /// The covariance that coefficients gain when other items are imagined; `shrunk` has it already.
    pub(crate) fn new_item_covariance(&self) -> DMatrix<f64> {
        &self.point.projection.inverse_gram * if self.model() == Model::Care { self.spread } else { 0.0 }
    }

    /// The variance at a place, which is an estimate on the sparse path.
    pub(crate) fn variance(&self, by: RankBy, place: usize) -> Option<f64> {
        let variance = self.variance_given(by, place, self.covariance.variances[place])?;
        // An estimate cannot be known to be smaller than its own error.
        let floor = self
            .covariance
            .estimated
            .as_ref()
            .filter(|_| by != RankBy::Explained)
            .map_or(0.0, |(errors, _)| errors[place]);
        Some(variance.max(floor))
    }

    /// The variance at a place, given that of the score there.
    pub(crate) fn variance_given(&self, by: RankBy, place: usize, of_score: f64) -> Option<f64> {
        let variance = match by {
            RankBy::Score => of_score,
            _ if !self.point.terms().complete[place] => return None,
            RankBy::Intrinsic => of_score + self.intrinsic_excess[place],
            RankBy::Explained => {
                let row = self.features(place);
                (&self.coefficient_covariance * &row).dot(&row)
            }
        };
        Some(variance.max(0.0))
    }

    /// A place's row of X̄, with 0 for the intercept.
    pub(crate) fn features(&self, place: usize) -> DVector<f64> {
        let mut row = self.point.projection.basis().row(place).transpose();
        row[0] = 0.0;
        row
    }

    /// The model that was fitted, which may be the fallback.
    pub fn model(&self) -> Model {
        self.point.design().model
    }

    /// The sum over single comparisons, with no binomial constant and no penalty.
    pub fn log_likelihood(&self) -> f64 {
        self.point.core.log_likelihood()
    }

    /// The share of the scores' variance that the item covariates explain, if there are any.
    pub fn explained_share(&self) -> Option<f64> {
        self.point.explained_share()
    }

    /// In [`Model::Shrunk`], the standard deviation of the intrinsic scores.
    pub fn tau(&self) -> Option<f64> {
        self.point.core.tau
    }
}
