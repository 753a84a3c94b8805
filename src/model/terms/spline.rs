//! Natural cubic splines, with a basis in which each coefficient is the curve's height at one knot.

use nalgebra::DMatrix;

/// With this many pieces the knots are the quartiles, as in R's `ns(x, 4)`.
const MOST_PIECES: usize = 4;
const LEAST_ITEMS_A_PIECE: usize = 5;

#[derive(Clone, Debug)]
pub struct Spline {
    pub knots: Vec<f64>,
    /// The second derivative at each knot, in rows, of each basis function.
    bends: DMatrix<f64>,
}

/// They interpolate between the sorted values.
fn quantiles(sorted: &[f64], pieces: usize) -> Vec<f64> {
    let quantile = |piece: usize| {
        let place = ((sorted.len() - 1) * piece) as f64 / pieces as f64;
        let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
        below + place.fract() * (above - below)
    };
    (0..=pieces).map(quantile).collect()
}

impl Spline {
    /// None unless two of the values differ.
    pub fn over(mut values: Vec<f64>) -> Option<Self> {
        values.sort_unstable_by(f64::total_cmp);
        let mut distinct = values.clone();
        distinct.dedup();
        if distinct.len() < 2 {
            return None;
        }
        let pieces = (values.len() / LEAST_ITEMS_A_PIECE).clamp(2, MOST_PIECES).min(distinct.len() - 1);
        let mut knots = quantiles(&values, pieces);
        if knots.windows(2).any(|two| two[0] == two[1]) {
            knots = quantiles(&distinct, pieces);
        }
        // The slope is continuous at each inner knot, and the ends do not bend.
        let (mut system, mut kinks) =
            (DMatrix::identity(pieces + 1, pieces + 1), DMatrix::zeros(pieces + 1, pieces + 1));
        for knot in 1..pieces {
            let (before, after) = (knots[knot] - knots[knot - 1], knots[knot + 1] - knots[knot]);
            system[(knot, knot - 1)] = before / 6.0;
            system[(knot, knot)] = (before + after) / 3.0;
            system[(knot, knot + 1)] = after / 6.0;
            kinks[(knot, knot - 1)] = 1.0 / before;
            kinks[(knot, knot)] = -1.0 / before - 1.0 / after;
            kinks[(knot, knot + 1)] = 1.0 / after;
        }
        Some(Self { bends: system.lu().solve(&kinks)?, knots })
    }

    /// The function that is 1 at this knot and 0 at the others. Beyond the ends it is a line.
    pub fn basis(&self, knot: usize, x: f64) -> f64 {
        let last = self.knots.len() - 1;
        let piece = self.knots.partition_point(|own| *own <= x).clamp(1, last) - 1;
        let width = self.knots[piece + 1] - self.knots[piece];
        let right = (x - self.knots[piece]) / width;
        let left = 1.0 - right;
        // share³ − share, carried on along its tangents outside 0 to 1.
        let cubic = |share: f64| match share {
            ..0.0 => -share,
            1.0.. => 2.0 * (share - 1.0),
            _ => share.powi(3) - share,
        };
        let line = left * f64::from(knot == piece) + right * f64::from(knot == piece + 1);
        let bend = cubic(left) * self.bends[(piece, knot)] + cubic(right) * self.bends[(piece + 1, knot)];
        line + bend * width * width / 6.0
    }
}
