//! Solves with the information matrix H, sparsely or through its dense factor.
//!
//! Shifting all scores alike changes no probability, so the vector of ones is an eigenvector of H,
//! with eigenvalue 0 in `care`. Adding c·11ᵀ/n grounds it, and changes no centred solution.

use super::cg::{MOST_ITERATIONS, Weakest};
use super::coarse::{Aggregates, Coarse};
use super::dense::Lower;
use super::multipliers::Precision;
use super::{AnyWidth, Block, Information, Shape, WIDTH, add_scaled, centre, cg, ill_conditioned, weighted_sum};
use crate::base::limits;
use crate::base::random::{Stream, generator};
use crate::feedback::{Control, Error, Result, get_or_try};
use rand::RngExt;
use std::sync::{Arc, OnceLock};

/// Iterations after which a graph counts as badly conditioned.
const PATIENCE: usize = 40;
/// Single precision errs by about 1e-7 over the least eigenvalue.
const LEAST_ROUNDED_EIGENVALUE: f64 = 1e-4;

/// An orthogonal projection of the parameters onto the subspace that a fit is confined to.
pub type Restriction<'a> = &'a (dyn Fn(&mut [f64]) + Sync);

pub struct Solver {
    information: Information,
    scores: usize,
    /// c.
    ground: f64,
    /// Of the grounded matrix.
    diagonal: Vec<f64>,
    coarse: Option<Coarse>,
    for_noise: OnceLock<(Weakest, Option<Arc<dyn AnyWidth>>)>,
}

/// Solves for noise, as exactly as draws need.
pub struct NoiseSolver<'a> {
    solver: &'a Solver,
    rounded: Option<&'a dyn AnyWidth>,
    tolerance: f64,
}

impl NoiseSolver<'_> {
    /// That in which the noise may be summed.
    pub fn precision(&self) -> Precision {
        if self.rounded.is_some() { Precision::Single } else { Precision::Double }
    }

    pub fn solve(&self, noise: Block<WIDTH>, control: &Control) -> Result<Block<WIDTH>> {
        let contests = self.rounded.unwrap_or(&*self.solver.information.contests);
        self.solver.solve_by(contests, noise, self.tolerance, control)
    }
}

fn stalled() -> Error {
    ill_conditioned("the solver did not converge")
}

impl Solver {
    /// `aggregates` are those of an earlier solver that found the same graph hard.
    pub fn new(information: Information, aggregates: Option<Arc<Aggregates>>, control: &Control) -> Result<Self> {
        let (mut diagonal, items) = (information.diagonal(), information.shape().scores);
        // The harmonic mean puts the grounded eigenvalue among the others.
        let ground = items as f64 / diagonal[..items].iter().map(|entry| 1.0 / entry).sum::<f64>();
        for entry in diagonal[..items].iter_mut() {
            *entry += ground / items as f64;
        }
        let coarse = match aggregates {
            Some(aggregates) => Some(Coarse::new(&information, ground / items as f64, aggregates, control)?),
            None => None,
        };
        Ok(Self { information, scores: items, ground, diagonal, coarse, for_noise: OnceLock::new() })
    }

    pub fn information(&self) -> &Information {
        &self.information
    }

    pub fn into_information(self) -> Information {
        self.information
    }

    pub fn shape(&self) -> Shape {
        self.information.shape()
    }

    pub fn aggregates(&self) -> Option<Arc<Aggregates>> {
        self.coarse.as_ref().map(|coarse| coarse.aggregates.clone())
    }

    fn times<const W: usize>(&self, x: &[[f64; W]]) -> Block<W> {
        self.times_by(&*self.information.contests, x)
    }

    fn times_by<const W: usize>(&self, contests: &dyn AnyWidth, x: &[[f64; W]]) -> Block<W> {
        let (items, mut product) = (self.scores, self.information.times_by(contests, x));
        let sum = weighted_sum(std::iter::repeat_n(1.0, items), x);
        for row in &mut product[..items] {
            add_scaled(row, self.shift(), &sum);
        }
        product
    }

    fn scaled<const W: usize>(&self, residual: &[[f64; W]]) -> Block<W> {
        residual.iter().zip(&self.diagonal).map(|(row, entry)| row.map(|value| value / entry)).collect()
    }

    fn preconditioned<const W: usize>(&self, residual: &[[f64; W]]) -> Block<W> {
        let mut scaled = self.scaled(residual);
        if let Some(coarse) = &self.coarse {
            coarse.add_correction(residual, &mut scaled);
        }
        scaled
    }

    /// H⁺·right, for centred scores.
    pub fn solve<const W: usize>(&self, right: Block<W>, tolerance: f64, control: &Control) -> Result<Block<W>> {
        self.solve_by(&*self.information.contests, right, tolerance, control)
    }

