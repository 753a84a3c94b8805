//! The model `guided`: each item is shrunk toward those that the schedule makes it like.
//!
//! θ = Z·u + α. Z holds the regressors of `shrunk` and the schedule's [`Traits`]; α is normal with the spread τ,
//! but for a few outliers. The estimate is the posterior's mean and not its mode, which lies too near 0 where
//! games are few, and makes τ too small.

use super::{Regressors, Shrinkage, trace};
use crate::feedback::{Control, Result};
use crate::model::algebra::{Prior, add_product, dot};
use crate::model::design::Design;
use crate::model::likelihood::{self, chances};
use crate::model::newton::{Optimum, Problem, Start};
use crate::model::schedule::{Schedule, Traits};
use nalgebra::{DMatrix, DVector};
use std::sync::Arc;

/// The chance that an item is an outlier, and the variance of an outlier in units of τ².
const OUTLIER_CHANCE: f64 = 0.12;
const OUTLIER_VARIANCE: f64 = 16.0;
const OUTLIER_ROUNDS: usize = 3;
/// Of the coefficient of the log of an item's games.
const ACTIVITY_PRECISION: f64 = 1.0;
/// The search ends once no variance changes by this share, or after this many rounds.
const SETTLED: f64 = 0.005;
const MOST_ROUNDS: usize = 60;
/// Two readings differ once the mean square of their gaps is this share of the scores' error variance.
const DIFFERENT: f64 = 0.1;
/// Of the gap between two readings: the standard error that covers both from their middle. A half would reach
/// each, and this leaves room for each one's own error along the gap.
const HALF_GAP: f64 = 0.75;

/// What is estimated of the prior.
#[derive(Clone, Copy)]
struct Variances {
    /// τ².
    own: f64,
    /// Of each coefficient of the circles.
    circles: f64,
}

pub struct Guided {
    pub optimum: Optimum,
    /// With the precisions that were estimated.
    pub regressors: Regressors,
    /// The spread of items that have the same traits.
    pub tau: f64,
    /// The spread of the intrinsic scores: τ, and what the traits add.
    pub spread: f64,
    /// Those of τ², as if it were a sample's variance.
    pub degrees: f64,
    /// Where two readings of the schedule differ: an error that covers both, with a standard normal factor.
    pub between: Option<Vec<f64>>,
    /// Each item's prior variance.
    own: Vec<f64>,
}

pub fn fit(design: &Design, regressors: &Regressors, schedule: &Schedule, control: &Control) -> Result<Guided> {
    let least = Reading::new(design, regressors, &schedule.least, control).fit()?;
    let Some(most) = &schedule.most else { return Ok(least) };
    let most = Reading::new(design, regressors, most, control).fit()?;
    let (from, to) = (least.optimum.parameters(), most.optimum.parameters());
    let gap: Vec<f64> = from.iter().zip(to).map(|(from, to)| to - from).collect();
    let information = least.optimum.information().diagonal();
    let squares: f64 = gap.iter().zip(information).take(design.items()).map(|(gap, own)| gap * gap * own).sum();
    if squares < DIFFERENT * design.items() as f64 {
        return Ok(most);
    }
    let middle = from.iter().zip(&gap).map(|(from, gap)| from + gap / 2.0).collect();
    // The errors are those of a prior that is as wide as either.
    let own: Vec<f64> = least.own.iter().zip(&most.own).map(|(one, other)| one.max(*other)).collect();
    Ok(Guided {
        optimum: posterior(design, Arc::new(Shrinkage::uneven(&most.regressors, &own)?)).at(
            middle,
            least.optimum.start(),
            control,
        )?,
        spread: least.spread.max(most.spread),
        between: Some(gap.iter().map(|gap| HALF_GAP * gap).collect()),
        ..least
    })
}

fn posterior(design: &Design, prior: Arc<Shrinkage>) -> Problem<'_> {
    Problem { prior: Some(prior), ..Problem::new(design.likelihood()) }
}

/// The fit under one reading of the schedule.
struct Reading<'a> {
    design: &'a Design,
    /// The circles come last.
    regressors: Regressors,
    traits: &'a Traits,
    /// For traces over the items, and over the circles.
    probes: [DMatrix<f64>; 2],
    /// κ. Averaged over the scores' errors, a contest is about as if its log-odds were κ times theirs. So the mean
    /// is 1/κ times the mode under κ times the prior's variances.
    softening: f64,
    start: Start,
    control: &'a Control,
}

