//! The score test of no drift. With fixed scores the running sum of an item's residuals is a Brownian
//! bridge; the statistic is its square, summed over time and over the items.

use super::nodes::Nodes;
use crate::data::Contests;
use crate::data::clock::Clock;
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// A smaller change of a score over the whole span hardly moves a ranking.
const NOTABLE_CHANGE: f64 = 0.2;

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

/// Whether these fixed scores, with their terms, surely and notably drift in dated contests.
pub fn is_plain_drift(contests: &Contests, items: usize, clock: &Clock, fixed: &[f64]) -> bool {
    let nodes = Nodes::new(contests, items, clock);
    let evidence = Evidence::new(&nodes, &nodes.repeated(fixed), 2.0);
    evidence.p < 1e-3 && evidence.rate * (clock.last - clock.first) > NOTABLE_CHANGE * NOTABLE_CHANGE
}
