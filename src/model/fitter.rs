//! Fits a model, reusing what earlier fits have in common with it.

use super::algebra::centre;
use super::contest_terms;
use super::design::Design;
use super::lens::View;
use super::newton::{Problem, Start};
use super::point_estimates::PointEstimates;
use super::prior::{Ridge, pools};
use super::score_fit::{Algebra, ScoreFit};
use super::terms::Terms;
use super::with_prior::WithPrior;
use super::zero_point::ZeroPoint;
use crate::base::limits;
use crate::data::{Dataset, Observations};
use crate::feedback::{Control, ErrorKind, FitNote, Notice, Result, Unrankable};
use crate::settings::{Model, Spec};
use std::sync::Arc;

/// Roughly the memory that remembered fits may take, beyond the latest two.
const MEMORY_BYTES: usize = 400 << 20;

struct Remembered {
    observations: Arc<Observations>,
    wanted: Option<Model>,
    design: Arc<Design>,
    /// Empty in `care`, whose scores do not depend on them.
    covariates: Vec<String>,
    drift: Option<f64>,
    fit: Arc<ScoreFit>,
    /// The latest view of it through a lens, and the spec that asked for that.
    seen: Option<(Spec, Arc<ScoreFit>)>,
}

impl Remembered {
    fn has_design_for(&self, dataset: &Dataset, spec: &Spec) -> bool {
        let is_care_either_way = self.fit.design().model() == Model::Care && spec.model == Some(Model::Care);
        Arc::ptr_eq(&self.observations, &dataset.observations) && (self.wanted == spec.model || is_care_either_way)
    }

    /// The fit with the scores that the spec asks for.
    fn seen(&mut self, dataset: &Dataset, spec: &Spec, terms: &Terms, control: &Control) -> Result<Arc<ScoreFit>> {
        let key = Spec { covariates: Vec::new(), anchor: None, ..spec.clone() };
        if let Some((_, known)) = self.seen.as_ref().filter(|(asked, _)| *asked == key) {
            return Ok(known.clone());
        }
        let mut fit = self.fit.clone();
        if let Some(setting) = &spec.setting {
            fit = Arc::new(fit.through(View::of_setting(&fit, setting)?));
        }
        if spec.is_against_field {
            let [_, is_provisional] = ZeroPoint::unranked(dataset, spec, &fit);
            fit = Arc::new(fit.through(View::of_field(&fit, dataset, terms, &|own| !is_provisional[own], control)?));
        }
        self.seen = Some((key, fit.clone()));
        Ok(fit)
    }

    fn bytes(&self) -> usize {
        let (design, size) = (self.fit.design(), self.fit.parameters().len());
        let matrices = match self.fit.algebra() {
            Algebra::Dense => 24 * size.pow(2) + 16_000 * size,
            Algebra::Sparse => 0,
        };
        matrices + 64 * design.contests().cells()
    }
}

#[derive(Default)]
pub struct Fitter {
    /// The latest first.
    recent: Vec<Remembered>,
}

impl Fitter {
    pub fn estimate(&mut self, dataset: &Dataset, spec: &Spec, control: &Control) -> Result<PointEstimates> {
        super::time::check(dataset, spec)?;
        let design = match self.recent.iter().find(|known| known.has_design_for(dataset, spec)) {
            Some(known) => known.design.clone(),
            None => {
                let usual = if spec.needs_prior || dataset.clock.is_some() { Some(Model::Shrunk) } else { None };
                Arc::new(screened(dataset, spec, spec.model.or(usual), control)?)
            }
        };
        let may_fall_back = spec.model.is_none() && design.model() == Model::Care && design.grades().is_some();
        match self.estimate_on(design, dataset, spec, control) {
            Err(error) if may_fall_back && error.kind() == ErrorKind::Numerical => {
                let mut design = screened(dataset, spec, Some(Model::Shrunk), control)?;
                design.add_notice(Notice::new(FitNote::FellBack { model: Model::Shrunk, cause: Unrankable::Grades }));
                self.estimate_on(Arc::new(design), dataset, spec, control)
            }
            estimates => estimates,
        }
    }

