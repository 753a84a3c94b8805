//! A fit with its uncertainty.

use super::Fitter;
use super::algebra::dense::inner;
use super::algebra::dot;
use super::covariance::Covariance;
use super::design::Design;
use super::point_estimates::PointEstimates;
use super::score_fit::{FittedPrior, ScoreFit};
use super::terms::Terms;
use crate::data::{ByPlace, Dataset, Place};
use crate::feedback::{Control, Result};
use crate::settings::{Model, RankBy, Spec, StandardErrors};
use nalgebra::{DMatrix, DVector};
use std::sync::Arc;

/// A fitted model: the source of every ranking, interval, test and prediction.
pub struct Fit {
    estimates: Arc<PointEstimates>,
    covariance: Arc<Covariance>,
    /// Where the scores are against the field: the fit that says who beats whom.
    unfielded: Option<Box<Fit>>,
    /// Cov(θ, b) = C·X̄·K.
    cross: DMatrix<f64>,
    /// Cov(b) = K·X̄ᵀ·C·X̄·K, plus the slack.
    coefficient_covariance: DMatrix<f64>,
    /// What the intrinsic score's variance has beyond the score's.
    intrinsic_excess: ByPlace<f64>,
    new_item_variance: f64,
    /// C·z and zᵀ·C·z, for the zero point's weights z.
    zero_covariance: Option<(ByPlace<f64>, f64)>,
    spread_error: Option<SpreadError>,
    /// With the textbook's errors, the places where they are far below the corrected ones.
    collapsed: Vec<Place>,
    /// In `care`, values of τ² with their probabilities, once a prediction has asked for them.
    pub(crate) spread_posterior: std::sync::OnceLock<Vec<(f64, f64)>>,
}

/// What it means for `shrunk`'s estimates that τ is one too.
pub struct SpreadError {
    /// Those of τ², as if it were a sample's variance.
    pub degrees: f64,
    /// The derivatives by log τ, of the parameters and of the item coefficients.
    pub of_parameters: Vec<f64>,
    pub of_coefficients: DVector<f64>,
}

impl std::fmt::Debug for Fit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let items = self.design().items();
        f.debug_struct("Fit").field("model", &self.model()).field("fitted_items", &items).finish_non_exhaustive()
    }
}

impl Fit {
    /// Fits the model that `spec` describes.
    pub fn new(dataset: &Dataset, spec: &Spec) -> Result<Self> {
        Self::watched(dataset, spec, &Control::default())
    }

    /// The model that was fitted, which may be the fallback.
    pub fn model(&self) -> Model {
        self.estimates.model()
    }

    /// The sum over single comparisons, with no binomial constant and no penalty.
    pub fn log_likelihood(&self) -> f64 {
        self.score_fit().log_likelihood()
    }

    /// The share of the scores' variance that the item covariates explain, if there are any.
    pub fn explained_share(&self) -> Option<f64> {
        self.estimates.explained_share()
    }

    /// In [`Model::Shrunk`] and [`Model::Guided`], the standard deviation of the intrinsic scores.
    pub fn tau(&self) -> Option<f64> {
        self.score_fit().tau()
    }

    pub(crate) fn watched(dataset: &Dataset, spec: &Spec, control: &Control) -> Result<Self> {
        control.begin("fitting")?;
        Self::with_errors(Arc::new(Fitter::default().estimate(dataset, spec, control)?), control)
    }

    /// O(n·d²) once C·X̄ is cached, which is what makes a toggle instant.
    pub(crate) fn with_errors(estimates: Arc<PointEstimates>, control: &Control) -> Result<Self> {
        let errors = estimates.errors();
        let mut fit = Self::under(estimates, errors, control)?;
        if errors == StandardErrors::Sandwich {
            let corrected = fit.score_fit().covariance(StandardErrors::Robust, control)?;
            let is_collapsed = |place: &Place| fit.covariance.variance(*place) < 0.6 * corrected.variance(*place);
            fit.collapsed = fit.design().places().filter(is_collapsed).collect();
        }
        Ok(fit)
    }

    /// With just these errors, whatever the spec and the data call for.
    pub(crate) fn under(estimates: Arc<PointEstimates>, errors: StandardErrors, control: &Control) -> Result<Self> {
        let covariance = estimates.score_fit().covariance(errors, control)?;
        let projection = estimates.projection();
        let basis = projection.basis();
        let columns = basis.as_slice().chunks(basis.nrows());
        let cross = covariance.times_features(columns, control)? * &projection.inverse_gram;
        let coefficient_covariance =
            (&projection.inverse_gram * inner(basis, &cross)).symmetric_part() + &projection.slack;
        // Var α_i − Var θ_i = x̄ᵢᵀ(Cov(b)·x̄ᵢ − 2·Cov(b, θ_i)).
        let mut pull = cross.clone();
        pull.gemm(1.0, basis, &coefficient_covariance, -2.0);
        pull.component_mul_assign(basis);
        let intrinsic_excess = pull.column_sum().as_slice().to_vec().into();
        let mut zero_covariance = None;
        if let Some(weights) = &estimates.zero_point().weights {
            let product = covariance.times_features(std::iter::once(&weights[..]), control)?;
            zero_covariance = Some((product.as_slice().to_vec().into(), dot(product.as_slice(), weights)));
        }
        let unfielded = estimates.unfielded()?.map(|own| Self::under(Arc::new(own), errors, control).map(Box::new));
        let mut fit = Self {
            unfielded: unfielded.transpose()?,
            estimates,
            covariance,
            cross,
            coefficient_covariance,
            intrinsic_excess,
            new_item_variance: 0.0,
            zero_covariance,
            spread_error: None,
            collapsed: Vec::new(),
            spread_posterior: Default::default(),
        };
        fit.new_item_variance = match fit.score_fit().spread() {
            Some(spread) => spread * spread,
            None => fit.spread_by_moments(),
        };
        if let (Some(prior), None) = (fit.score_fit().prior(), fit.score_fit().timeline()) {
            fit.spread_error = Some(fit.find_spread_error(prior, control)?);
        }
        Ok(fit)
    }

