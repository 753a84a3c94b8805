//! The minimum of a smooth function of one number, in few evaluations.

use crate::feedback::{Error, Result};

/// From the middle one of three points to the lowest point of their parabola.
fn to_vertex([left, best, right]: [(f64, f64); 3]) -> f64 {
    let (below, above) = (best.0 - left.0, right.0 - best.0);
    let (fall, rise) = (left.1 - best.1, right.1 - best.1);
    let bend = fall * above + rise * below;
    if bend > 0.0 { (fall * above * above - rise * below * below) / (2.0 * bend) } else { f64::NAN }
}

/// Walks downhill from `guess` ± `reach` until the minimum is bracketed or a bound is reached, then
/// narrows the bracket by parabolas, with a step into the longer arm where they stall.
pub fn minimise(
    mut cost: impl FnMut(f64) -> Result<f64>,
    (guess, reach): (f64, f64),
    (low, high): (f64, f64),
    tolerance: f64,
) -> Result<f64> {
    let mut at = |x: f64| match cost(x)? {
        value if value.is_finite() => Ok((x, value)),
        _ => Err(Error::numerical("the marginal likelihood could not be evaluated; weights may differ too widely")),
    };
    let [mut left, mut best, mut right] = [at(guess - reach)?, at(guess)?, at(guess + reach)?];
    while left.1 < best.1 || right.1 < best.1 {
        let (arm, step) = ((right.0 - left.0) / 2.0, to_vertex([left, best, right]));
        let is_narrow = arm * arm < tolerance;
        if is_narrow && step.abs() <= arm {
            return Ok((best.0 + step).clamp(low, high));
        }
        let stride = if is_narrow && step.abs() <= 2.0 * arm { arm } else { 2.0 * arm };
        if left.1 < right.1 {
            if left.0 <= low {
                return Ok(low);
            }
            (left, best, right) = (at((left.0 - stride).max(low))?, left, best);
        } else {
            if right.0 >= high {
                return Ok(high);
            }
            (left, best, right) = (best, right, at((right.0 + stride).min(high))?);
        }
    }
    for _ in 0..100 {
        let (below, above) = (best.0 - left.0, right.0 - best.0);
        let step = to_vertex([left, best, right]);
        // A parabola misplaces the minimum by about the product of the bracket's arms.
        let is_narrow = above.max(below).powi(2) < tolerance;
        if !step.is_finite() || is_narrow || (step.abs() < tolerance && below * above < tolerance) {
            return Ok(best.0 + if step.is_finite() { step } else { 0.0 });
        }
        let longer = if above > below { above } else { -below };
        let is_stalled = step.abs() < tolerance || above.max(below) > 50.0 * above.min(below);
        let next = at(best.0 + if is_stalled { 0.1 * longer } else { step })?;
        match (next.0 > best.0, next.1 < best.1) {
            (true, true) => (left, best) = (best, next),
            (false, true) => (right, best) = (best, next),
            (true, false) => right = next,
            (false, false) => left = next,
        }
    }
    Err(Error::numerical("the search for the spread of the intrinsic scores did not converge"))
}

#[cfg(test)]
mod tests {
    use super::minimise;

    #[test]
    fn finds_a_skewed_minimum_from_either_side_and_stops_at_a_bound() {
        for (guess, reach) in
            [(-5.0, 0.05), (0.3, 0.05), (0.7, 0.05), (3.0, 0.05), (0.685, 0.0099), (0.71, 0.0099), (2.0, 0.0099)]
        {
            let found = minimise(|x| Ok(x.exp() - 2.0 * x), (guess, reach), (-7.0, 3.5), 1e-4).unwrap();
            assert!((found - 2.0_f64.ln()).abs() < 1e-4, "{found}");
        }
        assert_eq!(minimise(Ok, (0.0, 0.05), (-7.0, 3.5), 1e-4).unwrap(), -7.0);
    }
}
