//! Applies the remedy of one notice, or all that suit the data.

use super::{App, Tone};
use crate::base::text::clip;
use crate::feedback::{Notice, Severity, TimeNote};
use crate::settings::{Audience, RankBy};
use crate::tui::jobs::fitting::Recipe;
use crate::workflows::Tuned;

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
        let suits =
            |notice: &Notice| notice.automatic_remedy().is_some_and(|remedy| !remedy.overrides(&self.settings.spec));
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

    /// Starts the tuning that was asked for, and takes in its result.
    pub(super) fn tune(&mut self) {
        let is_ready =
            self.settings.is_auto && !self.is_stale() && self.shown.as_ref().is_some_and(|shown| shown.fit().is_some());
        let (Some(files), true) = (self.files(), is_ready) else { return self.tasks.auto.clear() };
        let Recipe { input, spec } = self.recipe();
        self.tasks.auto.want(self.recipe(), move |job| {
            Tuned::watched(|input| files.load(input, &job.control), &input, &spec, &job.control)
        });
        if let Some(error) = self.tasks.auto.error() {
            self.messages = vec![(Tone::Error, error.message(Audience::Explorer))];
        } else if let Some(tuned) = self.tasks.auto.value() {
            let flags: Vec<String> = tuned.remedies.iter().map(|remedy| remedy.flags()).collect();
            let text = match flags[..] {
                [] => "The present settings suit the data.".to_owned(),
                _ => format!("Chose {}. Press d for why, or u to undo.", flags.join(" ")),
            };
            self.messages = vec![(Tone::Plain, text)];
            // What only the user can decide is left, and should not pass for settled.
            let is_open = |notice: &Notice| notice.severity() > Severity::Note && notice.remedy().is_some();
            let is_drift = |notice: &Notice| matches!(notice.finding(), Some(TimeNote::Drifting { .. }));
            let open = tuned.fit.notices().into_iter().filter(is_open).min_by_key(|notice| !is_drift(notice));
            self.messages.extend(open.map(|notice| (Tone::Warning, notice.message(Audience::Explorer))));
            self.change(|recipe| *recipe = Recipe { input: tuned.input.clone(), spec: tuned.spec.clone() });
            self.choices = Some((self.recipe(), tuned.choices.clone()));
        } else {
            return;
        }
        self.settings.is_auto = false;
        self.tasks.auto.clear();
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
