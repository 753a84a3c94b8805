//! The bootstrap's statistic for each tested item m: G = max over k ≠ m of (ξ_k − ξ_m)/σ_mk.
//!
//! This is n² operations a draw. It runs in single precision, whose error is far below that of
//! the draws, on tiles of draws that stay in cache while a group of items passes over them.

use crate::control::Control;
use crate::data::{ByMember, Member, Place};
use crate::error::Result;
use crate::model::algebra::dense::inner;
use crate::model::algebra::vectorised;
use crate::model::{Fit, RankBy};
use crate::random::{Stream, generator, normal};
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

const LANES: usize = 32;
const GROUP: usize = 16;
/// The bootstrap ranks are kept only when few items are tested.
const MOST_WITH_RANKS: usize = 64;

/// One value for each ranked item, in each of [`LANES`] draws.
type Tile = Vec<[f32; LANES]>;

/// The bootstrap of one item.
pub struct Maxima {
    pub member: Member,
    /// 1/σ_mk; 0 where the two items' values cannot differ.
    pub inverse_errors: Vec<f32>,
    /// G in each draw.
    pub one_sided: Vec<f32>,
    /// The same with absolute values.
    pub two_sided: Vec<f32>,
    /// Its rank among the values plus ξ, in each draw.
    pub ranks: Vec<u32>,
}

pub struct Sampler<'a> {
    pub fit: &'a Fit,
    pub by: RankBy,
    /// The members' places and values.
    pub places: &'a ByMember<Place>,
    pub values: &'a ByMember<f64>,
    pub control: &'a Control,
}

