//! Likely ranks, and the chance of being in the top K: scores are drawn from the fit's own law, and each draw is
//! ranked.

use super::Bootstrap;
use super::members::{LANES, Members};
use crate::control::Control;
use crate::data::{Dataset, ItemIndex};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::Fit;
use crate::notice::{Caution, Notice};
use crate::random::{Stream, generator};
use rand::RngExt;
use rand_distr::ChiSquared;
use rayon::prelude::*;

/// On the sparse path a draw takes a solve, whose cost grows with the cells.
const SOLVED_CELLS: usize = 64_000_000;
const LEAST_SOLVES: usize = 64;

/// Every ranked item's rank in each of many draws.
pub struct LikelyRanks {
    dataset: Dataset,
    members: Members,
    options: Bootstrap,
    draws: usize,
    /// Member by member, sorted.
    ranks: Vec<u32>,
}

impl std::fmt::Debug for LikelyRanks {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LikelyRanks").field("draws", &self.draws).finish_non_exhaustive()
    }
}

/// Each member's rank among these values; equal ones share theirs.
fn ranks_of(values: impl Iterator<Item = f32>) -> Vec<u32> {
    // These bits rise as the value falls.
    let key = |value: f32| {
        let bits = (value + 0.0).to_bits();
        if bits >> 31 == 0 { bits ^ 0x7fff_ffff } else { bits }
    };
    let mut keyed: Vec<u64> = values.zip(0..).map(|(value, member)| u64::from(key(value)) << 32 | member).collect();
    keyed.sort_unstable();
    let (mut ranks, mut rank) = (vec![0; keyed.len()], 1);
    for (position, entry) in keyed.iter().enumerate() {
        if entry >> 32 != keyed[position.saturating_sub(1)] >> 32 {
            rank = position as u32 + 1;
        }
        ranks[*entry as u32 as usize] = rank;
    }
    ranks
}

impl Fit {
    /// The likely ranks of all items, whichever [`Bootstrap::item`] names.
    pub fn likely_ranks(&self, options: &Bootstrap) -> Result<LikelyRanks> {
        self.likely_ranks_watched(options, &Control::default())
    }

    pub(crate) fn likely_ranks_watched(&self, options: &Bootstrap, control: &Control) -> Result<LikelyRanks> {
        if options.draws == 0 {
            return Err(Error::usage("likely ranks need some draws"));
        }
        options.check()?;
        control.begin("likely ranks")?;
        let members = Members::new(self.estimates(), options.by);
        let mut solves = options.draws.min(limits::DRAW_CELLS / 2 / members.len());
        // Each draw's mirror image is as likely as it is, and costs no solve.
        let mut signs = &[1.0][..];
        if !self.estimates().is_dense() {
            let affordable = (SOLVED_CELLS / self.design().contests().cells() / LEAST_SOLVES).max(1) * LEAST_SOLVES;
            (solves, signs) = (solves.min(affordable).min(options.draws.div_ceil(2)), &[1.0, -1.0]);
        }
        // Clusters leave the scale itself uncertain, as in Student's law.
        let degrees = self.covariance().degrees(None);
        let mut rng = generator(options.seed, Stream::Scales, 0);
        let law = if degrees.is_finite() { ChiSquared::new(degrees).ok() } else { None };
        let scales: Vec<f64> = (0..solves).map(|_| law.map_or(1.0, |law| (degrees / rng.sample(law)).sqrt())).collect();
        let (draws, origin) = (solves * signs.len(), members.values[crate::data::Member(0)]);
        let mut ranks = vec![0; members.len() * draws];
        for first in (0..solves).step_by(self.covariance().batch()) {
            control.advance(first, solves)?;
            let count = self.covariance().batch().min(solves - first);
            let tiles = members.tiles(self, options.seed, first, count, control)?;
            let rank = |index: usize| {
                let (draw, sign) = (index / signs.len(), signs[index % signs.len()]);
                let errors =
                    tiles[draw / LANES].iter().map(|row| sign * scales[first + draw] * f64::from(row[draw % LANES]));
                ranks_of(members.values.iter().zip(errors).map(|(value, error)| (value - origin + error) as f32))
            };
            let drawn: Vec<Vec<u32>> = (0..count * signs.len()).into_par_iter().map(rank).collect();
            ranks.par_chunks_mut(draws).enumerate().for_each(|(member, own)| {
                for (to, from) in own[first * signs.len()..].iter_mut().zip(&drawn) {
                    *to = from[member];
                }
            });
        }
        ranks.par_chunks_mut(draws).for_each(<[u32]>::sort_unstable);
        Ok(LikelyRanks { dataset: self.dataset().clone(), members, options: options.clone(), draws, ranks })
    }
}

impl LikelyRanks {
    /// The item's rank in each draw, sorted.
    pub(crate) fn drawn(&self, item: ItemIndex) -> Option<&[u32]> {
        self.ranks.chunks(self.draws).nth(self.members.find(item)?.row())
    }

    pub(crate) fn range_of(&self, item: ItemIndex) -> Option<(usize, usize)> {
        let beyond = (((self.draws + 1) as f64 * self.options.level.alpha() / 2.0) as usize).saturating_sub(1);
        self.drawn(item).map(|ranks| (ranks[beyond] as usize, ranks[self.draws - 1 - beyond] as usize))
    }

    pub(crate) fn chance_of(&self, item: ItemIndex, k: usize) -> Option<f64> {
        Some(self.drawn(item)?.partition_point(|rank| *rank as usize <= k) as f64 / self.draws as f64)
    }

    /// The best and the worst of the likely ranks of an item, at the level. None if it has no rank.
    pub fn range(&self, item: &str) -> Result<Option<(usize, usize)>> {
        Ok(self.range_of(self.dataset.find(item)?))
    }

    /// The share of the draws in which it is among the best `k`. None if it has no rank.
    pub fn chance(&self, item: &str, k: usize) -> Result<Option<f64>> {
        Ok(self.chance_of(self.dataset.find(item)?, k))
    }

    /// How many draws there were, which on large data is fewer than were asked for.
    pub fn draws(&self) -> usize {
        self.draws
    }

    pub(crate) fn notice(&self) -> Option<Notice> {
        if self.draws < self.options.draws {
            Some(Notice::new(Caution::FewRankDraws { draws: self.draws }))
        } else {
            None
        }
    }
}
