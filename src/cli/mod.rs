//! Arguments in, an exit status out.

mod arguments;
mod commands;
mod fitting;
mod manual;
mod options;
mod progress;

use crate::Result;
use crate::base::text::printable;
use crate::feedback::{Error, ErrorKind, Severity};
use crate::input::table::panic_is_contained;
use crate::settings::{Audience, Origin, Settings, flags};
use crate::tui::{self, Headless, Look};
use arguments::{Arguments, Explore};
use clap::Parser;
use commands::Answer;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic_is_contained() {
            report_panic(panic);
        }
    }));
    let Arguments { command, explore } = arguments::parse();
    let answer = command.map_or_else(|| explore_or_fit(explore), commands::run);
    let Err(error) = answer.and_then(|answer| deliver(&answer)) else { return ExitCode::SUCCESS };
    match error.downcast_ref::<Error>() {
        Some(error) => {
            say("error", &error.message(Audience::CommandLine));
            ExitCode::from(if error.kind() == ErrorKind::Usage { 2 } else { 1 })
        }
        None => {
            say("error", &format!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

impl Explore {
    fn view(&self) -> Result<(Settings, Look)> {
        let mut settings = self.shared.settings(&self.files)?;
        settings.k = self.k.map_or(settings.k, |k| k as usize);
        Ok((settings, Look { ascii: self.ascii, colour: true, mouse: !self.no_mouse }))
    }
}

fn explore_or_fit(explore: Explore) -> anyhow::Result<Answer> {
    let output = &explore.shared.output;
    if output.format.is_some() || output.table.is_some() || !tui::has_terminal() {
        return Ok(commands::fit(&explore.files, &explore.shared, None, explore.k)?);
    }
    if explore.shared.has(&flags::WITHOUT_FLAGGED) {
        return Err(Error::usage("in the explorer, press d and then enter on the notice about the judges").into());
    }
    let (settings, look) = explore.view()?;
    if io::stdin().is_terminal() && settings.input.items.iter().chain(&settings.input.origins).any(Origin::is_stdin) {
        return Err(Error::usage("- reads standard input, and nothing is piped into it").into());
    }
    tui::run(settings, Look { colour: std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()), ..look })?;
    Ok(Answer::default())
}

/// The explorer that these arguments would open, drawn off screen.
pub fn headless(arguments: &[&str], width: u16, height: u16) -> anyhow::Result<Headless> {
    let (settings, look) = Arguments::try_parse_from(["carerank"].iter().chain(arguments))?.explore.view()?;
    Ok(Headless::new(settings, look, width, height))
}

/// What a printed command answers, as a shell would run it.
#[cfg(test)]
pub fn answer_in_json(command: &str) -> serde_json::Value {
    let arguments = Arguments::parse_from(shlex::split(&format!("{command} --format json")).unwrap());
    serde_json::from_str(&commands::run(arguments.command.unwrap()).unwrap().results).unwrap()
}

/// The names of the flags that the explorer takes.
#[cfg(test)]
pub fn explorer_flags() -> Vec<String> {
    let program = <Arguments as clap::CommandFactory>::command();
    program.get_arguments().filter_map(|argument| argument.get_long()).map(String::from).collect()
}

/// Warnings follow the results, where a long table cannot scroll them away.
fn deliver(answer: &Answer) -> anyhow::Result<()> {
    for remark in &answer.remarks {
        say("note", remark);
    }
    let written = io::stdout().write_all(answer.results.as_bytes()).and_then(|()| io::stdout().flush());
    for notice in &answer.notices {
        let kind = if notice.severity() == Severity::Note { "note" } else { "warning" };
        say(kind, &notice.message(Audience::CommandLine));
    }
    if let Some(warning) = &answer.for_auto {
        say("warning", warning);
    }
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(anyhow::Error::new(error).context("cannot write the results"))
        }
        _ => Ok(()),
    }
}

/// If standard error is closed too, there is nobody left to tell.
fn say(kind: &str, text: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(text));
}
