//! The jobs that follow a fit.

use super::fitting::{Fitted, Recipe};
use super::task::Job;
use super::toggles::Source;
use crate::data::{Contests, Dataset, Finish, ItemIndex, Place, Record};
use crate::feedback::{Control, Result};
use crate::inference::checks::diagnostics::{CALIBRATION_BINS, CalibrationBin, Meeting};
use crate::inference::{RankTests, SetLoss, Test, Validation};
use crate::model::terms::Terms;
use crate::model::{Fit, Fitter, PointEstimates};
use crate::settings::{Bootstrap, Level, Model, Spec, Transform};
use std::sync::Arc;
use std::time::Duration;

/// Up to this many cells, each idle contest term is tried by a fit of its own.
const TRIAL_CELLS: usize = 200_000;
const TRIAL_ITEMS: usize = 1500;
const SURPRISES: usize = 8;

/// Every item's rank bounds, after those of the item that the user is looking at.
pub fn ranks(fit: &Fit, options: &Bootstrap, first: Option<ItemIndex>, job: &Job<RankTests>) -> Result<RankTests> {
    if let Some(item) = first
        && !options.simultaneous
    {
        job.publish(fit.rank_tests_of(vec![item], options, &job.control)?);
    }
    fit.rank_tests_of(Vec::new(), options, &job.control)
}

#[derive(Clone, Default)]
pub struct Extras {
    /// By toggle: the explained share that an idle item covariate would add beyond chance.
    pub gains: Vec<Option<f64>>,
    pub adequacy: Option<Test>,
}

pub fn extras(fitted: &Fitted, fit: &Fit, job: &Job<Extras>) -> Result<Extras> {
    let (estimates, control) = (fitted.estimates(), &job.control);

    // On large data this waits a moment, so that it does not slow a run of toggles.
    std::thread::sleep(Duration::from_micros(3 * estimates.design().items().min(100_000) as u64));
    let (mut extras, share) = (Extras::default(), estimates.share_beyond_chance().unwrap_or(0.0));
    for toggle in &fitted.loaded.toggles {
        control.check()?;
        let is_idle = toggle.column().is_some()
            && toggle.state(&fitted.recipe.input, &estimates.spec().covariates, estimates.dataset()).is_none();
        let mut gain = None;
        if is_idle {
            let wider = [&estimates.spec().covariates[..], std::slice::from_ref(&toggle.name)].concat();
            gain = estimates.with_covariates(&wider).ok().and_then(|wider| Some(wider.share_beyond_chance()? - share));
        }
        extras.gains.push(gain);
    }
    job.publish(extras.clone());
    extras.adequacy = fit.estimates().adequacy(control)?;
    // So that the what-if page opens at once.
    if fit.has_covariates() && fit.model() == Model::Care {
        fit.spread_law();
    }
    Ok(extras)
}

/// Solves for the candidate columns ahead of time, so that toggling one solves nothing.
pub fn prepare_toggles(fitted: &Fitted, fit: &Fit, control: &Control) -> Result<()> {
    let (estimates, items) = (fit.estimates(), fit.design().items());
    estimates.score_fit().inflation();
    let (room, mut columns) = (4_000_000 / items * items, Vec::new());
    for transform in [Transform::Identity, Transform::Log] {
        for toggle in fitted.loaded.toggles.iter().filter(|toggle| toggle.column().is_some()) {
            control.check()?;
            if let Ok(terms) = Terms::new(estimates.dataset(), estimates.design(), &[transform.name(&toggle.name)]) {
                columns.extend(terms.basis.iter().skip(items).take(room - columns.len()));
            }
        }
    }
    fit.covariance().times_features(columns.chunks(items), control).map(drop)
}

