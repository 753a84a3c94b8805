//! The line of typed text: a search, the filter, a setting, or where to export.

use super::{App, Tone, paths};
use crate::base::text::listing;
use crate::data::ItemIndex;
use crate::report::save::Existing;
use crate::settings::{Audience, Setting, flags};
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
    Setting(&'static Setting),
    Overwrite(PathBuf),
}

impl Purpose {
    pub fn takes_a_path(&self) -> bool {
        [Self::Export, Self::Setting(&flags::ITEMS)].contains(self)
    }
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
    /// A value that is refused stays in its prompt, to be mended.
    pub(super) fn submit(&mut self, setting: &'static Setting, text: &str) {
        if let Err(error) = self.set_typed(setting, text) {
            self.say(Tone::Error, error.message(Audience::Explorer));
            self.prompt = Some(Prompt::new(Purpose::Setting(setting), text));
        }
    }

    fn complete(&mut self, purpose: Purpose, text: &str) {
        let beside = if purpose == Purpose::Export { None } else { paths::folder_of(&self.settings.input) };
        let (text, names) = paths::completed(text, beside);
        match names.len() {
            0 => self.say(Tone::Plain, "No name starts like that."),
            1 => {}
            _ => self.say(Tone::Plain, listing(&names, 8)),
        }
        self.prompt = Some(Prompt::new(purpose, &text));
    }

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
                let path = if text.is_empty() { self.subject().usual_file().into() } else { paths::expanded(&text) };
                self.export(path, Existing::Keep);
            }
            (Purpose::Setting(setting), KeyCode::Enter) => self.submit(setting, &text),
            (purpose, KeyCode::Tab) if purpose.takes_a_path() => self.complete(prompt.purpose, &text),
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
