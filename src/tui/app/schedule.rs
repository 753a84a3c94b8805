//! Which jobs the present state calls for.

use super::page::Page;
use super::{App, Tone};
use crate::data::ItemIndex;
use crate::inference::{Goal, Validation};
use crate::model::{Covariance, Fit, ScoreFit};
use crate::settings::{Audience, Bootstrap, Model, RankBy};
use crate::tui::action::Pane;
use crate::tui::jobs::preview::Preview;
use crate::tui::jobs::task::Same;
use crate::tui::jobs::{Drawn, studies};
use std::sync::Arc;

const SUGGESTIONS: usize = 20;

impl App {
    /// What the next comparisons are to settle.
    pub fn goal(&self) -> Goal {
        match (&self.shown, self.marked) {
            _ if self.plans_for_all => Goal::Ranking,
            (Some(shown), Some(item)) => Goal::Item(shown.estimates().dataset().id(item).to_owned()),
            _ => Goal::Top(self.settings.k),
        }
    }

    pub fn has_top_as_goal(&self) -> bool {
        matches!(self.goal(), Goal::Top(_))
    }

    pub fn validation(&self) -> Validation {
        Validation::default().seed(self.settings.bootstrap.seed)
    }

    pub fn schedule(&mut self) {
        self.schedule_fit();
        if let (Some(Page::Picker(_)), Some(files)) = (self.page(), self.files()) {
            self.tasks.preview.want(Same(files.clone()), move |_| Preview::new(files));
        }
        let fit = self.shown.as_ref().and_then(|shown| shown.fit().cloned());
        self.forget_outdated(fit.as_ref());
        let Some(fit) = fit else { return };
        if self.is_stale()
            && (fit.model().has_prior()
                || self.shown.as_ref().is_some_and(|shown| shown.fitted.recipe.input != self.settings.input))
        {
            // A real refit is under way and should have the cores.
            self.tasks.ranks.abandon();
            self.tasks.likely.abandon();
            self.tasks.trials.abandon();
            self.tasks.validation.abandon();
            self.tasks.inspection.abandon();
            self.tasks.paths.abandon();
            self.tasks.audit.abandon();
            self.tasks.outlook.abandon();
            self.tasks.matchups.abandon();
            self.tasks.shapes.abandon();
            return;
        }
        self.schedule_for_panes(&fit);
        self.schedule_offers(&fit);
        self.schedule_for_page(&fit);
        self.schedule_forecasts(&fit);
        self.schedule_groups();
    }

    /// Drops every result that does not describe the fit on screen under the present settings.
    fn forget_outdated(&mut self, fit: Option<&Arc<Fit>>) {
        let (drawn, duel, options) = (fit.map(|fit| self.drawn(fit)), self.duel(), &self.settings.bootstrap);
        let is_drawn = |key: &Drawn, bootstrap: &Bootstrap| Some(key) == drawn.as_ref() && bootstrap == options;
        let is_fit = |key: &Same<Fit>| fit.is_some_and(|fit| Arc::ptr_eq(fit, &key.0));
        let is_core = |key: &Same<ScoreFit>| fit.is_some_and(|fit| Arc::ptr_eq(fit.score_fit(), &key.0));
        let is_covariance = |key: &Same<Covariance>| fit.is_some_and(|fit| Arc::ptr_eq(fit.covariance(), &key.0));
        let (audit, goal, fixtures) = (self.settings.audit(), self.goal(), self.fixtures());
        let home = fit.map(|fit| self.home_in(fit));
        let (recipe, is_searching) = (self.recipe(), matches!(self.page(), Some(Page::Search)));
        let tasks = &mut self.tasks;
        tasks.search.keep_if(|(asked, reading)| *asked == recipe && *reading == self.reading);
        if !is_searching {
            tasks.search.abandon();
        }
        let is_anytime = fit.is_some_and(|fit| fit.looks().is_some());
        tasks.pools.keep_if(|(key, level, was)| is_covariance(key) && (*level, *was) == (options.level, is_anytime));
        tasks.outlook.keep_if(|(key, asked)| is_fit(key) && *asked == fixtures);
        tasks.matchups.keep_if(|key| fit.is_some_and(|fit| Arc::ptr_eq(&fit.dataset().observations, &key.0)));
        tasks.shapes.keep_if(|key| fit.is_some_and(|fit| Arc::ptr_eq(fit.estimates(), &key.0)));
        tasks.audit.keep_if(|(key, asked)| is_fit(key) && *asked == audit);
        tasks.next.keep_if(|(key, asked)| is_fit(key) && *asked == goal);
        tasks.ranks.keep_if(|(key, bootstrap)| is_drawn(key, bootstrap));
        tasks.likely.keep_if(|(key, bootstrap)| is_drawn(key, bootstrap));
        tasks.inspection.keep_if(|(key, bootstrap, _)| is_drawn(key, bootstrap));
        tasks.prepared.keep_if(is_covariance);
        tasks.exact.keep_if(|(key, _)| is_covariance(key));
        tasks.extras.keep_if(is_fit);
        tasks.duel.keep_if(|(key, items, side, level)| {
            is_fit(key) && (Some(*items), Some(*side), *level) == (duel, home, options.level)
        });
        tasks.trials.keep_if(|(key, _)| is_core(key));
        tasks.checks.keep_if(is_core);
        tasks.paths.keep_if(|(key, _, level)| is_fit(key) && *level == options.level);
        tasks.validation.keep_if(|key| fit.is_some_and(|fit| Arc::ptr_eq(fit.estimates(), &key.0)));
    }

