//! Arguments in, an exit status out.

mod answer;
mod arguments;
mod commands;
pub mod embedded;
mod fitting;
mod help;
mod manual;
mod options;
mod progress;

use crate::Result;
use crate::base::text::printable;
use crate::feedback::{Control, Error, ErrorKind, Severity};
use crate::input::growing::{self, Watch};
use crate::input::table::panic_is_contained;
use crate::report::command::for_a_shell;
use crate::settings::{Audience, Frame, Origin, Settings, flags};
use crate::tui::{self, Headless, Look};
use answer::{Answer, Caller};
use arguments::{Arguments, Command, Explore};
use clap::Parser;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;

/// Runs the program on its name and arguments, and gives its exit status.
pub fn main(words: &[OsString]) -> u8 {
    report_only_uncontained_panics();
    let arguments = help::parse(words);
    let outcome = match arguments.watch() {
        Ok(Some(watch)) => follow(watch, words),
        Ok(None) => answer(arguments, words).and_then(|answer| deliver(&answer)).map(drop),
        Err(error) => Err(error.into()),
    };
    let Err(error) = outcome else { return 0 };
    complain(&error);
    if is_bad_usage(&error) { 2 } else { 1 }
}

fn report_only_uncontained_panics() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !panic_is_contained() {
                report_panic(panic);
            }
        }));
    });
}

fn answer(Arguments { command, explore }: Arguments, words: &[OsString]) -> anyhow::Result<Answer> {
    if command.is_none() && !explore.only_prints() {
        return explore.open(&[]).map(|()| Answer::default());
    }
    let typed = for_a_shell(&Vec::from_iter(words.iter().skip(1).map(|word| word.to_string_lossy().into_owned())));
    progress::watched(&Control::default(), |control| {
        let caller = Caller { audience: Audience::CommandLine, command: &typed, frames: &[], control };
        match command {
            Some(command) => commands::run(command, caller),
            None => Ok(explore.print(caller)?),
        }
    })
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
        let mut settings = shared.settings(files, &[])?;
        if let Some(Command::Forecast { forecast, .. }) = &self.command {
            settings.fixtures = forecast.fixtures(&[])?;
        }
        let watch = Watch::new(settings.origins())?;
        Ok(Some(watch).filter(|_| self.command.is_some() || self.explore.only_prints()))
    }
}

/// Answers again after each change, until it is stopped or nobody reads the answers.
fn follow(mut watch: Watch, words: &[OsString]) -> anyhow::Result<()> {
    say("note", "following the files, with --anytime; ctrl-c stops");
    let mut last = String::new();
    loop {
        match answer(help::parse(words), words) {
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

    fn view(&self, frames: &[Frame]) -> Result<(Settings, Look)> {
        let mut settings = self.shared.settings(&self.files, frames)?;
        settings.k = self.k.map_or(settings.k, |k| k as usize);
        settings.fixtures = self.forecast.fixtures(frames)?;
        Ok((settings, Look { ascii: self.ascii, colour: true, mouse: !self.no_mouse }))
    }

    fn print(&self, caller: Caller) -> Result<Answer> {
        if let Some(setting) = self.forecast.first() {
            return Err(Error::usage(format!("--{} belongs to the explorer and `carerank forecast`", setting.name)));
        }
        commands::fit(&self.files, &self.shared, None, self.k, caller)
    }

    fn open(&self, frames: &[Frame]) -> anyhow::Result<()> {
        if self.shared.has(&flags::WITHOUT_FLAGGED) {
            return Err(Error::usage("in the explorer, press d and then enter on the notice about the judges").into());
        }
        let (settings, look) = self.view(frames)?;
        if io::stdin().is_terminal() && settings.origins().iter().any(Origin::is_stdin) {
            return Err(Error::usage("- reads standard input, and nothing is piped into it").into());
        }
        tui::run(settings, Look { colour: std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()), ..look })
    }
}

/// The explorer that these arguments would open, drawn off screen.
pub fn headless(arguments: &[&str], width: u16, height: u16) -> anyhow::Result<Headless> {
    let (settings, look) = Arguments::try_parse_from(["carerank"].iter().chain(arguments))?.explore.view(&[])?;
    Ok(Headless::new(settings, look, width, height))
}

/// What a printed command answers, as a shell would run it.
#[cfg(test)]
pub fn answer_in(format: &str, command: &str) -> String {
    let words = shlex::split(&format!("{command} --format {format}")).unwrap();
    answer(Arguments::parse_from(words), &[]).unwrap().results
}

#[cfg(test)]
pub fn answer_in_json(command: &str) -> serde_json::Value {
    serde_json::from_str(&answer_in("json", command)).unwrap()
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
    if let Some(warning) = answer.auto_warning(Audience::CommandLine) {
        say("warning", &warning);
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