    fn estimate_on(
        &mut self,
        design: Arc<Design>,
        dataset: &Dataset,
        spec: &Spec,
        control: &Control,
    ) -> Result<PointEstimates> {
        let terms = Terms::new(dataset, &design, &spec.covariates)?;
        let covariates = if design.model().has_prior() { spec.covariates.clone() } else { Vec::new() };
        // A pooled coefficient costs more than a score, as its column of the matrix takes a pass over the contests.
        let is_small =
            design.items() + 2 * design.pooled() <= spec.dense_limit && design.crowding() <= limits::DENSE_CROWDING;
        let algebra = if is_small { Algebra::Dense } else { Algebra::Sparse };
        let is_same = |known: &Remembered| {
            known.has_design_for(dataset, spec)
                && known.covariates == covariates
                && known.fit.algebra() == algebra
                && known.drift == spec.drift
        };
        let mut remembered = match self.recent.iter().position(is_same) {
            Some(index) => self.recent.remove(index),
            None => {
                let start = self.start(dataset, &design);
                let fit = Arc::new(match design.model() {
                    Model::Care => maximise_likelihood(&design, algebra, &start, control)?,
                    // The usual advice on a numerical failure is just such a model.
                    _ => WithPrior::new(dataset, spec, &design, &terms, control)
                        .and_then(|problem| problem.solve(algebra, start))
                        .map_err(|error| error.without_advice())?,
                });
                // `care` sets terms aside as it goes, and `shrunk` may have given way to `guided`.
                let design = if design.model() == Model::Care { fit.design().clone() } else { design };
                Remembered {
                    observations: dataset.observations.clone(),
                    wanted: spec.model,
                    design,
                    covariates,
                    drift: spec.drift,
                    fit,
                    seen: None,
                }
            }
        };
        let (fit, room) = (remembered.seen(dataset, spec, &terms, control), MEMORY_BYTES / remembered.bytes());
        self.recent.insert(0, remembered);
        self.recent.truncate(room.clamp(2, 32));
        PointEstimates::new(dataset, spec, fit?, terms)
    }

    fn start(&self, dataset: &Dataset, design: &Arc<Design>) -> Start {
        match self.recent.iter().find(|known| known.fit.design().fitted() == design.fitted()) {
            Some(known) if Arc::ptr_eq(&known.design, design) => known.fit.start(),
            Some(known) => Start { scores: known.fit.scores().to_vec(), ..Start::default() },
            None => first_guess(dataset, design),
        }
    }
}

fn screened(dataset: &Dataset, spec: &Spec, wanted: Option<Model>, control: &Control) -> Result<Design> {
    let mut design = Design::new(dataset, wanted)?;
    contest_terms::screen(&mut design, control)?;
    let known = |name: &String| spec.pool_spreads.iter().find(|(own, _)| own == name).map(|(_, spread)| *spread);
    let spreads = match design.contests().pools().map(|pool| known(&pool.name)).collect() {
        Some(spreads) => spreads,
        None => pools::estimate(&design, control)?,
    };
    design.set_pool_spreads(spreads);
    Ok(design)
}

fn maximise_likelihood(design: &Design, algebra: Algebra, start: &Start, control: &Control) -> Result<ScoreFit> {
    let mut design = design.clone();
    let mut optimum = contest_terms::maximise_likelihood(&mut design, start, control);
    if design.contests().teams().is_some() {
        optimum = contest_terms::check_members(&design, optimum, control);
    }
    if design.pooled() > 0 {
        let precisions = std::iter::repeat_n(0.0, design.first_pooled()).chain(design.pool_precisions()).collect();
        let problem = Problem { prior: Some(Arc::new(Ridge(precisions))), ..Problem::new(design.likelihood()) };
        optimum = problem.maximise(optimum?.start(), control);
    }
    Ok(ScoreFit::new(Arc::new(design), optimum?, None, algebra))
}

/// Each item's log-odds of winning, as if its opponents were average.
fn first_guess(dataset: &Dataset, design: &Design) -> Start {
    if design.contests().teams().is_some() || design.contests().orders().is_some() {
        return Start::default();
    }
    let mut scores = Vec::new();
    for item in design.fitted() {
        let record = dataset.record(*item);
        scores.push(((record.points() + 0.5) / (record.reversed().points() + 0.5)).ln());
    }
    centre(scores.as_chunks_mut::<1>().0, design.items());
    Start { scores, ..Start::default() }
}
