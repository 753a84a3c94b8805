//! The jobs that follow a fit.

use super::fitting::{Fitted, Recipe};
use super::task::Job;
use super::toggles::Source;
use crate::control::Control;
use crate::error::Result;
use crate::inference::diagnostics::{CALIBRATION_BINS, CalibrationBin, Meeting};
use crate::inference::{Bootstrap, Level, RankTests, SetLoss, Test, Validation};
use crate::input::Dataset;
use crate::input::term::Transform;
use crate::model::terms::Terms;
use crate::model::{Estimates, Fit, Fitter, Model, Spec};
use std::time::Duration;

/// Up to this many cells, each idle contest term is tried by a fit of its own.
const TRIAL_CELLS: usize = 200_000;
const TRIAL_ITEMS: usize = 1500;
const SURPRISES: usize = 8;

/// Every item's rank bounds, after those of the item that the user is looking at.
pub fn ranks(fit: &Fit, options: &Bootstrap, first: Option<usize>, job: &Job<RankTests>) -> Result<RankTests> {
    if let Some(item) = first.filter(|_| !options.simultaneous) {
        job.publish(fit.rank_tests_of(vec![item], options, &job.control)?);
    }
    fit.rank_tests_of(Vec::new(), options, &job.control)
}

#[derive(Clone, Default)]
pub struct Extras {
    /// By toggle: the explained share that an idle item covariate would add.
    pub gains: Vec<Option<f64>>,
    pub adequacy: Option<Test>,
}

pub fn extras(fitted: &Fitted, fit: &Fit, job: &Job<Extras>) -> Result<Extras> {
    let (point, control) = (fitted.point(), &job.control);

    // On large data this waits a moment, so that it does not slow a run of toggles.
    std::thread::sleep(Duration::from_micros(3 * point.design().items().min(100_000) as u64));
    let (mut extras, share) = (Extras::default(), point.explained_share().unwrap_or(0.0));
    for toggle in &fitted.loaded.toggles {
        control.check()?;
        let is_idle = toggle.column().is_some()
            && toggle.state(&fitted.recipe.input, &point.spec.covariates, &point.dataset).is_none();
        let wider = is_idle
            .then(|| point.with_covariates(&[&point.spec.covariates[..], std::slice::from_ref(&toggle.name)].concat()));
        extras.gains.push(wider.and_then(|wider| Some(wider.ok()?.explained_share()? - share)));
    }
    job.publish(extras.clone());
    extras.adequacy = fit.point.adequacy(control)?;
    Ok(extras)
}

/// Solves for the candidate columns ahead of time, so that toggling one solves nothing.
pub fn prepare_toggles(fitted: &Fitted, fit: &Fit, control: &Control) -> Result<()> {
    let (point, items) = (&fit.point, fit.point.design().items());
    point.core.inflation();
    let (room, mut columns) = (4_000_000 / items * items, Vec::new());
    for transform in [Transform::Identity, Transform::Log] {
        for toggle in fitted.loaded.toggles.iter().filter(|toggle| toggle.column().is_some()) {
            control.check()?;
            if let Ok(terms) = Terms::new(&point.dataset, point.design(), &[transform.name(&toggle.name)]) {
                columns.extend(terms.basis.iter().skip(items).take(room - columns.len()));
            }
        }
    }
    fit.covariance.times_features(columns.chunks(items), control).map(drop)
}

/// By toggle: the p-value that an idle contest term would have.
pub fn contest_trials(fitted: &Fitted, control: &Control) -> Result<Vec<Option<f64>>> {
    let (point, dataset) = (fitted.point(), &fitted.loaded.dataset);
    let is_small = point.design().games.len() <= TRIAL_CELLS
        && point.design().items() <= TRIAL_ITEMS
        && dataset.reading.rows <= 2_000_000;
    let trial = |toggle: &super::toggles::Toggle| {
        let is_idle = matches!(toggle.source, Source::Advantage { .. } | Source::Contest)
            && toggle.state(&fitted.recipe.input, &[], dataset).is_none();
        let mut recipe = (is_small && is_idle).then(|| fitted.recipe.clone())?;
        toggle.set(&mut recipe, Some(Transform::Identity), dataset);
        let covariates = if point.design().model == Model::Care { Vec::new() } else { recipe.spec.covariates };
        let mut wider = fitted.loaded.files.read(&recipe.input, control).ok()?;
        // The same rows give the same items, so the covariates found for them still apply.
        wider.covariates = (wider.names.ids == dataset.names.ids).then(|| dataset.covariates.clone())?;
        let fit = Fit::watched(&wider, &Spec { covariates, ..recipe.spec }, control).ok()?;
        fit.coefficients(Level::default())
            .iter()
            .rfind(|coefficient| coefficient.name == toggle.name)
            .map(|coefficient| coefficient.estimate.p)
    };
    let trials = fitted.loaded.toggles.iter().map(trial).collect();
    control.check().map(|()| trials)
}

/// What an item's details need beyond the fit.
pub struct Inspection {
    pub opponents: Vec<Meeting>,
    /// This item's bootstrap alone.
    pub tests: Option<std::sync::Arc<RankTests>>,
}

pub fn inspect(fit: &Fit, item: usize, options: &Bootstrap, job: &Job<Inspection>) -> Result<Inspection> {
    let opponents = fit.point.opponents(item);
    job.publish(Inspection { opponents: opponents.clone(), tests: None });
    let tests = (options.draws > 0).then(|| fit.rank_tests_of(vec![item], options, &job.control)).transpose()?;
    Ok(Inspection { opponents, tests: tests.map(Into::into) })
}

/// Items, each with the variance of its score.
pub type Variances = Vec<(usize, f64)>;

/// Exact variances, for the rows on screen on the sparse path.
pub fn exact_variances(fit: &Fit, items: &[usize], control: &Control) -> Result<Variances> {
    control.begin("exact intervals")?;
    let places: Vec<usize> = items.iter().filter_map(|item| fit.point.design().place(*item)).collect();
    let columns = fit.covariance.columns(&places, control)?;
    Ok(places
        .iter()
        .enumerate()
        .map(|(index, place)| (fit.point.design().fitted[*place], columns[(*place, index)]))
        .collect())
}

pub struct Checks {
    pub calibration: [CalibrationBin; CALIBRATION_BINS],
    pub surprises: Vec<Meeting>,
}

pub fn checks(point: &Estimates, control: &Control) -> Result<Checks> {
    control.begin("checking")?;
    Ok(Checks { calibration: point.calibration(), surprises: point.surprises(SURPRISES) })
}

/// How one set of the history fares.
#[derive(Clone)]
pub struct Appraisal {
    pub adequacy: Option<Test>,
    pub loss: Option<SetLoss>,
}

pub fn appraise(dataset: &Dataset, recipe: &Recipe, validation: Validation, control: &Control) -> Result<Appraisal> {
    control.begin("cross-validating")?;
    let point = Fitter::default().estimate(dataset, &recipe.spec, control)?;
    Ok(Appraisal {
        adequacy: point.adequacy(control)?,
        loss: validation.run_watched(&point, false, control)?.sets.pop(),
    })
}
