//! What each action does.

use super::coefficients::{CoefficientRow, coefficient_rows};
use super::page::{Page, View};
use super::prompt::{Prompt, Purpose};
use super::{App, Request, Tone};
use crate::data::clock::Edge;
use crate::inference::terms::coefficients::Subject;
use crate::inference::{JointTest, RankTests};
use crate::report::command::{self, Command};
use crate::settings::{Level, RankBy, Transform, flags};
use crate::tui::action::{Action, Pane, Stride, Way};
use std::mem::discriminant;

impl App {
    pub fn apply(&mut self, action: Action) -> Option<Request> {
        match action {
            Action::Quit => return Some(Request::Quit),
            Action::Suspend => return Some(Request::Suspend),
            Action::Move(stride, way) => self.move_cursor(stride, way),
            Action::Back => self.back(),
            Action::Open => self.open(),
            Action::Help => self.flip(Page::Help),
            _ if self.shown.is_none() => {}
            Action::Sideways(way) => self.sideways(way),
            Action::Focus(pane) => self.focus_on(pane),
            Action::NextPane(way) => self.focus_on(Pane::ALL[way.around(self.focus as usize, Pane::ALL.len())]),
            Action::Zoom => self.is_zoomed ^= self.pages.is_empty(),
            Action::Toggle if matches!(self.page(), Some(Page::Options | Page::Columns(_))) => self.open(),
            // On a page the covariate under the cursor is out of sight, and space turns the page as in a pager.
            Action::Toggle if !self.pages.is_empty() => self.move_cursor(Stride::Page, Way::Forward),
            Action::Log | Action::Log1p if !self.pages.is_empty() => {}
            Action::Toggle => self.toggle(Transform::Identity),
            Action::Log => self.toggle(Transform::Log),
            Action::Log1p => self.toggle(Transform::Log1p),
            Action::AllOn => self.set_all(Some(Transform::Identity)),
            Action::AllOff => self.set_all(None),
            Action::Undo => self.undo(),
            Action::RankBy => self.next_order(),
            Action::Model => self.switch_model(),
            Action::K(way) => self.step_k(way),
            Action::Level(way) => self.step_level(way),
            Action::Simultaneous => self.settings.bootstrap.simultaneous ^= true,
            Action::Date(way) => self.step_date(way),
            Action::Palette => {
                self.pages.push(View::new(Page::Palette));
                self.prompt = Some(Prompt::new(Purpose::Palette, ""));
            }
            Action::Groups => self.open_groups(),
            Action::Group(way) if self.settings.input.per.is_some() && self.settings.groups.is_none() => {
                self.step_setting(way);
            }
            Action::Group(way) => self.step_group(way),
            Action::Next => self.flip(Page::Next),
            Action::Forecasts => self.flip(Page::Forecasts),
            Action::Home => self.change_home(),
            Action::Options => self.flip(Page::Options),
            Action::Filter => {
                self.prompt = Some(Prompt::new(Purpose::Filter, &self.settings.input.filters.join(" && ")))
            }
            Action::Search => {
                self.pages.retain(|view| matches!(view.page, Page::Details));
                (self.focus, self.prompt) =
                    (Pane::Ranking, Some(Prompt::new(Purpose::Search { from: self.selected() }, "")));
            }
            Action::NextMatch(way) => self.find(Some(way)),
            Action::Mark => self.mark(),
            Action::Anchor => self.anchor(),
            Action::Auto => {
                self.pages.clear();
                self.settings.is_auto = true;
            }
            Action::WhatIf => self.open_what_if(),
            Action::History => self.flip(Page::History),
            Action::Validate => self.flip(Page::Validation),
            Action::Forest => self.flip(Page::Forest),
            Action::Check => self.flip(Page::Check),
            Action::Export => self.prompt = Some(Prompt::new(Purpose::Export, "")),
            Action::Command => {
                self.flip(Page::Command);
                if matches!(self.page(), Some(Page::Command)) {
                    return Some(Request::Copy(command::line(&self.settings, Command::Fit)));
                }
            }
            Action::Reading => self.flip(Page::Picker(super::picker::Picker::new())),
            Action::Reload => self.reading += 1,
        }
        None
    }

