//! The fitted scores: the costly stage. In `care` every set of item covariates shares one.

use super::algebra::{Information, add_product, dot};
use super::covariance::Covariance;
use super::design::Design;
use super::newton::{Optimum, Start};
use super::time::Timeline;
use crate::choice::StandardErrors;
use crate::control::{Control, cached, lock};
use crate::data::{Dataset, Place};
use crate::error::Result;
use std::sync::{Arc, Mutex, OnceLock};

/// Whether n×n matrices may be formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algebra {
    Dense,
    Sparse,
}

pub struct ScoreFit {
    design: Arc<Design>,
    optimum: Arc<Optimum>,
    /// Where scores move. The optimum is then only a rough fit of fixed ones.
    timeline: Option<Arc<Timeline>>,
    tau: Option<f64>,
    algebra: Algebra,
    term_spreads: Vec<f64>,
    log_likelihood: OnceLock<f64>,
    inflation: OnceLock<f64>,
    dispersion: OnceLock<f64>,
    dependence: OnceLock<bool>,
    drifts: OnceLock<bool>,
    like_meets_like: OnceLock<bool>,
    /// Those that have been asked for.
    covariances: Mutex<Vec<(StandardErrors, Arc<Covariance>)>>,
}

impl ScoreFit {
    pub fn new(design: Arc<Design>, optimum: Optimum, tau: Option<f64>, algebra: Algebra) -> Self {
        Self {
            term_spreads: design.term_spreads(),
            design,
            optimum: Arc::new(optimum),
            tau,
            algebra,
            log_likelihood: OnceLock::new(),
            inflation: OnceLock::new(),
            dispersion: OnceLock::new(),
            dependence: OnceLock::new(),
            drifts: OnceLock::new(),
            like_meets_like: OnceLock::new(),
            timeline: None,
            covariances: Mutex::default(),
        }
    }

    pub fn moving(design: Arc<Design>, fixed: Optimum, timeline: Timeline, algebra: Algebra) -> Self {
        let fit = Self::new(design, fixed, Some(timeline.tau()), algebra);
        let (log_likelihood, dispersion) = (timeline.log_likelihood.into(), timeline.dispersion.into());
        Self { log_likelihood, dispersion, timeline: Some(Arc::new(timeline)), ..fit }
    }

    pub fn timeline(&self) -> Option<&Timeline> {
        self.timeline.as_deref()
    }

    /// In `shrunk`, the prior's spread of the intrinsic scores that are ranked.
    pub fn spread(&self) -> Option<f64> {
        self.timeline().map(Timeline::spread_now).or(self.tau)
    }

    /// Whether these scores, which are fixed, plainly drift in the same contests with their times.
    pub fn drifts(&self, dated: &Dataset) -> bool {
        let Some(clock) = &dated.clock else { return false };
        cached(&self.drifts, || {
            let contests = self.design.adopt(dated, dated.contests());
            super::time::is_plain_drift(&contests, self.design.items(), clock, self.parameters())
        })
    }

    pub fn design(&self) -> &Arc<Design> {
        &self.design
    }

    /// The scores, then the contests' coefficients.
    pub fn parameters(&self) -> &[f64] {
        self.timeline().map_or(self.optimum.parameters(), |timeline| &timeline.now)
    }

    pub fn scores(&self) -> &[f64] {
        &self.parameters()[..self.design.items()]
    }

    pub fn term_coefficients(&self) -> &[f64] {
        &self.parameters()[self.design.items()..]
    }

    /// The root mean square of a contest term.
    pub fn term_spread(&self, term: usize) -> f64 {
        self.term_spreads[term]
    }

    /// In `shrunk`.
    pub fn tau(&self) -> Option<f64> {
        self.tau
    }

    pub fn algebra(&self) -> Algebra {
        self.algebra
    }

    /// What an item's own contests say about its score: p(1−p) for each game.
    pub fn own_information(&self, place: Place) -> f64 {
        self.optimum.own_information()[place.row()]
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

    /// Whether the rows of one of the dataset's voters notably tend to agree.
    pub fn has_dependent_rows(&self, dataset: &Dataset) -> bool {
        let Some((_, clustered)) = dataset.by_voter.as_deref() else { return false };
        cached(&self.dependence, || self.varies_more_by_cluster(&self.design.adopt(dataset, clustered)))
    }

    /// In `shrunk`, the derivative of the parameters by log τ: 2·S·P·θ, with P the scores' prior precision.
    pub fn sensitivity(&self, control: &Control) -> Result<Vec<f64>> {
        let mut pull = vec![[0.0]; self.parameters().len()];
        if let Some(prior) = &self.optimum.information().prior {
            add_product(&**prior, self.parameters().as_chunks().0, &mut pull);
        }
        pull[self.scores().len()..].fill([0.0]);
        Ok(self.optimum.solver().solve(pull, 1e-6, control)?.into_iter().map(|[value]| 2.0 * value).collect())
    }

    /// Whether items mostly met their like, and the gaps between opponents are in good part noise.
    pub fn like_meets_like(&self) -> bool {
        cached(&self.like_meets_like, || self.finds_like_meeting_like())
    }

    /// xᵀ·H·x with the contests' information H, for the first of the parameters.
    pub(super) fn told(&self, first: &[f64]) -> f64 {
        let information = Information { prior: None, ..self.optimum.information().clone() };
        let mut x = first.to_vec();
        x.resize(self.parameters().len(), 0.0);
        dot(information.times::<1>(x.as_chunks().0).as_flattened(), &x)
    }

    /// Roughly the share by which maximum likelihood overstates every log-odds. Its first-order
    /// bias is −½·S·∇log det H; this is the part along the estimate, with H taken as diagonal.
    pub fn inflation(&self) -> f64 {
        const STRETCH: f64 = 1e-6;
        cached(&self.inflation, || {
            let stretched: Vec<f64> = self.parameters().iter().map(|value| value * (1.0 + STRETCH)).collect();
            let further = self.design.likelihood().derivatives(&stretched, Vec::new()).curvature;
            let mut fall = 0.0;
            for (here, there) in self.optimum.own_information().iter().zip(further.diagonal()) {
                fall += (here / there).ln() / STRETCH;
            }
            self.dispersion() * fall / (2.0 * self.told(self.parameters()).max(f64::MIN_POSITIVE))
        })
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
        let covariance = Covariance::new(
            self.design.clone(),
            self.optimum.clone(),
            self.timeline.clone(),
            errors,
            self.algebra,
            control,
        )?;
        let covariance = Arc::new(covariance);
        lock(&self.covariances).push((errors, covariance.clone()));
        Ok(covariance)
    }
}