impl Sampler<'_> {
    pub fn run(&self, tested: &[Member], draws: usize, seed: u64) -> Result<Vec<Maxima>> {
        self.control.begin("bootstrap")?;
        let mut all = self.prepare(tested)?;
        let (batch, with_ranks) = (self.fit.covariance().batch(), tested.len() <= MOST_WITH_RANKS);
        for first in (0..draws).step_by(batch) {
            self.control.advance(first, draws)?;
            let count = batch.min(draws - first);
            let tiles = self.tiles(seed, first, count)?;
            all.par_chunks_mut(GROUP).try_for_each(|group| {
                for (tile, start) in tiles.iter().zip((0..count).step_by(LANES)) {
                    self.control.check()?;
                    for maxima in group.iter_mut() {
                        self.observe(maxima, tile, LANES.min(count - start), with_ranks);
                    }
                }
                Ok(())
            })?;
        }
        Ok(all)
    }

    fn observe(&self, maxima: &mut Maxima, tile: &[[f32; LANES]], lanes: usize, with_ranks: bool) {
        let member = maxima.member;
        let (high, low) = vectorised(
            #[inline(always)]
            || extremes(tile, &maxima.inverse_errors, member.row()),
        );
        maxima.one_sided.extend(&high[..lanes]);
        maxima.two_sided.extend(high.iter().zip(low).take(lanes).map(|(high, low)| high.max(-low)));
        if with_ranks {
            let mut ranks = [1; LANES];
            for (other, value) in tile.iter().zip(self.values) {
                let lead = (value - self.values[member]) as f32;
                for lane in 0..LANES {
                    ranks[lane] += u32::from(lead + other[lane] > tile[member.row()][lane]);
                }
            }
            maxima.ranks.extend(&ranks[..lanes]);
        }
    }

    /// Each tested item's 1/σ_mk, with σ_mk² = V_mm + V_kk − 2·V_mk.
    fn prepare(&self, tested: &[Member]) -> Result<Vec<Maxima>> {
        let Self { fit, by, places, control, .. } = *self;
        if tested.len() > MOST_WITH_RANKS && by != RankBy::Explained {
            fit.covariance().full(control)?;
        }
        let variances: Vec<f64> = places.iter().map(|place| fit.variance(by, *place).unwrap_or(0.0)).collect();
        let some = |members: &[Member]| -> Result<Vec<Maxima>> {
            let own: Vec<usize> = members.iter().map(|member| places[*member].row()).collect();
            let columns = fit.covariance().columns(&own, control)?;
            let maxima = |(index, member): (usize, &Member)| {
                let column = self
                    .covariances(places[*member], columns.column(index).rows(0, fit.cross_covariance().nrows()).into());
                let inverse_error = |(place, variance): (&Place, &f64)| {
                    let both = column[own[index]] + variance;
                    let squared = both - 2.0 * column[place.row()];
                    if squared > 1e-8 * both && squared > 1e-40 { squared.sqrt().recip() as f32 } else { 0.0 }
                };
                let inverse_errors = places.iter().zip(&variances).map(inverse_error).collect();
                Maxima {
                    member: *member,
                    inverse_errors,
                    one_sided: Vec::new(),
                    two_sided: Vec::new(),
                    ranks: Vec::new(),
                }
            };
            control.check().map(|()| members.iter().enumerate().map(maxima).collect())
        };
        Ok(tested.par_chunks(GROUP).map(some).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    /// A column of the values' covariance V, from that column of the scores'.
    fn covariances(&self, place: Place, of_scores: DVector<f64>) -> DVector<f64> {
        let (fit, basis) = (self.fit, self.fit.basis());
        match self.by {
            RankBy::Score => of_scores,
            RankBy::Intrinsic => {
                let row = basis.row(place.row()).transpose();
                of_scores
                    + basis
                        * (fit.coefficient_covariance() * &row - fit.cross_covariance().row(place.row()).transpose())
                    - fit.cross_covariance() * row
            }
            RankBy::Explained => {
                let mut weights = fit.coefficient_covariance() * fit.features(place);
                weights[0] = 0.0;
                basis * weights
            }
        }
    }

    /// Draws of the values' errors: ξ itself, or the part of it that is being ranked.
    fn tiles(&self, seed: u64, first: usize, count: usize) -> Result<Vec<Tile>> {
        let drawn = self.fit.covariance().draws(seed, first, count, self.control)?;
        let projection = self.fit.estimates().projection();
        let (basis, features) = (projection.basis(), projection.terms.features.len());
        let slack =
            projection.slack.view((1, 1), (features, features)).into_owned().cholesky().map(|factor| factor.unpack());
        let tile = |start: usize| {
            let lanes = LANES.min(count - start);
            let mut errors = drawn.view((0, start), (basis.nrows(), lanes)).into_owned();
            if self.by != RankBy::Score {
                let mut coefficients = &projection.inverse_gram * inner(basis, &errors);
                if let Some(root) = &slack {
                    let mut rng = generator(seed, Stream::Coefficients, (first + start) as u64);
                    let mut slopes = coefficients.rows_mut(1, features);
                    slopes += root * DMatrix::from_fn(features, lanes, |_, _| normal(&mut rng));
                }
                // The intercept shifts all alike, so it drops out of every difference.
                let (kept, sign) = if self.by == RankBy::Intrinsic { (1.0, -1.0) } else { (0.0, 1.0) };
                errors.gemm(sign, basis, &coefficients, kept);
            }
            self.places
                .iter()
                .map(|place| std::array::from_fn(|lane| errors[(place.row(), lane.min(lanes - 1))] as f32))
                .collect()
        };
        Ok((0..count).into_par_iter().step_by(LANES).map(tile).collect())
    }
}

/// The largest and the smallest of (ξ_k − ξ_m)/σ_mk in each draw of a tile.
#[inline(always)]
fn extremes(tile: &[[f32; LANES]], inverse_errors: &[f32], member: usize) -> ([f32; LANES], [f32; LANES]) {
    let (own, mut high, mut low) = (tile[member], [f32::NEG_INFINITY; LANES], [f32::INFINITY; LANES]);
    for others in [0..member, member + 1..tile.len()] {
        for (other, inverse_error) in tile[others.clone()].iter().zip(&inverse_errors[others]) {
            for lane in 0..LANES {
                let gap = (other[lane] - own[lane]) * inverse_error;
                // Plain comparisons become one instruction each; `f32::max` also looks for NaN.
                high[lane] = if gap > high[lane] { gap } else { high[lane] };
                low[lane] = if gap < low[lane] { gap } else { low[lane] };
            }
        }
    }
    (high, low)
}