    fn drawn(&self, fit: &Arc<Fit>) -> Drawn {
        if self.settings.by() == RankBy::Score {
            Drawn::Scores(Same(fit.covariance().clone()), fit.estimates().spec().min_games, fit.looks().is_some())
        } else {
            Drawn::Split(Same(fit.clone()))
        }
    }

    fn schedule_for_panes(&mut self, fit: &Arc<Fit>) {
        let Some(shown) = &self.shown else { return };
        let (options, selected) = (&self.settings.bootstrap, self.selected());
        let owned = || (shown.fitted.clone(), fit.clone());
        if options.draws > 0 {
            let (key, fit, options) = ((self.drawn(fit), options.clone()), fit.clone(), options.clone());
            self.tasks.likely.want(key, move |job| fit.likely_ranks_watched(&options, &job.control));
        }
        // The likely ranks lead, and leave their draws for the strict test.
        if self.tasks.likely.progress().is_none() && options.draws > 0 && fit.can_test_all(options.draws) {
            let (key, fit, options) = ((self.drawn(fit), options.clone()), fit.clone(), options.clone());
            self.tasks.ranks.want(key, move |job| studies::ranks(&fit, &options, selected, job));
        }
        if fit.model() == Model::Care {
            let (fitted, fit) = owned();
            self.tasks
                .prepared
                .want(Same(fit.covariance().clone()), move |job| studies::prepare_toggles(&fitted, &fit, &job.control));
        }
        if fit.design().pooled() > 0 {
            let (fit, level) = (fit.clone(), options.level);
            let key = (Same(fit.covariance().clone()), level, fit.looks().is_some());
            self.tasks.pools.want(key, move |job| fit.pools_watched(level, &job.control));
        }
        let (fitted, own) = owned();
        self.tasks.extras.want(Same(fit.clone()), move |job| studies::extras(&fitted, &own, job));
        let (fitted, _) = owned();
        self.tasks.trials.want((Same(fit.score_fit().clone()), fit.estimates().errors()), move |job| {
            studies::contest_trials(&fitted, &job.control)
        });
        if let Some(items) = self.duel() {
            let (fit, home, level) = (fit.clone(), self.home_in(fit), options.level);
            self.tasks.duel.want((Same(fit.clone()), items, home, level), move |job| {
                job.control
                    .begin("comparing")
                    .and_then(|()| fit.compare_sides(items.map(|item| vec![item]), home, level, &job.control))
            });
        }
        let window = self.windows[Pane::Ranking as usize];
        let on_screen = shown.order(options.by).iter().skip(window.offset).take(window.rows.height.into());
        let mut rough: Vec<ItemIndex> = on_screen.chain(selected).filter(|item| shown.is_rough(*item)).collect();
        rough.sort_unstable();
        rough.dedup();
        if !rough.is_empty() {
            let fit = fit.clone();
            self.tasks.exact.want((Same(fit.covariance().clone()), rough.clone()), move |job| {
                studies::exact_variances(&fit, &rough, &job.control)
            });
        }
    }