impl<'a> Reading<'a> {
    fn new(design: &'a Design, regressors: &Regressors, traits: &'a Traits, control: &'a Control) -> Self {
        let mut regressors = regressors.clone();
        if let Some(activity) = &traits.activity {
            regressors = regressors.and(&DMatrix::from_column_slice(activity.len(), 1, activity), ACTIVITY_PRECISION);
        }
        let regressors = regressors.and(&traits.circles.columns, 1.0);
        let circles = &traits.circles.columns;
        let probes = [trace::probes(design.items()), circles * trace::probes(circles.ncols())];
        Self { design, regressors, traits, probes, softening: 1.0, start: Start::default(), control }
    }

    fn first_circle(&self) -> usize {
        self.regressors.len() - self.traits.circles.columns.ncols()
    }

    /// The mode under the softened prior, and that prior.
    fn mode(&mut self, own: &[f64], circles: f64) -> Result<(Optimum, Arc<Shrinkage>)> {
        let first = self.first_circle();
        self.regressors.precisions[first..].fill(1.0 / circles);
        let mut softened = self.regressors.clone();
        let pooled = &mut softened.term_precisions[self.design.first_pooled() - self.design.items()..];
        softened.precisions.iter_mut().chain(pooled).for_each(|precision| *precision /= self.softening);
        let own: Vec<f64> = own.iter().map(|variance| variance * self.softening).collect();
        let prior = Arc::new(Shrinkage::uneven(&softened, &own)?);
        let mode = posterior(self.design, prior.clone()).maximise(std::mem::take(&mut self.start), self.control)?;
        self.start = mode.start();
        Ok((mode, prior))
    }

    fn told(&self, columns: &DMatrix<f64>, mode: &Optimum, prior: &Shrinkage) -> Result<f64> {
        Ok(self.softening * trace::told(columns, mode, prior, self.control)?)
    }

    /// ‖α‖², and the number of items that the contests tell as much about as the prior does. At the peak of the
    /// marginal likelihood, τ² is their ratio.
    fn moments(&self, own: f64, mode: &Optimum, prior: &Shrinkage) -> Result<(f64, f64)> {
        let pull = pull_on_scores(prior, mode);
        Ok((dot(&pull, &pull) * own * own, own * self.told(&self.probes[0], mode, prior)?))
    }

    /// Half the curvature of τ's log posterior. Where results chose the pairs it is far less than the items' number
    /// suggests, since the scores then stretch along the very direction that the contests say least about.
    fn degrees(&mut self, at: Variances) -> Result<f64> {
        const STEP: f64 = 0.15;
        let mut slope = |step: f64| {
            let own = at.own * (2.0 * step).exp();
            let (mode, prior) = self.mode(&vec![own; self.design.items()], at.circles)?;
            self.moments(own, &mode, &prior).map(|(squares, told)| squares / own - told - own.sqrt())
        };
        Ok(((slope(-STEP)? - slope(STEP)?) / (4.0 * STEP)).max(3.0))
    }

    /// MacKay's step toward the peak of the marginal likelihood, times the prior τ²·e^(−τ) on the scale of log τ.
    fn improved(&self, now: Variances, mode: &Optimum, prior: &Shrinkage) -> Result<Variances> {
        let (squares, told) = self.moments(now.own, mode, prior)?;
        let own = (squares + 2.0 * now.own) / (told + now.own.sqrt());
        let columns = &self.traits.circles.columns;
        if columns.is_empty() {
            return Ok(Variances { own, ..now });
        }
        // A few circles say little about their own spread, and too small a one erases them, so this errs wide.
        let squares = (columns.tr_mul(&DVector::from_vec(pull_on_scores(prior, mode))) * now.circles).norm_squared();
        let told = now.circles * self.told(&self.probes[1], mode, prior)?;
        Ok(Variances { own, circles: (2.0 * squares + now.circles) / (told + 0.35 * now.circles.sqrt()) })
    }

    /// From the share by which the mean lies beyond the mode, to first order.
    fn soften(&mut self, mode: &Optimum) {
        let share = mode.stretch(self.design.likelihood(), self.design.items());
        self.softening = 1.0 / (1.0 + std::f64::consts::FRAC_PI_2 * share.clamp(0.0, 1.0)).sqrt();
    }

