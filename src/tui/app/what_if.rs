//! Edits an item's covariates, to see the score that they would give it.

use super::page::{Page, View};
use super::{App, Tone};
use crate::data::{ItemIndex, Kind};
use crate::feedback::Result;
use crate::inference::{Candidate, Prediction, Predictions};
use crate::model::Fit;
use crate::settings::Settings;
use crate::tui::action::Way;
use crossterm::event::{Event, KeyCode, KeyEvent};
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

pub struct Field {
    pub column: String,
    pub original: String,
    pub text: Input,
    /// What left and right go through; empty for a number.
    pub choices: Vec<String>,
    /// Until it is edited, typing replaces the value, as in a spreadsheet.
    is_edited: bool,
}

pub struct WhatIf {
    pub item: ItemIndex,
    pub fields: Vec<Field>,
    pub current: usize,
}

impl WhatIf {
    /// The prediction with the item's own intrinsic score, and as a newcomer without it.
    pub fn predict(&self, fit: &Fit, settings: &Settings) -> Result<Vec<Prediction>> {
        let newcomer = self
            .fields
            .iter()
            .fold(Candidate::new(""), |candidate, field| candidate.set(&field.column, field.text.value()));
        let changed = newcomer.clone().base(&fit.dataset().names.ids[self.item]);
        fit.predict(&[changed, newcomer], &Predictions::default().level(settings.level()).threshold(settings.threshold))
    }
}

impl App {
    pub(super) fn open_what_if(&mut self) {
        let (Some(shown), Some(item)) = (&self.shown, self.selected()) else { return };
        let (estimates, mut fields): (_, Vec<Field>) = (shown.estimates(), Vec::new());
        for used in estimates.used_columns() {
            let covariate = &estimates.dataset().covariates[used.column];
            let original = covariate.text(item, used.levels.is_empty());
            let is_boolean = matches!(covariate.column.kind, Kind::Boolean) && used.levels.is_empty();
            let choices = if is_boolean { vec!["false".to_owned(), "true".to_owned()] } else { used.levels };
            let (column, text) = (covariate.name().to_owned(), Input::new(original.clone()));
            fields.push(Field { column, text, original, choices, is_edited: false });
        }
        if fields.is_empty() {
            let lacks_all = estimates.dataset().covariates.is_empty();
            let remedy = if lacks_all {
                "press : and type items to add a file of them"
            } else {
                "turn one on first (1, then space)"
            };
            return self.say(Tone::Plain, format!("What-if edits the item covariates in use; {remedy}."));
        }
        self.chosen = Some(item);
        self.flip(Page::WhatIf(WhatIf { item, fields, current: 0 }));
    }

    /// Whether the what-if page is on top and took the key.
    pub(super) fn type_in_what_if(&mut self, key: &KeyEvent) -> bool {
        let Some(View { page: Page::WhatIf(WhatIf { fields, current, .. }), .. }) = self.pages.last_mut() else {
            return false;
        };
        let (count, field) = (fields.len(), &mut fields[*current]);
        match key.code {
            KeyCode::Esc | KeyCode::Char('q' | '?') => return false,
            KeyCode::Up | KeyCode::BackTab => *current = Way::Back.around(*current, count),
            KeyCode::Down | KeyCode::Tab | KeyCode::Enter => *current = Way::Forward.around(*current, count),
            KeyCode::Left | KeyCode::Right | KeyCode::Char(' ') if !field.choices.is_empty() => {
                let way = if key.code == KeyCode::Left { Way::Back } else { Way::Forward };
                let present = field.choices.iter().position(|choice| choice == field.text.value());
                field.text = Input::new(
                    field.choices[present.map_or(0, |present| way.around(present, field.choices.len()))].clone(),
                );
            }
            _ if !field.choices.is_empty() => {}
            code => {
                if !std::mem::replace(&mut field.is_edited, true) && matches!(code, KeyCode::Char(_)) {
                    field.text.reset();
                }
                field.text.handle_event(&Event::Key(*key));
            }
        }
        true
    }
}
