//! Does the model that was fitted suit the schedule?

use super::PointEstimates;
use super::with_prior::WithPrior;
use crate::feedback::{Control, Misfit, Pairing, Result, ScheduleNote, cached};
use crate::settings::Model;

/// The least correlation of opponents' scores. Half of the rounds at random and half by results give 0.45.
const ALIKE: f64 = 0.35;
/// The least share of the gaps between opponents that is noise: where results chose the pairs, and where
/// nothing shows whether they did.
const NOISY: (f64, f64) = (0.07, 0.2);

impl PointEstimates {
    /// The correlation of the scores of two entrants of one contest.
    fn likeness(&self) -> f64 {
        let (contests, scores) = (self.design().contests(), self.score_fit().scores());
        let (mut games, mut sum, mut squares, mut products) = (0.0, 0.0, 0.0, 0.0);
        for (cell, record) in contests.records().iter().enumerate() {
            let (entrants, mut total, mut own) = (contests.entrants(cell), 0.0, 0.0);
            for score in entrants.iter().map(|entrant| scores[*entrant as usize]) {
                (total, own) = (total + score, own + score * score);
            }
            games += record.games() * entrants.len() as f64;
            sum += record.games() * total;
            squares += record.games() * own;
            products += record.games() * (total * total - own) / (entrants.len() - 1) as f64;
        }
        let level = sum * sum / games;
        (products - level) / (squares - level)
    }

    /// Where results may have made like meet like, in games that say little about which is better. Luck then
    /// decides an item's next opponents, and maximum likelihood takes their strength for more evidence.
    pub fn stretching_pairing(&self) -> Option<Pairing> {
        let (fit, items) = (self.score_fit(), self.design().items());
        cached(&fit.like_meets_like, || {
            // Noise alone gives θᵀHθ about 1 for each item.
            let noise = fit.dispersion() * items as f64 / fit.optimum().told(items);
            if noise <= NOISY.0 || self.likeness() <= ALIKE {
                return None;
            }
            match self.design().schedule(self.dataset(), &Control::default()).map(|schedule| schedule.pairing) {
                Ok(Pairing::Beforehand) => None,
                Ok(Pairing::Untold) | Err(_) => Some(Pairing::Untold).filter(|_| noise > NOISY.1),
                Ok(pairing) => Some(pairing),
            }
        })
    }

    fn find_misfit(&self, control: &Control) -> Result<Option<Misfit>> {
        if self.design().schedule(self.dataset(), control)?.is_plain() {
            return Ok(None);
        }
        let problem = WithPrior::new(self.dataset(), self.spec(), self.score_fit().design(), self.terms(), control)?;
        Ok(problem.better_than(self.score_fit().optimum())?.map(|(_, misfit)| misfit))
    }

    pub(super) fn schedule_note(&self) -> Option<ScheduleNote> {
        let fit = self.score_fit();
        if self.spec().model == Some(Model::Shrunk) {
            let misfit = cached(&fit.misfit, || self.find_misfit(&Control::default()).unwrap_or(None));
            return misfit.map(ScheduleNote::Unsuited);
        }
        let covers_both = fit.timeline().is_none() && fit.prior()?.between.is_some();
        self.design().known_schedule().filter(|_| covers_both).map(|own| ScheduleNote::BothReadings(own.pairing))
    }
}
