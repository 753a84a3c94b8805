//! The covariate sets that have been tried.

use super::App;
use crate::error::Result;
use crate::input::Dataset;
use crate::tui::jobs::fitting::{Fitted, Recipe};
use crate::tui::jobs::studies::Appraisal;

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
        let (point, recipe) = (fitted.point(), &fitted.recipe);
        let known =
            self.history.iter().position(|entry| entry.recipe == *recipe).map(|index| self.history.remove(index));
        let terms = point.term_names();
        let mut parts = vec![if terms.is_empty() { "no covariates".to_owned() } else { terms.join(", ") }];
        let model = point.design().model;
        parts.extend((model == crate::Model::Shrunk).then(|| model.name().to_owned()));
        parts.extend(Some(crate::report::wording::errors(point).to_owned()).filter(|errors| errors != "model"));
        parts.extend(
            recipe
                .input
                .filters
                .iter()
                .cloned()
                .chain(recipe.input.weight.iter().map(|column| format!("weight {column}"))),
        );
        parts.extend((recipe.input.ties == crate::Ties::Drop).then(|| "no ties".to_owned()));
        let entry = Entry {
            recipe: recipe.clone(),
            reading: self.reading,
            dataset: point.dataset.clone(),
            description: parts.join(" · "),
            explained_share: point.explained_share(),
            appraisal: known.filter(|entry| entry.reading == self.reading).and_then(|entry| entry.appraisal),
        };
        self.history.insert(0, entry);
        let (mut counted, mut cells) = (Vec::new(), 0);
        self.history.truncate(MOST_ENTRIES);
        self.history.retain(|entry| {
            let games = &entry.dataset.results.games;
            if !counted.contains(&std::sync::Arc::as_ptr(games)) {
                counted.push(std::sync::Arc::as_ptr(games));
                cells += games.len();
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
