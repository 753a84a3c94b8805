//! The shell command that reproduces a view, or the call in Python where the data are a frame.

use crate::base::text::shell_words;
use crate::settings::{Group, Origin, Setting, Settings, flags, keyword, python_text};
use crate::simulate::demo;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Explore,
    Fit,
    TopK,
    Forecast,
    Check,
    Groups,
    CrossValidate,
}

impl Command {
    fn name(self) -> Option<&'static str> {
        match self {
            Self::Explore => None,
            Self::Fit | Self::Groups => Some("fit"),
            Self::TopK => Some("top-k"),
            Self::Forecast => Some("forecast"),
            Self::Check => Some("check"),
            Self::CrossValidate => Some("cross-validate"),
        }
    }
}

/// The settings that it must name, with their values.
fn given(settings: &Settings, command: Command) -> Vec<(&'static Setting, Vec<String>)> {
    let (mut given, forecasts) = (Vec::new(), matches!(command, Command::Explore | Command::Forecast));
    for setting in flags::ALL.iter().filter(|own| own.is_printed && (forecasts || own.group != Group::Forecast)) {
        let values = setting.values(settings);
        if values != setting.default_values() {
            given.push((*setting, values));
        }
    }
    let own: &[&Setting] = match command {
        Command::Fit if settings.k == Settings::default().k => &[],
        Command::Explore | Command::Fit | Command::TopK | Command::Forecast => &[&flags::K],
        Command::Check => &[&flags::K, &flags::JUDGE],
        Command::Groups => &[&flags::BY],
        Command::CrossValidate => &[],
    };
    given.extend(own.iter().map(|setting| (*setting, setting.values(settings))));
    given
}

/// The arguments after the program's name.
pub fn arguments(settings: &Settings, command: Command) -> Vec<String> {
    let mut words = Vec::from_iter(command.name().map(String::from));
    words.extend(settings.input.origins.iter().map(demo::argument_for));
    for (setting, values) in given(settings, command) {
        words.extend(setting.arguments(&values));
    }
    words
}

/// None unless there is a frame, which no shell can name.
pub fn call(settings: &Settings, command: Command) -> Option<String> {
    settings.origins().iter().find(|origin| matches!(origin, Origin::Frame(_)))?;
    let name = |origin: &Origin| match origin {
        Origin::Frame(frame) => frame.name.clone(),
        file => python_text(&demo::argument_for(file)),
    };
    let mut arguments = match &settings.input.origins[..] {
        [only] => vec![name(only)],
        several => vec![format!("[{}]", Vec::from_iter(several.iter().map(name)).join(", "))],
    };
    let fixtures =
        if matches!(command, Command::Explore | Command::Forecast) { &settings.fixtures.origin } else { &None };
    for (setting, origin) in [(&flags::ITEMS, &settings.input.items), (&flags::FIXTURES, fixtures)] {
        if let Some(Origin::Frame(frame)) = origin {
            arguments.push(format!("{}={}", setting.name, frame.name));
        }
    }
    arguments.extend(given(settings, command).iter().filter_map(|(setting, values)| setting.keyword_with(values)));
    Some(format!("carerank.{}({})", keyword(command.name().unwrap_or("explore")), arguments.join(", ")))
}

/// These arguments as a command, quoted for a POSIX shell.
pub fn for_a_shell(arguments: &[String]) -> String {
    shell_words(&[&["carerank".to_owned()], arguments].concat())
}

pub fn line(settings: &Settings, command: Command) -> String {
    call(settings, command).unwrap_or_else(|| for_a_shell(&arguments(settings, command)))
}
