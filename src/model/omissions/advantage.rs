//! The efficient score test of side a's advantage: one Newton step of the likelihood alone, in the term and all
//! scores together. So the better item's being listed first is no evidence, whatever prior the fit has.

use crate::data::{Contests, Dataset};
use crate::feedback::Control;
use crate::model::algebra::{add_product, cg, dot};
use crate::model::{ScoreFit, likelihood};

/// In standard errors; p is 0.003.
const SURE: f64 = 3.0;
/// From 52.5% of even games up to 90%. Beyond that, the result has most likely chosen who is listed first.
const PLAUSIBLE_LEADS: std::ops::Range<f64> = 0.1..1.6;
/// A score that moves by this much of its error takes a 95% interval down to 92%.
const NOTABLE_SHIFT: f64 = 0.5;
/// The precision of a prior so wide that it only keeps the step finite.
const RIDGE: f64 = 0.01;
const MOST_ITERATIONS: usize = 300;

#[derive(Clone, Copy, Debug)]
pub struct Advantage {
    /// In log-odds.
    pub lead: f64,
    /// False where every item has had either side about as often.
    pub moves_scores: bool,
}

pub fn find(fit: &ScoreFit, dataset: &Dataset) -> Option<Advantage> {
    let (design, trial) = (fit.design(), dataset.trials.advantage.as_ref()?);
    let (items, mut parameters) = (design.items(), fit.optimum().parameters().to_vec());
    parameters.insert(items, 0.0);
    let likelihood = likelihood::of(&design.adopt_with(dataset, trial, 1), items);
    if likelihood.shape().size() != parameters.len() {
        return None;
    }
    let derivatives = likelihood.derivatives(&parameters, Vec::new());
    let (gradient, diagonal) = (&derivatives.gradient, derivatives.curvature.diagonal());
    if gradient[items].powi(2) <= diagonal[items] {
        return None;
    }
    let times = |x: &[[f64; 1]]| {
        let mut product = Vec::from_iter(x.iter().map(|[value]| [RIDGE * value]));
        add_product(&*derivatives.curvature, x, &mut product);
        product
    };
    let precondition = |x: &[[f64; 1]]| x.iter().zip(diagonal).map(|([x], own)| [x / (own + RIDGE)]).collect();
    let mut unit = vec![[0.0]; parameters.len()];
    unit[items] = [1.0];
    // The term's column of the covariance.
    let run = cg::run(times, precondition, unit, 1e-3, MOST_ITERATIONS, &Control::default()).ok()?;
    let column = run.solution.into_flattened();
    let (lead, variance) = (dot(&column, gradient), column[items]);
    let mean_weight = weight_of(trial);
    if lead * lead < SURE * SURE * variance * mean_weight || !PLAUSIBLE_LEADS.contains(&lead.abs()) {
        return None;
    }
    let shift = |item: usize| (lead * column[item] / variance).abs() * diagonal[item].sqrt();
    Some(Advantage { lead, moves_scores: (0..items).any(|item| shift(item) > NOTABLE_SHIFT) })
}

/// Σw²/Σw: the factor by which weights raise a variance above the model's.
fn weight_of(contests: &Contests) -> f64 {
    let (mut sum, mut squares) = (0.0, 0.0);
    for (cell, record) in contests.records().iter().enumerate() {
        let weight = contests.tags().weight(cell);
        (sum, squares) = (sum + record.games() * weight, squares + record.games() * weight * weight);
    }
    squares / sum
}
