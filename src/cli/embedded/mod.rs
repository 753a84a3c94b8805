//! The commands for the Python module: keywords and frames in, typed fields out.

mod call;
mod results;

pub use crate::report::document::{Sheet, Value};
pub use crate::settings::{Frame, FrameColumn, Span, ValueKind};
pub use call::{Call, Given, Stopper};
pub use results::{Failure, Results};

use super::arguments::Arguments;
use crate::settings::{Group, Takes, flags, keyword};
use clap::CommandFactory;

/// The flags that choose an output, which Python does with a result's methods, and those of clap itself.
const NO_KEYWORDS: &[&str] = &["format", "table", "out", "help", "version"];

/// A setting of the one list.
pub struct Keyword {
    /// The flag's, with underscores.
    pub name: String,
    /// None for a switch.
    pub kind: Option<ValueKind>,
    /// Whether it takes several values.
    pub is_plural: bool,
    /// All its values, where it has only a few.
    pub choices: &'static [&'static str],
    /// Whether it belongs to `forecast` and the explorer alone.
    pub is_of_forecasts: bool,
    /// Whether a newcomer is likely to want it.
    pub is_common: bool,
    /// With its default.
    pub help: String,
}

/// Those that commands share, in the order of the help.
pub fn settings() -> Vec<Keyword> {
    let mut shared = Vec::from_iter(flags::ALL.iter().filter(|setting| setting.group != Group::Command));
    shared.sort_by_key(|setting| setting.group);
    let describe = |setting: &&&crate::settings::Setting| Keyword {
        name: keyword(setting.name),
        kind: Some(setting.kind()).filter(|_| setting.takes != Takes::Nothing),
        is_plural: matches!(setting.takes, Takes::Each(_) | Takes::List(_)),
        choices: setting.choices(),
        is_of_forecasts: setting.group == Group::Forecast,
        is_common: setting.is_common,
        help: crate::settings::Audience::Python.reworded(&setting.full_help()),
    };
    shared.iter().map(describe).collect()
}

/// The explorer's, if no command is named.
fn definition(command: Option<&str>) -> Option<clap::Command> {
    let mut program = Arguments::command();
    let Some(name) = command else { return Some(program) };
    let own = program.find_subcommand_mut(name)?;
    own.build();
    Some(own.clone())
}

fn flags_of(definition: &clap::Command) -> impl Iterator<Item = (&str, &clap::Arg)> {
    let named = definition.get_arguments().filter_map(|flag| Some((flag.get_long()?, flag)));
    named.filter(|(name, _)| !NO_KEYWORDS.contains(name))
}

/// The names of the commands.
pub fn commands() -> Vec<String> {
    Arguments::command().get_subcommands().map(|command| command.get_name().to_owned()).collect()
}

/// All that a command takes, or the explorer.
pub fn keywords(command: Option<&str>) -> Vec<String> {
    definition(command).iter().flat_map(flags_of).map(|(name, _)| keyword(name)).collect()
}
