//! Judges contest terms and matchups on held-out comparisons, by quick fits under one plain prior.

use super::{Offer, Offers};
use crate::data::{Covariate, Dataset, Kind};
use crate::feedback::{Control, Result};
use crate::inference::intervals::error_law::ErrorLaw;
use crate::inference::intervals::weighted_mean::Mean;
use crate::inference::terms::cross_validation::Fold;
use crate::inference::{CoefficientKind, Validation};
use crate::model::design::Design;
use crate::model::likelihood;
use crate::model::newton::{Optimum, Problem, Start};
use crate::model::prior::{Regressors, Shrinkage, pools};
use crate::settings::{Matchup, Model};
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::sync::Arc;

/// The chance that any of the terms is offered, if none matters.
const ALPHA: f64 = 0.02;
/// A smaller gain in log loss moves a typical chance by about a point.
const LEAST_GAIN: f64 = 0.0003;
pub const MOST_COLUMNS: usize = 30;

/// The matchups that the item covariates allow, the quickest to judge first.
pub fn matchups(dataset: &Dataset) -> Vec<String> {
    let (mut higher, mut versus, present) = (Vec::new(), Vec::new(), dataset.term_names());
    // The scores account for any edge between just two values.
    let is_apt = |covariate: &&Covariate| covariate.is_usable() && covariate.column.levels() > 2;
    for covariate in dataset.covariates.iter().filter(is_apt).take(MOST_COLUMNS) {
        match covariate.column.kind {
            Kind::Text => versus.push(Matchup::Versus.name(covariate.name())),
            _ => higher.push(Matchup::Higher.name(covariate.name())),
        }
    }
    higher.into_iter().chain(versus).filter(|term| !present.contains(term)).collect()
}

/// Each item's standardised rank in each column of numbers. Where the prior's mean lacks them, `higher(x)` gains
/// merely by telling that the strong have more of x.
fn ranks(dataset: &Dataset, design: &Design) -> DMatrix<f64> {
    let mut entries = Vec::new();
    let numbers = dataset.covariates.iter().filter(|own| matches!(own.column.kind, Kind::Number));
    for covariate in numbers.take(MOST_COLUMNS) {
        let mut sorted = Vec::from_iter(design.fitted().iter().filter_map(|item| covariate.number(*item)));
        sorted.sort_unstable_by(f64::total_cmp);
        let rank = |value: f64| {
            let twice = sorted.partition_point(|own| *own < value) + sorted.partition_point(|own| *own <= value);
            (twice as f64 / sorted.len() as f64 - 1.0) * 3_f64.sqrt()
        };
        entries.extend(design.fitted().iter().map(|item| covariate.number(*item).map_or(0.0, rank)));
    }
    DMatrix::from_vec(design.items(), entries.len() / design.items(), entries)
}

/// A fold's fit, with its losses of a win, a loss and a tie in each cell that it holds out.
struct Forecast {
    start: Start,
    losses: Vec<[f64; 3]>,
}

/// The folds, and how the dataset's own terms do in them.
pub struct Trial<'a> {
    dataset: &'a Dataset,
    folds: Vec<Fold>,
    ranks: Arc<DMatrix<f64>>,
    tau: f64,
    base: Vec<Forecast>,
    control: &'a Control,
}

impl<'a> Trial<'a> {
    pub fn new(dataset: &'a Dataset, validation: Validation, control: &'a Control) -> Result<Self> {
        let design = Design::new(dataset, Some(Model::Shrunk))?;
        let (folds, ranks) = (validation.folds_for_choosing(design.contests())?, Arc::new(ranks(dataset, &design)));
        let mut this = Self { dataset, folds, ranks, tau: 1.0, base: Vec::new(), control };
        let mut start = Start::default();
        for _ in 0..2 {
            let prior = this.prior(&design)?;
            let mode = Problem { prior: Some(prior.clone()), ..Problem::new(design.likelihood()) };
            let mode = mode.maximise(start, control)?;
            (this.tau, start) = (pools::improved_tau(&mode, &*prior, this.tau), mode.start());
        }
        this.base = this.forecasts(&design, |_| start.clone())?;
        Ok(this)
    }

