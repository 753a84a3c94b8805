//! Estimates with their intervals, and test results.

use super::anytime::Mixture;
use super::error_law::ErrorLaw;
use crate::feedback::{Error, Result};
use crate::model::likelihood::chances;
use crate::settings::Level;
use statrs::distribution::{ChiSquared, ContinuousCDF};

impl Level {
    /// A level above 0.5 and below 1.
    pub fn new(level: f64) -> Result<Self> {
        Self::checked(level).map_err(Error::usage)
    }
}

/// What an interval must allow for beyond the standard error.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub law: ErrorLaw,
    pub extra_variance: f64,
    /// Where it must hold however often one looks.
    pub looks: Option<Mixture>,
}

impl Allowance {
    pub const NONE: Self = Self { law: ErrorLaw::NORMAL, extra_variance: 0.0, looks: None };

    pub fn with_at_most(self, degrees: f64) -> Self {
        Self { law: ErrorLaw { degrees: self.law.degrees.min(degrees) }, ..self }
    }

    /// The half-width in standard errors, and the p-value of a statistic, at this variance.
    fn test(self, statistic: f64, variance: f64, alpha: f64) -> (f64, f64) {
        let p = if statistic.is_nan() { 1.0 } else { self.law.p(statistic) };
        let Some(mixture) = self.looks else { return (self.law.critical(alpha), p) };
        let of_normal = mixture.critical(variance, alpha);
        // t is taken to the normal scale, and back, by its tails.
        let z = ErrorLaw::NORMAL.critical(p.clamp(1e-300, 1.0));
        let tails = ErrorLaw::NORMAL.p(of_normal);
        let critical = if self.law.degrees.is_finite() && tails > 1e-30 { self.law.critical(tails) } else { of_normal };
        (critical, mixture.p(variance, z))
    }
}

/// A value with its standard error and interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The point estimate.
    pub value: f64,
    /// Its standard error.
    pub se: f64,
    /// The interval's lower end.
    pub lower: f64,
    /// The interval's upper end.
    pub upper: f64,
    /// The two-sided p-value against 0.
    pub p: f64,
}

impl Estimate {
    pub(crate) fn new(value: f64, variance: f64, doubt: Allowance, level: Level) -> Self {
        let (se, spread) = (variance.max(0.0).sqrt(), (variance.max(0.0) + doubt.extra_variance).sqrt());
        let (critical, p) = doubt.test(value / spread, spread * spread, level.alpha());
        Self { value, se, lower: value - critical * spread, upper: value + critical * spread, p }
    }

    /// With the interval for a value that the estimate overstates by this share. It still holds the estimate.
    pub(crate) fn deflated(self, share: f64) -> Self {
        let [lower, upper] = [self.lower, self.upper].map(|end| end / (1.0 + share));
        Self { lower: lower.min(self.value), upper: upper.max(self.value), ..self }
    }

    /// `factor` is above 0.
    pub(crate) fn times(self, factor: f64) -> Self {
        let [value, se, lower, upper] = [self.value, self.se, self.lower, self.upper].map(|own| factor * own);
        Self { value, se, lower, upper, p: self.p }
    }

    pub(crate) fn negated(self) -> Self {
        Self { value: -self.value, lower: -self.upper, upper: -self.lower, ..self }
    }

    /// The chance of a win at these log-odds; `p` then tests it against one half.
    pub(crate) fn probability(self) -> Self {
        let (win, loss) = chances(self.value);
        Self {
            value: win,
            se: self.se * win * loss,
            lower: chances(self.lower).0,
            upper: chances(self.upper).0,
            p: self.p,
        }
    }
}

/// A χ² test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Test {
    /// The test statistic.
    pub statistic: f64,
    /// Its degrees of freedom.
    pub df: usize,
    /// The p-value.
    pub p: f64,
}

impl Test {
    pub(crate) fn chi_squared(statistic: f64, df: usize) -> Self {
        let statistic = statistic.max(0.0);
        Self { statistic, df, p: ChiSquared::new(df as f64).map_or(1.0, |law| law.sf(statistic)) }
    }

    /// vᵀV⁺v, with as many degrees of freedom as V has rank.
    pub(crate) fn wald(values: &nalgebra::DVector<f64>, covariance: nalgebra::DMatrix<f64>) -> Self {
        let eigen = covariance.symmetric_eigen();
        let floor = 1e-8 * eigen.eigenvalues.amax();
        let along = eigen.eigenvectors.tr_mul(values);
        let terms: Vec<f64> = along
            .iter()
            .zip(&eigen.eigenvalues)
            .filter(|(_, variance)| **variance > floor)
            .map(|(value, variance)| value * value / variance)
            .collect();
        Self::chi_squared(terms.iter().sum(), terms.len())
    }
}
