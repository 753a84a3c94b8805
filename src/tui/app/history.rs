//! The covariate sets that have been tried.

use super::App;
use crate::Ties;
use crate::data::Dataset;
use crate::feedback::Result;
use crate::settings::StandardErrors;
use crate::tui::jobs::fitting::{Fitted, Recipe};
use crate::tui::jobs::studies::Appraisal;
use std::sync::Arc;

const MOST_ENTRIES: usize = 100;
/// Each entry keeps its games, to be cross-validated on; older ones go when these add up.
const MOST_CELLS: usize = 25_000_000;

pub struct Entry {
    pub recipe: Recipe,
    pub reading: u64,
    pub dataset: Dataset,
    pub description: String,
    pub explained_share: Option<f64>,
    pub appraisal: Option<Result<Appraisal>>,
}

impl App {
    /// Puts the fit first in the history. A set that was tried before keeps its figures.
    pub(super) fn remember(&mut self, fitted: &Fitted) {
        let (estimates, recipe) = (fitted.estimates(), &fitted.recipe);
        let known =
            self.history.iter().position(|entry| entry.recipe == *recipe).map(|index| self.history.remove(index));
        let terms = estimates.term_names();
        let mut parts = vec![if terms.is_empty() { "no covariates".to_owned() } else { terms.join(", ") }];
        let model = estimates.model();
        if model.has_prior() {
            parts.push(model.name().to_owned());
        }
        let errors = crate::report::wording::errors(estimates);
        if errors != StandardErrors::Model.name() {
            parts.push(errors.to_owned());
        }
        parts.extend(
            recipe
                .input
                .filters
                .iter()
                .cloned()
                .chain(recipe.input.weight.iter().map(|column| format!("weight {column}"))),
        );
        if recipe.input.ties == Ties::Drop {
            parts.push("no ties".to_owned());
        }
        let entry = Entry {
            recipe: recipe.clone(),
            reading: self.reading,
            dataset: estimates.dataset().clone(),
            description: parts.join(" · "),
            explained_share: estimates.explained_share(),
            appraisal: known.filter(|entry| entry.reading == self.reading).and_then(|entry| entry.appraisal),
        };
        self.history.insert(0, entry);
        let (mut counted, mut cells) = (Vec::new(), 0);
        self.history.truncate(MOST_ENTRIES);
        self.history.retain(|entry| {
            let observations = Arc::as_ptr(&entry.dataset.observations);
            if !counted.contains(&observations) {
                counted.push(observations);
                cells += entry.dataset.contests().cells();
            }
            cells <= MOST_CELLS
        });
    }

    pub(super) fn restore(&mut self, row: usize) {
        if let Some(restored) = self.history.get(row).map(|entry| entry.recipe.clone()) {
            self.change(|recipe| *recipe = restored);
        }
        self.pages.clear();
    }
}
