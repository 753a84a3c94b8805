//! The settings whose value is typed, once the palette has found them.

use super::{App, Tone, paths};
use crate::base::limits;
use crate::base::text::grouped;
use crate::feedback::{Error, Result};
use crate::inference::RankTests;
use crate::settings::{Matchup, Origin, Setting, Settings, Takes, Transform, flags};
use crate::tui::jobs::toggles::Source;

impl Setting {
    /// Whether the explorer takes its value as text: it has no key, and no row that offers every value.
    pub fn is_typed(&self) -> bool {
        self.takes != Takes::Nothing && self.keys.is_empty() && (self.rows.is_empty() || !self.steps.is_empty())
    }

    /// Its help, as the rest of a sentence.
    pub fn purpose(&self) -> String {
        let help = self.help.split(" [default").next().unwrap_or(self.help);
        help[..1].to_lowercase() + &help[1..]
    }

    /// Blank where nothing was given.
    pub fn text(&self, settings: &Settings) -> String {
        self.values(settings).concat()
    }

    fn is_about_the_items_file(&self) -> bool {
        [&flags::ID, &flags::LABEL].contains(&self) || self.needs.contains(&&flags::ITEMS)
    }

    /// What has to be there before this setting means anything, if it is not.
    fn lack(&self, Settings { input, .. }: &Settings) -> Option<&'static str> {
        if self.is_about_the_items_file() && input.items.is_none() {
            Some("there is no items file; to name one, press esc and type :items")
        } else if self.needs.contains(&&flags::ADVANTAGE) && !input.advantage {
            Some("this file has no sides, so neither has an advantage")
        } else if self.needs.contains(&&flags::TIME) && input.time.is_none() {
            Some("no column of dates was found; to name one, press esc and type :time")
        } else {
            None
        }
    }

    /// Whether it is a detail of that row of the covariates pane.
    fn belongs_to(&self, source: &Source) -> bool {
        match source {
            Source::Time(_) => self.needs.contains(&&flags::TIME),
            Source::Advantage { .. } => self.needs.contains(&&flags::ADVANTAGE),
            _ => false,
        }
    }
}

/// Another items file, with nothing left of the last one.
fn set_items(text: &str, Settings { input, spec, .. }: &mut Settings) -> Result<()> {
    input.items = match text {
        "-" => return Err(Error::usage("standard input is the keyboard; name a file")),
        "" => None,
        _ => Some(Origin::Path(paths::existing_file(text, paths::folder_of(input))?)),
    };
    (input.id, input.label, input.items_sheet, input.items_header_line) = (None, None, None, None);
    spec.covariates.clear();
    input.contest.retain(|term| Matchup::strip(term).is_none());
    Ok(())
}

impl App {
    /// The settings, with the row of the covariates pane on to which this one belongs.
    fn ready_for(&self, setting: &Setting) -> Settings {
        let mut recipe = self.recipe();
        if let Some(loaded) = self.shown.as_ref().map(|shown| &shown.fitted.loaded)
            && let Some(toggle) = loaded.toggles.iter().find(|toggle| setting.belongs_to(&toggle.source))
            && toggle.state(&recipe.input, &recipe.spec.covariates, &loaded.dataset).is_none()
        {
            toggle.set(&mut recipe, Some(Transform::Identity), &loaded.dataset);
        }
        Settings { input: recipe.input, spec: recipe.spec, ..self.settings.clone() }
    }

    /// A command would refuse these only once it had run.
    fn check_typed(&self, setting: &Setting, wanted: &Settings) -> Result<()> {
        if *setting == flags::BOOTSTRAP && wanted.bootstrap.draws > 0 && wanted.bootstrap.check().is_err() {
            let [least, most] = [wanted.bootstrap.fewest_draws(), limits::DRAWS].map(|draws| grouped(draws as f64));
            return Err(Error::usage(format!("give {least} to {most} draws at this level, or 0 for none")));
        }
        match &self.shown {
            Some(shown) if *setting == flags::K => RankTests::check_k(wanted.k, shown.order(wanted.by()).ranked),
            _ => Ok(()),
        }
    }

    /// Blank text gives the default.
    pub(super) fn set_typed(&mut self, setting: &'static Setting, text: &str) -> Result<()> {
        // The bundled items show as blank, and enter alone should not take them away.
        if text == setting.text(&self.settings) {
            return Ok(());
        }
        let mut wanted = self.ready_for(setting);
        if let Some(lack) = setting.lack(&wanted) {
            return Err(Error::usage(lack));
        } else if *setting == flags::ITEMS {
            set_items(text, &mut wanted)?;
        } else if *setting == flags::FIXTURES && !text.is_empty() {
            wanted.fixtures.origin = Some(Origin::Path(paths::existing_file(text, paths::folder_of(&wanted.input))?));
        } else if *setting == flags::TIME && !text.is_empty() {
            setting.to(text.to_owned()).apply(&mut wanted.input, &mut wanted.spec);
        } else {
            let values = Vec::from_iter(Some(text.to_owned()).filter(|text| !text.is_empty()));
            setting.set(&mut wanted, &values).map_err(Error::usage)?;
        }
        self.check_typed(setting, &wanted)?;
        let value = setting.text(&wanted);
        let value = if value.is_empty() { "the default" } else { &value };
        self.say(Tone::Plain, format!("{} is now {value}.", setting.name));
        self.adopt(wanted);
        Ok(())
    }
}
