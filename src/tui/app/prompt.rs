//! The line of typed text: a search, the filter, a setting, or where to export.

use super::typed::{self, Typed};
use super::{App, Tone};
use crate::data::ItemIndex;
use crate::notice::Audience;
use crate::report::save::Existing;
use crate::tui::action::Way;
use crossterm::event::{Event, KeyCode, KeyEvent};
use std::path::PathBuf;
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
    /// With the item to return to if it is given up.
    Search {
        from: Option<ItemIndex>,
    },
    Filter,
    Export,
    Palette,
    Setting(Typed),
    Overwrite(PathBuf),
}

pub struct Prompt {
    pub purpose: Purpose,
    pub text: Input,
}

impl Prompt {
    pub fn new(purpose: Purpose, text: &str) -> Self {
        Self { purpose, text: Input::new(text.to_owned()) }
    }
}

impl App {
    /// Whether a prompt is open, and so took the key.
    pub(super) fn type_in_prompt(&mut self, key: &KeyEvent) -> bool {
        let Some(mut prompt) = self.prompt.take() else { return false };
        let text = prompt.text.value().trim().to_owned();
        match (&prompt.purpose, key.code) {
            (Purpose::Overwrite(path), KeyCode::Char('y' | 'Y')) => self.export(path.clone(), Existing::Replace),
            (Purpose::Overwrite(_), _) => self.say(Tone::Plain, "Nothing was written."),
            (Purpose::Search { from }, KeyCode::Esc) => {
                (self.search, self.chosen) = (
                    String::new(),
                    from.filter(|item| {
                        self.shown.as_ref().is_some_and(|shown| item.row() < shown.estimates().dataset().len())
                    }),
                );
                self.keep_selection();
            }
            (_, KeyCode::Esc) | (Purpose::Search { .. }, KeyCode::Enter) => {}
            (Purpose::Filter, KeyCode::Enter) => {
                self.change(|recipe| {
                    recipe.input.filters =
                        text.split("&&").map(str::trim).filter(|rule| !rule.is_empty()).map(String::from).collect()
                });
            }
            (Purpose::Export, KeyCode::Enter) => {
                let path = if text.is_empty() { self.subject().usual_file().into() } else { typed::path(&text) };
                self.export(path, Existing::Keep);
            }
            (Purpose::Setting(setting), KeyCode::Enter) => {
                if let Err(error) = self.set_typed(*setting, &text) {
                    self.say(Tone::Error, error.message(Audience::Explorer));
                    self.prompt = Some(prompt);
                }
            }
            (Purpose::Search { .. }, KeyCode::Up | KeyCode::Down | KeyCode::Tab) => {
                self.find(Some(if key.code == KeyCode::Up { Way::Back } else { Way::Forward }));
                self.prompt = Some(prompt);
            }
            _ => {
                prompt.text.handle_event(&Event::Key(*key));
                if matches!(prompt.purpose, Purpose::Search { .. }) {
                    self.search = prompt.text.value().to_owned();
                    self.messages.clear();
                    self.find(None);
                }
                self.prompt = Some(prompt);
            }
        }
        true
    }
}
