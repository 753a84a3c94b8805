//! PointEstimates with their intervals, and test results.

use crate::error::{Error, Result};
use crate::model::likelihood::chances;
use statrs::distribution::{ChiSquared, ContinuousCDF, Normal, StudentsT};
use std::f64::consts::SQRT_2;

/// A confidence level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level(f64);

impl Default for Level {
    /// 95%.
    fn default() -> Self {
        Self(0.95)
    }
}

impl Level {
    /// A level above 0.5 and below 1.
    pub fn new(level: f64) -> Result<Self> {
        if level > 0.5 && level < 1.0 - 1e-12 {
            Ok(Self(level))
        } else {
            Err(Error::usage(format!("the level must be above 0.5 and below 1, such as 0.95, and is {level}")))
        }
    }

    /// The level as a probability.
    pub fn get(self) -> f64 {
        self.0
    }

    /// 1 − level, with 0.05 as exact as the literal.
    pub(crate) fn alpha(self) -> f64 {
        ((1.0 - self.0) * 1e14).round() / 1e14
    }

    pub(crate) fn percent(self) -> String {
        format!("{}%", (self.0 * 1e8).round() / 1e6)
    }
}

/// The law of an estimate's error in standard errors.
#[derive(Clone, Copy)]
pub enum Law {
    Normal,
    Student(usize),
}

impl Law {
    fn student(self) -> Option<StudentsT> {
        match self {
            Self::Normal => None,
            Self::Student(df) => StudentsT::new(0.0, 1.0, df as f64).ok(),
        }
    }

    /// The value that the error's size passes with probability `alpha`.
    pub fn critical(self, alpha: f64) -> f64 {
        -self.student().map_or_else(|| Normal::standard().inverse_cdf(alpha / 2.0), |law| law.inverse_cdf(alpha / 2.0))
    }

    fn p(self, statistic: f64) -> f64 {
        self.student()
            .map_or_else(|| statrs::function::erf::erfc(statistic.abs() / SQRT_2), |law| 2.0 * law.sf(statistic.abs()))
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
    pub(crate) fn new(value: f64, variance: f64, level: Level) -> Self {
        Self::under(Law::Normal, value, variance, level)
    }

    pub(crate) fn under(law: Law, value: f64, variance: f64, level: Level) -> Self {
        let se = variance.max(0.0).sqrt();
        let margin = law.critical(level.alpha()) * se;
        let statistic = value / se;
        Self {
            value,
            se,
            lower: value - margin,
            upper: value + margin,
            p: if statistic.is_nan() { 1.0 } else { law.p(statistic) },
        }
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
