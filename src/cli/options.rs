//! The options that the explorer and the commands share, as clap's, from the list of settings.

use crate::feedback::{Error, Result};
use crate::report::Format;
use crate::settings::{Fixtures, Frame, Group, Origin, Setting, Settings, Takes, flags};
use crate::simulate::demo;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use std::path::{Path, PathBuf};

/// Reads a word as one of the library's enums, which stay free of clap.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(word, _)| *word))
        .map(|word| choices.iter().find(|(known, _)| *known == word).unwrap_or(&choices[0]).1)
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// html is a page to hand on; svg is for fit, history and check [default: table]
    #[arg(long, value_parser = one_of(Format::ALL))]
    pub format: Option<Format>,
    /// Print this table of the JSON as CSV, such as coefficients
    #[arg(long, value_name = "NAME")]
    pub table: Option<String>,
}

pub struct Shared {
    pub output: Output,
    given: Vec<(&'static Setting, Vec<String>)>,
    /// A path need not be text.
    items: Option<PathBuf>,
}

/// Each with its heading, in the order of the list.
fn shared() -> impl Iterator<Item = (&'static Setting, &'static str)> {
    flags::ALL.iter().filter_map(|setting| {
        let heading = match setting.group {
            Group::Covariates => "Covariates",
            Group::Fit => "Fit",
            Group::Time => "Time",
            Group::Rows => "Rows",
            Group::Columns => "Columns (detected unless given)",
            Group::Orders => "Columns of finishing orders (detected unless given)",
            Group::Form => "File form (detected unless given)",
            Group::Forecast | Group::Command => return None,
        };
        Some((*setting, heading))
    })
}

fn argument(setting: &'static Setting, heading: &'static str) -> Arg {
    let named = Arg::new(setting.name).long(setting.name).help(setting.full_help()).help_heading(heading);
    let valued = named.clone().value_name(setting.placeholder());
    match setting.takes {
        Takes::Nothing => named.action(ArgAction::SetTrue),
        Takes::One(_) if *setting == flags::ITEMS => valued.value_parser(clap::value_parser!(PathBuf)),
        Takes::One(_) if setting.choices().is_empty() => valued,
        Takes::One(_) => valued.value_parser(PossibleValuesParser::new(setting.choices())),
        Takes::Each(_) => valued.action(ArgAction::Append),
        // An outcome's values may start with -1.
        Takes::List(_) => valued.action(ArgAction::Append).allow_hyphen_values(setting.group == Group::Columns),
    }
}

fn given(
    matches: &ArgMatches,
    settings: impl Iterator<Item = &'static Setting>,
) -> Vec<(&'static Setting, Vec<String>)> {
    let mut given = Vec::new();
    for setting in settings {
        if setting.takes == Takes::Nothing {
            given.extend(matches.get_flag(setting.name).then(|| (setting, vec![String::new()])));
        } else if let Some(values) = matches.get_raw(setting.name) {
            given.push((setting, values.map(|value| value.to_string_lossy().into_owned()).collect()));
        }
    }
    given
}

impl Args for Shared {
    fn augment_args(command: Command) -> Command {
        let mut all = Vec::from_iter(shared());
        all.sort_by_key(|(setting, _)| setting.group);
        let (everyday, rarer) = all.split_at(all.partition_point(|(setting, _)| setting.group < Group::Rows));
        let [everyday, rarer] = [everyday, rarer].map(|part| part.iter().map(|(own, heading)| argument(own, heading)));
        Output::augment_args(command.args(everyday)).args(rarer)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Shared {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = given(matches, shared().map(|(setting, _)| setting));
        let items = matches.get_one(flags::ITEMS.name).cloned();
        Ok(Self { output: Output::from_arg_matches(matches)?, given, items })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

/// The word that stands for a frame among the arguments. No file can have it as its name.
pub fn word_for(frame: &Frame) -> PathBuf {
    format!("\0{}", frame.name).into()
}

pub fn origin(path: &Path, frames: &[Frame]) -> Origin {
    match frames.iter().find(|frame| word_for(frame) == path) {
        Some(frame) => Origin::Frame(frame.clone()),
        None => Origin::Path(path.to_owned()),
    }
}

impl Shared {
    pub fn settings(&self, files: &[PathBuf], frames: &[Frame]) -> Result<Settings> {
        let mut settings = Settings::given(demo::input_for(files), &self.given).map_err(Error::usage)?;
        if let Some(path) = &self.items {
            settings.input.items = Some(origin(path, frames));
        }
        for own in &mut settings.input.origins {
            if let Origin::Path(path) = own {
                *own = origin(path, frames);
            }
        }
        Ok(settings)
    }

    pub fn has(&self, wanted: &Setting) -> bool {
        self.given.iter().any(|(setting, _)| *setting == wanted)
    }
}

/// The options that only `forecast` and the explorer take.
pub struct OfForecasts(Vec<(&'static Setting, Vec<String>)>);

impl OfForecasts {
    fn settings() -> impl Iterator<Item = &'static Setting> {
        flags::ALL.iter().copied().filter(|setting| setting.group == Group::Forecast)
    }

    pub fn fixtures(&self, frames: &[Frame]) -> Result<Fixtures> {
        let mut fixtures = Settings::given(Settings::default().input, &self.0).map_err(Error::usage)?.fixtures;
        if let Some(Origin::Path(path)) = &fixtures.origin {
            fixtures.origin = Some(origin(path, frames));
        }
        Ok(fixtures)
    }

    pub fn first(&self) -> Option<&Setting> {
        self.0.first().map(|(setting, _)| *setting)
    }
}

impl Args for OfForecasts {
    fn augment_args(command: Command) -> Command {
        command.args(Self::settings().map(|setting| argument(setting, "Forecasts")))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for OfForecasts {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(given(matches, Self::settings())))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}
