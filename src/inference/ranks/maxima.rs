//! The bootstrap's statistic for each tested item m: G = max over k ≠ m of (ξ_k − ξ_m)/σ_mk.
//!
//! Plainly this is n² operations a draw, on a few draws at a time, which stay in cache while the items pass over them.
//! Where many items are all tested, `rivals` avoids most of them.

use super::all_maxima::Rivals;
use super::draw_table::{DrawTable, TILE, Tile, tile};
use super::members::Members;
use crate::base::simd::vectorised;
use crate::data::{Member, Place};
use crate::feedback::{Control, Result};
use crate::inference::intervals::error_law::ErrorLaw;
use crate::model::Fit;
use crate::settings::{RankBy, StandardErrors};
use nalgebra::DVector;
use rayon::prelude::*;

/// The items whose errors are found together.
const GROUP: usize = 16;
/// The draws that the plain way takes at once.
const LANES: usize = 32;
/// With fewer items the plain way is as fast.
const LEAST_BOUNDED: usize = 300;
/// For more tested items, all of the covariance is formed at once.
const MOST_SOLVED: usize = 64;

/// One tested item.
pub struct Errors {
    pub member: Member,
    /// 1/σ_mk; 0 where the two items' values cannot differ.
    pub inverse_errors: Vec<f32>,
}

pub struct Maxima {
    pub tested: Vec<Errors>,
    /// Each one's G in each draw, and then in its mirror image −ξ, which is as likely and costs nothing.
    pub statistics: DrawTable<f32>,
}

pub struct Sampler<'a> {
    pub fit: &'a Fit,
    pub members: &'a Members,
    pub control: &'a Control,
}

