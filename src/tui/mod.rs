//! The explorer: key → [`action::Action`] → [`app::App`] → `view`, with every computation on a worker.

mod action;
mod app;
mod bindings;
mod headless;
mod jobs;
mod terminal;
#[cfg(test)]
mod tests;
mod view;

pub use headless::Headless;
pub use terminal::has_terminal;

use crate::settings::Settings;
use app::{App, Request};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use terminal::Session;

/// How often progress is redrawn while a job runs. With none running, the loop only waits.
const TICK: Duration = Duration::from_millis(120);

/// What the terminal can do, and what its user wants of it.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    /// Draw with ASCII alone.
    pub ascii: bool,
    /// Use the terminal's colours.
    pub colour: bool,
    /// Take the wheel and clicks.
    pub mouse: bool,
}

/// What wakes the loop.
pub enum Event {
    Terminal(crossterm::event::Event),
    /// A job has something new.
    Job,
    Suspend,
    /// The program was stopped, and goes on.
    Resume,
    /// A signal asks the program to end, or the terminal is gone.
    End(i32),
}

pub fn run(settings: Settings, look: Look) -> anyhow::Result<()> {
    let (sender, events) = mpsc::channel();
    let mut session = Session::open(look, &sender)?;
    let mut app = App::new(settings, look, sender);
    loop {
        session.draw(|frame| view::draw(frame, &mut app))?;
        let first = if app.progress().is_some() {
            events.recv_timeout(TICK)
        } else {
            events.recv().map_err(|_| RecvTimeoutError::Disconnected)
        };
        // Keys that came while drawing are all taken before the next frame.
        for event in first.into_iter().chain(events.try_iter()) {
            let request = match event {
                Event::Terminal(event) => app.handle(&event),
                Event::Job => app.settle(),
                Event::Suspend => Some(Request::Suspend),
                Event::Resume => session.resume().map(|()| None)?,
                Event::End(signal) => session.end_by(signal),
            };
            match request {
                Some(Request::Quit) => return Ok(()),
                Some(Request::Fail(error)) => return Err(error.into()),
                Some(Request::Suspend) => session.suspend()?,
                Some(Request::Copy(text)) => session.copy(&text),
                Some(Request::Look(look)) => session.change_look(look)?,
                None => {}
            }
        }
    }
}
