//! Fits `shrunk` and `guided`, and where neither was asked for by name, chooses between them.

use super::design::Design;
use super::newton::{Optimum, Start};
use super::prior::guided::{self, Guided};
use super::prior::{Regressors, misfit, spread};
use super::score_fit::{Algebra, FittedPrior, ScoreFit};
use super::terms::Terms;
use super::time;
use crate::base::limits;
use crate::data::Dataset;
use crate::feedback::{Control, Misfit, Notice, Pairing, Result, ScheduleNote};
use crate::settings::{Model, Spec};
use std::sync::Arc;

pub struct WithPrior<'a> {
    dataset: &'a Dataset,
    spec: &'a Spec,
    design: &'a Arc<Design>,
    regressors: Regressors,
    control: &'a Control,
}

impl<'a> WithPrior<'a> {
    pub fn new(
        dataset: &'a Dataset,
        spec: &'a Spec,
        design: &'a Arc<Design>,
        terms: &Terms,
        control: &'a Control,
    ) -> Result<Self> {
        Ok(Self { dataset, spec, design, regressors: Regressors::new(design, terms, control)?, control })
    }

    fn guided(&self) -> Result<Guided> {
        guided::fit(self.design, &self.regressors, self.design.schedule(self.dataset, self.control)?, self.control)
    }

    /// `guided`, and why, if this fit of `shrunk` would be wrong.
    pub fn better_than(&self, shrunk: &Optimum) -> Result<Option<(Guided, Misfit)>> {
        if self.design.items() < misfit::LEAST_ITEMS {
            return Ok(None);
        }
        let schedule = self.design.schedule(self.dataset, self.control)?;
        // Moving scores allow for few games themselves, and those who play at one time are no circle.
        let is_mended = schedule.is_plain() || (schedule.pairing == Pairing::ByResults && !schedule.has_leagues());
        if is_mended && time::moves(self.dataset, self.spec) {
            return Ok(None);
        }
        let guided = self.guided()?;
        let found = misfit::find(shrunk, &guided, schedule);
        Ok(found.map(|misfit| (guided, misfit)))
    }

    pub fn solve(&self, algebra: Algebra, start: Start) -> Result<ScoreFit> {
        if self.design.model() == Model::Guided {
            return self.finish_guided(self.design.clone(), self.guided()?, algebra);
        }
        let (optimum, tau) = match time::moves(self.dataset, self.spec) {
            true => spread::rough(self.design, &self.regressors, Start::default(), self.control)?,
            false => spread::fit(self.design, &self.regressors, algebra, start, self.control)?,
        };
        if self.spec.model.is_none()
            && let Some((guided, misfit)) = self.better_than(&optimum)?
        {
            let mut design = self.design.with_model(Model::Guided);
            design.add_notice(Notice::new(ScheduleNote::Guided(misfit)));
            return self.finish_guided(Arc::new(design), guided, algebra);
        } else if time::moves(self.dataset, self.spec) {
            return self.in_time(self.design.clone(), &self.regressors, (optimum, tau), algebra);
        }
        let spread = spread::intrinsic(&self.regressors, optimum.scores(), tau)?;
        let prior = FittedPrior { spread, tau, degrees: None, between: None };
        Ok(ScoreFit::new(self.design.clone(), optimum, Some(prior), algebra))
    }

    fn finish_guided(&self, design: Arc<Design>, guided: Guided, algebra: Algebra) -> Result<ScoreFit> {
        let Guided { optimum, regressors, tau, spread, degrees, between, .. } = guided;
        if time::moves(self.dataset, self.spec) {
            return self.in_time(design, &regressors, (optimum, tau), algebra);
        }
        Ok(ScoreFit::new(design, optimum, Some(FittedPrior { spread, tau, degrees: Some(degrees), between }), algebra))
    }

    /// From a fit of fixed scores, with its τ.
    fn in_time(
        &self,
        design: Arc<Design>,
        regressors: &Regressors,
        (fixed, tau): (Optimum, f64),
        algebra: Algebra,
    ) -> Result<ScoreFit> {
        let timeline = time::fit(self.dataset, &design, regressors, (&fixed, tau), self.spec.drift, self.control)?;
        let is_large = timeline.filter_work() > limits::FILTER_WORK || design.pooled() > limits::FILTER_POOLED;
        let algebra = if is_large { Algebra::Sparse } else { algebra };
        Ok(ScoreFit::moving(design, fixed, timeline, algebra))
    }
}
