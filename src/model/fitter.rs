//! Fits a model, reusing what earlier fits have in common with it.

use super::algebra::centre;
use super::design::Design;
use super::newton::Start;
use super::point_estimates::PointEstimates;
use super::prior::spread;
use super::score_fit::{Algebra, ScoreFit};
use super::terms::Terms;
use super::{Spec, contest};
use crate::choice::Model;
use crate::control::Control;
use crate::data::clock::Clock;
use crate::data::{Dataset, Observations};
use crate::error::{ErrorKind, Result};
use crate::limits;
use std::sync::Arc;

/// Roughly the memory that remembered fits may take, beyond the latest two.
const MEMORY_BYTES: usize = 400 << 20;

struct Remembered {
    observations: Arc<Observations>,
    wanted: Option<Model>,
    /// Empty in `care`, whose scores do not depend on them.
    covariates: Vec<String>,
    drift: Option<f64>,
    fit: Arc<ScoreFit>,
}

impl Remembered {
    fn has_design_for(&self, dataset: &Dataset, spec: &Spec) -> bool {
        let is_care_either_way = self.fit.design().model() == Model::Care && spec.model == Some(Model::Care);
        Arc::ptr_eq(&self.observations, &dataset.observations) && (self.wanted == spec.model || is_care_either_way)
    }

    fn bytes(&self) -> usize {
        let design = self.fit.design();
        let matrices = match self.fit.algebra() {
            Algebra::Dense => 24 * design.items().pow(2) + 16_000 * design.items(),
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
            Some(known) => known.fit.design().clone(),
            None => {
                let mut design = Design::new(dataset, dataset.clock.as_ref().map(|_| Model::Shrunk).or(spec.model))?;
                contest::screen(&mut design, control)?;
                Arc::new(design)
            }
        };
        let terms = Terms::new(dataset, &design, &spec.covariates)?;
        let covariates = if design.model() == Model::Shrunk { spec.covariates.clone() } else { Vec::new() };
        let is_small = design.items() <= spec.dense_limit && design.crowding() <= limits::DENSE_CROWDING;
        let algebra = if is_small { Algebra::Dense } else { Algebra::Sparse };
        let is_same = |known: &Remembered| {
            known.has_design_for(dataset, spec)
                && known.covariates == covariates
                && known.fit.algebra() == algebra
                && known.drift == spec.drift
        };
        let remembered = match self.recent.iter().position(is_same) {
            Some(index) => self.recent.remove(index),
            None => {
                let start = self.start(dataset, &design);
                let may_fall_back = spec.model.is_none() && design.model() == Model::Care && design.grades().is_some();
                let solved = match &dataset.clock {
                    Some(clock) => solve_in_time(design, &terms, clock, spec.drift, algebra, control),
                    None => solve(design, &terms, algebra, start, control),
                };
                let fit = match solved {
                    Err(error) if may_fall_back && error.kind() == ErrorKind::Numerical => {
                        return Ok(self.estimate(dataset, &spec.clone().model(Model::Shrunk), control)?.fallen_back());
                    }
                    fit => Arc::new(fit?),
                };
                Remembered {
                    observations: dataset.observations.clone(),
                    wanted: spec.model,
                    covariates,
                    drift: spec.drift,
                    fit,
                }
            }
        };
        let (fit, room) = (remembered.fit.clone(), MEMORY_BYTES / remembered.bytes());
        self.recent.insert(0, remembered);
        self.recent.truncate(room.clamp(2, 32));
        PointEstimates::new(dataset, spec, fit, terms)
    }

    fn start(&self, dataset: &Dataset, design: &Arc<Design>) -> Start {
        match self.recent.iter().find(|known| known.fit.design().fitted() == design.fitted()) {
            Some(known) if Arc::ptr_eq(known.fit.design(), design) => known.fit.start(),
            Some(known) => Start { scores: known.fit.scores().to_vec(), ..Start::default() },
            None => first_guess(dataset, design),
        }
    }
}

fn solve(design: Arc<Design>, terms: &Terms, algebra: Algebra, start: Start, control: &Control) -> Result<ScoreFit> {
    if design.model() == Model::Shrunk {
        // The usual advice on a numerical failure is this very model.
        let (optimum, tau) =
            spread::fit(&design, terms, algebra, start, control).map_err(|error| error.without_advice())?;
        return Ok(ScoreFit::new(design, optimum, Some(tau), algebra));
    }
    let mut design = Arc::unwrap_or_clone(design);
    let mut optimum = contest::maximise_likelihood(&mut design, &start, control);
    if design.contests().teams().is_some() {
        optimum = contest::check_members(&design, optimum, control);
    }
    Ok(ScoreFit::new(Arc::new(design), optimum?, None, algebra))
}

fn solve_in_time(
    design: Arc<Design>,
    terms: &Terms,
    clock: &Clock,
    drift: Option<f64>,
    algebra: Algebra,
    control: &Control,
) -> Result<ScoreFit> {
    let (fixed, tau) = spread::rough(&design, terms, Start::default(), control)?;
    let Some(timeline) = super::time::fit(&design, terms, clock, (&fixed, tau), drift, control)? else {
        return solve(design, terms, algebra, fixed.start(), control);
    };
    let algebra = if timeline.filter_work() > limits::FILTER_WORK { Algebra::Sparse } else { algebra };
    Ok(ScoreFit::moving(design, fixed, timeline, algebra))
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
