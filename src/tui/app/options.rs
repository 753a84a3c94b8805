//! The settings that have a row on the options page.

use super::App;
use super::page::{Page, View};
use crate::choice::{StandardErrors, Ties};
use crate::inference::Threshold;
use crate::report::Scale;
use crate::tui::action::Way;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Model,
    Errors,
    Cluster,
    Weight,
    Ties,
    Scale,
    Level,
    Simultaneous,
    Threshold,
}

/// Each setting with its name and what it does.
pub const SETTINGS: [(Setting, &str, &str); 9] = [
    (Setting::Model, "Model", "shrunk scores every item; covariates move it"),
    (Setting::Errors, "Standard errors", "robust suits data with many ties"),
    (Setting::Cluster, "Cluster by", "rows that hang together, like one voter's"),
    (Setting::Weight, "Weight by", "how many times each row counts"),
    (Setting::Ties, "Ties", "half a win each, or left out"),
    (Setting::Scale, "Scale", "log-odds, or Elo points around 1000"),
    (Setting::Level, "Level", "of every interval and verdict"),
    (Setting::Simultaneous, "Rank tests", "for each item alone, or for all together"),
    (Setting::Threshold, "What-if keeps", "the intrinsic score, or what passes a threshold"),
];

fn other<T: PartialEq>(present: T, [first, second]: [T; 2]) -> T {
    if present == first { second } else { first }
}

impl App {
    pub fn setting_text(&self, setting: Setting) -> String {
        let (settings, either) =
            (&self.settings, |holds: bool, yes: &str, no: &str| if holds { yes } else { no }.to_owned());
        let column = |name: &Option<String>| name.clone().unwrap_or_else(|| "none".to_owned());
        match setting {
            Setting::Model => self.model().name().to_owned(),
            Setting::Errors if settings.input.cluster.is_some() => "clustered".to_owned(),
            Setting::Errors => either(settings.spec.errors == StandardErrors::Robust, "robust", "model"),
            Setting::Cluster => column(&settings.input.cluster),
            Setting::Weight => column(&settings.input.weight),
            Setting::Ties => either(settings.input.ties == Ties::Half, "half", "drop"),
            Setting::Scale => settings.scale.name().to_owned(),
            Setting::Level => settings.level().percent(),
            Setting::Simultaneous => either(settings.bootstrap.simultaneous, "together", "each alone"),
            Setting::Threshold => either(settings.threshold == Threshold::Soft, "soft part", "all"),
        }
    }

    pub(super) fn change_setting(&mut self, row: usize, way: Way) {
        let Some((setting, ..)) = SETTINGS.get(row) else { return };
        match setting {
            Setting::Model => self.switch_model(),
            Setting::Errors if self.settings.input.cluster.is_some() => {
                self.say(super::Tone::Plain, "Clustered errors are robust already; set the cluster to none first.")
            }
            Setting::Errors => self.change(|recipe| {
                recipe.spec.errors = other(recipe.spec.errors, [StandardErrors::Model, StandardErrors::Robust])
            }),
            Setting::Cluster | Setting::Weight => self.pages.push(View::new(Page::Columns(*setting))),
            Setting::Ties => {
                self.change(|recipe| recipe.input.ties = other(recipe.input.ties, [Ties::Half, Ties::Drop]))
            }
            Setting::Scale => self.settings.scale = other(self.settings.scale, [Scale::Logit, Scale::Elo]),
            Setting::Level => self.step_level(way),
            Setting::Simultaneous => self.settings.bootstrap.simultaneous ^= true,
            Setting::Threshold => {
                self.settings.threshold = other(self.settings.threshold, [Threshold::None, Threshold::Soft])
            }
        }
    }

    /// No column, then those that can serve.
    pub fn column_choices(&self, setting: Setting) -> Vec<Option<String>> {
        let spare = self.shown.iter().flat_map(|shown| &shown.fitted.loaded.offers.spare);
        std::iter::once(None)
            .chain(
                spare
                    .filter(|(_, is_numeric)| *is_numeric || setting == Setting::Cluster)
                    .map(|(name, _)| Some(name.clone())),
            )
            .collect()
    }

    pub(super) fn choose_column(&mut self, setting: Setting, row: usize) {
        if let Some(column) = self.column_choices(setting).into_iter().nth(row) {
            self.change(|recipe| {
                *(if setting == Setting::Cluster { &mut recipe.input.cluster } else { &mut recipe.input.weight }) =
                    column
            });
        }
        self.pages.pop();
    }
}
