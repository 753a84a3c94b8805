//! Newton's method on any likelihood and prior, each step by conjugate gradients.

use super::algebra::{
    Aggregates, Information, Prior, Restriction, Shape, Solver, add_product, centre, dot, ill_conditioned,
};
use super::likelihood::{Derivatives, Likelihood};
use crate::feedback::{Control, Result};
use std::sync::Arc;

/// Far from the optimum a step gains about one unit of log-odds, so this allows odds of 1e45.
const MOST_STEPS: usize = 120;
/// A step that moves no log-odds further than this is sure to raise the likelihood.
const SAFE_STEP: f64 = 1.5;
const LONGEST_STEP: f64 = 8.0;
/// Convergence is quadratic, so the error after a step of this size is far smaller still.
const LAST_STEP: f64 = 1e-6;
const ROUGH_LAST_STEP: f64 = 0.03;

/// No parameter is further than this from its best value given the others, so equal scores come out equal.
const SETTLED: f64 = 3e-10;
const MOST_POLISHING_STEPS: usize = 3;

/// Where a search starts. What it lacks is 0.
#[derive(Clone, Default)]
pub struct Start {
    pub scores: Vec<f64>,
    pub terms: Vec<f64>,
    pub aggregates: Option<Arc<Aggregates>>,
}

/// The parameters that maximise a problem, and the (penalised) information there.
pub struct Optimum {
    parameters: Vec<f64>,
    shape: Shape,
    solver: Solver,
}

impl Optimum {
    /// The scores, then the contests' coefficients.
    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// They have mean zero.
    pub fn scores(&self) -> &[f64] {
        &self.parameters[..self.shape.scores]
    }

    pub fn terms(&self) -> &[f64] {
        &self.parameters[self.shape.scores..]
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    pub fn information(&self) -> &Information {
        self.solver.information()
    }

    /// What the contests alone say about each score.
    pub fn own_information(&self) -> &[f64] {
        &self.information().contests.diagonal()[..self.shape.scores]
    }

    /// xᵀ·H·x with the contests' information H, for the first of the parameters.
    pub fn told(&self, count: usize) -> f64 {
        let information = Information { prior: None, ..self.information().clone() };
        let mut x = self.parameters[..count].to_vec();
        x.resize(self.parameters.len(), 0.0);
        dot(information.times::<1>(x.as_chunks().0).as_flattened(), &x)
    }

    /// The part of −½·S·∇log det H along the first `count` parameters, as a share of them, with H taken as diagonal.
    /// To first order, maximum likelihood overstates log-odds by this share, and a posterior's mode understates them.
    pub fn stretch(&self, likelihood: &dyn Likelihood, count: usize) -> f64 {
        const STEP: f64 = 1e-6;
        let mut stretched = self.parameters.clone();
        stretched[..count].iter_mut().for_each(|value| *value *= 1.0 + STEP);
        let contests = likelihood.derivatives(&stretched, Vec::new()).curvature;
        let further = Information { contests, ..self.information().clone() }.diagonal();
        let mut fall = 0.0;
        for (here, there) in self.information().diagonal().iter().zip(further).take(self.shape.scores) {
            fall += (here / there).ln() / STEP;
        }
        // Below this, rounding is all that the fall shows.
        fall / (2.0 * self.told(count).max(1e-6))
    }

    /// With the same information.
    pub fn moved_to(self, parameters: Vec<f64>) -> Self {
        Self { parameters, ..self }
    }

    pub fn start(&self) -> Start {
        Start { scores: self.scores().to_vec(), terms: self.terms().to_vec(), aggregates: self.solver.aggregates() }
    }
}

pub struct Problem<'a> {
    pub likelihood: &'a dyn Likelihood,
    pub prior: Option<Arc<dyn Prior>>,
    pub within: Option<Restriction<'a>>,
}

impl<'a> Problem<'a> {
    /// Maximum likelihood, with no prior and no restriction.
    pub fn new(likelihood: &'a dyn Likelihood) -> Self {
        Self { likelihood, prior: None, within: None }
    }

    /// The prior's precision times the parameters.
    pub fn pull(&self, parameters: &[f64]) -> Vec<f64> {
        let mut pull = vec![[0.0]; parameters.len()];
        if let Some(prior) = &self.prior {
            add_product(&**prior, parameters.as_chunks().0, &mut pull);
        }
        pull.into_flattened()
    }