    /// Each item tells as much about τ as the square of the share of its prior variance that the data remove.
    fn find_spread_error(&self, prior: &FittedPrior, control: &Control) -> Result<SpreadError> {
        let tau = prior.tau;
        let variances = self.design().places().filter_map(|place| self.variance(RankBy::Intrinsic, place));
        let told = || variances.map(|variance| (1.0 - variance / (tau * tau)).max(0.0).powi(2)).sum::<f64>();
        let degrees = prior.degrees.unwrap_or_else(|| (told() + tau / 2.0).max(3.0));
        let of_parameters = self.score_fit().sensitivity(control)?;
        let of_coefficients = self.estimates.projection().coefficients(&of_parameters[..self.design().items()]);
        Ok(SpreadError { degrees, of_parameters, of_coefficients })
    }

    /// The fit whose scores' differences are log-odds.
    pub(crate) fn unfielded(&self) -> &Self {
        self.unfielded.as_deref().unwrap_or(self)
    }

    pub(crate) fn spread_error(&self) -> Option<&SpreadError> {
        self.spread_error.as_ref()
    }

    pub(crate) fn zero_covariance(&self) -> Option<&(ByPlace<f64>, f64)> {
        self.zero_covariance.as_ref()
    }

    pub(crate) fn collapsed(&self) -> &[Place] {
        &self.collapsed
    }

    /// τ̂² = max(0, (‖α̂‖² − tr(M·C·M))/(n − d − 1)).
    fn spread_by_moments(&self) -> f64 {
        let noise: f64 = self.design().places().filter_map(|place| self.variance(RankBy::Intrinsic, place)).sum();
        let (squares, _) = self.estimates.sums_of_squares();
        ((squares - noise) / self.estimates.residual_df().max(1) as f64).max(0.0)
    }

    pub(crate) fn estimates(&self) -> &Arc<PointEstimates> {
        &self.estimates
    }

    pub(crate) fn score_fit(&self) -> &Arc<ScoreFit> {
        self.estimates.score_fit()
    }

    pub(crate) fn dataset(&self) -> &Dataset {
        self.estimates.dataset()
    }

    pub(crate) fn design(&self) -> &Design {
        self.estimates.design()
    }

    pub(crate) fn terms(&self) -> &Terms {
        self.estimates.terms()
    }

    /// X̄.
    pub(crate) fn basis(&self) -> &DMatrix<f64> {
        &self.terms().basis
    }

    pub(crate) fn has_covariates(&self) -> bool {
        self.estimates.has_covariates()
    }

    pub(crate) fn value(&self, by: RankBy, place: Place) -> Option<f64> {
        self.estimates.value(by, place)
    }

    /// Of the scores and the contests' coefficients.
    pub(crate) fn covariance(&self) -> &Arc<Covariance> {
        &self.covariance
    }

    /// Whether the items' standard errors are Monte Carlo estimates.
    pub(crate) fn has_estimated_errors(&self) -> bool {
        self.covariance.accuracy().is_some()
    }

    /// Between the scores, in rows, and the item coefficients.
    pub(crate) fn cross_covariance(&self) -> &DMatrix<f64> {
        &self.cross
    }

    pub(crate) fn coefficient_covariance(&self) -> &DMatrix<f64> {
        &self.coefficient_covariance
    }

    /// τ²: the variance of a new item's intrinsic score.
    pub(crate) fn new_item_variance(&self) -> f64 {
        self.new_item_variance
    }

    /// The covariance that coefficients gain when other items are imagined; `shrunk` has it already.
    pub(crate) fn new_item_covariance(&self) -> DMatrix<f64> {
        let variance = if self.model() == Model::Care { self.new_item_variance } else { 0.0 };
        &self.estimates.projection().inverse_gram * variance
    }

    /// The variance at a place, which is an estimate on the sparse path.
    pub(crate) fn variance(&self, by: RankBy, place: Place) -> Option<f64> {
        let variance = self.variance_given(by, place, self.covariance.variance(place))?;
        // An estimate cannot be known to be smaller than its own error.
        let floor = if by == RankBy::Explained { 0.0 } else { self.covariance.variance_error(place) };
        Some(variance.max(floor))
    }

    /// The variance at a place, given that of the score there.
    pub(crate) fn variance_given(&self, by: RankBy, place: Place, of_score: f64) -> Option<f64> {
        let variance = match by {
            RankBy::Score => of_score,
            _ if !self.terms().complete[place] => return None,
            RankBy::Intrinsic => of_score + self.intrinsic_excess[place],
            RankBy::Explained => {
                let row = self.features(place);
                (&self.coefficient_covariance * &row).dot(&row)
            }
        };
        Some(variance.max(0.0))
    }

    /// A place's row of X̄, with 0 for the intercept.
    pub(crate) fn features(&self, place: Place) -> DVector<f64> {
        let mut row = self.basis().row(place.row()).transpose();
        row[0] = 0.0;
        row
    }
}
