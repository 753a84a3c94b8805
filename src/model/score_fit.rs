//! The fitted scores: the costly stage. In `care` every set of item covariates shares one.

use super::algebra::add_product;
use super::covariance::Covariance;
use super::design::Design;
use super::lens::{Lens, View};
use super::newton::{Optimum, Start};
use super::omissions::Omissions;
use super::time::Timeline;
use crate::data::{Dataset, Place};
use crate::feedback::{Control, Misfit, Pairing, Result, cached, lock};
use crate::settings::StandardErrors;
use nalgebra::DMatrix;
use std::sync::{Arc, Mutex, OnceLock};

/// Whether n×n matrices may be formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algebra {
    Dense,
    Sparse,
}

/// What was estimated of a prior.
#[derive(Clone)]
pub struct FittedPrior {
    /// The standard deviation of the intrinsic scores.
    pub spread: f64,
    /// That of items which the prior takes to be alike.
    pub tau: f64,
    /// Those of τ², where the search for it has found them.
    pub degrees: Option<f64>,
    /// An error beyond the posterior's, with a standard normal factor.
    pub between: Option<Vec<f64>>,
}

/// Another fit's scores, through a lens.
struct Seen {
    beneath: Arc<ScoreFit>,
    lens: Arc<Lens>,
    parameters: Vec<f64>,
    spread: Option<f64>,
}

pub struct ScoreFit {
    design: Arc<Design>,
    optimum: Arc<Optimum>,
    /// Where scores move. The optimum is then only a rough fit of fixed ones.
    timeline: Option<Arc<Timeline>>,
    seen: Option<Seen>,
    prior: Option<FittedPrior>,
    algebra: Algebra,
    term_spreads: Vec<f64>,
    log_likelihood: OnceLock<f64>,
    inflation: OnceLock<f64>,
    pub points_scale: OnceLock<f64>,
    dispersion: OnceLock<f64>,
    omissions: OnceLock<Omissions>,
    pub(super) like_meets_like: OnceLock<Option<Pairing>>,
    pub(super) misfit: OnceLock<Option<Misfit>>,
    /// Those that have been asked for.
    covariances: Mutex<Vec<(StandardErrors, Arc<Covariance>)>>,
}

impl ScoreFit {
    pub fn new(design: Arc<Design>, optimum: Optimum, prior: Option<FittedPrior>, algebra: Algebra) -> Self {
        Self::sharing(design, Arc::new(optimum), prior, algebra)
    }

    fn sharing(design: Arc<Design>, optimum: Arc<Optimum>, prior: Option<FittedPrior>, algebra: Algebra) -> Self {
        Self {
            term_spreads: design.term_spreads(),
            design,
            optimum,
            seen: None,
            prior,
            algebra,
            log_likelihood: OnceLock::new(),
            inflation: OnceLock::new(),
            points_scale: OnceLock::new(),
            dispersion: OnceLock::new(),
            omissions: OnceLock::new(),
            like_meets_like: OnceLock::new(),
            misfit: OnceLock::new(),
            timeline: None,
            covariances: Mutex::default(),
        }
    }

    pub fn moving(design: Arc<Design>, fixed: Optimum, timeline: Timeline, algebra: Algebra) -> Self {
        let (spread, tau, between) = (timeline.spread_at_start(), timeline.tau(), timeline.drift_error());
        let fit = Self::new(design, fixed, Some(FittedPrior { spread, tau, degrees: None, between }), algebra);
        let (log_likelihood, dispersion) = (timeline.log_likelihood.into(), timeline.dispersion.into());
        Self { log_likelihood, dispersion, timeline: Some(Arc::new(timeline)), ..fit }
    }

    /// The same fit, with the scores that a lens shows.
    pub fn through(self: &Arc<Self>, View { lens, scores, spread }: View) -> Self {
        let parameters = [&scores, &self.seen()[scores.len()..]].concat();
        Self {
            seen: Some(Seen { beneath: self.clone(), lens: Arc::new(lens), parameters, spread }),
            timeline: self.timeline.clone(),
            log_likelihood: self.log_likelihood.clone(),
            dispersion: self.dispersion.clone(),
            ..Self::sharing(self.design.clone(), self.optimum.clone(), self.prior.clone(), self.algebra)
        }
    }

    pub fn lens(&self) -> Option<&Lens> {
        self.seen.as_ref().map(|seen| &*seen.lens)
    }

    /// The fit that its lens is laid on.
    pub fn beneath(&self) -> Option<&Arc<Self>> {
        self.seen.as_ref().map(|seen| &seen.beneath)
    }

    /// Without any lens.
    pub fn plain(&self) -> &Self {
        self.beneath().map_or(self, |beneath| beneath.plain())
    }

    /// The setting whose scores these are.
    pub fn setting(&self) -> Option<usize> {
        match self.lens()? {
            Lens::Setting { index, .. } => Some(*index),
            Lens::Field { .. } => self.beneath()?.setting(),
        }
    }

    /// Where the scores are against the field: what makes them the log-odds of the expected points.
    pub fn field_level(&self) -> Option<f64> {
        if let Some(Lens::Field { level, .. }) = self.lens() { Some(*level) } else { None }
    }

    /// Weights on [`Self::seen`] as weights on [`Self::parameters`].
    pub fn on_parameters(&self, weights: DMatrix<f64>) -> DMatrix<f64> {
        match &self.seen {
            Some(seen) => seen.beneath.on_parameters(seen.lens.apply_transposed(weights)),
            None => weights,
        }
    }

