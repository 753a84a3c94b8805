//! The logistic function, accurate in both tails.

/// P(win) and P(loss) at these log-odds.
#[inline]
pub fn chances(log_odds: f64) -> (f64, f64) {
    let odds = (-log_odds.abs()).exp();
    let (larger, smaller) = (1.0 / (1.0 + odds), odds / (1.0 + odds));
    if log_odds >= 0.0 { (larger, smaller) } else { (smaller, larger) }
}

/// −ln P(win).
pub fn log_loss(log_odds: f64) -> f64 {
    (-log_odds.abs()).exp().ln_1p() + (-log_odds).max(0.0)
}
