//! Likely ranks, and the chance of being in the top K: scores are drawn from the fit's own law, and each draw is
//! ranked.

use super::draw_table::{DrawTable, TILE, tile};
use super::members::Members;
use super::sorting::ranks_of;
use crate::base::limits;
use crate::base::random::{Stream, generator, normal};
use crate::base::simd::vectorised;
use crate::data::{Dataset, ItemIndex, Member};
use crate::feedback::{Caution, Control, Error, Notice, Result};
use crate::inference::intervals::error_law::ErrorLaw;
use crate::model::Fit;
use crate::model::algebra::dot;
use crate::settings::{Bootstrap, Model};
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
    ranks: DrawTable<u32>,
    /// By member: its best rank in any draw, and its likely ranks.
    ranges: Vec<(usize, (usize, usize))>,
    /// By member, from 1.
    tiers: Vec<usize>,
}

impl std::fmt::Debug for LikelyRanks {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LikelyRanks").field("draws", &self.draws()).finish_non_exhaustive()
    }
}

/// The value with `below` others before it, from the least.
fn nth_least(ranks: &[u32], below: usize) -> usize {
    let count = |most: u32| ranks.iter().map(|rank| u32::from(*rank <= most)).sum::<u32>() as usize;
    vectorised(
        #[inline(always)]
        || {
            let (mut low, mut high) =
                ranks.iter().fold((u32::MAX, 0), |(low, high), rank| (low.min(*rank), high.max(*rank)));
            while low < high {
                let middle = low.midpoint(high);
                if count(middle) > below { high = middle } else { low = middle + 1 }
            }
            low as usize
        },
    )
}

/// A tier runs on for as long as the next item's best likely rank would make it the tier's first.
fn tiers(values: &[f64], best_rank: impl Fn(usize) -> usize) -> Vec<usize> {
    let mut order = Vec::from_iter(0..values.len());
    order.sort_by(|x, y| values[*y].total_cmp(&values[*x]));
    let (mut tiers, mut tier, mut first_rank) = (vec![0; values.len()], 1, 1);
    for (member, rank) in order.into_iter().zip(1..) {
        if rank > 1 && best_rank(member) > first_rank {
            (tier, first_rank) = (tier + 1, rank);
        }
        tiers[member] = tier;
    }
    tiers
}

impl Fit {
    /// The likely ranks of all items, whichever [`Bootstrap::item`] names.
    pub fn likely_ranks(&self, options: &Bootstrap) -> Result<LikelyRanks> {
        self.likely_ranks_watched(options, &Control::default())
    }

    /// For each draw, a factor on the errors. Clusters leave their scale uncertain, as in Student's law. In `guided`
    /// the scores stretch with τ, which for ranks is as if the errors shrank.
    fn error_scales(&self, draws: usize, seed: u64) -> Vec<f64> {
        let (degrees, mut rng) = (self.covariance().degrees(None), generator(seed, Stream::Scales, 0));
        let law = if degrees.is_finite() { ChiSquared::new(degrees).ok() } else { None };
        let mut scales = Vec::from_iter((0..draws).map(|_| law.map_or(1.0, |law| (degrees / rng.sample(law)).sqrt())));
        if let (Some(spread), Model::Guided) = (self.spread_error(), self.model()) {
            let scores = self.score_fit().scores();
            let stretch = (dot(scores, &spread.of_parameters) / dot(scores, scores).max(1e-12)).clamp(0.0, 1.0);
            for scale in &mut scales {
                *scale *= (stretch * normal(&mut rng) / (2.0 * spread.degrees).sqrt()).exp();
            }
        }
        scales
    }