    fn variances(&mut self) -> Result<Variances> {
        let items = self.design.items();
        let mut now = Variances { own: 1.0, circles: 1.0 };
        for _ in 0..MOST_ROUNDS {
            let (mode, prior) = self.mode(&vec![now.own; items], now.circles)?;
            let next = self.improved(now, &mode, &prior)?;
            let change = (next.own / now.own).ln().abs().max((next.circles / now.circles).ln().abs() / 4.0);
            self.soften(&mode);
            now = next;
            if change < SETTLED {
                break;
            }
        }
        let circles = &self.traits.circles;
        if circles.are_cut_short {
            // The circles that were left out must be as free as the last that was kept.
            let last = circles.columns.column(circles.columns.ncols() - 1).norm_squared() * now.circles;
            now.own = now.own.max(last.min(9.0));
        }
        Ok(now)
    }

    fn fit(mut self) -> Result<Guided> {
        let (variances, items) = (self.variances()?, self.design.items());
        let (degrees, mut own) = (self.degrees(variances)?, vec![variances.own; items]);
        let (mut mode, mut softened) = self.mode(&own, variances.circles)?;
        for _ in 0..OUTLIER_ROUNDS {
            let pulls = pull_on_scores(&*softened, &mode);
            for ((own, pull), information) in own.iter_mut().zip(pulls).zip(mode.own_information()) {
                let error = 1.0 / (self.softening * information).max(1e-12);
                *own = mixture_variance(variances.own, pull * (*own + error), error);
            }
            // τ² was estimated as the mean variance, so what the outliers have more, the others have less.
            let mean = own.iter().sum::<f64>() / items as f64;
            for own in &mut own {
                *own = f64::max(*own - (mean - variances.own), *own * variances.own / mean);
            }
            (mode, softened) = self.mode(&own, variances.circles)?;
        }
        // The coefficients of ties and grades say how common those are, which softening leaves as it is.
        let (mut mean, stretched) = (mode.parameters().to_vec(), items + self.design.contest_terms().len());
        mean[..stretched].iter_mut().for_each(|value| *value /= self.softening);
        mean[self.design.first_pooled()..].iter_mut().for_each(|value| *value /= self.softening);
        let prior = Arc::new(Shrinkage::uneven(&self.regressors, &own)?);
        let of_traits = self.regressors.intrinsic_variance(&prior.coefficients(&mean[..items]));
        // Averaged over the scores' errors, a contest's information is κ times that at the softened mode.
        let contests = self.design.contests();
        let records = Vec::from_iter(contests.records().iter().map(|record| record.times(self.softening)));
        let weaker = likelihood::of(&contests.with_records(&records), items);
        let averaged = Problem { prior: Some(prior), ..Problem::new(&*weaker) };
        Ok(Guided {
            optimum: averaged.at(mode.parameters().to_vec(), self.start, self.control)?.moved_to(mean),
            regressors: self.regressors,
            tau: variances.own.sqrt(),
            spread: (variances.own + of_traits).sqrt(),
            degrees,
            between: None,
            own,
        })
    }
}

/// P·θ, which is the same for the softened prior and its mode as for the prior and its mean.
pub fn pull_on_scores(prior: &dyn Prior, mode: &Optimum) -> Vec<f64> {
    let mut pull = vec![[0.0]; mode.shape().size()];
    add_product(prior, mode.parameters().as_chunks().0, &mut pull);
    pull.truncate(mode.shape().scores);
    pull.into_flattened()
}

/// The prior variance that shrinks an item as far as the mixture does, if its own games put it `gap` from its like
/// with the variance `error`.
fn mixture_variance(usual: f64, gap: f64, error: f64) -> f64 {
    let (narrow, wide) = (usual + error, OUTLIER_VARIANCE * usual + error);
    let evidence = (gap * gap * (1.0 / narrow - 1.0 / wide) - (wide / narrow).ln()) / 2.0;
    let (is_outlier, is_usual) = chances((OUTLIER_CHANCE / (1.0 - OUTLIER_CHANCE)).ln() + evidence);
    let (by_wide, by_narrow) = (is_outlier / wide, is_usual / narrow);
    usual * (OUTLIER_VARIANCE * by_wide + by_narrow) / (by_wide + by_narrow)
}