    /// Opens the page, or closes it if it is the one on top.
    pub(super) fn flip(&mut self, page: Page) {
        let was_on_top = self.page().map(discriminant) == Some(discriminant(&page));
        self.pages.retain(|view| discriminant(&view.page) != discriminant(&page));
        if !was_on_top {
            self.pages.push(View::new(page));
        }
    }

    fn focus_on(&mut self, pane: Pane) {
        self.pages.clear();
        self.focus = pane;
    }

    fn back(&mut self) {
        match self.pages.last_mut() {
            Some(View { page: Page::Picker(picker), .. }) => {
                // With nothing read yet, there is nothing behind the picker.
                if !picker.step_back() && self.shown.is_some() {
                    self.pages.pop();
                }
            }
            Some(_) => drop(self.pages.pop()),
            None if self.is_zoomed => self.is_zoomed = false,
            None => (self.marked, self.search) = (None, String::new()),
        }
    }

    pub(super) fn move_in(&mut self, pane: Pane, stride: Stride, way: Way) {
        let pane = if pane == Pane::TopK { Pane::Ranking } else { pane };
        let Some(shown) = &self.shown else { return };
        let length = match pane {
            Pane::Covariates => self.toggles().count(),
            Pane::Coefficients => coefficient_rows(shown, self.settings.level()).len(),
            Pane::Ranking | Pane::TopK => shown.estimates().dataset().len(),
        };
        let window = self.window(pane);
        window.cursor = stride.from(window.cursor, way, length, window.rows.height.into());
        if pane == Pane::Ranking {
            self.chosen = self.selected();
        }
    }

    fn move_cursor(&mut self, stride: Stride, way: Way) {
        match self.pages.last_mut() {
            Some(View { window, .. }) => {
                window.cursor = stride.from(window.cursor, way, window.length, window.rows.height.into())
            }
            None => self.move_in(self.focus, stride, way),
        }
    }

    fn sideways(&mut self, way: Way) {
        let plots = self.shown.as_ref().and_then(|shown| shown.fit()).map(|fit| fit.plots()).unwrap_or_default();
        match self.pages.last_mut() {
            Some(View { page: Page::Details, .. }) => self.move_in(Pane::Ranking, Stride::Line, way),
            Some(View { page: Page::Scatter(feature), .. }) if !plots.is_empty() => {
                let present = plots.iter().rposition(|(first, _)| first <= feature).unwrap_or(0);
                *feature = plots[way.around(present, plots.len())].0;
            }
            Some(View { page: Page::Options, window }) => {
                let row = window.cursor;
                self.change_setting(row, way);
            }
            Some(View { page: Page::Next, .. }) => self.plans_for_all ^= true,
            Some(View { page: Page::Forecasts, window }) => {
                window.cursor = 0;
                self.settings.fixtures.has_standings ^= true;
            }
            Some(_) => {}
            None => self.focus = Pane::ALL[way.around(self.focus as usize, Pane::ALL.len())],
        }
    }

    fn open(&mut self) {
        let Some(View { page, window }) = self.pages.last() else { return self.open_from_pane() };
        let row = window.cursor;
        match page {
            Page::History => self.restore(row),
            Page::Options => self.change_setting(row, Way::Forward),
            Page::Columns(setting) => self.choose_column(*setting, row),
            Page::Picker(_) => self.pick(row),
            Page::Check => self.apply_remedy(row),
            Page::Validation => self.flip(Page::Search),
            Page::Search => self.apply_search(),
            _ => drop(self.pages.pop()),
        }
    }

