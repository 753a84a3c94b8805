//! The law of an estimate's error, in standard errors.

use statrs::distribution::{Continuous, ContinuousCDF, Normal, StudentsT};
use statrs::function::erf::erfc;
use std::f64::consts::SQRT_2;

/// Above this, t is taken to the normal scale by a series that is exact to ten digits.
const MANY_DEGREES: f64 = 500.0;

/// Points and weights that average a smooth function over the standard normal law.
pub fn normal_points() -> [(f64, f64); 11] {
    let points: [f64; 11] = std::array::from_fn(|step| 0.7 * (step as f64 - 5.0));
    let density = |point: f64| (-point * point / 2.0).exp();
    let total: f64 = points.into_iter().map(density).sum();
    points.map(|point| (point, density(point) / total))
}

/// Student's t, which with infinite degrees of freedom is the normal law.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ErrorLaw {
    pub degrees: f64,
}

impl ErrorLaw {
    pub const NORMAL: Self = Self { degrees: f64::INFINITY };

    /// The normal value with the tail that `statistic` has, by Hill's series; roughly, with few degrees.
    pub fn normalised(self, statistic: f64) -> f64 {
        if self.degrees.is_infinite() || statistic.is_infinite() {
            return statistic;
        }
        let shifted = self.degrees - 0.5;
        let root = (shifted * (statistic * statistic / self.degrees).ln_1p()).sqrt();
        (root + (root.powi(3) + 3.0 * root) / (48.0 * shifted * shifted)).copysign(statistic)
    }

    fn student(self) -> Option<StudentsT> {
        if self.degrees > MANY_DEGREES { None } else { StudentsT::new(0.0, 1.0, self.degrees.max(1.0)).ok() }
    }

    /// Two-sided.
    pub fn p(self, statistic: f64) -> f64 {
        match self.student() {
            Some(law) if statistic.is_finite() => 2.0 * law.sf(statistic.abs()),
            _ => erfc(self.normalised(statistic).abs() / SQRT_2),
        }
    }

    /// The value that the error's size passes with probability `alpha`.
    /// statrs' own quantile of t is far off at scattered large degrees of freedom.
    pub fn critical(self, alpha: f64) -> f64 {
        let normal = -Normal::standard().inverse_cdf(alpha / 2.0);
        if self.degrees.is_infinite() {
            return normal;
        }
        let (degrees, shifted) = (self.degrees.max(1.0), self.degrees.max(1.0) - 0.5);
        let Some(law) = self.student() else {
            let root = normal - (normal.powi(3) + 3.0 * normal) / (48.0 * shifted * shifted);
            return (degrees * (root * root / shifted).exp_m1()).sqrt();
        };
        // Newton's method on log p against log t, which is concave, so that it cannot go astray.
        let mut critical = normal * (1.0 + (normal * normal + 1.0) / (4.0 * degrees));
        for _ in 0..50 {
            let p = self.p(critical);
            let step = (p / alpha).ln() * p / (2.0 * law.pdf(critical) * critical);
            critical *= step.exp();
            if step.abs() < 1e-7 {
                break;
            }
        }
        critical
    }
}

#[cfg(test)]
mod tests {
    use super::ErrorLaw;

    #[test]
    fn quantiles_match_closed_forms_and_tables() {
        let critical = |degrees: f64, alpha: f64| ErrorLaw { degrees }.critical(alpha);
        for alpha in [0.32, 0.05, 1e-6] {
            let cauchy = 1.0 / (std::f64::consts::PI * alpha / 2.0).tan();
            assert!((critical(1.0, alpha) / cauchy - 1.0).abs() < 1e-8);
            let of_two = (1.0 - alpha) * (2.0 / (alpha * (2.0 - alpha))).sqrt();
            assert!((critical(2.0, alpha) / of_two - 1.0).abs() < 1e-8);
        }
        for (degrees, expected) in [(10.0, 2.228_138_852), (1000.0, 1.962_339_081), (109_810.0, 1.959_985_588)] {
            assert!((critical(degrees, 0.05) - expected).abs() < 1e-8, "{degrees}");
        }
    }

    #[test]
    fn quantiles_fall_steadily_and_invert_the_p_value() {
        let mut last = f64::INFINITY;
        for degrees in (1..600).chain((600..1_000_000).step_by(997)) {
            let law = ErrorLaw { degrees: f64::from(degrees) };
            let critical = law.critical(0.05);
            assert!(critical < last && (law.p(critical) - 0.05).abs() < 1e-9, "{degrees}");
            last = critical;
        }
    }
}
