//! Intervals and tests that hold however often one looks, by Robbins' normal mixture.
//!
//! With r the ratio of a fixed variance to se², Λ = exp(z²·r/2(1 + r))/√(1 + r) is the likelihood ratio averaged over
//! a normal law of the true value. It is a martingale as results arrive, so it ever passes 1/α with chance at most α.

use super::error_law::ErrorLaw;

/// Past this, a normal tail is below the smallest float.
const FAR_LOG_RATIO: f64 = 600.0;

#[derive(Clone, Copy)]
pub struct Mixture {
    pub variance: f64,
}

impl Mixture {
    /// For log-odds. Its intervals are near their narrowest for differences of 0.1 to 1.
    pub const OF_SCORES: Self = Self { variance: 0.25 };

    fn ratio(self, variance: f64) -> f64 {
        (self.variance / variance).clamp(1e-12, 1e100)
    }

    /// The half-width, in standard errors, of an estimate with this variance.
    pub fn critical(self, variance: f64, alpha: f64) -> f64 {
        let ratio = self.ratio(variance);
        ((1.0 + 1.0 / ratio) * (ratio.ln_1p() - 2.0 * alpha.ln())).sqrt()
    }

    fn log_ratio(self, variance: f64, z: f64) -> f64 {
        let ratio = self.ratio(variance);
        (z * z * ratio / (1.0 + ratio) - ratio.ln_1p()) / 2.0
    }

    /// Two-sided.
    pub fn p(self, variance: f64, z: f64) -> f64 {
        (-self.log_ratio(variance, z)).exp().min(1.0)
    }

    /// The normal value whose one tail is that p-value, with the sign of z. It keeps a trace of z, and so the order.
    pub fn normalised(self, variance: f64, z: f64) -> f64 {
        let size = match self.log_ratio(variance, z) {
            ..=std::f64::consts::LN_2 => 0.0,
            far @ FAR_LOG_RATIO.. => (2.0 * far - (4.0 * std::f64::consts::PI * far).ln()).sqrt(),
            near => ErrorLaw::NORMAL.critical(2.0 * (-near).exp()),
        };
        size.max(z.abs() / 1000.0).copysign(z)
    }

    /// The precision at which an estimate of this size is at the edge of the level.
    pub fn precision_to_decide(self, size: f64, alpha: f64) -> f64 {
        // The half-width grows only with the log of the precision, so this settles at once.
        let start = (ErrorLaw::NORMAL.critical(alpha) / size).powi(2);
        (0..50).fold(start, |precision, _| (self.critical(1.0 / precision, alpha) / size).powi(2))
    }
}

#[cfg(test)]
mod tests {
    use super::Mixture;

    #[test]
    fn the_p_value_is_the_inverse_of_the_likelihood_ratio_averaged_by_quadrature() {
        let (mixture, estimate, variance) = (Mixture::OF_SCORES, 0.4_f64, 0.01);
        let density = |gap: f64, variance: f64| (-gap * gap / (2.0 * variance)).exp() / variance.sqrt();
        let truths = (-4000..=4000).map(|step| f64::from(step) / 1000.0);
        let mixed: f64 = truths.map(|truth| density(estimate - truth, variance) * density(truth, 0.25) / 1000.0).sum();
        let p = density(estimate, variance) * std::f64::consts::TAU.sqrt() / mixed;
        assert!((mixture.p(variance, estimate / variance.sqrt()) / p - 1.0).abs() < 1e-6);
        assert!((mixture.critical(variance, p) - 4.0).abs() < 1e-6);
        assert!((mixture.precision_to_decide(estimate, p) * variance - 1.0).abs() < 1e-5);
    }
}
