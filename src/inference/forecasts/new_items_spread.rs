//! In `care`, what the intrinsic scores say about their spread, for the intervals of predictions.

use crate::inference::intervals::error_law::ErrorLaw;
use crate::inference::intervals::estimate::Estimate;
use crate::model::Fit;
use crate::settings::{Level, RankBy};

const POINTS: usize = 96;

/// Values of τ², each with its posterior probability.
pub struct SpreadLaw<'a>(&'a [(f64, f64)]);

impl Fit {
    /// It is kept, since the explorer asks at every frame.
    pub(crate) fn spread_law(&self) -> SpreadLaw<'_> {
        SpreadLaw(self.spread_posterior.get_or_init(|| self.weigh_spreads()))
    }

    /// Under Jeffreys' prior, which gives Student's interval where the scores are known exactly.
    fn weigh_spreads(&self) -> Vec<(f64, f64)> {
        let part = |place| Some((self.value(RankBy::Intrinsic, place)?, self.variance(RankBy::Intrinsic, place)?));
        let items: Vec<(f64, f64)> = self.design().places().filter_map(part).collect();
        let (count, degrees) = (items.len() as f64, self.estimates().residual_df().max(1) as f64);
        let kept = degrees / count;
        let log_density = |variance: f64| {
            let (mut sum, mut information) = (0.0, 0.0);
            // One logarithm serves a few items.
            for some in items.chunks(4) {
                let mut product = 1.0;
                for (value, noise) in some {
                    let precision = kept / (kept * variance + noise);
                    product *= precision;
                    sum -= value * value * precision / 2.0;
                    information += precision * precision;
                }
                sum += kept * product.ln() / 2.0;
            }
            // On the scale of log τ².
            sum + information.ln() / 2.0 + variance.ln()
        };
        // Two grids, the second over the part of the first that has any weight.
        let centre = (items.iter().map(|(value, noise)| value * value + noise).sum::<f64>() / degrees).max(1e-12).ln();
        let (mut low, mut high, mut points) = (centre - 16.0, centre + 24.0, Vec::new());
        for _ in 0..2 {
            let step = (high - low) / POINTS as f64;
            let logs = (0..POINTS).map(|index| low + step * (index as f64 + 0.5));
            points = logs.map(|log| (log.exp(), log_density(log.exp()))).collect();
            let peak = points.iter().map(|(_, density)| *density).fold(f64::NEG_INFINITY, f64::max);
            points.retain(|(_, density)| *density > peak - 14.0);
            for (_, density) in &mut points {
                *density = (*density - peak).exp();
            }
            let (Some(first), Some(last)) = (points.first(), points.last()) else { break };
            (low, high) = (first.0.ln() - step, last.0.ln() + step);
        }
        let total: f64 = points.iter().map(|(_, weight)| weight).sum();
        points.into_iter().map(|(variance, weight)| (variance, weight / total)).collect()
    }
}

impl SpreadLaw<'_> {
    /// The estimate with the interval of a normal error of variance `known + factor·τ²`.
    pub fn widen(&self, estimate: Estimate, known: f64, factor: f64, level: Level) -> Estimate {
        let p = |gap: f64| -> f64 {
            self.0
                .iter()
                .map(|(variance, weight)| weight * ErrorLaw::NORMAL.p(gap / (known + factor * variance).sqrt()))
                .sum()
        };
        if factor <= 0.0 {
            return estimate;
        }
        let (mut low, mut high) = (0.0, estimate.se.max(1e-9));
        while p(high) > level.alpha() {
            (low, high) = (high, 2.0 * high);
        }
        for _ in 0..30 {
            let middle = (low + high) / 2.0;
            if p(middle) > level.alpha() { low = middle } else { high = middle }
        }
        Estimate {
            lower: estimate.value - high,
            upper: estimate.value + high,
            p: p(estimate.value).min(1.0),
            ..estimate
        }
    }
}
