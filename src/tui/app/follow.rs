//! Reads the files again when they have changed.

use super::page::Page;
use super::{App, Tone};
use crate::input::growing::{PAUSE, Watch};
use crate::settings::{Audience, Origin};
use crate::tui::Event;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;

/// Its thread wakes the explorer only for a change, and ends once this is dropped.
pub struct Follower {
    origins: Vec<Origin>,
    has_changed: Arc<AtomicBool>,
}

impl Follower {
    fn start(origins: Vec<Origin>, mut watch: Watch, wake: Sender<Event>) -> Self {
        let has_changed = Arc::new(AtomicBool::new(false));
        let flag = Arc::downgrade(&has_changed);
        std::thread::spawn(move || {
            while let Some(flag) = flag.upgrade() {
                if watch.has_changed() && !flag.swap(true, Ordering::SeqCst) {
                    let _ = wake.send(Event::Job);
                }
                drop(flag);
                std::thread::sleep(PAUSE);
            }
        });
        Self { origins, has_changed }
    }
}

impl App {
    /// Whether a refit would now take something from the user: a fit or a test that has yet to show, or their typing.
    fn is_occupied(&self) -> bool {
        let tasks = &self.tasks;
        let running = [tasks.fit.progress(), tasks.auto.progress(), tasks.likely.progress(), tasks.ranks.progress()];
        running.iter().any(Option::is_some)
            || self.is_stale()
            || self.prompt.is_some()
            || matches!(self.page(), Some(Page::WhatIf(_) | Page::Search))
    }

    pub(super) fn follow(&mut self) {
        if !self.settings.input.is_growing {
            self.follower = None;
            return;
        }
        let origins = self.settings.origins();
        match &self.follower {
            Some(follower) if follower.origins == origins => {
                if !self.is_occupied() && follower.has_changed.swap(false, Ordering::SeqCst) {
                    self.reading += 1;
                }
            }
            _ => match Watch::new(origins.clone()) {
                Ok(watch) => self.follower = Some(Follower::start(origins, watch, self.wake.clone())),
                Err(error) => {
                    self.undo();
                    self.settings.input.is_growing = false;
                    self.messages = vec![(Tone::Error, error.message(Audience::Explorer))];
                }
            },
        }
    }
}
