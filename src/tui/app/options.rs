//! The settings that have a row on the options page.

use super::App;
use super::page::{Page, View};
use crate::settings::{Setting, Settings, StandardErrors, Takes, flags};
use crate::tui::action::Way;

/// A setting, and which of its rows this is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OptionRow(pub &'static Setting, pub usize);

impl OptionRow {
    pub fn all() -> impl Iterator<Item = Self> {
        flags::ALL.iter().flat_map(|setting| (0..setting.rows.len()).map(|index| Self(setting, index)))
    }

    pub fn of_groups() -> Self {
        Self(&flags::BY, 0)
    }

    pub fn title(self) -> &'static str {
        self.0.rows[self.1].0
    }

    pub fn purpose(self) -> &'static str {
        self.0.rows[self.1].1
    }

    /// The values that it steps through; none if it takes a column.
    fn steps(self) -> &'static [&'static str] {
        if self.0.steps.is_empty() { self.0.choices() } else { self.0.steps }
    }

    /// Whether one step says all there is to say: it has a key or two values, or opens a list of columns.
    pub fn is_one_step(self) -> bool {
        self.steps().len() <= 2 || !self.0.keys.is_empty()
    }
}

impl App {
    /// Takes these settings, as a step that can be undone if they change the fit.
    pub(super) fn adopt(&mut self, mut wanted: Settings) {
        wanted.spec.is_anytime |= wanted.input.is_growing && !self.settings.input.is_growing;
        let input = std::mem::replace(&mut wanted.input, self.settings.input.clone());
        let spec = std::mem::replace(&mut wanted.spec, self.settings.spec.clone());
        self.settings = wanted;
        self.change(|recipe| (recipe.input, recipe.spec) = (input, spec));
    }

    /// For values that the setting itself offers, and so takes.
    fn set(&mut self, setting: &Setting, values: &[String]) {
        let mut wanted = self.settings.clone();
        if setting.set(&mut wanted, values).is_ok() {
            self.adopt(wanted);
        }
    }

    pub fn is_on(&self, switch: &Setting) -> bool {
        !switch.values(&self.settings).is_empty()
    }

    pub(super) fn flip_switch(&mut self, switch: &Setting) {
        self.set(switch, &vec![String::new(); usize::from(!self.is_on(switch))]);
    }

    fn needs_robust(&self) -> bool {
        !self.settings.input.clusters.is_empty() || self.settings.input.reweight.is_some()
    }

    /// The value in force, which may be one that the data call for.
    pub fn setting_text(&self, OptionRow(setting, index): OptionRow) -> String {
        let is_robust_anyway = self.needs_robust() && self.settings.spec.errors == StandardErrors::Model;
        match setting.values(&self.settings).into_iter().nth(index) {
            _ if *setting == flags::MODEL => self.model().name().to_owned(),
            _ if *setting == flags::SE && is_robust_anyway => StandardErrors::Robust.name().to_owned(),
            _ if *setting == flags::LEVEL => self.settings.level().percent(),
            value if setting.takes == Takes::Nothing => setting.steps[usize::from(value.is_some())].to_owned(),
            None if *setting == flags::JUDGE => "by name".to_owned(),
            value => value.unwrap_or_else(|| "none".to_owned()),
        }
    }

    pub(super) fn change_setting(&mut self, row: usize, way: Way) {
        let Some(row @ OptionRow(setting, _)) = OptionRow::all().nth(row) else { return };
        // The model's errors do not suit clustered or reweighted rows.
        let steps = &row.steps()[usize::from(*setting == flags::SE && self.needs_robust())..];
        if *setting == flags::MODEL {
            self.switch_model();
        } else if *setting == flags::LEVEL {
            self.step_level(way);
        } else if setting.takes == Takes::Nothing {
            self.flip_switch(setting);
        } else if steps.is_empty() {
            self.pages.push(View::new(Page::Columns(row)));
        } else {
            let present = steps.iter().position(|step| *step == setting.text(&self.settings));
            self.set(setting, &[steps[way.around(present.unwrap_or(0), steps.len())].to_owned()]);
        }
    }

    /// No column, then those that can serve.
    pub fn column_choices(&self, OptionRow(setting, _): OptionRow) -> Vec<Option<String>> {
        let needs_numbers = [&flags::WEIGHT, &flags::REWEIGHT].contains(&setting);
        let spare = self.shown.iter().flat_map(|shown| &shown.fitted.loaded.offers.spare);
        let usable = spare.filter(|(_, is_numeric)| *is_numeric || !needs_numbers);
        std::iter::once(None).chain(usable.map(|(name, _)| Some(name.clone()))).collect()
    }

    pub(super) fn choose_column(&mut self, row @ OptionRow(setting, index): OptionRow, choice: usize) {
        let chosen = self.column_choices(row).into_iter().nth(choice).flatten();
        if *setting == flags::BY {
            return self.choose_groups(chosen);
        }
        let mut columns = setting.values(&self.settings);
        columns.splice(index.min(columns.len())..(index + 1).min(columns.len()), chosen);
        self.set(setting, &columns);
        self.pages.pop();
    }
}
