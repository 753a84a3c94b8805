//! Reads the arguments, with a short help for `-h` beside the whole one of `--help`.

use super::arguments::Arguments;
use crate::settings::{Group, flags};
use std::ffi::OsString;

const FIRST_COMMANDS: &[&str] = &["fit", "top-k", "compare", "forecast", "check"];
const FIRST_SCREEN: &str = "\
{about}

To start:
  carerank                               explore a simulated league
  carerank games.csv                     explore your own results
  carerank games.csv --items teams.csv   with facts about the items
  carerank fit games.csv --auto          print the ranking
  carerank fit games.csv --auto --format html > ranking.html

The main commands:
{subcommands}

carerank COMMAND -h lists a command's common options.
carerank --help lists every command and option.";

/// The short help takes milliseconds to arrange, so that waits until something is to be said.
pub fn parse(words: &[OsString]) -> Arguments {
    let mut matches = match <Arguments as clap::CommandFactory>::command().try_get_matches_from(words) {
        Ok(matches) => matches,
        Err(_) if words.get(1).is_some_and(|word| word == "-h") => first_screen().get_matches_from(words),
        Err(_) => with_short_help().get_matches_from(words),
    };
    clap::FromArgMatches::from_arg_matches_mut(&mut matches).unwrap_or_else(|error| error.exit())
}

fn first_screen() -> clap::Command {
    let only_first = |command: clap::Command| {
        let is_hidden = !FIRST_COMMANDS.contains(&command.get_name());
        command.hide(is_hidden)
    };
    let program = <Arguments as clap::CommandFactory>::command().mut_subcommands(only_first);
    program.disable_help_subcommand(true).help_template(FIRST_SCREEN)
}

fn with_short_help() -> clap::Command {
    let shorten = |command: clap::Command, common: &[&str]| {
        command.mut_args(|option| {
            let is_common = option.get_long().is_none_or(|name| common.contains(&name));
            let is_hidden = option.get_help_heading().is_some() && !is_common;
            option.hide_short_help(is_hidden)
        })
    };
    // Options can be hidden only once they are built, and clap settles before that whether `--help` is the longer.
    let with_long_help = |command: clap::Command| {
        let example = command.get_after_help().cloned().unwrap_or_default();
        command.after_long_help(example)
    };
    let mut program = with_long_help(<Arguments as clap::CommandFactory>::command()).mut_subcommands(with_long_help);
    program.build();
    let common = flags::ALL.iter().filter(|setting| setting.is_common || setting.group == Group::Forecast);
    let common = Vec::from_iter(common.map(|setting| setting.name).chain(["format"]));
    shorten(program, &[]).mut_subcommands(|command| shorten(command, &common))
}
