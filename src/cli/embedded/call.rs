//! A call is parsed as the command that it stands for, so that the two cannot differ.

use super::{Failure, Results, definition, flags_of};
use crate::base::text::{join_list, unknown};
use crate::cli::answer::Caller;
use crate::cli::arguments::Arguments;
use crate::cli::options::word_for;
use crate::cli::{commands, progress, report_only_uncontained_panics};
use crate::feedback::{Control, Error, Result};
use crate::settings::{Audience, Frame, Takes, flags, keyword};
use clap::{ArgAction, Parser};
use std::ffi::OsString;

/// An argument's value.
pub enum Given {
    /// True or false.
    Switch(bool),
    /// A name, a number or a path.
    Word(OsString),
    /// Several names or numbers.
    List(Vec<String>),
    /// In place of a file.
    Frame(Frame),
}

/// Lets another thread stop a call.
#[derive(Default)]
pub struct Stopper(pub(super) Control);

impl Stopper {
    /// The call then fails soon.
    pub fn stop(&self) {
        self.0.cancel();
    }
}

/// A command with its arguments.
pub struct Call {
    /// None for the explorer.
    pub command: Option<String>,
    /// The comparisons, and for `compare` then the two items.
    pub positional: Vec<Given>,
    /// By their names in Python.
    pub keywords: Vec<(String, Given)>,
}

impl Given {
    fn word(&self) -> Option<OsString> {
        match self {
            Self::Word(word) => Some(word.clone()),
            Self::Frame(frame) => Some(word_for(frame).into()),
            Self::Switch(_) | Self::List(_) => None,
        }
    }

    /// The words of a command that give this value to that flag.
    fn words(&self, name: &str, flag: &clap::Arg) -> Result<Vec<OsString>> {
        let refuse = |cause: &str| Err(Error::usage(format!("--{name} takes {cause}")));
        let is_list = flags::ALL.iter().any(|own| own.name == name && matches!(own.takes, Takes::List(_)));
        let values = match (flag.get_action(), self) {
            (ArgAction::SetTrue, Self::Switch(true)) => return Ok(vec![format!("--{name}").into()]),
            (ArgAction::SetTrue, Self::Switch(false)) => Vec::new(),
            (ArgAction::SetTrue, _) => return refuse("True or False"),
            (_, Self::Switch(_)) => return refuse("a value, and not True or False"),
            (_, Self::Frame(_)) if !["items", "fixtures", "new"].contains(&name) => return refuse("no frame"),
            (_, Self::List(values)) if values.is_empty() => Vec::new(),
            (_, Self::List(values)) if is_list => vec![join_list(values).into()],
            (ArgAction::Append, Self::List(values)) => values.iter().map(OsString::from).collect(),
            (_, Self::List(_)) => return refuse("one value, and not a list"),
            (_, one) => Vec::from_iter(one.word()),
        };
        let joined = |value: OsString| [format!("--{name}=").into(), value].into_iter().collect();
        Ok(values.into_iter().map(joined).collect())
    }
}

/// clap's first paragraph, with each flag as a bare name.
fn refusal(error: &clap::Error, definition: &mut clap::Command) -> Error {
    let text = error.render().to_string();
    let first = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    let mut cause = Vec::from_iter(first.split_whitespace()).join(" ");
    definition.build();
    for (name, flag) in flags_of(definition) {
        cause =
            cause.replace(&format!("'{flag}'"), &format!("--{name}")).replace(&flag.to_string(), &format!("--{name}"));
    }
    Error::usage(cause)
}

impl Call {
    fn frames(&self) -> Vec<Frame> {
        let all = self.positional.iter().chain(self.keywords.iter().map(|(_, given)| given));
        all.filter_map(|given| if let Given::Frame(frame) = given { Some(frame.clone()) } else { None }).collect()
    }

    fn parse(&self) -> Result<Arguments> {
        let mut definition = definition(self.command.as_deref()).ok_or_else(|| Error::usage("no such command"))?;
        let mut words = vec![OsString::from("carerank")];
        words.extend(self.command.iter().map(OsString::from));
        for (wanted, given) in &self.keywords {
            let Some((name, flag)) = flags_of(&definition).find(|(name, _)| keyword(name) == *wanted) else {
                let known = Vec::from_iter(flags_of(&definition).map(|(name, _)| keyword(name)));
                return Err(Error::usage(unknown("keyword", wanted, known.iter().map(String::as_str))));
            };
            words.extend(given.words(name, flag)?);
        }
        words.push("--".into());
        words.extend(self.positional.iter().filter_map(Given::word));
        Arguments::try_parse_from(words).map_err(|error| refusal(&error, &mut definition))
    }

    /// Runs the command. `typed` is the call as it was written, for a page to show.
    pub fn answer(&self, typed: &str, stopper: &Stopper) -> Result<Results, Failure> {
        report_only_uncontained_panics();
        let Some(command) = self.parse()?.command else { return Err(Error::usage("name a command").into()) };
        if command.data().is_some_and(|(_, shared)| shared.has(&flags::FOLLOW)) {
            let cause = "only explore can follow files; call again as results arrive, with anytime=True";
            return Err(Error::usage(cause).into());
        }
        let frames = self.frames();
        let answer = progress::watched(&stopper.0, |control| {
            commands::run(command, Caller { audience: Audience::Python, command: typed, frames: &frames, control })
        });
        Results::new(answer?, typed)
    }

    /// Opens the explorer. That takes over the signals and the keyboard for good, so give it a process of its own.
    pub fn explore(&self) -> Result<(), Failure> {
        report_only_uncontained_panics();
        let arguments = self.parse()?;
        if !crate::tui::has_terminal() {
            let cause = "the explorer needs a terminal; in a notebook, call carerank.fit with auto=True";
            return Err(Error::usage(cause).into());
        }
        arguments.watch()?;
        Ok(arguments.explore.open(&self.frames())?)
    }
}
