//! The shell command that reproduces a view.

use crate::base::text::shell_word;
use crate::settings::{Group, Settings, flags};
use crate::simulate::demo;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Explore,
    Fit,
    TopK,
    Forecast,
}

/// The arguments after the program's name.
pub fn arguments(settings: &Settings, command: Command) -> Vec<String> {
    let mut words = match command {
        Command::Explore => Vec::new(),
        Command::Fit => vec!["fit".to_owned()],
        Command::TopK => vec!["top-k".to_owned()],
        Command::Forecast => vec!["forecast".to_owned()],
    };
    words.extend(settings.input.origins.iter().map(demo::argument_for));
    let forecasts = matches!(command, Command::Explore | Command::Forecast);
    for setting in flags::ALL.iter().filter(|own| own.is_printed && (forecasts || own.group != Group::Forecast)) {
        let values = setting.values(settings);
        if values != setting.default_values() {
            words.extend(setting.arguments(&values));
        }
    }
    if command != Command::Fit {
        words.extend(flags::K.arguments(&flags::K.values(settings)));
    }
    words
}

/// The command, quoted for a POSIX shell.
pub fn line(settings: &Settings, command: Command) -> String {
    arguments(settings, command).iter().fold("carerank".to_owned(), |line, word| line + " " + &shell_word(word))
}