    pub fn timeline(&self) -> Option<&Timeline> {
        self.timeline.as_deref()
    }

    /// With a prior, its spread of the intrinsic scores that are ranked.
    pub fn spread(&self) -> Option<f64> {
        match &self.seen {
            Some(seen) => seen.spread,
            None => self.timeline().map(Timeline::spread_now).or(self.tau()),
        }
    }

    /// What the dataset's trials show this fit to lack.
    pub fn omissions(&self, dataset: &Dataset) -> &Omissions {
        if let Some(beneath) = self.beneath() {
            return beneath.omissions(dataset);
        }
        // Found outside the cell, as work on other threads may ask too.
        let found = self.omissions.get().cloned().unwrap_or_else(|| Omissions::find(self, dataset));
        self.omissions.get_or_init(|| found)
    }

    pub fn design(&self) -> &Arc<Design> {
        &self.design
    }

    /// The likelihood's: the model's own scores, then the contests' coefficients.
    pub fn parameters(&self) -> &[f64] {
        self.timeline().map_or(self.optimum.parameters(), |timeline| &timeline.now)
    }

    /// The same with the scores that are shown. The covariance is of these.
    pub fn seen(&self) -> &[f64] {
        self.seen.as_ref().map_or(self.parameters(), |seen| &seen.parameters)
    }

    pub fn scores(&self) -> &[f64] {
        &self.seen()[..self.design.items()]
    }

    pub fn term_coefficients(&self) -> &[f64] {
        &self.parameters()[self.design.items()..]
    }

    /// The root mean square of a contest term.
    pub fn term_spread(&self, term: usize) -> f64 {
        self.term_spreads[term]
    }

    /// With a prior, the spread of the intrinsic scores.
    pub fn tau(&self) -> Option<f64> {
        self.prior.as_ref().map(|prior| prior.spread)
    }

    pub fn prior(&self) -> Option<&FittedPrior> {
        self.prior.as_ref()
    }

    pub(super) fn optimum(&self) -> &Optimum {
        &self.optimum
    }

    pub fn algebra(&self) -> Algebra {
        self.algebra
    }

    /// What an item's own contests say about its score: p(1−p) for each game.
    pub fn own_information(&self, place: Place) -> f64 {
        self.optimum.own_information()[place.row()]
    }

    /// The variance of each parameter, were all the others known.
    pub fn conditional_variances(&self) -> Vec<f64> {
        self.optimum.information().diagonal().into_iter().map(f64::recip).collect()
    }

    /// For a fit that is close to this one.
    pub fn start(&self) -> Start {
        self.optimum.start()
    }

    pub fn log_likelihood(&self) -> f64 {
        cached(&self.log_likelihood, || self.design.likelihood().log_likelihood(self.parameters()))
    }

    /// The results' variance as a share of what the model expects.
    pub fn dispersion(&self) -> f64 {
        cached(&self.dispersion, || self.design.likelihood().dispersion(self.parameters()))
    }

    /// In `shrunk`, the derivative of the parameters by log τ: 2·S·P·θ, with P the scores' prior precision.
    pub fn sensitivity(&self, control: &Control) -> Result<Vec<f64>> {
        if let Some(Seen { beneath, lens, parameters, .. }) = &self.seen {
            return Ok(lens.apply(DMatrix::from_vec(parameters.len(), 1, beneath.sensitivity(control)?)).data.into());
        }
        let mut pull = vec![[0.0]; self.parameters().len()];
        if let Some(prior) = &self.optimum.information().prior {
            add_product(&**prior, self.parameters().as_chunks().0, &mut pull);
        }
        pull[self.scores().len()..].fill([0.0]);
        Ok(self.optimum.solver().solve(pull, 1e-6, control)?.into_iter().map(|[value]| 2.0 * value).collect())
    }

    /// Roughly the share by which maximum likelihood overstates every log-odds.
    pub fn inflation(&self) -> f64 {
        let (likelihood, count) = (self.design.likelihood(), self.parameters().len());
        cached(&self.inflation, || self.dispersion() * self.optimum.stretch(likelihood, count))
    }

    /// The model's errors do not suit clustered or reweighted rows.
    pub fn effective(&self, errors: StandardErrors) -> StandardErrors {
        let needs_robust = self.design.is_clustered() || self.design.is_reweighted();
        if needs_robust && errors == StandardErrors::Model { StandardErrors::Robust } else { errors }
    }

    pub fn known_covariance(&self, errors: StandardErrors) -> Option<Arc<Covariance>> {
        lock(&self.covariances).iter().find(|(kind, _)| *kind == errors).map(|(_, covariance)| covariance.clone())
    }

    pub fn covariance(&self, errors: StandardErrors, control: &Control) -> Result<Arc<Covariance>> {
        if let Some(known) = self.known_covariance(errors) {
            return Ok(known);
        }
        let covariance = match &self.seen {
            Some(seen) => Covariance::through(seen.beneath.covariance(errors, control)?, seen.lens.clone(), control),
            None => Covariance::new(
                self.design.clone(),
                self.optimum.clone(),
                self.timeline.clone(),
                self.prior.as_ref().and_then(|prior| prior.between.clone()),
                errors,
                self.algebra,
                control,
            ),
        }?;
        let covariance = Arc::new(covariance);
        lock(&self.covariances).push((errors, covariance.clone()));
        Ok(covariance)
    }
}
