//! The bootstrap's statistic for each tested item m: G = max over k ≠ m of (ξ_k − ξ_m)/σ_mk.
//!
//! Plainly this is n² operations a draw, which `rivals` avoids where many items are all tested. It runs in single
//! precision, whose error is far below that of
//! the draws, on tiles of draws that stay in cache while a group of items passes over them.

use super::law::Law;
use super::members::{LANES, Members};
use crate::choice::StandardErrors;
use crate::control::Control;
use crate::data::{Member, Place};
use crate::error::Result;
use crate::model::algebra::vectorised;
use crate::model::{Fit, RankBy};
use nalgebra::DVector;
use rayon::prelude::*;

const GROUP: usize = 16;
/// With fewer items the plain way is as fast.
const LEAST_BOUNDED: usize = 1200;
/// For more tested items, all of the covariance is formed at once.
const MOST_SOLVED: usize = 64;

/// The bootstrap of one item.
pub struct Maxima {
    pub member: Member,
    /// 1/σ_mk; 0 where the two items' values cannot differ.
    pub inverse_errors: Vec<f32>,
    /// G in each draw, and then in its mirror image −ξ, which is as likely and costs nothing.
    pub statistics: Vec<f32>,
}

pub struct Sampler<'a> {
    pub fit: &'a Fit,
    pub members: &'a Members,
    pub control: &'a Control,
}

impl Sampler<'_> {
    pub fn run(&self, tested: &[Member], draws: usize, seed: u64) -> Result<Vec<Maxima>> {
        if self.fit.covariance().degrees(None).is_infinite() {
            return self.draw(tested, draws, seed);
        }
        // A few clusters give a covariance of low rank, whose maxima are too small. So their law
        // comes from the model's correlations, and each lead is taken from t's scale to the normal one.
        let fit = &Fit::under(self.fit.estimates().clone(), StandardErrors::Model, self.control)?;
        let mut all = Sampler { fit, ..*self }.draw(tested, draws, seed)?;
        let Members { places, values, .. } = self.members;
        let degrees = |member: Member| self.fit.covariance().degrees(Some(places[member].row()));
        all.par_iter_mut().zip(self.prepare(tested)?).for_each(|(maxima, own)| {
            maxima.inverse_errors = own.inverse_errors;
            for (other, inverse_error) in values.keys().zip(&mut maxima.inverse_errors) {
                let (gap, law) =
                    (values[other] - values[own.member], Law { degrees: degrees(other).min(degrees(own.member)) });
                if gap != 0.0 {
                    *inverse_error = (law.normalised(gap * f64::from(*inverse_error)) / gap) as f32;
                }
            }
        });
        Ok(all)
    }

    fn draw(&self, tested: &[Member], draws: usize, seed: u64) -> Result<Vec<Maxima>> {
        self.control.begin("bootstrap")?;
        let (mut all, batch) = (self.prepare(tested)?, self.fit.covariance().batch());
        let mut largest = Vec::new();
        if tested.len() == self.members.len() && tested.len() >= LEAST_BOUNDED && self.fit.estimates().is_dense() {
            largest = all.par_iter().map(|own| own.inverse_errors.iter().copied().fold(0.0, f32::max)).collect();
        }
        for maxima in &mut all {
            maxima.statistics.reserve_exact(2 * draws);
        }
        for first in (0..draws).step_by(batch) {
            self.control.advance(first, draws)?;
            let count = batch.min(draws - first);
            let tiles = self.members.tiles(self.fit, seed, first, count, self.control)?;
            if !largest.is_empty() {
                let of_draw = |index: usize| {
                    let (draw, sign) = (index / 2, if index.is_multiple_of(2) { 1.0 } else { -1.0 });
                    let values: Vec<f32> = tiles[draw / LANES].iter().map(|row| sign * row[draw % LANES]).collect();
                    self.control.check().map(|()| super::rivals::maxima(&all, &largest, &values))
                };
                let found: Vec<Vec<f32>> = (0..2 * count).into_par_iter().map(of_draw).collect::<Result<_>>()?;
                all.par_iter_mut()
                    .enumerate()
                    .for_each(|(member, own)| own.statistics.extend(found.iter().map(|draw| draw[member])));
                continue;
            }
            all.par_chunks_mut(GROUP).try_for_each(|group| {
                for (tile, start) in tiles.iter().zip((0..count).step_by(LANES)) {
                    self.control.check()?;
                    for maxima in group.iter_mut() {
                        maxima.observe(tile, LANES.min(count - start));
                    }
                }
                Ok(())
            })?;
        }
        Ok(all)
    }

    /// Each tested item's 1/σ_mk, with σ_mk² = V_mm + V_kk − 2·V_mk.
    fn prepare(&self, tested: &[Member]) -> Result<Vec<Maxima>> {
        let (fit, control, by, places) = (self.fit, self.control, self.members.by, &self.members.places);
        if tested.len() > MOST_SOLVED && by != RankBy::Explained {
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
                Maxima { member: *member, inverse_errors, statistics: Vec::new() }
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

impl Maxima {
    fn observe(&mut self, tile: &[[f32; LANES]], lanes: usize) {
        let (high, low) = vectorised(
            #[inline(always)]
            || extremes(tile, &self.inverse_errors, self.member.row()),
        );
        self.statistics.extend(high.into_iter().zip(low).take(lanes).flat_map(|(high, low)| [high, -low]));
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