    pub fn penalty(&self, parameters: &[f64]) -> f64 {
        dot(&self.pull(parameters), parameters) / 2.0
    }

    fn objective(&self, parameters: &[f64]) -> f64 {
        self.likelihood.log_likelihood(parameters) - self.penalty(parameters)
    }

    pub fn maximise(&self, start: Start, control: &Control) -> Result<Optimum> {
        self.maximise_to(LAST_STEP, start, control)
    }

    /// To about 0.001 in log-odds.
    pub fn roughly_maximise(&self, start: Start, control: &Control) -> Result<Optimum> {
        self.maximise_to(ROUGH_LAST_STEP, start, control)
    }

    fn maximise_to(&self, enough: f64, start: Start, control: &Control) -> Result<Optimum> {
        let shape = self.likelihood.shape();
        let mut parameters = [start.scores, start.terms].concat();
        parameters.resize(shape.size(), 0.0);
        let (mut aggregates, mut last_step) = (start.aggregates, f64::INFINITY);
        let (mut derivatives, mut polished) = (self.derivatives(&parameters, Vec::new()), 0);
        for _ in 0..MOST_STEPS {
            let information = Information { contests: derivatives.curvature, prior: self.prior.clone() };
            let mut solver = Solver::new(information, aggregates, control)?;
            // Where weights differ widely a step can be short and still leave the light items unsettled.
            let is_settled = self.within.is_some()
                || enough > LAST_STEP
                || polished == MOST_POLISHING_STEPS
                || solver.local_step(&derivatives.gradient) < SETTLED;
            polished += usize::from(last_step < enough);
            if last_step < enough && is_settled {
                return Ok(Optimum { parameters, shape, solver });
            }
            let step = solver.step(&derivatives.gradient, self.within, last_step.clamp(1e-4, 3e-2), control)?;
            aggregates = solver.aggregates();
            let spare = solver.into_information().contests.recycle();
            last_step = self.likelihood.reach_bound(&step);
            (parameters, derivatives) = self.search_line(&parameters, &step, last_step, spare);
        }
        Err(ill_conditioned("the fit did not converge"))
    }

    /// These parameters in the place of the optimum, with the information there.
    pub fn at(&self, parameters: Vec<f64>, near: Start, control: &Control) -> Result<Optimum> {
        let contests = self.likelihood.derivatives(&parameters, Vec::new()).curvature;
        let solver = Solver::new(Information { contests, prior: self.prior.clone() }, near.aggregates, control)?;
        Ok(Optimum { parameters, shape: self.likelihood.shape(), solver })
    }

    /// The gradient of the objective, and the contests' curvature.
    fn derivatives(&self, parameters: &[f64], spare: Vec<f64>) -> Derivatives {
        let mut derivatives = self.likelihood.derivatives(parameters, spare);
        for (slope, pull) in derivatives.gradient.iter_mut().zip(self.pull(parameters)) {
            *slope -= pull;
        }
        derivatives
    }

    /// Halves a long step until it helps, or is short enough to be sure to. `bound` is at least
    /// the most that it moves any log-odds. Returns the new point and the derivatives there.
    fn search_line(&self, from: &[f64], step: &[f64], bound: f64, mut spare: Vec<f64>) -> (Vec<f64>, Derivatives) {
        let reach = if bound <= SAFE_STEP { bound } else { self.likelihood.reach(step) };
        let mut length = (LONGEST_STEP / reach).min(1.0);
        let mut current = None;
        loop {
            let mut trial: Vec<f64> = from.iter().zip(step).map(|(value, step)| value + length * step).collect();
            centre(trial.as_chunks_mut::<1>().0, self.likelihood.shape().scores);
            let derivatives = self.derivatives(&trial, spare);
            // The objective is concave: if it still rises at the end of the step, it rose all the way.
            let still_rises = dot(&derivatives.gradient, step) >= 0.0;
            let is_long = length * reach > SAFE_STEP;
            if !is_long || still_rises || self.objective(&trial) > *current.get_or_insert_with(|| self.objective(from))
            {
                return (trial, derivatives);
            }
            length /= 2.0;
            spare = derivatives.curvature.recycle();
        }
    }
}
