//! The random factors by which contests' gradients are multiplied.
//!
//! A normal number costs far more than its use, so the draws of a block share their sizes, each in another order and
//! under signs of its own. Where the contests far outnumber the parameters, the sizes then recur under new signs.
//! The multipliers stay normal and uncorrelated, so the covariance of the draws is exact.

use super::{Line, WIDTH};
use crate::base::random::{Bulk, Generator, bulk, normal};
use rand::RngExt;

/// Sizes are drawn this many at a time.
const ROUND: usize = 2048;
/// Odd, so that each draw meets every size of a round once.
const STRIDE: usize = WIDTH + 1;
const LANE_BITS: [u32; WIDTH] = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768];
const LEAST_SIZES: usize = 8 * ROUND;
const SIZES_A_PARAMETER: usize = 4;

/// That in which sums of multipliers may be kept. Single is quicker, and enough unless some links are very weak.
#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    Single,
    Double,
}

pub struct Multipliers {
    pub precision: Precision,
    rng: Bulk,
    /// After how many the sizes recur.
    period: usize,
    sizes: Vec<f32>,
    next: usize,
}

impl Multipliers {
    /// Standard normal, for noise on this many parameters.
    pub fn normal(seed: &mut Generator, parameters: usize, precision: Precision) -> Self {
        let period = (SIZES_A_PARAMETER * parameters).max(LEAST_SIZES).next_multiple_of(ROUND);
        Self { period, sizes: Vec::new(), ..Self::signs(seed, precision) }
    }

    /// ±1, which serve where only the covariance matters.
    pub fn signs(seed: &mut Generator, precision: Precision) -> Self {
        Self { precision, rng: bulk(seed), period: ROUND, sizes: vec![1.0; ROUND + WIDTH], next: 0 }
    }

    pub fn are_signs(&self) -> bool {
        self.period == ROUND
    }

    #[cold]
    fn start_round(&mut self) {
        if self.next == self.period {
            self.next = 0;
        }
        while self.sizes.len() < self.next + ROUND + WIDTH {
            self.sizes.push(normal(&mut self.rng) as f32);
        }
    }

    /// Each row gets one for each draw of a block.
    #[inline(always)]
    pub fn fill(&mut self, mut rows: &mut [Line<f32, WIDTH>]) {
        while !rows.is_empty() {
            let within = self.next % ROUND;
            if within == 0 {
                self.start_round();
            }
            let (now, later) = rows.split_at_mut(rows.len().min(ROUND - within));
            let (sizes, mut rng) = (&self.sizes[self.next - within..][..ROUND + WIDTH], self.rng.clone());
            for (taken, Line(row)) in (within..).zip(now.iter_mut()) {
                let (sizes, signs) = (&sizes[taken * STRIDE % ROUND..][..WIDTH], rng.random::<u32>());
                *row =
                    std::array::from_fn(|lane| if signs & LANE_BITS[lane] == 0 { sizes[lane] } else { -sizes[lane] });
            }
            (self.rng, self.next, rows) = (rng, self.next + now.len(), later);
        }
    }

    #[inline(always)]
    pub fn draw(&mut self) -> [f64; WIDTH] {
        let mut row = [Line([0.0; WIDTH])];
        self.fill(&mut row);
        row[0].0.map(f64::from)
    }
}

#[cfg(test)]
mod tests {
    use super::{LEAST_SIZES, Multipliers};
    use crate::base::random::{Stream, generator};

    #[test]
    fn multipliers_are_normal_and_uncorrelated_though_their_sizes_recur() {
        let mut multipliers =
            Multipliers::normal(&mut generator(1, Stream::Bootstrap, 0), 10, super::Precision::Double);
        let drawn: Vec<_> = (0..3 * LEAST_SIZES).map(|_| multipliers.draw()).collect();
        let mean = |of: &dyn Fn(usize) -> f64| (0..LEAST_SIZES).map(of).sum::<f64>() / LEAST_SIZES as f64;
        // Four standard errors, for a quantity of this variance.
        let is_near = |found: f64, expected: f64, variance: f64| {
            (found - expected).abs() < 4.0 * (variance / LEAST_SIZES as f64).sqrt()
        };
        for lane in [0, 7, 14] {
            assert!(is_near(mean(&|at| drawn[at][lane]), 0.0, 1.0));
            assert!(is_near(mean(&|at| drawn[at][lane].powi(2)), 1.0, 2.0));
            assert!(is_near(mean(&|at| f64::from(drawn[at][lane] > 1.645)), 0.05, 0.0475));
            assert!(is_near(mean(&|at| drawn[at][lane] * drawn[at][lane + 1]), 0.0, 1.0));
            assert!(is_near(mean(&|at| (drawn[at][lane] * drawn[at + 1][lane]).powi(2)), 1.0, 8.0));
            assert!(is_near(mean(&|at| drawn[at][lane] * drawn[at + LEAST_SIZES][lane]), 0.0, 3.0));
        }
    }
}
