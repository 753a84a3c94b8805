//! What intervals allow for beyond the standard error: few clusters, an estimated τ, and repeated looks.

use super::anytime::Mixture;
use super::estimate::{Allowance, Estimate};
use crate::inference::terms::contrast::Linear;
use crate::model::Fit;
use crate::settings::Level;

impl Fit {
    /// Whether any interval is more than the estimate ± z·se.
    pub(crate) fn has_doubts(&self) -> bool {
        self.spread_error().is_some() || self.covariance().degrees(None).is_finite() || self.looks().is_some()
    }

    pub(crate) fn looks(&self) -> Option<Mixture> {
        if self.estimates().spec().is_anytime { Some(Mixture::OF_SCORES) } else { None }
    }

    /// For the log-odds of the parameter with this index, or of any, with τ taken as known.
    pub(crate) fn allowance_of(&self, index: Option<usize>) -> Allowance {
        Allowance { looks: self.looks(), ..Allowance::NONE.with_at_most(self.covariance().degrees(index)) }
    }

    /// A form of coefficients alone is measured by their covariates' spreads, so that its units do not matter.
    fn looks_at(&self, linear: &Linear) -> Option<Mixture> {
        let (mixture, mut squares) = (self.looks()?, linear.coefficients.norm_squared());
        for (index, weight) in &linear.parameters {
            match index.checked_sub(self.design().items()) {
                Some(term) if *index < self.design().first_pooled() => {
                    squares += (weight / self.score_fit().term_spread(term)).powi(2);
                }
                _ => return Some(mixture),
            }
        }
        Some(Mixture { variance: mixture.variance * squares.max(1e-300) })
    }

    /// `variance` is the form's.
    pub(crate) fn allowance(&self, linear: &Linear, variance: f64) -> Allowance {
        let mut doubt = Allowance { looks: self.looks_at(linear), ..self.allowance_of(None) };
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
