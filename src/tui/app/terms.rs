//! The rows of the covariates pane: the terms that were found, those that were made of columns, and the columns.
//! Also the count of all that was tried, for which the p-values allow.

use super::page::Page;
use super::{App, Tone};
use crate::base::text::counted;
use crate::data::formula;
use crate::data::header::key;
use crate::inference::terms::offers::Offers;
use crate::inference::terms::offers::of_contests;
use crate::inference::terms::offers::of_items::{self, Wanted};
use crate::model::Fit;
use crate::settings::{Matchup, Transform};
use crate::tui::action::{Pane, Way};
use crate::tui::jobs::task::Same;
use crate::tui::jobs::toggles::{Source, Toggle, compounds};
use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

/// Of each kind: matchups, and curves or products.
const MOST_OFFERS: usize = 2;
/// Larger data are searched only on request.
const MOST_CELLS: usize = 300_000;
const MOST_ITEMS: usize = 20_000;

#[derive(Default)]
pub struct Found {
    /// The matchups and products that have been on. They keep their rows.
    made: Vec<Toggle>,
    /// The latest of each kind, which stay while newer ones are looked for.
    offers: [Arc<Offers>; 2],
    /// Those rows, and then the offers', as they are on screen.
    pub rows: Vec<Toggle>,
    tried: BTreeSet<String>,
}

impl App {
    pub fn toggles(&self) -> impl Iterator<Item = &Toggle> + Clone {
        self.found.rows.iter().chain(self.shown.iter().flat_map(|shown| &shown.fitted.loaded.toggles))
    }

    pub fn toggle_under_cursor(&self) -> Option<&Toggle> {
        self.toggles().nth(self.windows[Pane::Covariates as usize].cursor)
    }

    pub(super) fn schedule_offers(&mut self, fit: &Arc<Fit>) {
        let (estimates, validation) = (fit.estimates().clone(), self.validation());
        if fit.design().contests().cells() > MOST_CELLS || fit.design().items() > MOST_ITEMS {
            return;
        }
        let dataset = fit.dataset().clone();
        self.tasks.matchups.want(Same(dataset.observations.clone()), move |job| {
            of_contests::find(&dataset, validation, &job.control, |so_far| job.publish(so_far.clone()))
        });
        self.tasks.shapes.want(Same(estimates.clone()), move |job| {
            // It waits a moment, so that it does not slow a run of toggles.
            std::thread::sleep(Duration::from_micros(50 * estimates.design().items().min(2000) as u64));
            of_items::find(&estimates, Wanted::Shapes, &job.control)
        });
    }

    /// Makes the rows again. The cursor stays on its own, so that nothing moves under the user's hand.
    pub(super) fn land_offers(&mut self) {
        let Some(shown) = &self.shown else { return };
        let (dataset, recipe) = (shown.estimates().dataset(), self.recipe());
        let (cursor, earlier) = (self.windows[Pane::Covariates as usize].cursor, self.found.rows.clone());
        let is_same = |one: &Toggle, other: &Toggle| key(&one.name) == key(&other.name);
        for toggle in compounds(&shown.fitted.recipe, dataset) {
            if !self.found.made.iter().any(|known| is_same(known, &toggle)) {
                self.found.made.push(toggle);
            }
        }
        for (kept, task) in self.found.offers.iter_mut().zip([self.tasks.matchups.value(), self.tasks.shapes.value()]) {
            *kept = task.unwrap_or_else(|| kept.clone());
        }
        let in_use = shown.estimates().term_names();
        let mut rows = self.found.made.clone();
        for offers in &self.found.offers {
            let unused = offers.found.iter().filter(|offer| !in_use.contains(&offer.term.as_str()));
            for offer in unused.take(MOST_OFFERS) {
                let toggle = Toggle { name: offer.term.clone(), source: Source::Offer(offer.clone()) };
                if !rows.iter().any(|known| is_same(known, &toggle)) {
                    rows.push(toggle);
                }
            }
        }
        let is_under_cursor = |toggle: &Toggle| {
            let state = toggle.state(&recipe.input, &recipe.spec.covariates, dataset).unwrap_or(Transform::Identity);
            key(&state.name(&toggle.name)) == key(&earlier[cursor].name)
        };
        let cursor = match cursor.checked_sub(earlier.len()) {
            Some(column) => rows.len() + column,
            None => rows.iter().chain(&shown.fitted.loaded.toggles).position(is_under_cursor).unwrap_or(cursor),
        };
        (self.found.rows, self.window(Pane::Covariates).cursor) = (rows, cursor);
    }

