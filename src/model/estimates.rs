//! A fit's point estimates, which are known well before their errors.

use super::algebra::Curvature;
use super::covariance::Covariance;
use super::design::{Design, SetAside};
use super::likelihood::{log_likelihood, log_odds};
use super::newton::Optimum;
use super::projection::Projection;
use super::terms::Terms;
use super::{Spec, StandardErrors};
use crate::control::{Control, lock};
use crate::error::Result;
use crate::input::Dataset;
use nalgebra::DVector;
use std::sync::{Arc, Mutex, OnceLock};

/// Which part of the score orders the items.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RankBy {
    /// θ, the whole strength.
    #[default]
    Score,
    /// α, what the covariates do not explain.
    Intrinsic,
    /// (x − x̄)ᵀβ, what they do.
    Explained,
}

impl RankBy {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Score => "score",
            Self::Intrinsic => "intrinsic",
            Self::Explained => "explained",
        }
    }
}

/// The costly part of a fit. In `care` every set of item covariates shares one.
pub struct Core {
    pub design: Arc<Design>,
    pub optimum: Arc<Optimum>,
    /// In `shrunk`.
    pub tau: Option<f64>,
    pub is_dense: bool,
    /// The root mean square of each contest term.
    pub contest_spreads: Vec<f64>,
    log_likelihood: OnceLock<f64>,
    inflation: OnceLock<f64>,
    /// The model's and the robust one, once they are asked for.
    covariances: Mutex<[Option<Arc<Covariance>>; 2]>,
}

impl Core {
    pub fn new(design: Arc<Design>, optimum: Optimum, tau: Option<f64>, is_dense: bool) -> Self {
        Self {
            contest_spreads: design.contest_spreads(),
            design,
            optimum: Arc::new(optimum),
            tau,
            is_dense,
            log_likelihood: OnceLock::new(),
            inflation: OnceLock::new(),
            covariances: Mutex::default(),
        }
    }

    pub fn log_likelihood(&self) -> f64 {
        match self.log_likelihood.get() {
            Some(known) => *known,
            None => {
                // Not inside `get_or_init`: a thread that waits on rayon may take up a task that comes here too.
                let value = log_likelihood(&self.design.games, &self.optimum.parameters);
                *self.log_likelihood.get_or_init(|| value)
            }
        }
    }

    /// Roughly the share by which maximum likelihood overstates every log-odds η. This is its
    /// first-order bias along the estimate: Σ h·(p − ½)·η / Σ w·η², with leverage h = w/H_aa + w/H_bb.
    pub fn inflation(&self) -> f64 {
        *self.inflation.get_or_init(|| {
            let Curvature { games, weights, degrees, .. } = &self.optimum.solver.curvature;
            let (mut bias, mut size) = (0.0, f64::MIN_POSITIVE);
            for (cell, weight) in weights.iter().enumerate() {
                let ([a, b], odds) = (games.pairs[cell], log_odds(games, cell, &self.optimum.parameters).abs());
                let lean = (0.25 - weight / games.records[cell].games()).max(0.0).sqrt();
                bias += (weight / degrees[a as usize] + weight / degrees[b as usize]) * lean * odds;
                size += weight * odds * odds;
            }
            bias / size
        })
    }

    fn slot(&self, errors: StandardErrors) -> usize {
        usize::from(errors == StandardErrors::Robust || !self.design.games.clusters.is_empty())
    }

    pub fn has_covariance(&self, errors: StandardErrors) -> bool {
        lock(&self.covariances)[self.slot(errors)].is_some()
    }

    pub fn covariance(&self, errors: StandardErrors, control: &Control) -> Result<Arc<Covariance>> {
        let slot = self.slot(errors);
        if let Some(known) = lock(&self.covariances)[slot].clone() {
            return Ok(known);
        }
        let covariance = Arc::new(Covariance::new(self.optimum.clone(), slot == 1, self.is_dense, control)?);
        Ok(lock(&self.covariances)[slot].insert(covariance).clone())
    }
}

