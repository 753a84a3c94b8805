//! Estimates the spread ω of each pool, at the peak of Laplace's marginal likelihood times the prior ω²·e^(−3ω) on
//! the scale of log ω. That prior keeps ω from 0, where a small group would seem to be known as well as the whole.

use super::{COEFFICIENT_PRECISION, Ridge, trace};
use crate::feedback::{Control, Result};
use crate::model::algebra::{Prior, dot};
use crate::model::design::Design;
use crate::model::likelihood::{self, Likelihood};
use crate::model::newton::{Optimum, Problem, Start};
use std::sync::Arc;

const RATE: f64 = 3.0;
pub const FIRST_GUESS: f64 = 0.4;
/// The search ends once no spread changes by this share, or after this many rounds.
const SETTLED: f64 = 0.01;
const MOST_ROUNDS: usize = 30;
/// The spread of the scores where the model has none. It only keeps them finite.
const VAGUE: f64 = 30.0;

/// A plain prior, for fits that need not be the model's own: scores of the spread τ, and pools of these spreads.
pub fn ridge(design: &Design, tau: f64, spreads: &[f64]) -> Ridge {
    let mut precisions = vec![tau.powi(-2); design.items()];
    precisions.extend(design.term_spreads().iter().map(|spread| COEFFICIENT_PRECISION * spread * spread));
    for (pool, spread) in design.contests().pools().zip(spreads) {
        precisions.resize(precisions.len() + pool.len(), spread.powi(-2));
    }
    Ridge(precisions)
}

/// MacKay's step for τ, with the information taken as diagonal. The prior's pull on a score is α/τ².
pub fn improved_tau(mode: &Optimum, prior: &dyn Prior, tau: f64) -> f64 {
    let told: f64 = mode.own_information().iter().map(|own| own / (own + tau.powi(-2))).sum();
    let pull = super::guided::pull_on_scores(prior, mode);
    ((dot(&pull, &pull) * tau.powi(4) + 1.0) / (told + 1.0)).sqrt()
}

/// Results with ties or shares vary less than the model says, and so count for more.
fn weighed(design: &Design, mode: &Optimum) -> Option<Arc<dyn Likelihood>> {
    let (contests, dispersion) = (design.contests(), design.likelihood().dispersion(mode.parameters()));
    if dispersion > 0.95 {
        return None;
    }
    let records = Vec::from_iter(contests.records().iter().map(|record| record.times(1.0 / dispersion.max(0.05))));
    Some(likelihood::of(&contests.with_records(&records), design.items()))
}

pub fn estimate(design: &Design, control: &Control) -> Result<Vec<f64>> {
    let pools = Vec::from_iter(design.pools());
    let probe = |first: usize, count: usize| trace::probes(count).insert_rows(0, first, 0.0);
    let probes = Vec::from_iter(pools.iter().map(|(first, pool)| probe(*first, pool.len())));
    let (mut spreads, mut earlier) = (vec![FIRST_GUESS; pools.len()], vec![None; pools.len()]);
    let mut tau = if design.model().has_prior() { 1.0 } else { VAGUE };
    let (mut start, mut reweighed) = (Start::default(), None);
    for round in 0..MOST_ROUNDS {
        let prior = Arc::new(ridge(design, tau, &spreads));
        let likelihood = reweighed.as_deref().unwrap_or(design.likelihood());
        let mode =
            Problem { prior: Some(prior.clone()), ..Problem::new(likelihood) }.roughly_maximise(start, control)?;
        start = mode.start();
        let mut change: f64 = 0.0;
        if design.model().has_prior() {
            let improved = improved_tau(&mode, &*prior, tau);
            (tau, change) = (improved, (improved / tau).ln().abs() / 4.0);
        }
        if round == 0 {
            reweighed = weighed(design, &mode);
            continue;
        }
        for (index, (first, pool)) in pools.iter().enumerate() {
            let (own, spread) = (&mode.parameters()[*first..first + pool.len()], spreads[index]);
            let told = spread * spread * trace::told(&probes[index], &mode, &*prior, control)?;
            let plain = ((dot(own, own) / (spread * spread) + 2.0) / (told + RATE * spread)).ln() / 2.0;
            // MacKay's steps are short where the contests say little, so the secant through two of them is taken.
            let slope = earlier[index].map(|(at, step): (f64, f64)| (step - plain) / (spread.ln() - at));
            let step = (plain / slope.filter(|slope| *slope > 0.0).unwrap_or(1.0).clamp(0.1, 1.0)).clamp(-1.0, 1.0);
            earlier[index] = Some((spread.ln(), plain));
            (spreads[index], change) = (spread * step.exp(), change.max(step.abs()));
        }
        if change < SETTLED {
            break;
        }
    }
    Ok(spreads)
}
