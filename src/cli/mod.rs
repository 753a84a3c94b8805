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
use crate::input::growing::{self, Watch};
use crate::input::table::panic_is_contained;
use crate::settings::{Audience, Origin, Settings, flags};
use crate::tui::{self, Headless, Look};
use arguments::{Arguments, Command, Explore};
use clap::Parser;
use commands::Answer;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic_is_contained() {
            report_panic(panic);
        }
    }));
    let arguments = arguments::parse();
    let outcome = match arguments.watch() {
        Ok(Some(watch)) => follow(watch),
        Ok(None) => answer(arguments).and_then(|answer| deliver(&answer)).map(drop),
        Err(error) => Err(error.into()),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    complain(&error);
    ExitCode::from(if is_bad_usage(&error) { 2 } else { 1 })
}

fn answer(Arguments { command, explore }: Arguments) -> anyhow::Result<Answer> {
    command.map_or_else(|| explore_or_fit(explore), commands::run)
}

fn is_bad_usage(error: &anyhow::Error) -> bool {
    error.downcast_ref::<Error>().is_some_and(|error| error.kind() == ErrorKind::Usage)
}

fn complain(error: &anyhow::Error) {
    match error.downcast_ref::<Error>() {
        Some(error) => say("error", &error.message(Audience::CommandLine)),
        None => say("error", &format!("{error:#}")),
    }
}

impl Arguments {
    /// The files that a command is to follow. The explorer follows them itself.
    fn watch(&self) -> Result<Option<Watch>> {
        let data = self.command.as_ref().map_or(Some((&self.explore.files[..], &self.explore.shared)), Command::data);
        let Some((files, shared)) = data.filter(|(_, shared)| shared.has(&flags::FOLLOW)) else { return Ok(None) };
        let mut settings = shared.settings(files)?;
        if let Some(Command::Forecast { forecast, .. }) = &self.command {
            settings.fixtures = forecast.fixtures()?;
        }
        let watch = Watch::new(settings.origins())?;
        Ok(Some(watch).filter(|_| self.command.is_some() || self.explore.only_prints()))
    }
}

/// Answers again after each change, until it is stopped or nobody reads the answers.
fn follow(mut watch: Watch) -> anyhow::Result<()> {
    say("note", "following the files, with --anytime; ctrl-c stops");
    let mut last = String::new();
    loop {
        match answer(arguments::parse()) {
            Ok(answer) if answer.results == last => {}
            Ok(answer) if deliver(&answer)?.is_break() => return Ok(()),
            Ok(answer) => last = answer.results,
            // An item that is named may have its first result still to come, so no failure is the last.
            Err(error) => {
                complain(&error);
                say("note", "waiting for the files to change");
            }
        }
        while !watch.has_changed() {
            std::thread::sleep(growing::PAUSE);
        }
    }
}

impl Explore {
    fn only_prints(&self) -> bool {
        self.shared.output.format.is_some() || self.shared.output.table.is_some() || !tui::has_terminal()
    }

    fn view(&self) -> Result<(Settings, Look)> {
        let mut settings = self.shared.settings(&self.files)?;
        settings.k = self.k.map_or(settings.k, |k| k as usize);
        settings.fixtures = self.forecast.fixtures()?;
        Ok((settings, Look { ascii: self.ascii, colour: true, mouse: !self.no_mouse }))
    }
}

fn explore_or_fit(explore: Explore) -> anyhow::Result<Answer> {
    if explore.only_prints() {
        if let Some(setting) = explore.forecast.first() {
            return Err(
                Error::usage(format!("--{} belongs to the explorer and `carerank forecast`", setting.name)).into()
            );
        }
        return Ok(commands::fit(&explore.files, &explore.shared, None, explore.k)?);
    }
    if explore.shared.has(&flags::WITHOUT_FLAGGED) {
        return Err(Error::usage("in the explorer, press d and then enter on the notice about the judges").into());
    }
    let (settings, look) = explore.view()?;
    if io::stdin().is_terminal() && settings.origins().iter().any(Origin::is_stdin) {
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

/// Warnings follow the results, where a long table cannot scroll them away. It breaks if the reader has gone.
fn deliver(answer: &Answer) -> anyhow::Result<ControlFlow<()>> {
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
        Ok(()) => Ok(ControlFlow::Continue(())),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(ControlFlow::Break(())),
        Err(error) => Err(anyhow::Error::new(error).context("cannot write the results")),
    }
}

/// If standard error is closed too, there is nobody left to tell.
fn say(kind: &str, text: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(text));
}
