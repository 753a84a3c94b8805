//! Preconditioned conjugate gradients, on several right-hand sides at once.

use super::Block;
use crate::control::Control;
use crate::error::Result;

pub struct Run<const W: usize> {
    pub solution: Block<W>,
    pub converged: bool,
    /// Each iteration's step lengths α and direction weights β; α is 0 once a lane is done.
    pub steps: Vec<([f64; W], [f64; W])>,
}

impl<const W: usize> Run<W> {
    /// The mean over the lanes of zᵀ·log(A)·z/zᵀz, for the preconditioned matrix A and right-hand sides z.
    pub fn mean_log(&self) -> f64 {
        let lane = |lane: usize| quadrature(self.steps.iter().map(|(alpha, beta)| (alpha[lane], beta[lane])));
        (0..W).map(lane).sum::<f64>() / W as f64
    }
}

/// e₁ᵀ·log(T)·e₁, where T is the Lanczos matrix that conjugate gradients' α and β define.
fn quadrature(steps: impl Iterator<Item = (f64, f64)>) -> f64 {
    let steps: Vec<(f64, f64)> = steps.take_while(|(alpha, _)| *alpha > 0.0).collect();
    let mut lanczos = nalgebra::DMatrix::zeros(steps.len(), steps.len());
    for (index, (alpha, beta)) in steps.iter().enumerate() {
        lanczos[(index, index)] += 1.0 / alpha;
        if index + 1 < steps.len() {
            lanczos[(index + 1, index + 1)] = beta / alpha;
            lanczos[(index + 1, index)] = beta.sqrt() / alpha;
        }
    }
    if steps.is_empty() {
        return f64::NAN;
    }
    let eigen = lanczos.symmetric_eigen();
    let weighted = eigen.eigenvalues.iter().zip(eigen.eigenvectors.row(0).into_iter().copied().collect::<Vec<f64>>());
    weighted.map(|(value, weight)| weight * weight * value.ln()).sum()
}

fn dots<const W: usize>(x: &[[f64; W]], y: &[[f64; W]]) -> [f64; W] {
    x.iter().zip(y).fold([0.0; W], |sum, (x, y)| std::array::from_fn(|lane| sum[lane] + x[lane] * y[lane]))
}

/// Stops when each residual, in the preconditioner's norm, is `tolerance` times what it was.
pub fn run<const W: usize>(
    times: impl Fn(&[[f64; W]]) -> Block<W>,
    precondition: impl Fn(&[[f64; W]]) -> Block<W>,
    mut residual: Block<W>,
    tolerance: f64,
    most_iterations: usize,
    control: &Control,
) -> Result<Run<W>> {
    let mut run = Run { solution: vec![[0.0; W]; residual.len()], converged: false, steps: Vec::new() };
    let mut direction = precondition(&residual);
    let mut energy = dots(&residual, &direction);
    let target = energy.map(|energy| (energy * tolerance * tolerance).max(1e-290));
    loop {
        let active: [bool; W] = std::array::from_fn(|lane| energy[lane] > target[lane]);
        if active == [false; W] || run.steps.len() == most_iterations {
            run.converged = active == [false; W] && energy.iter().all(|energy| energy.is_finite());
            return Ok(run);
        }
        control.check()?;
        let product = times(&direction);
        let curvature = dots(&direction, &product);
        let alpha: [f64; W] =
            std::array::from_fn(|lane| if active[lane] { energy[lane] / curvature[lane] } else { 0.0 });
        for (((solution, residual), direction), product) in
            run.solution.iter_mut().zip(&mut residual).zip(&direction).zip(&product)
        {
            for lane in 0..W {
                solution[lane] += alpha[lane] * direction[lane];
                residual[lane] -= alpha[lane] * product[lane];
            }
        }
        let preconditioned = precondition(&residual);
        let next = dots(&residual, &preconditioned);
        let beta: [f64; W] = std::array::from_fn(|lane| if active[lane] { next[lane] / energy[lane] } else { 0.0 });
        for (direction, preconditioned) in direction.iter_mut().zip(&preconditioned) {
            *direction = std::array::from_fn(|lane| preconditioned[lane] + beta[lane] * direction[lane]);
        }
        energy = next;
        run.steps.push((alpha, beta));
    }
}