impl Sampler<'_> {
    pub fn run(&self, tested: &[Member], draws: usize, seed: u64) -> Result<Maxima> {
        let (mut all, values) = (self.at_one_look(tested, draws, seed)?, &self.members.values);
        let Some(mixture) = self.fit.looks() else { return Ok(all) };
        // Each lead counts as the normal one with its p-value over all looks.
        all.tested.par_iter_mut().try_for_each(|own| {
            for (other, inverse_error) in values.iter().zip(&mut own.inverse_errors) {
                let (gap, inverse) = (other - values[own.member], f64::from(*inverse_error));
                if gap * inverse != 0.0 {
                    *inverse_error = (mixture.normalised(inverse.powi(-2), gap * inverse) / gap) as f32;
                }
            }
            self.control.check()
        })?;
        Ok(all)
    }

    fn at_one_look(&self, tested: &[Member], draws: usize, seed: u64) -> Result<Maxima> {
        if self.fit.covariance().degrees(None).is_infinite() {
            return self.draw(tested, draws, seed);
        }
        // A few clusters give a covariance of low rank, whose maxima are too small. So their law
        // comes from the model's correlations, and each lead is taken from t's scale to the normal one.
        let fit = &Fit::under(self.fit.estimates().clone(), StandardErrors::Model, self.control)?;
        let mut all = Sampler { fit, ..*self }.draw(tested, draws, seed)?;
        let Members { places, values, .. } = self.members;
        let degrees = |member: Member| self.fit.covariance().degrees(Some(places[member].row()));
        all.tested.par_iter_mut().zip(self.prepare(tested)?).for_each(|(maxima, own)| {
            maxima.inverse_errors = own.inverse_errors;
            for (other, inverse_error) in values.keys().zip(&mut maxima.inverse_errors) {
                let (gap, law) =
                    (values[other] - values[own.member], ErrorLaw { degrees: degrees(other).min(degrees(own.member)) });
                if gap != 0.0 {
                    *inverse_error = (law.normalised(gap * f64::from(*inverse_error)) / gap) as f32;
                }
            }
        });
        Ok(all)
    }

    fn draw(&self, tested: &[Member], draws: usize, seed: u64) -> Result<Maxima> {
        self.control.begin("bootstrap")?;
        let (tested, batch) = (self.prepare(tested)?, self.fit.covariance().batch());
        let mut rivals = None;
        if tested.len() == self.members.len() && tested.len() >= LEAST_BOUNDED && self.fit.estimates().is_dense() {
            rivals = Some(Rivals::new(tested.iter().map(|own| &own.inverse_errors[..]).collect()));
        }
        let mut statistics = DrawTable::new(2 * draws);
        for first in (0..draws).step_by(batch) {
            self.control.advance(first, draws)?;
            let errors = self.members.errors(self.fit, seed, first, batch.min(draws - first), self.control)?;
            let tiles = |draws: &[f32]| match &rivals {
                Some(rivals) => self.by_rivals(rivals, draws),
                None => self.by_all(&tested, draws),
            };
            let pieces = errors.as_slice().par_chunks(errors.nrows() * LANES);
            statistics.tiles.extend(pieces.map(tiles).collect::<Result<Vec<_>>>()?.into_iter().flatten());
        }
        Ok(Maxima { tested, statistics })
    }

    fn by_rivals(&self, rivals: &Rivals, draws: &[f32]) -> Result<Vec<Tile<f32>>> {
        let (members, mut tiles) = (self.members.len(), Vec::new());
        for draws in draws.chunks(members * TILE / 2) {
            self.control.check()?;
            let mut found = Vec::new();
            for draw in draws.chunks(members) {
                found.push(rivals.maxima(draw));
                found.push(rivals.maxima(&Vec::from_iter(draw.iter().map(|value| -value))));
            }
            tiles.push(tile(&found));
        }
        Ok(tiles)
    }

    fn by_all(&self, tested: &[Errors], draws: &[f32]) -> Result<Vec<Tile<f32>>> {
        let members = self.members.len();
        let lanes = crate::model::algebra::interleaved(draws, members);
        let mut tiles = vec![Vec::new(); (2 * draws.len() / members).div_ceil(TILE)];
        for own in tested {
            self.control.check()?;
            let (high, low) = vectorised(
                #[inline(always)]
                || extremes(&lanes, &own.inverse_errors, own.member.row()),
            );
            let both: [[f32; 2]; LANES] = std::array::from_fn(|lane| [high[lane], -low[lane]]);
            for (tile, part) in tiles.iter_mut().zip(both.as_flattened().as_chunks::<TILE>().0) {
                tile.push(*part);
            }
        }
        Ok(tiles)
    }

    /// Each tested item's 1/σ_mk, with σ_mk² = V_mm + V_kk − 2·V_mk.
    fn prepare(&self, tested: &[Member]) -> Result<Vec<Errors>> {
        let (fit, control, by, places) = (self.fit, self.control, self.members.by, &self.members.places);
        let mut single = None;
        if tested.len() > MOST_SOLVED && by == RankBy::Score {
            single = fit.covariance().single(control)?;
        }
        if tested.len() > MOST_SOLVED && by != RankBy::Explained && single.is_none() {
            fit.covariance().full(control)?;
        }
        let variances: Vec<f64> = places.iter().map(|place| fit.variance(by, *place).unwrap_or(0.0)).collect();
        let some = |members: &[Member]| -> Result<Vec<Errors>> {
            let own: Vec<usize> = members.iter().map(|member| places[*member].row()).collect();
            let columns = match single {
                Some(single) => single.columns(&own),
                None => fit.covariance().columns(&own, control)?,
            };
            let maxima = |(index, member): (usize, &Member)| {
                let of_scores = &columns.as_slice()[index * columns.nrows()..][..fit.design().items()];
                let column = self.covariances(places[*member], DVector::from_column_slice(of_scores));
                let covariances: Vec<f64> = places.iter().map(|place| column[place.row()]).collect();
                let mut inverse_errors = vectorised(
                    #[inline(always)]
                    || inverse_errors(column[own[index]], &variances, &covariances),
                );
                inverse_errors[member.row()] = 0.0;
                Errors { member: *member, inverse_errors }
            };
            control.check().map(|()| members.iter().enumerate().map(maxima).collect())
        };
        Ok(tested.par_chunks(GROUP).map(some).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    /// A column of the values' covariance V, from that column of the scores'.
    fn covariances(&self, place: Place, of_scores: DVector<f64>) -> DVector<f64> {
        let (fit, basis) = (self.fit, self.fit.basis());
        match self.members.by {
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
}

#[inline(always)]
fn inverse_errors(own_variance: f64, variances: &[f64], covariances: &[f64]) -> Vec<f32> {
    let mut inverses = vec![0.0; variances.len()];
    for ((inverse, variance), covariance) in inverses.iter_mut().zip(variances).zip(covariances) {
        let both = own_variance + variance;
        let squared = both - 2.0 * covariance;
        let can_differ = squared > (1e-8 * both).max(1e-40);
        *inverse = if can_differ { squared.sqrt().recip() as f32 } else { 0.0 };
    }
    inverses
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
