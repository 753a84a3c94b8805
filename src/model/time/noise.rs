//! Solves for the noise behind draws, where the walks are long.
//!
//! The items' own blocks M miss a few weak directions, such as the common level of all scores in some years, and those
//! cost most of the iterations. One solve finds them, and the preconditioner M⁻¹ + Σ (1/λ − 1)·y·yᵀ takes them out.

use super::system::{System, stalled};
use crate::feedback::{Control, Result};
use crate::model::algebra::cg::{self, Stop, Weakest};
use crate::model::algebra::{Block, WIDTH, add_scaled, dot};
use rayon::prelude::*;

const DIRECTIONS: usize = 4;
const WEAK: f64 = 0.66;
/// How many numbers the solve that finds them may keep.
const KEPT_NUMBERS: usize = 40_000_000;

pub struct NoiseSolver {
    /// By parameter: its entry in each y·√(1/λ − 1). Empty if no direction is taken out.
    directions: Vec<[f64; DIRECTIONS]>,
    stop: Stop,
}

impl NoiseSolver {
    pub fn new(system: &System, control: &Control) -> Result<Self> {
        let mut this = Self { directions: Vec::new(), stop: Stop::at(0.0) };
        if system.walks.are_long() {
            this.directions = weak_directions(system, control)?;
        }
        let (probe, stop) = Weakest::probe(system.scales());
        let run = cg::run_in_place(system.times(), |x, to| this.precondition(system, x, to), probe, stop, control)?;
        let weakest = Weakest::of(&run);
        this.stop = if this.directions.is_empty() { Stop::at(weakest.tolerance) } else { weakest.stop() };
        Ok(this)
    }

    fn precondition<const W: usize>(&self, system: &System, right: &[[f64; W]], to: &mut Block<W>) {
        system.precondition(right, to);
        let mut along = [[0.0; W]; DIRECTIONS];
        for (entries, row) in self.directions.iter().zip(right) {
            along.iter_mut().zip(entries).for_each(|(sum, entry)| add_scaled(sum, *entry, row));
        }
        for (entries, row) in self.directions.iter().zip(to) {
            along.iter().zip(entries).for_each(|(sum, entry)| add_scaled(row, *entry, sum));
        }
    }

    fn solved<const W: usize>(&self, system: &System, noise: Block<W>, control: &Control) -> Result<Block<W>> {
        let run =
            cg::run_in_place(system.times(), |x, to| self.precondition(system, x, to), noise, self.stop, control)?;
        if run.converged { Ok(run.solution) } else { Err(stalled()) }
    }

    /// H⁻¹·noise.
    pub fn solve(&self, system: &System, noise: Block<WIDTH>, control: &Control) -> Result<Block<WIDTH>> {
        if !system.walks.are_long() {
            return self.solved(system, noise, control);
        }
        self.solve_in_pairs(system, &noise, |solved| solved, control)
    }

    /// A linear map of H⁻¹·noise, for two of its vectors at a time. Then the solves' memory is small enough for the
    /// allocator to keep, and fresh memory would cost more than their arithmetic.
    pub fn solve_in_pairs(
        &self,
        system: &System,
        noise: &[[f64; WIDTH]],
        map: impl Fn(Block<2>) -> Block<2> + Sync,
        control: &Control,
    ) -> Result<Block<WIDTH>> {
        let solve = |pair: usize| {
            let own = noise.iter().map(|row| row.as_chunks().0[pair]).collect();
            self.solved(system, own, control).map(&map)
        };
        let solved = (0..WIDTH / 2).into_par_iter().with_min_len(2).map(solve).collect::<Result<Vec<_>>>()?;
        Ok((0..solved[0].len()).map(|row| std::array::from_fn(|lane| solved[lane / 2][row][lane % 2])).collect())
    }
}

/// The Ritz vectors of the least eigenvalues, from the preconditioned residuals of one solve.
fn weak_directions(system: &System, control: &Control) -> Result<Vec<[f64; DIRECTIONS]>> {
    let ((probe, stop), size) = (Weakest::probe(system.scales()), system.walks.size());
    let stop = Stop { most_iterations: (KEPT_NUMBERS / size).max(20), ..stop };
    let mut basis = Vec::new();
    let keep = |residual: &[[f64; 1]], to: &mut Block<1>| {
        system.precondition(residual, to);
        let sign = if basis.len().is_multiple_of(2) { 1.0 } else { -1.0 };
        let scale = sign / dot(residual.as_flattened(), to.as_flattened()).sqrt();
        basis.push(Vec::from_iter(to.iter().map(|[value]| scale * value)));
    };
    let steps = cg::run_in_place(system.times(), keep, probe, stop, control)?.steps;
    let eigen = cg::lanczos(&Vec::from_iter(steps.iter().map(|([alpha], [beta])| (*alpha, *beta)))).symmetric_eigen();
    let mut weak =
        Vec::from_iter(eigen.eigenvalues.iter().copied().zip(0..).filter(|(value, _)| (1e-12..WEAK).contains(value)));
    weak.sort_by(|x, y| x.0.total_cmp(&y.0));
    let mut directions = vec![[0.0; DIRECTIONS]; size];
    for (step, vector) in basis.iter().enumerate().take(steps.len()) {
        let weight = |(value, index): &(f64, usize)| eigen.eigenvectors[(step, *index)] * (1.0 / value - 1.0).sqrt();
        let weights = std::array::from_fn(|direction| weak.get(direction).map_or(0.0, weight));
        directions.iter_mut().zip(vector).for_each(|(row, entry)| add_scaled(row, *entry, &weights));
    }
    Ok(directions)
}
