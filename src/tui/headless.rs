//! The explorer without a terminal, for tests, benchmarks and the picture in the README.

use super::app::{App, Request};
use super::{Event, Look, view};
use crate::settings::Settings;
use crossterm::event::{self, KeyCode, KeyEvent, KeyModifiers};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use unicode_width::UnicodeWidthStr;

/// Takes keys and gives frames, through the same state, jobs and views as the real screen.
pub struct Headless {
    pub(super) app: App,
    pub(super) requests: Vec<Request>,
    events: Receiver<Event>,
    terminal: Terminal<TestBackend>,
}

impl Headless {
    pub(crate) fn new(settings: Settings, look: Look, width: u16, height: u16) -> Self {
        let (sender, events) = mpsc::channel();
        let Ok(terminal) = Terminal::new(TestBackend::new(width, height));
        Self { app: App::new(settings, look, sender), requests: Vec::new(), events, terminal }
    }

    pub(super) fn send(&mut self, event: &event::Event) -> &mut Self {
        if let event::Event::Resize(width, height) = event {
            self.terminal.backend_mut().resize(*width, *height);
        }
        self.requests.extend(self.app.handle(event));
        self.draw();
        self
    }

    /// Presses each character, and draws after each. `\n`, `\t` and `\x1b` are those keys,
    /// arrows are the arrow keys, and the other control characters are ctrl with their letter.
    pub fn press(&mut self, keys: &str) -> &mut Self {
        for c in keys.chars() {
            let key = match c {
                '\n' => KeyCode::Enter.into(),
                '\t' => KeyCode::Tab.into(),
                '\x1b' => KeyCode::Esc.into(),
                '←' => KeyCode::Left.into(),
                '→' => KeyCode::Right.into(),
                '↑' => KeyCode::Up.into(),
                '↓' => KeyCode::Down.into(),
                '\x01'..='\x1a' => KeyEvent::new(KeyCode::Char(char::from(c as u8 + b'a' - 1)), KeyModifiers::CONTROL),
                _ => KeyCode::Char(c).into(),
            };
            self.send(&event::Event::Key(key));
        }
        self
    }

    fn wait_for(&mut self, is_reached: impl Fn(&App) -> bool) -> &mut Self {
        loop {
            self.requests.extend(self.app.settle());
            let has_failed = self.requests.iter().any(|request| matches!(request, Request::Fail(_)));
            if has_failed || is_reached(&self.app) || self.app.progress().is_none() {
                self.draw();
                // A job reports before it counts as done, so with no report waiting all have landed.
                let is_idle = self.app.progress().is_none() && self.events.try_iter().count() == 0;
                if has_failed || is_reached(&self.app) || is_idle {
                    return self;
                }
            } else {
                // A job that panicked never reports, and must fail a test rather than hang it.
                assert!(self.events.recv_timeout(Duration::from_secs(300)).is_ok(), "a job has hung or panicked");
            }
        }
    }

    /// Waits until a ranking is on screen.
    pub fn ranked(&mut self) -> &mut Self {
        self.wait_for(|app| app.shown.is_some())
    }

    /// Waits until the fit that was asked for is on screen with its intervals.
    pub fn fitted(&mut self) -> &mut Self {
        self.wait_for(|app| !app.is_stale() && app.shown.as_ref().is_some_and(|shown| shown.fit().is_some()))
    }

    /// Waits until every item's verdict is known.
    pub fn tested(&mut self) -> &mut Self {
        self.wait_for(|app| !app.is_stale() && app.all_tests().is_some())
    }

    /// Waits until no job is running.
    pub fn idle(&mut self) -> &mut Self {
        self.wait_for(|_| false)
    }

    /// Draws a frame.
    pub fn draw(&mut self) -> &Buffer {
        let Ok(_) = self.terminal.draw(|frame| view::draw(frame, &mut self.app));
        self.terminal.backend().buffer()
    }

    /// The screen as text.
    pub fn text(&mut self) -> String {
        let buffer = self.draw();
        let line = |cells: &[ratatui::buffer::Cell]| {
            let (mut line, mut covered) = (String::new(), 0);
            for cell in cells {
                if covered == 0 {
                    line.push_str(cell.symbol());
                    covered = cell.symbol().width().max(1);
                }
                covered -= 1;
            }
            line.trim_end().to_owned() + "\n"
        };
        buffer.content.chunks(usize::from(buffer.area.width).max(1)).map(line).collect()
    }
}
