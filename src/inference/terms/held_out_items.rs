//! Forecasts for held-out items, of which nothing is known but their covariates and whom they meet.

use crate::data::{Contests, Place};
use crate::inference::intervals::error_law::normal_points;
use crate::model::PointEstimates;
use crate::model::algebra::add_scaled;
use crate::model::likelihood::Likelihood;
use crate::settings::RankBy;

/// One fold's parameters, with the law of the intrinsic score of an entrant that it has not seen.
#[derive(Default)]
pub struct Forecast {
    pub parameters: Vec<f64>,
    mean: f64,
    /// On its opponent's lead over what its covariates explain: the weak mostly meet the weak.
    slope: f64,
    variance: f64,
}

impl Forecast {
    pub fn even(size: usize) -> Self {
        Self { parameters: vec![0.0; size], ..Self::default() }
    }

    /// By least squares over the entrants of the fold's contests.
    pub fn new(parameters: Vec<f64>, estimates: &PointEstimates) -> Self {
        let (contests, mut sums) = (estimates.design().contests(), [f64::MIN_POSITIVE, 0.0, 0.0, 0.0, 0.0, 0.0]);
        for (cell, record) in contests.records().iter().enumerate() {
            let entrants = contests.entrants(cell);
            for (seat, own) in entrants.iter().map(|own| Place(*own)).enumerate() {
                let Some(y) = estimates.value(RankBy::Intrinsic, own) else { continue };
                let x = match contests {
                    Contests::Pairs(_) => estimates.score(Place(entrants[1 - seat])) - (estimates.score(own) - y),
                    _ => 0.0,
                };
                add_scaled(&mut sums, record.games(), &[1.0, x, y, x * x, x * y, y * y]);
            }
        }
        let [_, x, y, xx, xy, yy] = sums.map(|sum| sum / sums[0]);
        // Among few items the slope is negative only because none meets itself.
        let slope = ((xy - x * y) / (xx - x * x).max(1e-12)).clamp(0.0, 1.0);
        Self { parameters, mean: y - slope * x, slope, variance: (yy - y * y - slope * (xy - x * y)).max(0.0) }
    }

    /// The losses of a win, a loss and a tie, with the chances averaged over the strangers' scores. Only the lead
    /// matters, so one of them carries the variance of all.
    pub fn averaged(
        &mut self,
        likelihood: &dyn Likelihood,
        (cell, entrants): (usize, &[u32]),
        strangers: &[u32],
        has_grades: bool,
    ) -> [f64; 3] {
        let guesses: Vec<f64> = strangers.iter().map(|item| self.parameters[*item as usize]).collect();
        let opponent = entrants.iter().find(|item| !strangers.contains(item));
        let mean = self.mean + opponent.map_or(0.0, |item| self.slope * (self.parameters[*item as usize] - guesses[0]));
        let (spread, mut chances) = ((self.variance * strangers.len() as f64).sqrt(), [0.0; 3]);
        for item in strangers {
            self.parameters[*item as usize] += mean;
        }
        for (point, weight) in normal_points() {
            self.parameters[strangers[0] as usize] = guesses[0] + mean + point * spread;
            for (sum, loss) in chances.iter_mut().zip(likelihood.losses(cell, &self.parameters, None)) {
                *sum += weight * (-loss).exp();
            }
        }
        for (item, guess) in strangers.iter().zip(guesses) {
            self.parameters[*item as usize] = guess;
        }
        let [win, loss, tie] = chances.map(|sum: f64| -sum.max(1e-300).ln());
        [win, loss, if has_grades { tie } else { (win + loss) / 2.0 }]
    }
}
