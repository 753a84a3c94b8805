//! Did items mostly meet their like, in games that say little about which is better?
//!
//! Where earlier results choose the pairs, luck decides an item's next opponents, and maximum likelihood takes their
//! strength for more evidence. Pairs chosen by outside knowledge look the same, and do no such harm.

use super::ScoreFit;
use crate::data::Contests;

/// The least correlation of opponents' scores. Half of the rounds at random and half by results give 0.45.
const ALIKE: f64 = 0.35;
/// The least share of the gaps between opponents that is noise.
const NOISY: f64 = 0.2;

impl ScoreFit {
    pub(super) fn finds_like_meeting_like(&self) -> bool {
        let Contests::Pairs(pairs) = self.design().contests() else { return false };
        let scores = self.scores();
        let (mut games, mut sum, mut squares, mut products) = (0.0, 0.0, 0.0, 0.0);
        for (sides, record) in pairs.sides.iter().zip(&pairs.records) {
            let ([a, b], count) = (sides.map(|side| scores[side as usize]), record.games());
            games += count;
            sum += count * (a + b) / 2.0;
            squares += count * (a * a + b * b) / 2.0;
            products += count * a * b;
        }
        let level = sum * sum / games;
        // Noise alone gives θᵀHθ about 1 for each item.
        products - level > ALIKE * (squares - level)
            && self.dispersion() * scores.len() as f64 > NOISY * self.told(scores)
    }
}