/// By toggle: the p-value that an idle contest term would have.
pub fn contest_trials(fitted: &Fitted, control: &Control) -> Result<Vec<Option<f64>>> {
    let (estimates, dataset) = (fitted.estimates(), &fitted.loaded.dataset);
    let is_small = estimates.design().contests().cells() <= TRIAL_CELLS
        && estimates.design().items() <= TRIAL_ITEMS
        && dataset.reading.rows <= 2_000_000;
    let trial = |toggle: &super::toggles::Toggle| {
        let is_idle = matches!(toggle.source, Source::Advantage { .. } | Source::Contest)
            && toggle.state(&fitted.recipe.input, &[], dataset).is_none();
        if !is_small || !is_idle || toggle.is_hindsight(&fitted.loaded.offers) {
            return None;
        }
        let mut recipe = fitted.recipe.clone();
        toggle.set(&mut recipe, Some(Transform::Identity), dataset);
        let covariates = if estimates.model() == Model::Care { Vec::new() } else { recipe.spec.covariates };
        let mut wider = fitted.loaded.files.read(&recipe.input, control).ok()?.0;
        // The same rows give the same items, so the covariates found for them still apply.
        if wider.names.ids != dataset.names.ids {
            return None;
        }
        wider.covariates = dataset.covariates.clone();
        let fit = Fit::watched(&wider, &Spec { covariates, ..recipe.spec }, control).ok()?;
        fit.coefficients(Level::default())
            .iter()
            .rfind(|coefficient| coefficient.name == toggle.name)
            .map(|coefficient| coefficient.estimate.p)
    };
    let trials = fitted.loaded.toggles.iter().map(trial).collect();
    control.check().map(|()| trials)
}

/// Whom an item has played, as suits the kind of contest.
pub enum Company {
    Opponents(Vec<Meeting>),
    Partners(Vec<(ItemIndex, Record)>),
    Finishes(Vec<Finish>),
}

/// What an item's details need beyond the fit.
pub struct Inspection {
    pub company: Arc<Company>,
    /// This item's bootstrap alone.
    pub tests: Option<Arc<RankTests>>,
}

pub fn inspect(fit: &Fit, item: ItemIndex, options: &Bootstrap, job: &Job<Inspection>) -> Result<Inspection> {
    let company = Arc::new(match fit.dataset().contests() {
        Contests::Pairs(_) => Company::Opponents(fit.estimates().opponents(item)),
        Contests::Teams(teams) => Company::Partners(teams.partners(item)),
        Contests::Orders(orders) => Company::Finishes(orders.finishes(item)),
    });
    job.publish(Inspection { company: company.clone(), tests: None });
    let mut tests = None;
    if options.draws > 0 {
        tests = Some(fit.rank_tests_of(vec![item], options, &job.control)?.into());
    }
    Ok(Inspection { company, tests })
}

/// Items, each with the variance of its score.
pub type Variances = Vec<(ItemIndex, f64)>;

/// Exact variances, for the rows on screen on the sparse path.
pub fn exact_variances(fit: &Fit, items: &[ItemIndex], control: &Control) -> Result<Variances> {
    control.begin("exact intervals")?;
    let places: Vec<Place> = items.iter().filter_map(|item| fit.design().place(*item)).collect();
    let rows: Vec<usize> = places.iter().map(|place| place.row()).collect();
    let columns = fit.covariance().columns(&rows, control)?;
    let variance = |(index, place): (usize, &Place)| (fit.design().item(*place), columns[(place.row(), index)]);
    Ok(places.iter().enumerate().map(variance).collect())
}

pub struct Checks {
    pub calibration: [CalibrationBin; CALIBRATION_BINS],
    pub surprises: Vec<Meeting>,
}

pub fn checks(estimates: &PointEstimates, control: &Control) -> Result<Checks> {
    control.begin("checking")?;
    Ok(Checks { calibration: estimates.calibration(), surprises: estimates.surprises(SURPRISES) })
}

/// How one set of the history fares.
#[derive(Clone)]
pub struct Appraisal {
    pub adequacy: Option<Test>,
    pub loss: Option<SetLoss>,
}

pub fn appraise(dataset: &Dataset, recipe: &Recipe, validation: Validation, control: &Control) -> Result<Appraisal> {
    control.begin("cross-validating")?;
    let estimates = Fitter::default().estimate(dataset, &recipe.spec, control)?;
    Ok(Appraisal {
        adequacy: estimates.adequacy(control)?,
        loss: validation.run_watched(&estimates, false, control)?.sets.pop(),
    })
}
