//! How far forecasts from the walks can be taken at their word.
//!
//! A random walk knows no return to the usual, and nothing of why an item gets to play: a weak player is in a main
//! draw because of wins that the file does not hold. So each of the last few stretches of time is forecast from a
//! refit to what came before it, and the sharpness is the factor on leads that would have done best.

use super::system::System;
use crate::data::Record;
use crate::feedback::{Control, Result};
use crate::model::algebra::{add_product, dot};
use crate::model::likelihood::{self, Likelihood};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;

/// So many stretches are forecast, each of this share of the periods.
const STRETCHES: usize = 12;
const SHARE: usize = 50;
/// The factor has the prior N(1, 0.2²), and is never above 1.
const PRECISION: f64 = 25.0;
const LEAST: f64 = 0.3;

/// The contests of one stretch, and the parameters that the earlier ones foretold for them.
struct Trial {
    likelihood: Arc<dyn Likelihood>,
    foretold: Vec<f64>,
    /// Forecasts are averaged over their errors, which softens them this much already.
    softening: f64,
}

/// Of the contests in some periods. None if they lack a grade that others have.
fn likelihood_of(system: &System, periods: Range<usize>) -> Option<Arc<dyn Likelihood>> {
    let nodes = &system.walks.nodes;
    let mut records = nodes.contests.records().to_vec();
    for (cell, record) in records.iter_mut().enumerate() {
        if !periods.contains(&nodes.period(nodes.contests.entrants(cell)[0] as usize)) {
            *record = Record::default();
        }
    }
    let likelihood = likelihood::of(&nodes.contests.with_records(&records), nodes.len());
    Some(likelihood).filter(|own| own.shape() == nodes.likelihood.shape())
}

impl Trial {
    fn new(system: &System, periods: Range<usize>, control: &Control) -> Result<Option<Self>> {
        let (before, within) = (likelihood_of(system, 0..periods.start), likelihood_of(system, periods.clone()));
        let (Some(before), Some(likelihood)) = (before, within) else { return Ok(None) };
        let mut walks = (*system.walks).clone();
        walks.nodes.likelihood = before;
        let earlier =
            System::new(&Arc::new(walks), system.spreads, system.parameters.clone()).maximised(0.1, control)?;
        let (nodes, mut foretold) = (&system.walks.nodes, earlier.walks.scores(&earlier.parameters));
        // How often an item plays within the stretch is not known before it.
        for item in 0..nodes.items() {
            let first = nodes.next(item, nodes.times[periods.start]);
            for node in first..nodes.chain(item).end {
                foretold[node] = foretold[first];
            }
        }
        let softening = earlier.due_softening(|node| periods.contains(&nodes.period(node)));
        Ok(Some(Self { likelihood, foretold, softening }))
    }

    /// The log-likelihood's first derivative by the sharpness, and minus its second.
    fn derivatives(&self, sharpness: f64) -> [f64; 2] {
        let (scores, mut parameters) = (self.likelihood.shape().scores, self.foretold.clone());
        let mut leads = vec![0.0; parameters.len()];
        for (lead, parameter) in leads.iter_mut().zip(&mut parameters[..scores]) {
            *lead = self.softening * *parameter;
            *parameter = sharpness * *lead;
        }
        let (derivatives, mut bent) = (self.likelihood.derivatives(&parameters, Vec::new()), vec![[0.0]; leads.len()]);
        add_product(&*derivatives.curvature, leads.as_chunks().0, &mut bent);
        [dot(&derivatives.gradient, &leads), dot(bent.as_flattened(), &leads)]
    }
}

pub fn estimate(system: &System, control: &Control) -> Result<f64> {
    let periods = system.walks.nodes.times.len();
    let length = periods.div_ceil(SHARE).max(1);
    let trial = |back: usize| Trial::new(system, periods - (back + 1) * length..periods - back * length, control);
    let trials: Vec<_> = (0..STRETCHES.min(periods / length / 2)).into_par_iter().map(trial).collect::<Result<_>>()?;
    let mut sharpness = 1.0;
    for _ in 0..4 {
        let (mut slope, mut bend) = (PRECISION * (1.0 - sharpness), PRECISION);
        for [first, second] in trials.iter().flatten().map(|trial| trial.derivatives(sharpness)) {
            (slope, bend) = (slope + first, bend + second);
        }
        sharpness = (sharpness + slope / bend).clamp(LEAST, 1.0);
    }
    Ok(sharpness)
}