    /// For other items, of which the earlier terms know nothing.
    pub(super) fn forget_terms(&mut self) {
        let rows = std::mem::take(&mut self.found.rows);
        self.found = Found { rows, ..Found::default() };
    }

    /// The pane shows what each of its rows would add, so to pick one is to have tried them all. To take an offer is
    /// to have tried all that it was picked from.
    pub(super) fn count_as_tried(&mut self, term: &str) {
        let columns = self.shown.iter().flat_map(|shown| &shown.fitted.loaded.toggles);
        let is_term = |toggle: &&Toggle| !matches!(toggle.source, Source::Time(_) | Source::Unusable(_));
        self.found.tried.extend(columns.filter(is_term).map(|toggle| toggle.name.clone()));
        self.found.tried.insert(term.to_owned());
        if self.found.offers.iter().any(|offers| offers.found.iter().any(|offer| offer.term == term)) {
            self.found.tried.extend(self.found.offers.iter().flat_map(|offers| offers.tried.clone()));
        }
        let count = self.found.tried.len().max(self.settings.tried.unwrap_or(0));
        self.settings.tried = Some(count).filter(|count| *count > 1);
    }

    /// Adds a matchup or a formula that was typed.
    pub(super) fn add_term(&mut self, text: String) {
        self.pages.clear();
        self.count_as_tried(&text);
        self.change(|recipe| match Matchup::strip(&text) {
            Some(_) if recipe.input.contest.iter().any(|term| key(term) == key(&text)) => {}
            Some(_) => recipe.input.contest.push(text),
            None => recipe.spec.covariates.push(text),
        });
    }

    /// Whether this is a term that no row of the pane stands for, as far as can be told without a fit.
    pub(super) fn is_term(&self, text: &str) -> bool {
        let Some(dataset) = self.shown.as_ref().map(|shown| shown.estimates().dataset()) else { return false };
        let is_formula = text.contains([':', '*', '+', '(']) && formula::expand(dataset, &[text.to_owned()]).is_ok();
        is_formula || Matchup::strip(text).is_some()
    }

    pub(super) fn apply_search(&mut self) {
        let Some(searched) = self.tasks.search.value() else { return };
        self.pages.clear();
        if searched.steps.is_empty() {
            return;
        }
        self.found.tried.extend(searched.tried_terms.iter().cloned());
        self.count_as_tried(&searched.steps[0].term);
        self.change(|recipe| (recipe.input, recipe.spec) = (searched.input.clone(), searched.spec.clone()));
        self.say(Tone::Plain, format!("Added {}; u undoes it.", counted(searched.steps.len(), "term")));
    }

    /// Through the settings, and then the usual scores again.
    pub(super) fn step_setting(&mut self, way: Way) {
        let pool = self.shown.as_ref().and_then(|shown| Some(shown.estimates().design().settings()?.1.clone()));
        let Some(pool) = pool else { return self.say(Tone::Plain, "The settings are still being read.") };
        let (names, asked) = (pool.settings(), self.settings.spec.setting.as_deref().map(key));
        let present = names.iter().position(|name| Some(key(name)) == asked).unwrap_or(names.len());
        let next = way.around(present, names.len() + 1);
        self.change(|recipe| recipe.spec.setting = names.get(next).cloned());
        self.pages.retain(|view| matches!(view.page, Page::Details));
        let shown = match names.get(next) {
            Some(name) => format!("Setting {} of {}: {name}", next + 1, names.len()),
            None => "The usual scores".to_owned(),
        };
        self.say(Tone::Plain, format!("{shown}. ▲▼ are places moved; {{ and }} step on."));
    }
}
