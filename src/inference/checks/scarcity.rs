//! Finds what too few games do to the ranking in hand.

use crate::data::{ItemIndex, Place, Status};
use crate::feedback::{Scarcity, Sparing};
use crate::inference::Order;
use crate::model::Fit;
use crate::settings::{Model, RankBy};

/// Above this share of noise in the scores' spread, `care`'s likely ranks cover under 93.5%.
const NOTABLE_NOISE: f64 = 0.2;
const LEADERS: usize = 10;
/// Under one item in this many is a few.
const FEW: usize = 50;

impl Fit {
    /// A number of games that is little beside what most games' players have; 0 if all have few.
    fn enough_games(&self) -> u32 {
        let games = |(place, _): (Place, f64)| self.dataset().record(self.design().item(place)).games();
        let mut played: Vec<f64> = self.estimates().ranked(RankBy::Score).map(games).collect();
        played.sort_unstable_by(f64::total_cmp);
        let mut left = played.iter().sum::<f64>() / 2.0;
        for games in played {
            left -= games;
            if left <= 0.0 {
                return [20, 10, 5].into_iter().find(|enough| games >= f64::from(5 * enough)).unwrap_or(0);
            }
        }
        0
    }

    /// The typical item's error variance over the variance of the scores.
    fn noise_share(&self) -> f64 {
        let (places, scores): (Vec<Place>, Vec<f64>) = self.estimates().ranked(RankBy::Score).unzip();
        let mut variances: Vec<f64> = places.iter().map(|place| self.covariance().variance(*place)).collect();
        let typical = *variances.select_nth_unstable_by(places.len() / 2, f64::total_cmp).1;
        let mean = scores.iter().sum::<f64>() / scores.len() as f64;
        let spread = scores.iter().map(|score| (score - mean).powi(2)).sum::<f64>() / scores.len() as f64;
        let dispersion = if self.covariance().is_robust() { 1.0 } else { self.score_fit().dispersion() };
        (dispersion * typical / spread).min(1.0)
    }

    pub(crate) fn scarcity(&self) -> Option<Scarcity> {
        let (dataset, design, order) = (self.dataset(), self.design(), Order::new(self.estimates(), RankBy::Score));
        let enough = if self.estimates().spec().min_games > 0 { 0 } else { self.enough_games() };
        let is_thin = |item: &ItemIndex| dataset.record(*item).games() < f64::from(enough);
        let thin_leaders = dataset.labels(order.leaders().take(LEADERS.min(order.ranked / 2)).filter(is_thin));
        // Away from the top, they matter once they are enough to blur the zero point and the ranks.
        let mut thin = order.leaders().filter(is_thin).count();
        if thin_leaders.is_empty() && thin * 5 < order.ranked {
            thin = 0;
        }
        // Among a handful of items, ranks are too coarse for the noise to show.
        let mut noise = None;
        if self.model() == Model::Care && order.ranked >= 15 && self.noise_share() > NOTABLE_NOISE {
            noise = Some(self.noise_share());
        }
        let is_stretchable = self.model() == Model::Care && order.ranked >= 15;
        let pairing = if is_stretchable { self.estimates().stretching_pairing() } else { None };
        let unscored = dataset.labels(design.with_status(Status::Below).chain(design.with_status(Status::Unlinked)));
        // A few winless items stand below all the rest in any model, so they alone are no reason to leave this one.
        let are_just_last = design.with_status(Status::Unlinked).count() == 0 && unscored.len() * FEW < order.ranked;
        let remedy = if !order.above.is_empty() || noise.is_some() || pairing.is_some() {
            Sparing::Guided
        } else if !unscored.is_empty() {
            if are_just_last && thin == 0 { Sparing::GuidedIfWanted } else { Sparing::Guided }
        } else if thin == 0 {
            return None;
        } else if order.ranked - thin >= 2 {
            Sparing::MinGames(enough)
        } else {
            Sparing::Nothing
        };
        let above = dataset.labels(order.above.iter().copied());
        let have_lost = order.have_lost_above(dataset);
        Some(Scarcity { above, have_lost, unscored, thin, thin_leaders, enough, noise, pairing, remedy })
    }
}
