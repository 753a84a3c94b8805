//! Estimates every score's variance from solved draws, where no n×n matrix can be formed.
//!
//! With v of covariance J and x = S·v, the variances are those of x. Most of x_i is u_i = v_i/H_ii,
//! the item's own games with its neighbours held still, whose moments are known. Only the rest is
//! left to the draws, which removes most of their noise.

use crate::base::random::{Stream, generator};
use crate::feedback::{Control, Result};
use crate::model::algebra::{Block, Multipliers, Pace, Solver, WIDTH, dot};
use crate::model::sandwich::Meat;
use rayon::prelude::*;

const BLOCKS_A_ROUND: usize = 2;
const MOST_DRAWS: usize = 512;
/// Drawing stops once no standard error has a relative Monte Carlo error above this.
const TARGET: f64 = 0.004;

/// How far estimated standard errors may be off: one Monte Carlo standard error, relative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Accuracy {
    pub draws: usize,
    pub typical: f64,
    pub worst: f64,
}

pub struct Estimated {
    pub variances: Vec<f64>,
    /// The Monte Carlo standard error of each variance.
    pub errors: Vec<f64>,
    pub accuracy: Accuracy,
}

/// `robust` is J, where it is not the information itself.
pub fn estimate(solver: &Solver, robust: Option<&Meat>, control: &Control) -> Result<Estimated> {
    let (items, information) = (solver.shape().scores, solver.information().diagonal());
    let model = Meat::expected(solver.information());
    let meat = robust.unwrap_or(&model);
    // Under the model Cov(x_i, v_i) = 1 − 1/n is known too, so Var x_i = E(x_i − u_i)² + (1 − 2/n)/H_ii.
    let share = if robust.is_some() { 1.0 } else { 1.0 - 2.0 / items as f64 };
    let known: Vec<f64> =
        meat.diagonal().iter().zip(&information).map(|(spread, entry)| share * spread / (entry * entry)).collect();
    let unknown = |x: f64, u: f64| if robust.is_some() { x * x - u * u } else { (x - u).powi(2) };
    let solver = solver.for_noise(control)?;
    let block = |index: usize| -> Result<Block<WIDTH>> {
        let seed = &mut generator(0, Stream::Variances, index as u64);
        let noise = meat.noise(&mut Multipliers::signs(seed, solver.precision()));
        let solved = solver.solve(noise.clone(), control)?;
        let samples = |item: usize| {
            std::array::from_fn(|lane| unknown(solved[item][lane], noise[item][lane] / information[item]))
        };
        Ok((0..items).map(samples).collect())
    };
    from_samples(&known[..items], MOST_DRAWS, Pace::Together, block, control)
}

/// Each variance is its known part, plus the mean of the samples that the blocks give.
pub fn from_samples(
    known: &[f64],
    most_draws: usize,
    pace: Pace,
    block: impl Fn(usize) -> Result<Block<WIDTH>> + Sync,
    control: &Control,
) -> Result<Estimated> {
    let items = known.len();
    let (mut moments, mut blocks) = (vec![(0.0, 0.0); items], 0);
    loop {
        for found in (blocks..blocks + BLOCKS_A_ROUND)
            .into_par_iter()
            .with_min_len(pace.least())
            .map(&block)
            .collect::<Result<Vec<_>>>()?
        {
            for (total, found) in moments.iter_mut().zip(found) {
                *total = (total.0 + found.iter().sum::<f64>(), total.1 + dot(&found, &found));
            }
        }
        blocks += BLOCKS_A_ROUND;
        let draws = (blocks * WIDTH) as f64;
        let errors: Vec<f64> = moments
            .iter()
            .map(|(sum, squares)| ((squares - sum * sum / draws).max(0.0) / (draws - 1.0) / draws).sqrt())
            .collect();
        let variances: Vec<f64> = moments
            .iter()
            .zip(known)
            .zip(&errors)
            .map(|(((sum, _), known), error)| (known + sum / draws).max(*error))
            .collect();
        let mut relative: Vec<f64> = errors
            .iter()
            .zip(&variances)
            .map(|(error, variance)| error / (2.0 * variance).max(f64::MIN_POSITIVE))
            .collect();
        relative.sort_unstable_by(f64::total_cmp);
        let accuracy = Accuracy { draws: blocks * WIDTH, typical: relative[items / 2], worst: relative[items - 1] };
        if accuracy.worst <= TARGET || accuracy.draws >= most_draws {
            return Ok(Estimated { variances, errors, accuracy });
        }
        control.advance(accuracy.draws, ((draws * (accuracy.worst / TARGET).powi(2)) as usize).min(most_draws))?;
    }
}
