//! What intervals allow for beyond the standard error: few clusters, and an estimated τ.

use super::estimate::{Allowance, Estimate};
use crate::inference::terms::contrast::Linear;
use crate::model::Fit;
use crate::settings::Level;

impl Fit {
    /// Whether any interval is more than the estimate ± z·se.
    pub(crate) fn has_doubts(&self) -> bool {
        self.spread_error().is_some() || self.covariance().degrees(None).is_finite()
    }

    /// `variance` is the form's.
    pub(crate) fn allowance(&self, linear: &Linear, variance: f64) -> Allowance {
        let mut doubt = Allowance::NONE.with_at_most(self.covariance().degrees(None));
        for (index, _) in &linear.parameters {
            doubt = doubt.with_at_most(self.covariance().degrees(Some(*index)));
        }
        let (Some(spread), Some(tau)) = (self.spread_error(), self.tau()) else { return doubt };
        let mut slope = linear.coefficients.dot(&spread.of_coefficients);
        let mut prior = (&self.estimates().projection().slack * &linear.coefficients).dot(&linear.coefficients);
        for (index, weight) in &linear.parameters {
            slope += weight * spread.of_parameters[*index];
            if *index < self.design().items() {
                prior += (weight * tau).powi(2);
            }
        }
        // The estimate moves with τ, whose log has the variance 1/2ν; and so does this share of its variance.
        doubt.extra_variance = slope * slope / (2.0 * spread.degrees);
        let share = (variance / prior).min(prior / variance);
        doubt.with_at_most(spread.degrees / (share * share))
    }

    pub(crate) fn estimate(&self, linear: &Linear, variance: f64, level: Level) -> Estimate {
        Estimate::new(self.value_of(linear), variance, self.allowance(linear, variance), level)
    }
}
