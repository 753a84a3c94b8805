//! Puts groups on one zero point, and tests whether their estimates differ.

use crate::data::{ByItem, ItemIndex, Place};
use crate::feedback::{Control, Result};
use crate::inference::intervals::error_law::ErrorLaw;
use crate::inference::{Estimate, Order, Test};
use crate::model::Fit;
use crate::model::algebra::dot;
use crate::settings::{Level, Model, RankBy};
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// One group's scores, by the items of the whole, shifted so that their weighted mean is that of the whole's.
pub struct Aligned {
    pub scores: ByItem<Option<Estimate>>,
    pub ranks: ByItem<Option<usize>>,
    /// The share by which maximum likelihood overstates them.
    inflation: f64,
    /// The mean over the items of the sum of their squared correlations with all.
    overlap: f64,
}

impl Aligned {
    pub fn new(fit: &Fit, whole: &Fit, level: Level, control: &Control) -> Result<Self> {
        let (design, known, covariance) = (fit.design(), whole.dataset().by_id(), fit.covariance());
        let in_whole = |place: Place| known.get(fit.dataset().id(design.item(place))).copied();
        let target = |place: Place| whole.estimates().item_value(RankBy::Score, in_whole(place)?);
        let precision = |place: Place| target(place).map_or(0.0, |_| 1.0 / covariance.variance(place).max(1e-12));
        let total: f64 = design.places().map(precision).sum::<f64>().max(f64::MIN_POSITIVE);
        let weights: Vec<f64> = design.places().map(|place| precision(place) / total).collect();
        let gaps: Vec<f64> =
            design.places().map(|place| target(place).unwrap_or(0.0) - fit.estimates().score(place)).collect();
        let with_zero = covariance.times_features(std::iter::once(&weights[..]), control)?;
        let (shift, of_zero) = (dot(&weights, &gaps), dot(&weights, with_zero.as_slice()));
        let shifted = |entry: f64, one: usize, other: usize| entry - with_zero[one] - with_zero[other] + of_zero;
        let variances: Vec<f64> =
            design.places().map(|own| shifted(covariance.variance(own), own.row(), own.row()).max(1e-12)).collect();
        let (order, count) = (Order::new(fit.estimates(), RankBy::Score), whole.dataset().len());
        let inflation = if fit.model() == Model::Care { fit.score_fit().inflation() } else { 0.0 };
        let mut this =
            Self { scores: vec![None; count].into(), ranks: vec![None; count].into(), inflation, overlap: 1.0 };
        for place in design.places() {
            let Some(item) = in_whole(place) else { continue };
            let (value, doubt) = (fit.estimates().score(place) + shift, fit.allowance_of(Some(place.row())));
            this.scores[item] = Some(Estimate::new(value, variances[place.row()], doubt, level));
            this.ranks[item] = order.rank(design.item(place));
        }
        if let Some(full) = covariance.full(control)? {
            let pairs = (0..variances.len()).flat_map(|one| (0..variances.len()).map(move |other| (one, other)));
            let squares = pairs.map(|(i, j)| shifted(full.get(i, j), i, j).powi(2) / (variances[i] * variances[j]));
            this.overlap = (squares.sum::<f64>() / variances.len() as f64).max(1.0);
        }
        Ok(this)
    }

    /// Without the bias, which is larger in a smaller group.
    pub fn deflated(&self, item: ItemIndex) -> Option<Estimate> {
        let score = self.scores[item]?;
        let bias = score.value * self.inflation / (1.0 + self.inflation);
        Some(Estimate { value: score.value - bias, lower: score.lower - bias, upper: score.upper - bias, ..score })
    }
}

/// Cochran's Q, for independent estimates. Errors are read off the intervals, which allow for few clusters.
pub fn heterogeneity(estimates: impl Iterator<Item = Estimate>, level: Level) -> Option<Test> {
    let critical = ErrorLaw::NORMAL.critical(level.alpha());
    let weight = |own: &Estimate| (2.0 * critical / (own.upper - own.lower)).powi(2).min(own.se.powi(-2));
    let all: Vec<Estimate> = estimates.filter(|own| own.se > 0.0).collect();
    let mean = all.iter().map(|own| weight(own) * own.value).sum::<f64>() / all.iter().map(weight).sum::<f64>();
    let statistic = all.iter().map(|own| weight(own) * (own.value - mean).powi(2)).sum();
    if all.len() < 2 { None } else { Some(Test::chi_squared(statistic, all.len() - 1)) }
}

/// The sum of the items' Q, as a scaled χ² with the variance that their correlation gives it.
pub fn overall<'a>(tests: impl Iterator<Item = &'a Test>, groups: &[Aligned]) -> Option<f64> {
    let (statistic, degrees) =
        tests.fold((0.0, 0.0), |(sum, degrees), test| (sum + test.statistic, degrees + test.df as f64));
    let scale = groups.iter().map(|group| group.overlap).sum::<f64>() / groups.len() as f64;
    Some(ChiSquared::new(degrees / scale).ok()?.sf(statistic / scale))
}

pub fn holm(tests: &[Option<Test>]) -> Vec<Option<f64>> {
    let mut sorted: Vec<(f64, usize)> =
        tests.iter().zip(0..).filter_map(|(test, index)| Some((test.as_ref()?.p, index))).collect();
    sorted.sort_by(|x, y| x.0.total_cmp(&y.0));
    let (mut adjusted, mut least) = (vec![None; tests.len()], 0.0_f64);
    for (passed, (p, index)) in sorted.iter().enumerate() {
        least = least.max(p * (sorted.len() - passed) as f64).min(1.0);
        adjusted[*index] = Some(least);
    }
    adjusted
}
