//! Estimates τ and the drift: Newton's method on their logs, with derivatives by differences.

use super::system::{Spreads, System, Walks};
use crate::feedback::{Control, Error, Result};
use rayon::prelude::*;
use std::sync::Arc;

const STRIDE: f64 = 0.1;
/// The points around the present one, in strides of log τ and log σ.
const STENCIL: [[f64; 2]; 6] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 1.0]];
/// The error after a step of this size is about its square.
const LAST_STEP: f64 = 0.15;
/// The costly part of the determinant counts once steps are this short.
const NEAR: f64 = 0.6;

pub struct Found {
    pub spreads: Spreads,
    /// Of log σ, if it was estimated.
    pub log_drift_se: Option<f64>,
    /// Near the mode.
    pub parameters: Vec<f64>,
}

fn spreads([log_tau, log_drift]: [f64; 2]) -> Spreads {
    Spreads { tau: log_tau.exp(), rate: (2.0 * log_drift).exp(), softening: 1.0 }
}

/// Maximises the marginal likelihood times a prior s·e^(−s), on τ and on the drift over the whole span.
pub fn estimate(
    walks: &Arc<Walks>,
    guess: Spreads,
    drift_is_free: bool,
    mut parameters: Vec<f64>,
    control: &Control,
) -> Result<Found> {
    let times = &walks.nodes.times;
    let log_root_span = if drift_is_free { (times[times.len() - 1] - times[0]).ln() / 2.0 } else { 0.0 };
    let (mut point, mut is_near) = ([guess.tau.ln(), guess.rate.ln() / 2.0], false);
    for round in 0..60 {
        parameters = System::new(walks, spreads(point), parameters).maximised(0.3, control)?.parameters;
        let cost = |(index, offset): (usize, &[f64; 2])| -> Result<[f64; 2]> {
            let at = [0, 1].map(|axis| point[axis] + STRIDE * offset[axis]);
            if offset[1] != 0.0 && !drift_is_free {
                return Ok([0.0; 2]);
            }
            let system = System::new(walks, spreads(at), parameters.clone()).stepped(3e-2, control)?.0;
            let prior: f64 = [at[0], at[1] + log_root_span].iter().map(|log| log.exp() - log).sum();
            Ok([system.rough_cost() + prior, if is_near && index < 3 { system.coupling_cost(control)? } else { 0.0 }])
        };
        let costs: Vec<[f64; 2]> = STENCIL.par_iter().enumerate().with_max_len(1).map(cost).collect::<Result<_>>()?;
        let rough = |index: usize| costs[index][0];
        let slope =
            |axis: usize| ((rough(1 + axis) - rough(3 + axis)) / 2.0 + costs[1 + axis][1] - costs[0][1]) / STRIDE;
        let bend = |axis: usize| ((rough(1 + axis) + rough(3 + axis) - 2.0 * rough(0)) / (STRIDE * STRIDE)).max(1.0);
        let (mut step, mut log_drift_se) = ([-slope(0) / bend(0), 0.0], None);
        if drift_is_free {
            let most = 0.8 * (bend(0) * bend(1)).sqrt();
            let twist = ((rough(5) - rough(1) - rough(2) + rough(0)) / (STRIDE * STRIDE)).clamp(-most, most);
            let determinant = bend(0) * bend(1) - twist * twist;
            step = [0, 1].map(|axis| (twist * slope(1 - axis) - bend(1 - axis) * slope(axis)) / determinant);
            log_drift_se = Some((bend(0) / determinant).sqrt());
        }
        // A search that has not settled by now is swinging, so its steps are damped.
        let damping = if round < 10 { 1.0 } else { 0.4 };
        let size = damping * step[0].abs().max(step[1].abs());
        if !size.is_finite() {
            break;
        }
        point = [0, 1].map(|axis| point[axis] + damping * step[axis] / size.max(1.0));
        if is_near && size < LAST_STEP {
            return Ok(Found { spreads: spreads(point), log_drift_se, parameters });
        }
        is_near |= size < NEAR;
    }
    Err(Error::numerical("the search for the spread and the drift did not converge; fix the drift"))
}
