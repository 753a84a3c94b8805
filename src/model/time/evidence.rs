//! The score test of no drift. With fixed scores the running sum of an item's residuals is a Brownian
//! bridge; the statistic is its square, summed over time and over the items.

use super::nodes::Nodes;
use crate::data::Contests;
use crate::data::clock::Clock;
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// A smaller change of a score over the whole span hardly moves a ranking.
const NOTABLE_CHANGE: f64 = 0.2;
/// In standard errors.
const PLAIN_GAIN: f64 = 2.0;

pub struct Evidence {
    pub p: f64,
    /// A first estimate of the drift's variance for each unit of time.
    pub rate: f64,
}

impl Evidence {
    /// `overlap` is the factor by which shared contests raise the statistic's variance: at most 2.
    pub fn new(nodes: &Nodes, fixed: &[f64], overlap: f64) -> Self {
        let derivatives = nodes.likelihood.derivatives(fixed, Vec::new());
        let (residuals, weights) = (&derivatives.gradient, derivatives.curvature.diagonal());
        let (mut statistic, mut mean, mut variance) = (0.0, 0.0, 0.0);
        for chain in (0..nodes.items()).map(|item| nodes.chain(item)) {
            let [residual, weight] = [&residuals[..], weights].map(|values| values[chain.clone()].iter().sum::<f64>());
            let (mut sum, mut share, mut earlier) = (0.0, 0.0, 0.0);
            for node in chain.start..chain.end - 1 {
                (sum, share) = (sum + residuals[node], share + weights[node] / weight);
                let gap = nodes.time(node + 1) - nodes.time(node);
                statistic += gap * (sum - share * residual).powi(2);
                mean += gap * weight * share * (1.0 - share);
                // The bridge's covariance between two times is weight · share₁ · (1 − share₂).
                let own = gap * share * share;
                variance += 2.0 * gap * (weight * (1.0 - share)).powi(2) * (own + 2.0 * earlier);
                earlier += own;
            }
        }
        let statistic = statistic / nodes.likelihood.dispersion(fixed);
        let scale = overlap * variance / (2.0 * mean);
        let p = match ChiSquared::new(mean / scale) {
            Ok(law) if statistic.is_finite() => law.sf(statistic / scale),
            _ => 1.0,
        };
        Self { p, rate: 2.0 * (statistic - mean) / variance }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drift {
    /// Sure and notable in hindsight, and no plain help to forecasts.
    Visible,
    /// Moving scores forecast plainly better than fixed ones.
    Foretelling,
}

/// By how many standard errors scores that drift at this rate forecast each period, from the earlier ones, better than
/// fixed scores do. Each item is filtered alone, in the likelihood's quadratic approximation at the fixed scores.
fn forecast_gain(nodes: &Nodes, fixed: &[f64], rate: f64) -> f64 {
    let repeated = nodes.repeated(fixed);
    let derivatives = nodes.likelihood.derivatives(&repeated, Vec::new());
    let (residuals, weights) = (&derivatives.gradient, derivatives.curvature.diagonal());
    let spread = fixed[..nodes.items()].iter().map(|score| score * score).sum::<f64>() / nodes.items() as f64;
    let (mut gain, mut noise) = (0.0, 0.0);
    for (item, score) in fixed.iter().enumerate().take(nodes.items()) {
        // Without drift and with it; the means are measured from the fixed score.
        let (mut means, mut variances, chain) = ([-score; 2], [spread + 0.1; 2], nodes.chain(item));
        for node in chain.clone() {
            let (residual, weight) = (residuals[node], weights[node]);
            let [still, moving] = means.map(|mean| mean * (residual - weight * mean / 2.0));
            gain += moving - still;
            noise += weight * (means[1] - means[0]).powi(2);
            variances[1] += rate * (nodes.time(node) - nodes.time(chain.start.max(node.saturating_sub(1))));
            for (mean, variance) in means.iter_mut().zip(&mut variances) {
                *variance /= 1.0 + *variance * weight;
                *mean += *variance * (residual - weight * *mean);
            }
        }
    }
    gain / (noise * nodes.likelihood.dispersion(&repeated)).sqrt()
}

/// Whether these fixed scores, with their terms, surely and notably drift in dated contests.
pub fn plain_drift(contests: &Contests, items: usize, clock: &Clock, fixed: &[f64]) -> Option<Drift> {
    let nodes = Nodes::new(contests, items, clock);
    let Evidence { p, rate } = Evidence::new(&nodes, &nodes.repeated(fixed), 2.0);
    let is_plain = p < 1e-3 && rate * (clock.last - clock.first) > NOTABLE_CHANGE * NOTABLE_CHANGE;
    if !is_plain {
        return None;
    }
    Some(if forecast_gain(&nodes, fixed, rate) > PLAIN_GAIN { Drift::Foretelling } else { Drift::Visible })
}
