//! Preconditioned conjugate gradients, on several right-hand sides at once.

use super::Block;
use crate::base::random::{Stream, generator, normal};
use crate::base::simd::vectorised;
use crate::feedback::{Control, Result};

pub const MOST_ITERATIONS: usize = 20_000;
const LOOSEST_UNEVEN: f64 = 1e-3;
/// A solution that is off by ε lacks ε² of its variance, as its error is orthogonal to it.
const EVEN_TOLERANCE: f64 = 1e-2;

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

impl Run<1> {
    /// The preconditioned matrix's least eigenvalue, up to 1, from below and within a fifth.
    fn least_eigenvalue(&self) -> f64 {
        // The Lanczos matrix less `shift` is positive definite while all of its pivots are positive.
        let is_below_all = |shift: f64| {
            let mut carried = 0.0;
            self.steps.iter().all(|([alpha], [beta])| {
                let pivot = 1.0 / alpha + carried - shift;
                carried = beta / alpha * (1.0 - 1.0 / (alpha * pivot));
                pivot > 0.0
            })
        };
        (0..200).map(|steps| 0.8_f64.powi(steps)).find(|shift| is_below_all(*shift)).unwrap_or(0.0)
    }
}

/// The weakest direction of a matrix, such as the gap between two leagues that seldom meet.
#[derive(Clone, Copy)]
pub struct Weakest {
    pub eigenvalue: f64,
    /// For solves of noise. That direction has the largest share of their variance and the least of their
    /// residual, √(λ/n), so a fixed tolerance would miss it. This one leaves no direction more than a few percent off.
    pub tolerance: f64,
}

impl Weakest {
    /// By one solve, of noise that is as strong in every direction. `scales` are the roots of the diagonal.
    pub fn find(
        times: impl Fn(&[[f64; 1]]) -> Block<1>,
        precondition: impl Fn(&[[f64; 1]]) -> Block<1>,
        scales: impl Iterator<Item = f64>,
        control: &Control,
    ) -> Result<Self> {
        let (probe, stop) = Self::probe(scales);
        Ok(Self::of(&run(times, precondition, probe, stop.tolerance, stop.most_iterations, control)?))
    }

    /// The right-hand side of that solve, and when it ends.
    pub fn probe(scales: impl Iterator<Item = f64>) -> (Block<1>, Stop) {
        let mut rng = generator(0, Stream::Weakest, 0);
        let probe: Block<1> = scales.map(|scale| [scale * normal(&mut rng)]).collect();
        let stop = Stop::at(1e-3 / (probe.len() as f64).sqrt());
        (probe, stop)
    }

    pub fn of(run: &Run<1>) -> Self {
        let (eigenvalue, share) = (run.least_eigenvalue(), (run.solution.len() as f64).sqrt().recip());
        // Where no direction is much weaker than the rest, what settles them settles it.
        let tolerance = if eigenvalue >= 0.8 {
            EVEN_TOLERANCE
        } else {
            (0.03 * share * eigenvalue.sqrt()).clamp(1e-10, LOOSEST_UNEVEN)
        };
        Self { eigenvalue, tolerance }
    }

    /// The eigenvalues have a mean of about 1, so each iteration leaves at most 1 − λ of a direction's error. Unless λ
    /// is small, a few of them are then enough, though the residual does not show it.
    pub fn stop(self) -> Stop {
        if self.eigenvalue < 0.5 || self.tolerance == EVEN_TOLERANCE {
            return Stop::at(self.tolerance);
        }
        let least_iterations = (0.02_f64.ln() / (1.0 - self.eigenvalue).ln()).ceil() as usize;
        Stop { least_iterations, ..Stop::at(EVEN_TOLERANCE) }
    }
}

/// The Lanczos matrix T that conjugate gradients' α and β define.
pub fn lanczos(steps: &[(f64, f64)]) -> nalgebra::DMatrix<f64> {
    let mut lanczos = nalgebra::DMatrix::zeros(steps.len(), steps.len());
    for (index, (alpha, beta)) in steps.iter().enumerate() {
        lanczos[(index, index)] += 1.0 / alpha;
        if index + 1 < steps.len() {
            lanczos[(index + 1, index + 1)] = beta / alpha;
            lanczos[(index + 1, index)] = beta.sqrt() / alpha;
        }
    }
    lanczos
}