    fn open_from_pane(&mut self) {
        let Some(shown) = &self.shown else { return };
        match self.focus {
            Pane::Covariates => self.toggle(Transform::Identity),
            Pane::Ranking | Pane::TopK => {
                self.chosen = self.selected();
                self.flip(Page::Details);
            }
            Pane::Coefficients => match coefficient_rows(shown, self.settings.level())
                .get(self.windows[Pane::Coefficients as usize].cursor)
            {
                Some(CoefficientRow::Term { feature: Some(feature), .. }) => self.flip(Page::Scatter(*feature)),
                Some(CoefficientRow::Joint(JointTest { subject: Subject::Shape(feature), .. })) => {
                    self.flip(Page::Scatter(*feature));
                }
                Some(CoefficientRow::Pool(pool)) => self.flip(Page::Pool(*pool)),
                Some(CoefficientRow::SetAside { .. }) => self.flip(Page::Check),
                _ => self.flip(Page::Forest),
            },
        }
    }

    fn next_order(&mut self) {
        let has_covariates = self.shown.as_ref().is_some_and(|shown| shown.has_covariates())
            || !self.settings.spec.covariates.is_empty();
        let has_matchups = self.shown.as_ref().is_some_and(|shown| {
            shown.estimates().is_dense() && !shown.estimates().design().matchup_names().is_empty()
        });
        let to_field = has_matchups && self.settings.by() == RankBy::Score && !self.settings.spec.is_against_field;
        self.change(|recipe| recipe.spec.is_against_field = to_field);
        self.settings.bootstrap.by = match self.settings.by() {
            RankBy::Score if to_field => RankBy::Score,
            RankBy::Score => RankBy::Intrinsic,
            RankBy::Intrinsic if has_covariates => RankBy::Explained,
            RankBy::Intrinsic | RankBy::Explained => RankBy::Score,
        };
        self.keep_selection();
    }

    fn step_k(&mut self, way: Way) {
        let ranked = self.shown.as_ref().map_or(0, |shown| shown.order(self.settings.by()).ranked);
        let k = if way == Way::Forward { self.settings.k + 1 } else { self.settings.k - 1 };
        match RankTests::check_k(k, ranked) {
            Ok(()) => self.settings.k = k,
            Err(_) => self.say(Tone::Plain, format!("K can be from 1 to {}.", ranked.saturating_sub(1))),
        }
    }

    pub(super) fn step_level(&mut self, way: Way) {
        let present = self.settings.level();
        let mut levels = flags::LEVEL.steps.iter().filter_map(|step| Level::new(step.parse().ok()?).ok());
        let next = match way {
            Way::Forward => levels.find(|level| level.get() > present.get()),
            Way::Back => levels.rfind(|level| level.get() < present.get()),
        };
        self.settings.bootstrap.level = next.unwrap_or(present);
    }

    fn step_date(&mut self, way: Way) {
        let clock = self.shown.as_ref().and_then(|shown| shown.estimates().dataset().clock.clone());
        let Some(clock) = clock.filter(|_| self.settings.input.time.is_some()) else {
            let text = match self.settings.input.time {
                Some(_) => "The dates are still being read.",
                None => "To step the date, let scores move first: type :time",
            };
            return self.say(Tone::Plain, text);
        };
        let asked = self.settings.input.as_of.as_ref().and_then(|text| clock.kind.parse(text, Edge::End).ok());
        let time = clock.stepped(asked.unwrap_or(clock.end), if way == Way::Forward { 1 } else { -1 });
        if time < clock.first || (asked.is_none() && way == Way::Forward) {
            let [first, end] = [clock.first, clock.end].map(|time| clock.kind.text(time));
            return self.say(Tone::Plain, format!("The contests run from {first} to {end}."));
        }
        self.change(|recipe| recipe.input.as_of = if time < clock.end { Some(clock.kind.text(time)) } else { None });
    }

    fn mark(&mut self) {
        self.chosen = self.selected();
        self.marked = self.selected().filter(|item| Some(*item) != self.marked);
        if self.marked.is_some() {
            self.focus = Pane::Ranking;
            self.say(Tone::Plain, "Marked. Move to another item to see their head-to-head; esc clears the mark.");
        }
    }
}
