//! The exact chance that several entrants all come before the rest, in whatever order.
//!
//! With x_i an entrant's strength over that of all below, it is ∫ Π(1 − e^(−x_i·t))·e^(−t) dt: the sum over their
//! m! orders. In u = ln t the integrand is smooth and log-concave, so the trapezoid rule is exact to rounding.

use crate::model::algebra::add_scaled;

/// The sums end where the integrand has fallen by e to this power.
const DEPTH: f64 = 30.0;

/// An entrant's part in the information on the log x of its tier, which is diag(own) − common·commonᵀ.
#[derive(Clone, Copy, Default)]
pub struct Sharing {
    pub own: f64,
    pub common: f64,
}

impl Sharing {
    /// In this many events that are alike.
    pub fn times(self, count: f64) -> Self {
        Self { own: count * self.own, common: count.sqrt() * self.common }
    }
}

/// ln(1 − e^(−y)) with its first derivative by ln y, and minus its second.
fn factor(y: f64) -> [f64; 3] {
    let done = -(-y).exp_m1();
    let slope = y * (1.0 - done) / done;
    [done.ln(), slope, (slope * (slope + y - 1.0)).max(0.0)]
}

/// The u at which the integrand peaks, nearly, and a step that resolves it.
fn grid(ratios: &[f64]) -> (f64, f64) {
    let count = ratios.len() as f64;
    let (mut peak, mut bend) = ((1.0 + count / 2.0).ln(), 1.0);
    for _ in 0..50 {
        let (time, mut slope) = (peak.exp(), 1.0);
        bend = time;
        for [_, first, second] in ratios.iter().map(|ratio| factor(ratio * time)) {
            (slope, bend) = (slope + first, bend + second);
        }
        let step = (slope - time) / bend;
        peak += step.clamp(-1.0, 1.0);
        if step * step * bend < 0.1 {
            break;
        }
    }
    // Many entrants make the flank toward short times steep, whatever the peak is like.
    (peak, f64::min(0.45 / (1.0 + count.ln() / 2.0), 0.7 / bend.sqrt()))
}

/// The log of the chance. `visit` hears of each point's weight, up to a factor, with each entrant's [`factor`].
fn integrate(ratios: &[f64], mut visit: impl FnMut(f64, &[[f64; 3]])) -> f64 {
    let ((peak, step), mut factors) = (grid(ratios), Vec::with_capacity(ratios.len()));
    let (mut height, mut total) = (None, 0.0);
    for (first, direction) in [(peak, step), (peak - step, -step)] {
        for point in (0..).map(|index| first + direction * f64::from(index)) {
            let time = f64::exp(point);
            factors.clear();
            factors.extend(ratios.iter().map(|ratio| factor(ratio * time)));
            let log = factors.iter().map(|[log, ..]| log).sum::<f64>() + point - time;
            let fall = *height.get_or_insert(log) - log;
            if fall.is_nan() || fall > DEPTH {
                break;
            }
            total += (-fall).exp();
            visit((-fall).exp(), &factors);
        }
    }
    height.unwrap_or(0.0) + (total * step).ln()
}

pub fn log_chance(ratios: &[f64]) -> f64 {
    integrate(ratios, |_, _| {})
}

/// Sets the log chance's derivative by each log x, and the information.
///
/// The latter is diag(E ψ) − Cov φ, with φ and ψ the derivatives in [`factor`]. The φ all fall with t, so their
/// covariance is nearly of rank one, and is taken to be so off the diagonal.
pub fn differentiate(ratios: &[f64], slopes: &mut [f64], sharings: &mut [Sharing]) {
    let (mut sums, mut of_all) = (vec![[0.0; 4]; ratios.len()], [0.0; 3]);
    integrate(ratios, |weight, factors| {
        let all: f64 = factors.iter().map(|[_, slope, _]| slope).sum();
        add_scaled(&mut of_all, weight, &[1.0, all, all * all]);
        for (sum, [_, slope, bend]) in sums.iter_mut().zip(factors) {
            add_scaled(sum, weight, &[*slope, *bend, slope * slope, slope * all]);
        }
    });
    let [_, mean, square] = of_all.map(|sum| sum / of_all[0]);
    let (spread, mut lost) = ((square - mean * mean).max(1e-14).sqrt(), 0.0);
    for ((sum, to), sharing) in sums.iter().zip(slopes).zip(sharings.iter_mut()) {
        let [slope, bend, square, product] = sum.map(|sum| sum / of_all[0]);
        let common = (product - slope * mean) / spread;
        *sharing = Sharing { own: (bend - (square - slope * slope)).max(1e-300) + common * common, common };
        (*to, lost) = (slope, lost + common * common / sharing.own);
    }
    // The matrix has no negative eigenvalue just while this sum is at most 1.
    for sharing in sharings {
        sharing.common /= f64::sqrt(lost).max(1.0);
    }
}

#[cfg(test)]
mod tests {
    use super::{Sharing, differentiate, log_chance};

    /// By who is first, and so on.
    fn over_all_orders(ratios: &[f64]) -> f64 {
        let field = 1.0 + ratios.iter().sum::<f64>();
        let rest = |first: usize| over_all_orders(&[&ratios[..first], &ratios[first + 1..]].concat());
        if ratios.is_empty() { 1.0 } else { (0..ratios.len()).map(|first| ratios[first] / field * rest(first)).sum() }
    }

    #[test]
    fn the_integral_and_its_derivatives_match_the_sum_over_all_orders() {
        const STEP: f64 = 1e-3;
        let cases: [&[f64]; 5] =
            [&[1.0, 1.0], &[1e-4, 30.0], &[0.2, 3.0, 0.7, 9.0], &[40.0, 400.0, 4.0], &[0.1, 0.2, 0.3, 0.5, 1.0, 2.0]];
        for ratios in cases {
            let moved = |one: usize, up: f64, other: usize, across: f64| {
                let mut moved = ratios.to_vec();
                moved[one] *= (up * STEP).exp();
                moved[other] *= (across * STEP).exp();
                over_all_orders(&moved).ln()
            };
            assert!((log_chance(ratios) - moved(0, 0.0, 0, 0.0)).abs() < 1e-10, "{ratios:?}");
            let (mut slopes, mut sharings) = (vec![0.0; ratios.len()], vec![Sharing::default(); ratios.len()]);
            differentiate(ratios, &mut slopes, &mut sharings);
            let own = |index: usize| sharings[index].own - sharings[index].common.powi(2);
            for (one, other) in (0..ratios.len()).flat_map(|one| (0..ratios.len()).map(move |other| (one, other))) {
                let at = |up: f64, across: f64| moved(one, up, other, across);
                assert!((slopes[one] - (at(1.0, 0.0) - at(-1.0, 0.0)) / (2.0 * STEP)).abs() < 1e-6);
                let exact = (at(1.0, -1.0) + at(-1.0, 1.0) - at(1.0, 1.0) - at(-1.0, -1.0)) / (4.0 * STEP * STEP);
                let found = if one == other { own(one) } else { -sharings[one].common * sharings[other].common };
                let allowed = if one == other { 1e-4 } else { 0.05 };
                assert!((found - exact).abs() < allowed * (own(one) * own(other)).sqrt(), "{ratios:?} {found} {exact}");
            }
        }
    }

    #[test]
    fn a_thousand_equals_come_before_one_more_with_the_chance_that_symmetry_gives() {
        assert!((log_chance(&[1.0; 1000]) + 1001.0_f64.ln()).abs() < 1e-8);
    }
}
