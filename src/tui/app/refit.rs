//! Changes to the recipe, and what happens when their fit arrives or fails.

use super::page::{Page, View};
use super::picker::Picker;
use super::remedies::Opening;
use super::shown::Shown;
use super::{App, Tone};
use crate::base::text::{amount, clip, file_name};
use crate::data::ItemIndex;
use crate::feedback::{Error, Notice, Result, Severity, TimeNote};
use crate::input::Files;
use crate::report::wording;
use crate::settings::{Audience, Model, RankBy, Transform};
use crate::tui::action::Pane;
use crate::tui::jobs::fitting::{FitJob, Fitted, Outcome, Recipe};
use crate::tui::jobs::toggles::Source;
use std::sync::Arc;

const FOLLOWING: &str = "Following the files. Intervals and verdicts hold however often you look.";

impl App {
    pub fn recipe(&self) -> Recipe {
        Recipe { input: self.settings.input.clone(), spec: self.settings.spec.clone() }
    }

    fn set_recipe(&mut self, recipe: Recipe) {
        (self.settings.input, self.settings.spec) = (recipe.input, recipe.spec);
    }

    /// An undoable change.
    pub(super) fn change(&mut self, edit: impl FnOnce(&mut Recipe)) {
        let (before, mut after) = (self.recipe(), self.recipe());
        edit(&mut after);
        if after != before {
            self.undo.push(before);
            self.set_recipe(after);
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub(super) fn undo(&mut self) {
        match self.undo.pop() {
            Some(recipe) => self.set_recipe(recipe),
            None => self.say(Tone::Plain, "There is nothing to undo."),
        }
    }

    /// Switches the covariate under the cursor: off if it is on as `transform`, and on so otherwise.
    pub(super) fn toggle(&mut self, transform: Transform) {
        let Some(loaded) = self.shown.as_ref().map(|shown| shown.fitted.loaded.clone()) else { return };
        let Some(toggle) = self.toggle_under_cursor().cloned() else {
            return self
                .say(Tone::Plain, "There are no covariates to toggle. To add a file of them, press : and type items.");
        };
        if transform != Transform::Identity && !toggle.has_log() {
            return self.say(Tone::Plain, format!("{} is not a column of numbers, so it has no log.", toggle.name));
        }
        let state =
            match (toggle.state(&self.settings.input, &self.settings.spec.covariates, &loaded.dataset), transform) {
                (Some(_), Transform::Identity) => None,
                (Some(present), _) if present == transform => Some(Transform::Identity),
                _ => Some(transform),
            };
        if let Some(transform) = state.filter(|_| !matches!(toggle.source, Source::Time(_))) {
            self.count_as_tried(&transform.name(&toggle.name));
        }
        self.change(|recipe| toggle.set(recipe, state, &loaded.dataset));
    }

    pub(super) fn set_all(&mut self, state: Option<Transform>) {
        let Some(loaded) = self.shown.as_ref().map(|shown| shown.fitted.loaded.clone()) else { return };
        let made = if state.is_none() { self.found.rows.clone() } else { Vec::new() };
        self.change(|recipe| {
            for toggle in made.iter().chain(&loaded.toggles) {
                let is_idle = toggle.state(&recipe.input, &recipe.spec.covariates, &loaded.dataset).is_none();
                if matches!(toggle.source, Source::Time(_)) {
                    continue;
                }
                if state.is_none() || (is_idle && !matches!(toggle.source, Source::Unusable(_))) {
                    toggle.set(recipe, state, &loaded.dataset);
                }
            }
        });
    }

    pub fn model(&self) -> Model {
        self.settings.spec.model.or(self.shown.as_ref().map(|shown| shown.estimates().model())).unwrap_or(Model::Care)
    }

    pub(super) fn switch_model(&mut self) {
        let other = match self.model() {
            Model::Care => Model::Guided,
            Model::Guided => Model::Shrunk,
            _ if self.settings.input.time.is_some() => Model::Guided,
            _ => Model::Care,
        };
        self.change(|recipe| recipe.spec.model = Some(other));
    }

    pub(super) fn files(&self) -> Option<Arc<Files>> {
        self.shown.as_ref().map(|shown| shown.fitted.loaded.files.clone()).or(self.unread.clone())
    }

    pub(super) fn schedule_fit(&mut self) {
        let key = (self.recipe(), self.reading);
        let job = FitJob {
            engine: self.engine.clone(),
            recipe: key.0.clone(),
            files: self.files(),
            reopen: self.shown.as_ref().map_or(0, |shown| shown.reading) != self.reading,
            by: self.settings.by(),
            previous: self.shown.as_ref().map(|shown| shown.fitted.rankings.clone()),
        };
        // After a failure the settings go back to the fit on screen, which needs no refit.
        if self.is_stale() || self.shown.as_ref().is_none_or(|shown| shown.fit().is_none()) {
            self.tasks.fit.want(key, |task| job.run(task));
        } else {
            self.tasks.fit.clear();
        }
    }

    pub(super) fn land_fit(&mut self) -> Result<()> {
        if let Some(error) = self.tasks.fit.error() {
            return self.fail(error);
        }
        match self.tasks.fit.value().as_deref() {
            Some(Outcome::Undetected(files, error)) if self.pages.is_empty() => {
                self.unread = Some(files.clone());
                self.pages.push(View::new(Page::Picker(Picker::new())));
                if self.messages.is_empty() {
                    let name = file_name(&files.table.name);
                    self.say(Tone::Warning, format!("{name}: {}", error.cause()));
                }
            }
            Some(Outcome::Fitted(fitted)) => {
                let is_known = |shown: &Shown| {
                    Arc::ptr_eq(&shown.fitted.rankings, &fitted.rankings)
                        && shown.fit().is_some() == fitted.fit.is_some()
                };
                if !self.shown.as_ref().is_some_and(is_known) {
                    self.show((**fitted).clone());
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn fail(&mut self, error: Error) -> Result<()> {
        // The job stays failed, so that it runs again only when the files have changed.
        if self.settings.input.is_growing && self.last_whole.is_none() && self.unread.is_none() {
            self.shown = None;
            let text = format!("{}. Waiting for the files to change.", error.message(Audience::Explorer));
            self.messages = vec![(Tone::Warning, text)];
            return Ok(());
        }
        self.tasks.fit.clear();
        self.messages.clear();
        if self.shown.is_none() && self.unread.is_some() {
            self.undo();
            self.say(Tone::Error, error.without_advice().to_string());
            return Ok(());
        }
        // A ranking whose errors failed is no fit to fall back on; the one before it is.
        let Some((fitted, reading)) = self.last_whole.clone() else { return Err(error) };
        (self.reading, self.settings.input, self.settings.spec) =
            (reading, fitted.recipe.input.clone(), fitted.recipe.spec.clone());
        if self.shown.as_ref().is_some_and(|shown| shown.fit().is_none()) {
            self.show(fitted);
            self.messages.clear();
        }
        self.undo.truncate(self.undo_landed);
        self.say(Tone::Error, format!("{}. The last fit is kept.", error.message(Audience::Explorer)));
        Ok(())
    }

    fn show(&mut self, fitted: Fitted) {
        let previous = self.shown.take();
        let id_of = |item: Option<ItemIndex>| Some(previous.as_ref()?.estimates().dataset().id(item?).to_owned());
        let renumbered = |item: Option<ItemIndex>| match &previous {
            Some(previous)
                if Arc::ptr_eq(&previous.estimates().dataset().names, &fitted.estimates().dataset().names) =>
            {
                item
            }
            _ => id_of(item)
                .and_then(|id| fitted.estimates().dataset().ids().position(|known| known == id).map(ItemIndex::from)),
        };
        (self.chosen, self.marked) = (renumbered(self.chosen), renumbered(self.marked));
        self.announce(previous.as_ref(), &fitted);
        if previous.as_ref().is_some_and(|shown| shown.fitted.recipe.input.items != fitted.recipe.input.items) {
            self.forget_terms();
        }
        if previous.is_none() {
            self.pages.retain(|view| !matches!(view.page, Page::Picker(_)));
            // No earlier choice of columns gave anything to go back to.
            self.undo.clear();
            self.focus = if fitted.loaded.dataset.covariates.is_empty() { Pane::Ranking } else { Pane::Covariates };
        }
        if fitted.fit.is_some() {
            (self.last_whole, self.undo_landed) = (Some((fitted.clone(), self.reading)), self.undo.len());
            self.remember(&fitted);
        }
        if self.settings.by() == RankBy::Explained && fitted.estimates().terms().features.is_empty() {
            self.settings.bootstrap.by = RankBy::Score;
            self.say(Tone::Plain, "With no item covariate nothing is explained, so the ranking is by score.");
        }
        // Nobody asked for the plain fit, so no places are gained or lost against it.
        let previous = previous.filter(|_| self.opening != Opening::Landing);
        if self.opening == Opening::Landing {
            self.opening = Opening::Over;
        }
        self.shown = Some(Shown::after(previous, fitted, self.reading));
        self.pages.retain(|view| !matches!(view.page, Page::WhatIf(_)));
        self.keep_selection();
        // The same order whether the ranking and its errors arrived apart or together.
        self.messages.sort_by_key(|(tone, _)| *tone != Tone::Plain);
    }

    /// Says what was detected at first, and after that the first warning that is new.
    fn announce(&mut self, previous: Option<&Shown>, fitted: &Fitted) {
        let reading = &fitted.loaded.dataset.reading;
        if previous.is_none_or(|shown| shown.estimates().dataset().reading.columns != reading.columns) {
            self.messages.clear();
            self.say(Tone::Plain, format!("First in the file: {}. If not, press i.", reading.first_contest));
            if self.settings.input.is_growing {
                self.messages = vec![(Tone::Plain, FOLLOWING.to_owned())];
            }
        } else if let Some(previous) = previous.filter(|shown| shown.reading != self.reading) {
            let [old, new] = [previous.estimates(), fitted.estimates()].map(|own| own.dataset().comparisons());
            let more = amount(new - old, &format!("more {}", wording::contest(&fitted.loaded.dataset)));
            let news =
                if new > old { format!(": {more}. ▲▼ are the places gained and lost") } else { String::new() };
            self.messages = vec![(Tone::Plain, format!("Read the files again{news}."))];
        }
        // Cautions come with the errors, so a fit without them is not a fair comparison.
        let known = self.last_whole.iter().flat_map(|(whole, _)| &whole.notices);
        let new = fitted.notices.iter().filter(|notice| known.clone().all(|old| old != *notice));
        let suits = |notice: &Notice| notice.automatic_remedy(&self.settings).is_some();
        let new = new.filter(|notice| self.opening != Opening::Due || !suits(notice));
        let is_said = |notice: &Notice| self.follower.is_some() && matches!(notice.finding(), Some(TimeNote::Anytime));
        let new = new.filter(|notice| !is_said(notice)).min_by_key(|notice| {
            let is_forecast = matches!(notice.finding(), Some(TimeNote::PastTheEnd { .. }));
            (notice.severity() != Severity::Serious, !is_forecast, !suits(notice))
        });
        // Until the errors are known, only what is serious is worth the line.
        let new = new.filter(|notice| fitted.fit.is_some() || notice.severity() == Severity::Serious);
        if let Some(notice) = new
            && self.standing_choices().is_empty()
            && self.messages.iter().all(|(tone, _)| *tone == Tone::Plain)
        {
            let text = if suits(notice) {
                format!("{}; press ! for settings that suit the data", clip(&notice.cause(), 105))
            } else {
                notice.message(Audience::Explorer)
            };
            self.say(if notice.severity() == Severity::Note { Tone::Note } else { Tone::Warning }, text);
        }
    }
}
