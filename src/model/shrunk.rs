//! The model `shrunk`: finds τ, the spread of the intrinsic scores, and the posterior mode there.

use super::design::Design;
use super::likelihood::log_likelihood;
use super::minimise::minimise;
use super::newton::{Optimum, Problem, Start};
use super::projection::{COEFFICIENT_PRECISION, prior};
use super::terms::Terms;
use crate::control::Control;
use crate::error::Result;

const LOG_TAU_RANGE: (f64, f64) = (-7.0, 3.5);

struct Search<'a> {
    design: &'a Design,
    terms: &'a Terms,
    contest_precisions: Vec<f64>,
    start: Start,
    control: &'a Control,
}

/// τ maximises the Laplace approximation of the marginal likelihood times the prior τ·e^(−τ).
pub fn fit(design: &Design, terms: &Terms, is_dense: bool, start: Start, control: &Control) -> Result<(Optimum, f64)> {
    let contest_precisions =
        design.contest_spreads().iter().map(|spread| COEFFICIENT_PRECISION * spread * spread).collect();
    let mut search = Search { design, terms, contest_precisions, start, control };
    let guess = search.guess()?;
    let tolerance = if is_dense { 1e-4 } else { 1e-3 };
    let log_tau = minimise(|log_tau| search.cost(log_tau, is_dense), guess, LOG_TAU_RANGE, tolerance)?;
    Ok((search.mode(log_tau)?.0, log_tau.exp()))
}

impl Search<'_> {
    /// The mode, and the penalty there with the coefficients' share of the determinant.
    fn mode(&mut self, log_tau: f64) -> Result<(Optimum, f64)> {
        let (prior, log_determinant) = prior(self.terms, log_tau.exp(), &self.contest_precisions)?;
        let problem =
            Problem { games: &self.design.games, items: self.design.items(), prior: Some(prior), within: None };
        let optimum = problem.maximise(std::mem::take(&mut self.start), self.control)?;
        self.start = optimum.start();
        let penalty = problem.penalty(&optimum.parameters);
        Ok((optimum, penalty + log_determinant / 2.0))
    }

    /// Two rounds of τ² = ‖α‖²/(effective number of items), with the information taken as
    /// diagonal. It does not depend on the start, so a warm refit finds the τ of a cold one.
    fn guess(&mut self) -> Result<f64> {
        let mut log_tau = 0.0_f64;
        for _ in 0..2 {
            let optimum = self.mode(log_tau)?.0;
            let curvature = &optimum.solver.curvature;
            let precision = (-2.0 * log_tau).exp();
            let mut pull = vec![[0.0]; optimum.parameters.len()];
            curvature.prior.iter().for_each(|prior| prior.add_product(optimum.parameters.as_chunks().0, &mut pull));
            let squares: f64 = pull[..curvature.items].iter().map(|[pull]| (pull / precision).powi(2)).sum();
            let effective: f64 =
                curvature.diagonal()[..curvature.items].iter().map(|entry| (1.0 - precision / entry).max(0.0)).sum();
            log_tau =
                (((squares + 1.0) / (effective + 1.0)).ln() / 2.0).clamp(LOG_TAU_RANGE.0 + 1.0, LOG_TAU_RANGE.1 - 1.0);
        }
        Ok(log_tau)
    }

    /// −log of the marginal likelihood times the prior, up to a constant.
    fn cost(&mut self, log_tau: f64, is_dense: bool) -> Result<f64> {
        let (optimum, penalty) = self.mode(log_tau)?;
        let solver = &optimum.solver;
        let grounded = if is_dense {
            solver.factor(self.control)?.log_determinant()
        } else {
            solver.estimate_log_determinant(self.control)?
        };
        let log_determinant = grounded - solver.grounded_eigenvalue().ln() - 2.0 * log_tau;
        let log_prior = log_tau - log_tau.exp();
        Ok(penalty - log_likelihood(&self.design.games, &optimum.parameters)
            + self.design.items() as f64 * log_tau
            + log_determinant / 2.0
            - log_prior)
    }
}
