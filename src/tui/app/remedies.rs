//! Applies the remedy of one notice, or all that suit the data.

use super::{App, Tone};
use crate::base::text::clip;
use crate::feedback::{Notice, Severity};
use crate::settings::{Audience, RankBy, Remedy};
use crate::tui::jobs::fitting::{self, Recipe};
use crate::workflows::Tuned;
use std::cmp::Reverse;

/// Longer ones are only named.
const FLAGS_IN_A_LINE: usize = 48;

/// The explorer tunes its first fit unasked, unless the user has changed something by then.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    Due,
    /// The tuned fit is on its way to the screen.
    Landing,
    Over,
}

impl App {
    /// Those of the fit on screen and of its draws, the most serious first.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = self.shown.as_ref().map(|shown| shown.fitted.notices.clone()).unwrap_or_default();
        notices.extend(self.all_tests().and_then(|tests| tests.caution()));
        notices.extend(self.tasks.likely.value().and_then(|likely| likely.notice()));
        notices.splice(..0, self.tasks.audit.value().iter().flat_map(|findings| findings.notices.clone()));
        notices.sort_by_key(|notice| std::cmp::Reverse(notice.severity()));
        notices
    }

    pub fn can_tune(&self) -> bool {
        let suits = |notice: &Notice| notice.automatic_remedy(&self.settings).is_some();
        self.shown.as_ref().is_some_and(|shown| shown.fitted.notices.iter().any(suits))
    }

    /// What tuning chose, for as long as it stands.
    pub fn standing_choices(&self) -> &[Notice] {
        match &self.choices {
            Some((recipe, choices)) if *recipe == self.recipe() => choices,
            _ => &[],
        }
    }

    pub(super) fn apply_remedy(&mut self, row: usize) {
        let Some(notice) = self.notices().into_iter().nth(row) else { return drop(self.pages.pop()) };
        let Some(remedy) = notice.remedy() else {
            return self.say(Tone::Plain, "No setting mends this one by itself.");
        };
        self.change(|recipe| remedy.apply(&mut recipe.input, &mut recipe.spec));
        self.pages.clear();
        self.say(Tone::Plain, format!("Applied {}; u undoes it.", clip(&remedy.flags(), 120)));
    }

    /// Starts the tuning that was asked for or that opens the explorer, and takes in its result.
    pub(super) fn tune(&mut self) {
        let fit = self.shown.as_ref().and_then(|shown| shown.fit().cloned()).filter(|_| !self.is_stale());
        let has_begun = self.shown.is_some() && self.can_undo();
        if self.opening == Opening::Due && (has_begun || self.settings.is_auto || fit.is_some() && !self.can_tune()) {
            self.opening = Opening::Over;
        }
        let is_wanted = self.settings.is_auto || self.opening == Opening::Due;
        let (Some(files), Some(fit), true) = (self.files(), fit, is_wanted) else { return self.tasks.auto.clear() };
        let (engine, asked) = (self.engine.clone(), self.settings.clone());
        self.tasks.auto.want(self.recipe(), move |job| fitting::tuned(&engine, &files, &asked, &job.control));
        match (self.tasks.auto.value(), self.tasks.auto.error()) {
            (None, None) => return,
            (Some(tuned), _) if self.settings.is_auto => {
                self.messages.clear();
                self.take_choices(&tuned);
            }
            (Some(tuned), _) if tuned.differs_from(&fit) => {
                self.messages.retain(|(tone, _)| *tone == Tone::Plain);
                self.take_choices(&tuned);
                self.opening = Opening::Landing;
            }
            (Some(_), _) => self.opening = Opening::Over,
            (_, Some(error)) => {
                self.messages = vec![(Tone::Error, error.message(Audience::Explorer))];
                self.opening = Opening::Over;
            }
        }
        self.settings.is_auto = false;
        self.tasks.auto.clear();
        self.schedule_fit();
    }

    fn take_choices(&mut self, tuned: &Tuned) {
        let mut chosen = Vec::from_iter(tuned.remedies.iter().map(Remedy::flags)).join(" ");
        if chosen.len() > FLAGS_IN_A_LINE {
            chosen = Vec::from_iter(tuned.remedies.iter().filter_map(Remedy::name)).join(", ");
        }
        match chosen.is_empty() {
            true => self.say(Tone::Plain, "The present settings suit the data."),
            false => self.say(Tone::Plain, format!("Chose {chosen}: d says why, u undoes.")),
        }
        // What only the user can decide is left, and should not pass for settled.
        let is_open = |notice: &Notice| match notice.severity() {
            Severity::Warning => notice.remedy().is_some(),
            severity => severity == Severity::Serious,
        };
        let open = tuned.fit.notices().into_iter().filter(is_open).min_by_key(|notice| Reverse(notice.severity()));
        self.messages.extend(open.map(|notice| (Tone::Warning, notice.message(Audience::Explorer))));
        self.change(|recipe| *recipe = Recipe { input: tuned.input.clone(), spec: tuned.spec.clone() });
        self.choices = Some((self.recipe(), tuned.choices.clone()));
    }

    /// Makes the selected item the anchor, unless it is already.
    pub(super) fn anchor(&mut self) {
        let (Some(shown), Some(item)) = (&self.shown, self.selected()) else { return };
        let (estimates, id) = (shown.estimates(), shown.estimates().dataset().id(item).to_owned());
        let anchor = estimates.zero_point().anchor;
        let is_anchor = anchor.is_some() && anchor == estimates.design().place(item);
        self.chosen = Some(item);
        let origin = if is_anchor { "their mean".to_owned() } else { shown.name(item).to_owned() };
        let unseen = if self.settings.by() == RankBy::Score { "" } else { " Press r to rank by them." };
        self.say(Tone::Plain, format!("Scores are now measured from {origin}.{unseen}"));
        self.change(|recipe| recipe.spec.anchor = if is_anchor { None } else { Some((id, 0.0)) });
    }
}
