//! Every action and setting, found by typing part of its name.

use super::options::SETTINGS;
use super::page::{Page, View};
use super::{App, Request};
use crate::text::pad;
use crate::tui::action::{Action, Stride, Way};
use crate::tui::bindings::{BINDINGS, Key};
use crossterm::event::{Event, KeyCode, KeyEvent};
use tui_input::backend::crossterm::EventHandler;

#[derive(Clone, Copy)]
pub enum Entry {
    Action(Action),
    /// With its row on the options page.
    Setting(usize),
}

/// Those whose text has every word, each with that text.
pub fn matches(typed: &str) -> Vec<(Entry, String)> {
    let mut all = Vec::new();
    for (row, (_, name, purpose)) in SETTINGS.iter().enumerate() {
        all.push((Entry::Setting(row), format!("{}{name}: {purpose}", pad("o", 10)), ""));
    }
    for binding in BINDINGS {
        for (index, (key, action)) in binding.keys.iter().enumerate() {
            let is_repeat = binding.keys[..index].iter().any(|(_, earlier)| earlier == action);
            let label = if let Key::Char(key @ '!'..) = key { key.to_string() } else { binding.label.to_owned() };
            if !is_repeat && *action != Action::Palette {
                all.push((Entry::Action(*action), format!("{}{}", pad(&label, 10), binding.help), binding.hint));
            }
        }
    }
    let typed = typed.to_lowercase();
    all.retain(|(_, text, hint)| {
        typed.split_whitespace().all(|word| text.to_lowercase().contains(word) || hint.contains(word))
    });
    all.into_iter().map(|(entry, text, _)| (entry, text)).collect()
}

impl App {
    pub(super) fn type_in_palette(&mut self, key: &KeyEvent) -> Option<Request> {
        let (prompt, view) = (self.prompt.as_mut()?, self.pages.last_mut()?);
        let found = matches(prompt.text.value());
        match key.code {
            KeyCode::Up | KeyCode::Down => {
                let way = if key.code == KeyCode::Up { Way::Back } else { Way::Forward };
                view.window.cursor = Stride::Line.from(view.window.cursor, way, found.len(), 1);
            }
            KeyCode::Enter | KeyCode::Esc => {
                let chosen = found.get(view.window.cursor).filter(|_| key.code == KeyCode::Enter);
                self.prompt = None;
                self.pages.pop();
                match chosen?.0 {
                    Entry::Action(action) => return self.apply(action),
                    Entry::Setting(row) => {
                        self.pages = vec![View::new(Page::Options)];
                        self.pages[0].window.cursor = row;
                    }
                }
            }
            _ => {
                prompt.text.handle_event(&Event::Key(*key));
                view.window.cursor = 0;
            }
        }
        None
    }
}