/// e₁ᵀ·log(T)·e₁.
fn quadrature(steps: impl Iterator<Item = (f64, f64)>) -> f64 {
    let steps: Vec<(f64, f64)> = steps.take_while(|(alpha, _)| *alpha > 0.0).collect();
    if steps.is_empty() {
        return f64::NAN;
    }
    let eigen = lanczos(&steps).symmetric_eigen();
    let weighted = eigen.eigenvalues.iter().zip(eigen.eigenvectors.row(0).into_iter().copied().collect::<Vec<f64>>());
    weighted.map(|(value, weight)| weight * weight * value.ln()).sum()
}

/// Lane by lane.
pub fn dots<const W: usize>(x: &[[f64; W]], y: &[[f64; W]]) -> [f64; W] {
    vectorised(
        #[inline(always)]
        || {
            let mut sums = [0.0; W];
            for (x, y) in x.iter().zip(y) {
                for lane in 0..W {
                    sums[lane] += x[lane] * y[lane];
                }
            }
            sums
        },
    )
}

/// Sets each lane of `to` to `kept · to + added · from`.
fn mix<const W: usize>(to: &mut [[f64; W]], kept: [f64; W], added: [f64; W], from: &[[f64; W]]) {
    vectorised(
        #[inline(always)]
        || {
            for (to, from) in to.iter_mut().zip(from) {
                *to = std::array::from_fn(|lane| kept[lane] * to[lane] + added[lane] * from[lane]);
            }
        },
    );
}

/// When a run ends.
#[derive(Clone, Copy)]
pub struct Stop {
    /// Each residual, in the preconditioner's norm, is then this times what it was.
    pub tolerance: f64,
    pub least_iterations: usize,
    pub most_iterations: usize,
}

impl Stop {
    pub fn at(tolerance: f64) -> Self {
        Self { tolerance, least_iterations: 0, most_iterations: MOST_ITERATIONS }
    }
}

pub fn run<const W: usize>(
    times: impl Fn(&[[f64; W]]) -> Block<W>,
    precondition: impl Fn(&[[f64; W]]) -> Block<W>,
    residual: Block<W>,
    tolerance: f64,
    most_iterations: usize,
    control: &Control,
) -> Result<Run<W>> {
    let replace = |to: &mut Block<W>, make: &dyn Fn() -> Block<W>| {
        drop(std::mem::take(to));
        *to = make();
    };
    let stop = Stop { most_iterations, ..Stop::at(tolerance) };
    run_in_place(|x, to| replace(to, &|| times(x)), |x, to| replace(to, &|| precondition(x)), residual, stop, control)
}

/// The same where the maps overwrite their second argument. Fresh memory for a long vector costs more than its use.
pub fn run_in_place<const W: usize>(
    mut times: impl FnMut(&[[f64; W]], &mut Block<W>),
    mut precondition: impl FnMut(&[[f64; W]], &mut Block<W>),
    mut residual: Block<W>,
    stop: Stop,
    control: &Control,
) -> Result<Run<W>> {
    const NOTHING: f64 = 1e-290;
    let mut run = Run { solution: vec![[0.0; W]; residual.len()], converged: false, steps: Vec::new() };
    let (mut direction, mut mapped) = (Vec::new(), Vec::new());
    precondition(&residual, &mut direction);
    let mut energy = dots(&residual, &direction);
    let target = energy.map(|energy| (energy * stop.tolerance * stop.tolerance).max(NOTHING));
    loop {
        let floor = |lane: usize| if run.steps.len() < stop.least_iterations { NOTHING } else { target[lane] };
        let active: [bool; W] = std::array::from_fn(|lane| energy[lane] > floor(lane));
        if active == [false; W] || run.steps.len() == stop.most_iterations {
            run.converged = active == [false; W] && energy.iter().all(|energy| energy.is_finite());
            return Ok(run);
        }
        control.check()?;
        times(&direction, &mut mapped);
        let curvature = dots(&direction, &mapped);
        let alpha: [f64; W] =
            std::array::from_fn(|lane| if active[lane] { energy[lane] / curvature[lane] } else { 0.0 });
        mix(&mut run.solution, [1.0; W], alpha, &direction);
        mix(&mut residual, [1.0; W], alpha.map(|alpha| -alpha), &mapped);
        precondition(&residual, &mut mapped);
        let next = dots(&residual, &mapped);
        let beta: [f64; W] = std::array::from_fn(|lane| if active[lane] { next[lane] / energy[lane] } else { 0.0 });
        mix(&mut direction, beta, [1.0; W], &mapped);
        energy = next;
        run.steps.push((alpha, beta));
    }
}