    /// How much wider repeated looks make the interval of a typical difference.
    fn widening(&self, members: &Members, alpha: f64) -> f64 {
        let Some(mixture) = self.looks() else { return 1.0 };
        let mut variances = Vec::from_iter(members.places.iter().filter_map(|place| self.variance(members.by, *place)));
        variances.sort_unstable_by(f64::total_cmp);
        let typical = variances.get(variances.len() / 2).map_or(1.0, |variance| 2.0 * variance);
        mixture.critical(typical, alpha) / ErrorLaw::NORMAL.critical(alpha)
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
        let (scales, widening) =
            (self.error_scales(solves, options.seed), self.widening(&members, options.level.alpha()));
        let (draws, origin) = (solves * signs.len(), members.values[Member(0)]);
        let mut ranks = DrawTable::new(draws);
        for first in (0..solves).step_by(self.covariance().batch()) {
            control.advance(first, solves)?;
            let count = self.covariance().batch().min(solves - first);
            let errors = members.errors(self, options.seed, first, count, control)?;
            let rank = |index: usize| {
                let (draw, sign) = (index / signs.len(), signs[index % signs.len()]);
                let (scale, errors) =
                    (sign * widening * scales[first + draw], &errors.as_slice()[draw * members.len()..]);
                let drawn = |(value, error): (&f64, &f32)| (value - origin + scale * f64::from(*error)) as f32;
                ranks_of(&Vec::from_iter(members.values.iter().zip(errors).map(drawn)))
            };
            let pieces = (0..count * signs.len()).into_par_iter().chunks(TILE);
            ranks.tiles.par_extend(pieces.map(|piece| tile(&Vec::from_iter(piece.into_iter().map(rank)))));
        }
        let beyond = (((draws + 1) as f64 * options.level.alpha() / 2.0) as usize).saturating_sub(1);
        let range = |own: Vec<u32>| {
            let best = own.iter().copied().min().unwrap_or(1) as usize;
            (best, (nth_least(&own, beyond), nth_least(&own, draws - 1 - beyond)))
        };
        let ranges: Vec<_> = (0..members.len()).into_par_iter().map(|member| range(ranks.of(member))).collect();
        let tiers = tiers(&members.values.raw, |member| ranges[member].1.0);
        Ok(LikelyRanks { dataset: self.dataset().clone(), members, options: options.clone(), ranks, ranges, tiers })
    }
}

impl LikelyRanks {
    /// The item's rank in each draw.
    pub(crate) fn drawn(&self, item: ItemIndex) -> Option<Vec<u32>> {
        Some(self.ranks.of(self.members.find(item)?.row()))
    }

    pub(crate) fn range_of(&self, item: ItemIndex) -> Option<(usize, usize)> {
        Some(self.ranges[self.members.find(item)?.row()].1)
    }

    pub(crate) fn tier_of(&self, item: ItemIndex) -> Option<usize> {
        Some(self.tiers[self.members.find(item)?.row()])
    }

    pub(crate) fn chance_of(&self, item: ItemIndex, k: usize) -> Option<f64> {
        if self.ranges[self.members.find(item)?.row()].0 > k {
            return Some(0.0);
        }
        let k = u32::try_from(k).unwrap_or(u32::MAX);
        let inside: u32 = self.drawn(item)?.iter().map(|rank| u32::from(*rank <= k)).sum();
        Some(f64::from(inside) / self.draws() as f64)
    }

    /// The best and the worst of the likely ranks of an item, at the level. None if it has no rank.
    pub fn range(&self, item: &str) -> Result<Option<(usize, usize)>> {
        Ok(self.range_of(self.dataset.find(item)?))
    }

    /// Its tier, from 1: a run of the ranking in which any item could be the first. None if it has no rank.
    pub fn tier(&self, item: &str) -> Result<Option<usize>> {
        Ok(self.tier_of(self.dataset.find(item)?))
    }

    /// The share of the draws in which it is among the best `k`. None if it has no rank.
    pub fn chance(&self, item: &str, k: usize) -> Result<Option<f64>> {
        Ok(self.chance_of(self.dataset.find(item)?, k))
    }

    /// How many draws there were, which on large data is fewer than were asked for.
    pub fn draws(&self) -> usize {
        self.ranks.draws
    }

    pub(crate) fn notice(&self) -> Option<Notice> {
        if self.draws() < self.options.draws {
            Some(Notice::new(Caution::FewRankDraws { draws: self.draws() }))
        } else {
            None
        }
    }
}