pub struct Estimates {
    pub dataset: Dataset,
    pub spec: Spec,
    pub core: Arc<Core>,
    pub projection: Projection,
    /// The intercept, then a coefficient per standard deviation of each feature.
    pub coefficients: DVector<f64>,
    /// By place; it means nothing for incomplete items.
    explained: DVector<f64>,
}

/// What is left of an exact 0 by rounding.
fn snapped(value: f64) -> f64 {
    if value.abs() < 1e-12 { 0.0 } else { value }
}

impl Estimates {
    pub fn new(dataset: &Dataset, spec: &Spec, core: Arc<Core>, terms: Terms) -> Result<Self> {
        let projection = Projection::new(terms, core.tau)?;
        let coefficients = projection.coefficients(core.optimum.scores());
        let features = coefficients.len() - 1;
        let explained = projection.basis().columns(1, features) * coefficients.rows(1, features);
        Ok(Self { dataset: dataset.clone(), spec: spec.clone(), core, projection, coefficients, explained })
    }

    /// These scores split by other covariates. In `care` that is the other fit; in `shrunk` a
    /// refit would move the scores a little.
    pub fn with_covariates(&self, covariates: &[String]) -> Result<Self> {
        let spec = Spec { covariates: covariates.to_vec(), ..self.spec.clone() };
        Self::new(&self.dataset, &spec, self.core.clone(), Terms::new(&self.dataset, self.design(), covariates)?)
    }

    pub fn design(&self) -> &Design {
        &self.core.design
    }

    pub fn terms(&self) -> &Terms {
        &self.projection.terms
    }

    pub fn scores(&self) -> &[f64] {
        self.core.optimum.scores()
    }

    /// The value at a place among the fitted items. An incomplete item has only a score.
    pub fn value(&self, by: RankBy, place: usize) -> Option<f64> {
        let value = match by {
            RankBy::Score => self.scores()[place],
            _ if !self.terms().complete[place] => return None,
            RankBy::Intrinsic => self.scores()[place] - self.coefficients[0] - self.explained[place],
            RankBy::Explained => self.explained[place],
        };
        Some(snapped(value))
    }

    /// n − d − 1.
    pub fn residual_df(&self) -> usize {
        self.terms().complete_items().saturating_sub(self.coefficients.len())
    }

    /// ‖α‖² and ‖θ − mean‖² over the complete items.
    pub fn sums_of_squares(&self) -> (f64, f64) {
        let parts = (0..self.scores().len()).filter_map(|place| {
            Some((self.value(RankBy::Intrinsic, place)?, self.scores()[place] - self.coefficients[0]))
        });
        parts.fold((0.0, 0.0), |sums, (intrinsic, score)| (sums.0 + intrinsic * intrinsic, sums.1 + score * score))
    }

    pub fn explained_share(&self) -> Option<f64> {
        let (intrinsic, total) = self.sums_of_squares();
        (!self.terms().features.is_empty() && total > 1e-20).then(|| 1.0 - intrinsic / total)
    }

    /// The covariates in the fit, then the contest terms.
    pub fn term_names(&self) -> Vec<&str> {
        self.terms()
            .active
            .iter()
            .map(|active| &active.name)
            .chain(&self.design().contest)
            .map(String::as_str)
            .collect()
    }

    pub fn set_aside(&self) -> impl Iterator<Item = &SetAside> {
        self.design().set_aside.iter().chain(&self.terms().set_aside)
    }

    pub fn warnings(&self) -> Vec<String> {
        // A doubt about how the file was read outweighs any about the fit.
        let others = self.dataset.reading.warnings.iter().chain(&self.design().warnings).chain(&self.terms().warnings);
        self.set_aside().map(SetAside::warning).chain(others.cloned()).collect()
    }
}