    fn prior(&self, design: &Design) -> Result<Arc<Shrinkage>> {
        let spreads = vec![pools::FIRST_GUESS; design.contests().pooled().len()];
        let term_precisions = pools::ridge(design, self.tau, &spreads).0.split_off(design.items());
        let regressors = Regressors {
            columns: self.ranks.clone(),
            precisions: vec![1.0; self.ranks.ncols()],
            covariates: self.ranks.ncols(),
            // A term that is 0 throughout must not leave its coefficient free.
            term_precisions: term_precisions.into_iter().map(|precision| precision.max(1e-12)).collect(),
        };
        Shrinkage::even(&regressors, self.tau).map(Arc::new)
    }

    fn forecasts(&self, design: &Design, start: impl Fn(usize) -> Start + Sync) -> Result<Vec<Forecast>> {
        let prior = self.prior(design)?;
        let of_fold = |(index, fold): (usize, &Fold)| {
            let training = likelihood::of(&design.contests().with_records(&fold.training), design.items());
            // A fold that holds out every contest of some grade cannot be compared.
            if training.shape() != design.likelihood().shape() {
                return Ok(Forecast { start: start(index), losses: Vec::new() });
            }
            let problem = Problem { prior: Some(prior.clone()), ..Problem::new(&*training) };
            let mode: Optimum = problem.roughly_maximise(start(index), self.control)?;
            let held = (0..fold.held.len()).filter(|cell| fold.held[*cell].games() > 0.0);
            let losses = held.map(|cell| design.likelihood().losses(cell, mode.parameters(), None)).collect();
            Ok(Forecast { start: mode.start(), losses })
        };
        self.folds.par_iter().enumerate().with_max_len(1).map(of_fold).collect()
    }

    /// The loss before and after, and the standard error of their difference.
    fn judge(&self, wider: &Dataset) -> Result<[f64; 3]> {
        let design = Design::new(wider, Some(Model::Shrunk))?;
        let start = |fold: usize| Start { terms: Vec::new(), ..self.base[fold].start.clone() };
        let (mut before, mut gain) = (Mean::default(), Mean::default());
        for ((fold, base), own) in self.folds.iter().zip(&self.base).zip(self.forecasts(&design, start)?) {
            let held = fold.held.iter().enumerate().filter(|(_, record)| record.games() > 0.0);
            for (((cell, record), base), own) in held.zip(&base.losses).zip(own.losses) {
                let unit = design.contests().clusters().get(cell).map(|cluster| *cluster as usize);
                for (result, weight) in record.amounts().into_iter().enumerate().filter(|(_, weight)| *weight > 0.0) {
                    before.add(None, weight, base[result]);
                    gain.add(unit, weight, base[result] - own[result]);
                }
            }
        }
        let ((before, _), (gain, se)) = (before.with_error(), gain.with_error());
        Ok([before, before - gain, se])
    }

    /// `wider` gives the dataset with one more term, or None if that cannot be had. `report` sees each step.
    pub fn offers(
        &self,
        terms: &[String],
        wider: impl Fn(&Dataset, &str) -> Option<Dataset>,
        mut report: impl FnMut(&Offers),
    ) -> Result<Offers> {
        // A coefficient that is z errors from 0 gains z²/2 − 1 in all, with the standard error z.
        let z = ErrorLaw::NORMAL.critical(ALPHA / terms.len().max(1) as f64);
        let (least_ratio, mut offers) = (z / 2.0 - 1.0 / z, Offers::default());
        for (done, term) in terms.iter().enumerate() {
            self.control.advance(done, terms.len())?;
            let Some(wider) = wider(self.dataset, term) else { continue };
            let [before, after, se] = self.judge(&wider)?;
            offers.tried.push(term.clone());
            if before - after > LEAST_GAIN.max(least_ratio * se) {
                let (term, kind) = (term.clone(), CoefficientKind::Contest);
                offers.add(Offer { term, kind, before, after, margins: Vec::new() });
                report(&offers);
            }
        }
        Ok(offers)
    }
}

/// The matchups of item covariates that would help.
pub fn find(
    dataset: &Dataset,
    validation: Validation,
    control: &Control,
    report: impl FnMut(&Offers),
) -> Result<Offers> {
    let terms = matchups(dataset);
    if terms.is_empty() {
        return Ok(Offers::default());
    }
    control.begin("trying matchups")?;
    Trial::new(dataset, validation, control)?.offers(&terms, |dataset, term| dataset.with_matchup(term).ok(), report)
}
