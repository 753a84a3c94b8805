//! Fits a model, reusing what earlier fits have in common with it.

use super::algebra::centre;
use super::design::Design;
use super::estimates::{Core, Estimates};
use super::newton::Start;
use super::terms::Terms;
use super::{Model, Spec, contest, shrunk};
use crate::control::Control;
use crate::error::Result;
use crate::input::{Dataset, Record, Results};
use std::sync::Arc;

/// Roughly the memory that remembered fits may take, beyond the latest two.
const MEMORY_BYTES: usize = 400 << 20;

struct Remembered {
    results: Arc<Results>,
    wanted: Option<Model>,
    /// Empty in `care`, whose core does not depend on them.
    covariates: Vec<String>,
    core: Arc<Core>,
}

#[derive(Default)]
pub struct Fitter {
    /// The latest first.
    recent: Vec<Remembered>,
}

impl Fitter {
    pub fn estimate(&mut self, dataset: &Dataset, spec: &Spec, control: &Control) -> Result<Estimates> {
        let is_alike = |known: &Remembered| {
            let model = known.core.design.model;
            Arc::ptr_eq(&known.results, &dataset.results)
                && (known.wanted == spec.model || (model == Model::Care && spec.model == Some(model)))
        };
        let design = match self.recent.iter().find(|known| is_alike(known)) {
            Some(known) => known.core.design.clone(),
            None => {
                let mut design = Design::new(dataset, spec.model)?;
                contest::screen(&mut design, control)?;
                Arc::new(design)
            }
        };
        let terms = Terms::new(dataset, &design, &spec.covariates)?;
        let covariates = if design.model == Model::Shrunk { spec.covariates.clone() } else { Vec::new() };
        let is_dense = design.items() <= spec.dense_limit;
        let same = self
            .recent
            .iter()
            .position(|known| is_alike(known) && known.covariates == covariates && known.core.is_dense == is_dense);
        let remembered = match same {
            Some(index) => self.recent.remove(index),
            None => {
                let core = Arc::new(self.solve(design, &dataset.results.totals, &terms, is_dense, control)?);
                Remembered { results: dataset.results.clone(), wanted: spec.model, covariates, core }
            }
        };
        let core = remembered.core.clone();
        let size = if is_dense { 24 * core.design.items().pow(2) + 16_000 * core.design.items() } else { 0 }
            + 64 * core.design.games.len();
        self.recent.insert(0, remembered);
        self.recent.truncate((MEMORY_BYTES / size).clamp(2, 32));
        Estimates::new(dataset, spec, core, terms)
    }

    fn solve(
        &self,
        design: Arc<Design>,
        totals: &[Record],
        terms: &Terms,
        is_dense: bool,
        control: &Control,
    ) -> Result<Core> {
        let start = self.recent.iter().find(|known| known.core.design.fitted == design.fitted).map_or_else(
            || first_guess(&design, totals),
            |known| {
                let start = known.core.optimum.start();
                if Arc::ptr_eq(&known.core.design, &design) {
                    start
                } else {
                    Start { scores: start.scores, ..Start::default() }
                }
            },
        );
        if design.model == Model::Shrunk {
            let (optimum, tau) = shrunk::fit(&design, terms, is_dense, start, control)?;
            return Ok(Core::new(design, optimum, Some(tau), is_dense));
        }
        let mut design = Arc::unwrap_or_clone(design);
        let optimum = contest::maximise_likelihood(&mut design, &start, control)?;
        Ok(Core::new(Arc::new(design), optimum, None, is_dense))
    }
}

/// Each item's log-odds of winning, as if its opponents were average.
fn first_guess(design: &Design, totals: &[Record]) -> Start {
    let log_odds = |record: Record| ((record.points() + 0.5) / (record.reversed().points() + 0.5)).ln();
    let mut scores: Vec<f64> = design.fitted.iter().map(|item| log_odds(totals[*item])).collect();
    centre(scores.as_chunks_mut::<1>().0, design.items());
    Start { scores, ..Start::default() }
}
