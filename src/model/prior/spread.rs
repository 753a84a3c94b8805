//! The model `shrunk`: finds τ, the spread of the intrinsic scores, and the posterior mode there.

use super::{Regressors, Shrinkage};
use crate::base::limits;
use crate::feedback::{Control, Result};
use crate::model::design::Design;
use crate::model::minimise::minimise;
use crate::model::newton::{Optimum, Problem, Start};
use crate::model::score_fit::Algebra;
use std::sync::Arc;

const LOG_TAU_RANGE: (f64, f64) = (-7.0, 3.5);

struct Search<'a> {
    design: &'a Design,
    regressors: &'a Regressors,
    start: Start,
    control: &'a Control,
}

/// The posterior mode at one τ.
struct Mode {
    optimum: Optimum,
    /// The prior's precision times the parameters.
    pull: Vec<f64>,
    /// −log of the prior's density there.
    penalty: f64,
}

/// τ maximises the Laplace approximation of the marginal likelihood times the prior τ·e^(−τ).
pub fn fit(
    design: &Design,
    regressors: &Regressors,
    algebra: Algebra,
    start: Start,
    control: &Control,
) -> Result<(Optimum, f64)> {
    let mut search = Search { design, regressors, start, control };
    let guess = search.guess()?;
    let tolerance = match algebra {
        Algebra::Dense => 1e-4,
        Algebra::Sparse => 1e-3,
    };
    // Many items pin τ down, so that the guess is close and one narrow bracket settles it.
    let reach = if design.items() >= limits::LARGE_DENSE { 0.99 * f64::sqrt(tolerance) } else { 0.05 };
    let log_tau = minimise(|log_tau| search.cost(log_tau, algebra), (guess, reach), LOG_TAU_RANGE, tolerance)?;
    Ok((search.mode(log_tau)?.optimum, log_tau.exp()))
}

/// The spread of the intrinsic scores: τ, and what the items' usual values of the contest terms add.
pub fn intrinsic(regressors: &Regressors, scores: &[f64], tau: f64) -> Result<f64> {
    if regressors.len() == regressors.covariates {
        return Ok(tau);
    }
    let coefficients = Shrinkage::even(regressors, tau)?.coefficients(scores);
    Ok((tau * tau + regressors.intrinsic_variance(&coefficients)).sqrt())
}

/// The mode at a first guess of τ, and that guess.
pub fn rough(design: &Design, regressors: &Regressors, start: Start, control: &Control) -> Result<(Optimum, f64)> {
    let mut search = Search { design, regressors, start, control };
    let log_tau = search.guess()?;
    Ok((search.mode(log_tau)?.optimum, log_tau.exp()))
}

impl Search<'_> {
    fn mode(&mut self, log_tau: f64) -> Result<Mode> {
        let prior = Shrinkage::even(self.regressors, log_tau.exp())?;
        let constant = prior.log_determinant / 2.0;
        let problem = Problem { prior: Some(Arc::new(prior)), ..Problem::new(self.design.likelihood()) };
        let optimum = problem.maximise(std::mem::take(&mut self.start), self.control)?;
        self.start = optimum.start();
        let (pull, penalty) = (problem.pull(optimum.parameters()), problem.penalty(optimum.parameters()));
        Ok(Mode { optimum, pull, penalty: penalty + constant })
    }

    /// Two rounds of τ² = ‖α‖²/(effective number of items), with the information taken as
    /// diagonal. It does not depend on the start, so a warm refit finds the τ of a cold one.
    fn guess(&mut self) -> Result<f64> {
        let mut log_tau = 0.0_f64;
        for _ in 0..2 {
            let Mode { optimum, pull, .. } = self.mode(log_tau)?;
            let precision = (-2.0 * log_tau).exp();
            let (mut squares, mut effective) = (0.0, 0.0);
            for (pull, entry) in pull.iter().zip(optimum.information().diagonal()).take(self.design.items()) {
                squares += (pull / precision).powi(2);
                effective += (1.0 - precision / entry).max(0.0);
            }
            let variance = (squares + 1.0) / (effective + 1.0);
            log_tau = (variance.ln() / 2.0).clamp(LOG_TAU_RANGE.0 + 1.0, LOG_TAU_RANGE.1 - 1.0);
        }
        Ok(log_tau)
    }

    /// −log of the marginal likelihood times the prior, up to a constant.
    fn cost(&mut self, log_tau: f64, algebra: Algebra) -> Result<f64> {
        let Mode { optimum, penalty, .. } = self.mode(log_tau)?;
        let solver = optimum.solver();
        let grounded = match algebra {
            Algebra::Dense => solver.log_determinant(self.control)?,
            Algebra::Sparse => solver.estimate_log_determinant(self.control)?,
        };
        let log_determinant = grounded - solver.grounded_eigenvalue().ln() - 2.0 * log_tau;
        let log_prior = log_tau - log_tau.exp();
        let log_likelihood = self.design.likelihood().log_likelihood(optimum.parameters());
        Ok(penalty - log_likelihood + log_determinant / 2.0 - log_prior)
    }
}
