//! Other scores than the model's own, as a function of its parameters: those in one setting, or against the field.
//!
//! A lens changes only the scores, and keeps their mean at 0. Errors pass through its derivative L, as L·C·Lᵀ.

use super::algebra::centre_columns;
use super::algebra::dense::inner;
use super::likelihood::outcome_chances;
use super::score_fit::{Algebra, ScoreFit};
use super::terms::Terms;
use crate::base::text::unknown;
use crate::data::cell::folded;
use crate::data::{Dataset, Place};
use crate::feedback::{Control, Error, Result};
use crate::settings::flags;
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

pub enum Lens {
    Setting {
        index: usize,
        /// By place, the parameter that holds its gap there.
        gaps: Vec<usize>,
    },
    Field {
        /// A column for each place: the derivatives of its log-odds by the parameters.
        slopes: DMatrix<f64>,
        /// The mean that was taken off the log-odds.
        level: f64,
    },
}

/// A lens, with the scores that it shows and, under a prior, the spread of their intrinsic parts.
pub struct View {
    pub lens: Lens,
    pub scores: Vec<f64>,
    pub spread: Option<f64>,
}

impl Lens {
    /// L·x.
    pub fn apply(&self, mut x: DMatrix<f64>) -> DMatrix<f64> {
        let items = self.items();
        match self {
            Self::Setting { gaps, .. } => {
                for mut column in x.column_iter_mut() {
                    for (place, gap) in gaps.iter().enumerate() {
                        column[place] += column[*gap];
                    }
                }
            }
            Self::Field { slopes, .. } => {
                let scores = inner(slopes, &x);
                x.rows_mut(0, items).copy_from(&scores);
            }
        }
        centre_columns(&mut x, items);
        x
    }

    /// Lᵀ·x.
    pub fn apply_transposed(&self, mut x: DMatrix<f64>) -> DMatrix<f64> {
        let items = self.items();
        centre_columns(&mut x, items);
        match self {
            Self::Setting { gaps, .. } => {
                for mut column in x.column_iter_mut() {
                    for (place, gap) in gaps.iter().enumerate() {
                        column[*gap] += column[place];
                    }
                }
            }
            Self::Field { slopes, .. } => {
                let scores = x.rows(0, items).into_owned();
                x.rows_mut(0, items).fill(0.0);
                x.gemm(1.0, slopes, &scores, 1.0);
            }
        }
        x
    }

    fn items(&self) -> usize {
        match self {
            Self::Setting { gaps, .. } => gaps.len(),
            Self::Field { slopes, .. } => slopes.ncols(),
        }
    }
}

impl View {
    pub fn of_setting(fit: &ScoreFit, name: &str) -> Result<Self> {
        let design = fit.design();
        let Some((first, pool, own_spread)) = design.settings() else {
            return Err(Error::usage("no column names the settings").advise("", &flags::PER));
        };
        let (names, wanted) = (pool.settings(), folded(name.trim()));
        let Some(index) = names.iter().position(|own| folded(own) == wanted) else {
            return Err(Error::usage(unknown("setting", name, names.iter().map(String::as_str))));
        };
        let gaps = design.fitted().iter().filter_map(|item| Some(first + pool.gap(index, *item)?)).collect();
        let lens = Lens::Setting { index, gaps };
        let seen = lens.apply(DMatrix::from_column_slice(fit.parameters().len(), 1, fit.parameters()));
        let spread = fit.spread().map(|spread| spread.hypot(own_spread));
        Ok(Self { lens, scores: seen.as_slice()[..design.items()].to_vec(), spread })
    }

