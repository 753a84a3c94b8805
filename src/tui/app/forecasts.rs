//! The forecasts that the explorer shows, and the side that is at home in a head-to-head.

use super::page::Page;
use super::{App, Tone};
use crate::feedback::Skip;
use crate::inference::Home;
use crate::model::Fit;
use crate::settings::Fixtures;
use crate::tui::jobs::task::Same;
use std::sync::Arc;

impl App {
    /// The rows with no result, or of events in which nobody was placed.
    pub fn unplayed_rows(&self) -> u64 {
        let skipped = self.shown.iter().flat_map(|shown| &shown.estimates().dataset().reading.skipped);
        skipped.filter(|(_, reason)| matches!(reason, Skip::Unplayed | Skip::Unordered)).map(|(rows, _)| rows).sum()
    }

    pub fn has_fixtures(&self) -> bool {
        let Fixtures { origin, among, .. } = &self.settings.fixtures;
        self.unplayed_rows() > 0 || origin.is_some() || !among.is_empty()
    }

    pub fn fixtures(&self) -> Fixtures {
        self.settings.fixtures.clone().top(self.settings.k).seed(self.settings.bootstrap.seed)
    }

    pub(super) fn schedule_forecasts(&mut self, fit: &Arc<Fit>) {
        let is_wanted = match self.page() {
            Some(Page::Forecasts) => true,
            Some(Page::Details) => self.has_fixtures(),
            _ => false,
        };
        let Some(fitted) = self.shown.as_ref().filter(|_| is_wanted).map(|shown| shown.fitted.clone()) else { return };
        let fixtures = self.fixtures();
        self.tasks.outlook.want((Same(fit.clone()), fixtures.clone()), move |job| {
            fixtures.watched(&fitted.loaded.files, &fitted.recipe.input, &fitted.recipe.spec, &job.control)
        });
    }

    pub(super) fn change_home(&mut self) {
        if self.duel().is_none() {
            return self.say(Tone::Plain, "H puts a side at home. First mark an item with x, and move to another.");
        } else if !self.settings.input.advantage {
            return self.say(Tone::Plain, "No side has an advantage in this fit. Turn on advantage in pane 1.");
        }
        self.home = match self.home {
            Home::Neither => Home::First,
            Home::First => Home::Second,
            Home::Second => Home::Neither,
        };
    }

    /// Nobody is at home once the advantage is turned off.
    pub fn home_in(&self, fit: &Fit) -> Home {
        if fit.advantage().is_some() { self.home } else { Home::Neither }
    }
}