    /// It is made before the threads share out the draws.
    pub fn for_noise(&self, control: &Control) -> Result<NoiseSolver<'_>> {
        let (weakest, rounded) = get_or_try(&self.for_noise, || {
            let scales = self.diagonal.iter().map(|entry| entry.sqrt());
            let (weakest, rounded) = rayon::join(
                || Weakest::find(|x| self.times(x), |x| self.preconditioned(x), scales, control),
                || self.information.contests.rounded(),
            );
            let weakest = weakest?;
            let is_mild = self.coarse.is_none() && weakest.eigenvalue >= LEAST_ROUNDED_EIGENVALUE;
            Ok((weakest, rounded.filter(|_| is_mild)))
        })?;
        Ok(NoiseSolver { solver: self, rounded: rounded.as_deref(), tolerance: weakest.tolerance })
    }

    fn solve_by<const W: usize>(
        &self,
        contests: &dyn AnyWidth,
        mut right: Block<W>,
        tolerance: f64,
        control: &Control,
    ) -> Result<Block<W>> {
        centre(&mut right, self.scores);
        let mut run = cg::run(
            |x| self.times_by(contests, x),
            |residual| self.preconditioned(residual),
            right,
            tolerance,
            MOST_ITERATIONS,
            control,
        )?;
        centre(&mut run.solution, self.scores);
        if run.converged { Ok(run.solution) } else { Err(stalled()) }
    }

    /// A Newton step. If it comes slowly, the coarse correction is built and kept.
    pub fn step(
        &mut self,
        gradient: &[f64],
        within: Option<Restriction>,
        tolerance: f64,
        control: &Control,
    ) -> Result<Vec<f64>> {
        let confined = |mut x: Block<1>| {
            if let Some(project) = within {
                project(x.as_flattened_mut());
            }
            x
        };
        let mut right = confined(gradient.as_chunks().0.to_vec());
        centre(&mut right, self.scores);
        loop {
            let most = if self.coarse.is_some() || within.is_some() { MOST_ITERATIONS } else { PATIENCE };
            let precondition = |residual: &[[f64; 1]]| confined(self.preconditioned(&confined(residual.to_vec())));
            let run = cg::run(|x| confined(self.times(x)), precondition, right.clone(), tolerance, most, control)?;
            if run.converged {
                return Ok(run.solution.into_flattened());
            } else if most == MOST_ITERATIONS {
                return Err(stalled());
            }
            let aggregates = Aggregates::new(&*self.information.contests);
            self.coarse = Some(Coarse::new(&self.information, self.shift(), Arc::new(aggregates), control)?);
        }
    }

    /// The longest step that any one parameter would take, were the others held still.
    pub fn local_step(&self, gradient: &[f64]) -> f64 {
        super::largest(gradient.iter().zip(&self.diagonal).map(|(slope, entry)| slope / entry))
    }

    fn shift(&self) -> f64 {
        self.ground / self.scores as f64
    }

    /// The Cholesky factor of the grounded matrix.
    pub fn factor(&self, control: &Control) -> Result<Lower> {
        let factor = self.information.dense::<f64>(self.shift()).factor(control)?;
        // Rounding errs by about 1e-16 of the diagonal, so a smaller pivot would give wrong errors in silence.
        if factor.diagonal().zip(&self.diagonal).any(|(pivot, entry)| pivot * pivot < 1e-12 * entry) {
            return Err(ill_conditioned("the information matrix is too nearly singular for its errors to be trusted"));
        }
        Ok(factor)
    }

    /// The grounded matrix's log determinant. In single precision it errs by some 1e-5 where the matrix is well
    /// conditioned, which a prior of this precision on the scores ensures unless the games outweigh it by far.
    pub fn log_determinant(&self, control: &Control) -> Result<f64> {
        let heaviest = super::largest(self.diagonal[..self.scores].iter().copied());
        if self.diagonal.len() >= limits::LARGE_DENSE && heaviest < 1e3 * self.information.level_precision() {
            let is_sound = |(pivot, entry): (f64, &f64)| pivot * pivot > 1e-3 * entry;
            if let Ok(factor) = self.information.dense::<f32>(self.shift()).factor(control)
                && factor.diagonal().zip(&self.diagonal).all(is_sound)
            {
                return Ok(factor.log_determinant());
            }
        }
        Ok(self.factor(control)?.log_determinant())
    }

    /// The grounded matrix's eigenvalue along the ones.
    pub fn grounded_eigenvalue(&self) -> f64 {
        self.ground + self.information.level_precision()
    }

    /// The grounded matrix's log determinant by stochastic Lanczos quadrature. The probes are
    /// fixed, so the error changes smoothly with τ and hardly moves its optimum.
    pub fn estimate_log_determinant(&self, control: &Control) -> Result<f64> {
        const HALF: usize = WIDTH / 2;
        let half = |index: u64| -> Result<f64> {
            let mut rng = generator(0, Stream::Determinant, index);
            let probes = self
                .diagonal
                .iter()
                .map(|entry| rng.random::<[bool; HALF]>().map(|up| if up { entry.sqrt() } else { -entry.sqrt() }))
                .collect();
            Ok(cg::run(|x| self.times(x), |residual| self.scaled(residual), probes, 1e-4, 80, control)?.mean_log())
        };
        let (first, second) = rayon::join(|| half(0), || half(1));
        Ok(self.diagonal.iter().map(|entry| entry.ln()).sum::<f64>()
            + self.diagonal.len() as f64 * (first? + second?) / 2.0)
    }
}