    fn schedule_for_page(&mut self, fit: &Arc<Fit>) {
        let (estimates, validation) = (fit.estimates().clone(), self.validation());
        match (self.page(), self.selected()) {
            (Some(Page::Details), Some(item)) => {
                if fit.score_fit().timeline().is_some() && fit.design().place(item).is_some() {
                    let rival = self.marked.filter(|rival| *rival != item && fit.design().place(*rival).is_some());
                    let (fit, level) = (fit.clone(), self.settings.level());
                    let items: Vec<ItemIndex> = std::iter::once(item).chain(rival).collect();
                    self.tasks.paths.want((Same(fit.clone()), items.clone(), level), move |job| {
                        items.iter().map(|item| fit.history_of(*item, level, &job.control)).collect()
                    });
                }
                let (fit, options) = (fit.clone(), self.settings.bootstrap.clone());
                self.tasks.inspection.want((self.drawn(&fit), options.clone(), item), move |job| {
                    studies::inspect(&fit, item, &options, job)
                });
            }
            (Some(Page::Check), _) => {
                self.tasks
                    .checks
                    .want(Same(estimates.score_fit().clone()), move |job| studies::checks(&estimates, &job.control));
                let Some(fitted) = self.shown.as_ref().map(|shown| shown.fitted.clone()) else { return };
                let (fit, audit) = (fit.clone(), self.settings.audit());
                self.tasks.audit.want((Same(fit.clone()), audit.clone()), move |job| {
                    audit.watched(&fitted.loaded.files, &fitted.recipe.input, &fit, &job.control)
                });
            }
            (Some(Page::Next), _) => {
                let goal = self.goal();
                self.tasks.next.want((Same(fit.clone()), goal.clone()), move |job| {
                    goal.suggest_watched(estimates.dataset(), estimates.spec(), SUGGESTIONS, &job.control)
                });
            }
            (Some(Page::Validation), _) => self
                .tasks
                .validation
                .want(Same(estimates.clone()), move |job| validation.run_watched(&estimates, true, &job.control)),
            (Some(Page::Search), _) => {
                let (Some(files), recipe) = (self.files(), self.recipe()) else { return };
                self.tasks.search.want((recipe.clone(), self.reading), move |job| {
                    validation.search_watched(&files, &recipe.input, &recipe.spec, &job.control)
                });
            }
            (Some(Page::History), _) => {
                if let Some(entry) = self.history.iter().find(|entry| entry.appraisal.is_none()) {
                    let (dataset, recipe) = (entry.dataset.clone(), entry.recipe.clone());
                    self.tasks.appraisal.want((recipe.clone(), entry.reading), move |job| {
                        studies::appraise(&dataset, &recipe, validation, &job.control)
                    });
                }
            }
            _ => {}
        }
    }

    pub(super) fn land_studies(&mut self) {
        if let (Some(shown), Some(solved), Some((covariance, _))) =
            (&mut self.shown, self.tasks.exact.value(), self.tasks.exact.key())
        {
            if shown.fit().is_some_and(|fit| Arc::ptr_eq(fit.covariance(), &covariance.0)) {
                shown.exact.extend(solved.iter().copied());
            }
            self.tasks.exact.clear();
        }
        let appraisal = self.tasks.appraisal.value().map(|appraisal| Ok((*appraisal).clone())).or(self
            .tasks
            .appraisal
            .error()
            .map(Err));
        if let (Some(appraisal), Some((recipe, reading))) = (appraisal, self.tasks.appraisal.key()) {
            for entry in self.history.iter_mut().filter(|entry| entry.recipe == *recipe && entry.reading == *reading) {
                entry.appraisal = Some(appraisal.clone());
            }
            self.tasks.appraisal.clear();
        }
        let exported = self.tasks.export.value().map(|done| (Tone::Plain, (*done).clone())).or(self
            .tasks
            .export
            .error()
            .map(|error| (Tone::Error, error.message(Audience::Explorer))));
        if let Some(message) = exported {
            self.messages = vec![message];
            self.tasks.export.clear();
        }
    }
}
