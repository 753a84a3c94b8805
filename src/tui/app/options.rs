//! The settings that have a row on the options page.

use super::App;
use super::page::{Page, View};
use crate::choice::{StandardErrors, Ties};
use crate::inference::Threshold;
use crate::report::Scale;
use crate::tui::action::Way;
use crate::tui::jobs::fitting::Recipe;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Model,
    Errors,
    Cluster,
    SecondCluster,
    Weight,
    Reweight,
    Judge,
    Groups,
    Ties,
    Margins,
    Teams,
    MinGames,
    Scale,
    Level,
    Simultaneous,
    Threshold,
}

/// Each setting with its name and what it does.
pub const SETTINGS: [(Setting, &str, &str); 16] = [
    (Setting::Model, "Model", "guided and shrunk score every item"),
    (Setting::Errors, "Standard errors", "robust suits data with many ties"),
    (Setting::Cluster, "Cluster by", "rows that hang together, like one voter's"),
    (Setting::SecondCluster, "And cluster by", "a second such column, like the prompt"),
    (Setting::Weight, "Weight by", "how many times each row counts"),
    (Setting::Reweight, "Reweight by", "weights that are not repeats"),
    (Setting::Ties, "Ties", "half a win each, a chance of their own, or left out"),
    (Setting::Margins, "Margins", "the leads at which a win counts for more"),
    (Setting::Teams, "Teams", "rank the members, or each line-up whole"),
    (Setting::MinGames, "Least games", "items with fewer are listed apart"),
    (Setting::Scale, "Scale", "log-odds, or Elo points around 1000"),
    (Setting::Level, "Level", "of every interval and verdict"),
    (Setting::Simultaneous, "Rank tests", "for each item alone, or for all together"),
    (Setting::Threshold, "What-if keeps", "the intrinsic score, or what passes a threshold"),
    (Setting::Judge, "Judges by", "the column whose values the page d checks"),
    (Setting::Groups, "Group by", "rank each of a column's values apart"),
];

impl Setting {
    /// Whether one step says all there is to say: it has two values, or opens a list of columns.
    pub fn is_one_step(self) -> bool {
        !matches!(self, Self::Errors | Self::Ties | Self::Margins | Self::MinGames | Self::Level)
    }

    /// Its flag and other words by which the palette finds it.
    pub fn other_names(self) -> &'static str {
        match self {
            Self::Errors => "se sandwich",
            Self::Teams => "whole-teams",
            Self::MinGames => "min-games",
            Self::Scale => "elo",
            Self::Threshold => "soft-threshold",
            _ => "",
        }
    }
}

const ERRORS: [StandardErrors; 3] = [StandardErrors::Model, StandardErrors::Robust, StandardErrors::Sandwich];
const MARGINS: [&[f64]; 6] = [&[], &[2.0], &[2.0, 3.0], &[2.0, 3.0, 4.0], &[4.0, 8.0, 15.0], &[10.0, 20.0]];
const MIN_GAMES: [u32; 8] = [0, 2, 3, 5, 10, 20, 50, 100];

fn next<T: Copy + PartialEq>(present: T, choices: &[T], way: Way) -> T {
    choices[way.around(choices.iter().position(|choice| *choice == present).unwrap_or(0), choices.len())]
}

fn other<T: PartialEq>(present: T, [first, second]: [T; 2]) -> T {
    if present == first { second } else { first }
}

impl App {
    fn needs_robust(&self) -> bool {
        !self.settings.input.clusters.is_empty() || self.settings.input.reweight.is_some()
    }

    fn errors(&self) -> StandardErrors {
        match self.settings.spec.errors {
            StandardErrors::Model if self.needs_robust() => StandardErrors::Robust,
            errors => errors,
        }
    }

    pub fn setting_text(&self, setting: Setting) -> String {
        let (settings, either) =
            (&self.settings, |holds: bool, yes: &str, no: &str| if holds { yes } else { no }.to_owned());
        let column = |name: &Option<String>| name.clone().unwrap_or_else(|| "none".to_owned());
        match setting {
            Setting::Model => self.model().name().to_owned(),
            Setting::Errors => self.errors().name().to_owned(),
            Setting::Cluster => column(&settings.input.clusters.first().cloned()),
            Setting::SecondCluster => column(&settings.input.clusters.get(1).cloned()),
            Setting::Reweight => column(&settings.input.reweight),
            Setting::Judge => settings.judge.clone().unwrap_or_else(|| "by name".to_owned()),
            Setting::Groups => column(&settings.groups),
            Setting::MinGames => settings.spec.min_games.to_string(),
            Setting::Weight => column(&settings.input.weight),
            Setting::Ties => settings.input.ties.name().to_owned(),
            Setting::Margins if settings.input.margins.is_empty() => "none".to_owned(),
            Setting::Margins => settings.input.margins.iter().map(f64::to_string).collect::<Vec<_>>().join(","),
            Setting::Teams => either(settings.input.whole_teams, "whole", "members"),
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
            Setting::Errors => {
                let errors = next(self.errors(), &ERRORS[usize::from(self.needs_robust())..], way);
                self.change(|recipe| recipe.spec.errors = errors);
            }
            Setting::MinGames => {
                self.change(|recipe| recipe.spec.min_games = next(recipe.spec.min_games, &MIN_GAMES, way))
            }
            Setting::Judge
            | Setting::Groups
            | Setting::Cluster
            | Setting::SecondCluster
            | Setting::Weight
            | Setting::Reweight => self.pages.push(View::new(Page::Columns(*setting))),
            Setting::Ties => self.change(|recipe| {
                recipe.input.ties = next(recipe.input.ties, &[Ties::Half, Ties::Model, Ties::Drop], way)
            }),
            Setting::Margins => {
                self.change(|recipe| recipe.input.margins = next(&recipe.input.margins[..], &MARGINS, way).to_vec())
            }
            Setting::Teams => self.change(|recipe| recipe.input.whole_teams ^= true),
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
                    .filter(|(_, is_numeric)| *is_numeric || !matches!(setting, Setting::Weight | Setting::Reweight))
                    .map(|(name, _)| Some(name.clone())),
            )
            .collect()
    }

    pub(super) fn choose_column(&mut self, setting: Setting, row: usize) {
        let chosen = self.column_choices(setting).into_iter().nth(row);
        if setting == Setting::Groups {
            return self.choose_groups(chosen.flatten());
        } else if setting == Setting::Judge {
            self.settings.judge = chosen.flatten();
        } else if let Some(column) = chosen {
            self.change(|Recipe { input, .. }| match setting {
                Setting::Weight => input.weight = column,
                Setting::Reweight => input.reweight = column,
                _ => {
                    let mut both = [0, 1].map(|index| input.clusters.get(index).cloned());
                    both[usize::from(setting == Setting::SecondCluster)] = column;
                    input.clusters = both.into_iter().flatten().collect();
                }
            });
        }
        self.pages.pop();
    }
}
