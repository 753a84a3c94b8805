//! Newton's method on the Bradley-Terry coordinates, each step by conjugate gradients.

use super::algebra::{Aggregates, Curvature, Prior, Restriction, Solver, centre};
use super::likelihood::{derivatives, log_likelihood, log_odds};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::input::Games;
use std::sync::Arc;

/// Far from the optimum a step gains about one unit of log-odds, so this allows odds of 1e45.
const MOST_STEPS: usize = 120;
/// A step that moves no log-odds further than this is sure to raise the likelihood.
const SAFE_STEP: f64 = 1.5;
/// Convergence is quadratic, so the error after a step of this size is far smaller still.
const LAST_STEP: f64 = 1e-6;

type Derivatives = (Vec<f64>, Vec<f64>);

/// Where a search starts. What it lacks is 0.
#[derive(Clone, Default)]
pub struct Start {
    pub scores: Vec<f64>,
    pub contest: Vec<f64>,
    pub aggregates: Option<Arc<Aggregates>>,
}

pub struct Optimum {
    /// The scores, with mean zero, then the contest coefficients.
    pub parameters: Vec<f64>,
    /// Of the (penalised) information at the optimum.
    pub solver: Solver,
}

impl Optimum {
    pub fn scores(&self) -> &[f64] {
        &self.parameters[..self.solver.curvature.items]
    }

    pub fn contest(&self) -> &[f64] {
        &self.parameters[self.solver.curvature.items..]
    }

    pub fn start(&self) -> Start {
        Start { scores: self.scores().to_vec(), contest: self.contest().to_vec(), aggregates: self.solver.aggregates() }
    }
}

pub struct Problem<'a> {
    pub games: &'a Arc<Games>,
    pub items: usize,
    pub prior: Option<Prior>,
    pub within: Option<Restriction<'a>>,
}

impl Problem<'_> {
    /// The prior's precision times the parameters.
    fn pull(&self, parameters: &[f64]) -> Vec<f64> {
        let mut pull = vec![[0.0]; parameters.len()];
        self.prior.iter().for_each(|prior| prior.add_product(parameters.as_chunks().0, &mut pull));
        pull.into_flattened()
    }

    pub fn penalty(&self, parameters: &[f64]) -> f64 {
        self.pull(parameters).iter().zip(parameters).map(|(pull, value)| pull * value).sum::<f64>() / 2.0
    }

    fn objective(&self, parameters: &[f64]) -> f64 {
        log_likelihood(self.games, parameters) - self.penalty(parameters)
    }

    pub fn maximise(&self, start: Start, control: &Control) -> Result<Optimum> {
        let mut parameters = start.scores;
        parameters.extend(start.contest);
        parameters.resize(self.items + self.games.contest.len(), 0.0);
        let reaches: Vec<f64> = self.games.contest.iter().map(|values| largest(values.iter().copied())).collect();
        let (mut aggregates, mut last_step) = (start.aggregates, f64::INFINITY);
        let (mut gradient, mut weights) = self.derivatives(&parameters, Vec::new());
        for _ in 0..MOST_STEPS {
            let curvature = Curvature::new(self.games.clone(), self.items, weights, self.prior.clone());
            let mut solver = Solver::new(curvature, aggregates, control)?;
            if last_step < LAST_STEP {
                return Ok(Optimum { parameters, solver });
            }
            let step = solver.step(&gradient, self.within, last_step.clamp(1e-4, 3e-2), control)?;
            aggregates = solver.aggregates();
            let spare = Arc::try_unwrap(solver.curvature.weights).unwrap_or_default();
            let contest_steps = step[self.items..].iter().zip(&reaches).map(|(step, reach)| step.abs() * reach);
            last_step = 2.0 * largest(step[..self.items].iter().copied()) + contest_steps.sum::<f64>();
            (parameters, (gradient, weights)) = self.search_line(&parameters, &step, last_step, spare);
        }
        Err(Error::numerical("the fit did not converge; weights may differ too widely, or try --model shrunk"))
    }

    /// The gradient of the objective, and the cells' weights in the information.
    fn derivatives(&self, parameters: &[f64], spare: Vec<f64>) -> Derivatives {
        let (mut gradient, weights) = derivatives(self.games, parameters, spare);
        gradient.iter_mut().zip(self.pull(parameters)).for_each(|(gradient, pull)| *gradient -= pull);
        (gradient, weights)
    }

    /// Halves a long step until it helps, or is short enough to be sure to. `bound` is at least
    /// the most that it moves any log-odds. Returns the new point and the derivatives there.
    fn search_line(
        &self,
        parameters: &[f64],
        step: &[f64],
        bound: f64,
        mut spare: Vec<f64>,
    ) -> (Vec<f64>, Derivatives) {
        let reach = if bound <= SAFE_STEP {
            bound
        } else {
            largest((0..self.games.len()).map(|cell| log_odds(self.games, cell, step)))
        };
        let (mut length, mut current) = ((8.0 / reach).min(1.0), None);
        loop {
            let mut trial: Vec<f64> = parameters.iter().zip(step).map(|(value, step)| value + length * step).collect();
            centre(trial.as_chunks_mut::<1>().0, self.items);
            let derivatives = self.derivatives(&trial, spare);
            // The objective is concave: if it still rises at the end of the step, it rose all the way.
            let still_rises = derivatives.0.iter().zip(step).map(|(slope, step)| slope * step).sum::<f64>() >= 0.0;
            let is_long = length * reach > SAFE_STEP;
            if !is_long
                || still_rises
                || self.objective(&trial) > *current.get_or_insert_with(|| self.objective(parameters))
            {
                return (trial, derivatives);
            }
            (length, spare) = (length / 2.0, derivatives.1);
        }
    }
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |most, value| most.max(value.abs()))
}