    /// Each item's log-odds of its mean points against all the others that are in the field, matchups included.
    pub fn of_field(
        fit: &ScoreFit,
        dataset: &Dataset,
        terms: &Terms,
        is_in_field: &(dyn Fn(Place) -> bool + Sync),
        control: &Control,
    ) -> Result<Self> {
        if fit.algebra() != Algebra::Dense {
            let cause = "the field takes every pair of items, and there are too many items or settings for that";
            return Err(Error::usage(cause).advise("to rank fewer,", &flags::WHERE));
        }
        let (design, seen) = (fit.design(), fit.seen());
        let (matchups, grades) = (design.matchups(dataset), design.grade_indices());
        let points = |lead: f64, coefficients: &[f64]| {
            let [win, loss, tie] = outcome_chances(design.grades(), coefficients, lead);
            [win + tie / 2.0, loss + tie / 2.0]
        };
        let of_place = |place: Place| {
            const STEP: f64 = 1e-6;
            control.check()?;
            let (mut slopes, mut totals) = (vec![0.0; seen.len()], [f64::MIN_POSITIVE; 2]);
            let (mut parts, mut stepped) = (Vec::new(), seen[grades.clone()].to_vec());
            for rival in design.places().filter(|rival| *rival != place && is_in_field(*rival)) {
                parts.clear();
                parts.extend([(place.row(), 1.0), (rival.row(), -1.0)]);
                for fitted in &matchups {
                    let [own, other] = [place, rival].map(|own| fitted.matchup.values[design.item(own)]);
                    let lead = fitted.matchup.lead(own, other);
                    parts.extend(lead.map(|(index, sign)| (fitted.first + index as usize, sign)));
                }
                let lead: f64 = parts.iter().map(|(index, sign)| sign * seen[*index]).sum();
                let [won, lost] = points(lead, &stepped);
                totals = [totals[0] + won, totals[1] + lost];
                let slope =
                    if grades.is_empty() { won * lost } else { (points(lead + STEP, &stepped)[0] - won) / STEP };
                for (index, sign) in &parts {
                    slopes[*index] += sign * slope;
                }
                for (grade, index) in grades.clone().enumerate() {
                    stepped[grade] += STEP;
                    slopes[index] += (points(lead, &stepped)[0] - won) / STEP;
                    stepped[grade] = seen[index];
                }
            }
            for (first, pool) in design.pools() {
                pool.balance(slopes[first..].as_chunks_mut::<1>().0);
            }
            slopes.iter_mut().for_each(|slope| *slope *= 1.0 / totals[0] + 1.0 / totals[1]);
            Ok(((totals[0] / totals[1]).ln(), slopes))
        };
        let all = (0..design.items()).into_par_iter().map(|row| of_place(Place::from(row)));
        let (mut scores, slopes): (Vec<f64>, Vec<Vec<f64>>) = all.collect::<Result<Vec<_>>>()?.into_iter().unzip();
        let slopes = DMatrix::from_vec(seen.len(), design.items(), slopes.concat());
        let level = scores.iter().sum::<f64>() / scores.len() as f64;
        scores.iter_mut().for_each(|score| *score -= level);
        let spread = fit.spread().map(|spread| spread_in_field(fit, terms, (&scores, &slopes), spread));
        Ok(Self { lens: Lens::Field { slopes, level }, scores, spread })
    }
}

/// An intrinsic score moves the log-odds against the field by their own slope. What the matchups add to them is
/// intrinsic too, unless the covariates explain it.
fn spread_in_field(fit: &ScoreFit, terms: &Terms, (scores, slopes): (&[f64], &DMatrix<f64>), spread: f64) -> f64 {
    let items = scores.len();
    let slope = (0..items).map(|place| slopes[(place, place)]).sum::<f64>() / items as f64;
    let added = DVector::from_fn(items, |place, _| scores[place] - slope * fit.scores()[place]);
    let moments = terms.basis.tr_mul(&added);
    let explained = terms.gram.clone().cholesky().map_or(0.0, |gram| gram.solve(&moments).dot(&moments));
    let left = (added.norm_squared() - explained).max(0.0) / items.saturating_sub(moments.len()).max(1) as f64;
    (slope * spread).hypot(left.sqrt())
}
