//! The options, and the choice of a column for one.

use super::Content;
use crate::text::pad;
use crate::tui::app::App;
use crate::tui::app::options::{SETTINGS, Setting};
use crate::tui::view::style::{FAINT, line};

pub fn content(app: &App) -> (String, Content) {
    let rows = SETTINGS
        .iter()
        .map(|(setting, name, purpose)| format!("{}{}{purpose}", pad(name, 16), pad(&app.setting_text(*setting), 11)))
        .collect();
    (
        "Options".to_owned(),
        Content::List {
            head: vec![line("Enter or ←→ changes a setting, and the fit follows.", FAINT), Default::default()],
            rows,
        },
    )
}

pub fn columns(app: &App, setting: Setting) -> (String, Content) {
    let rows =
        app.column_choices(setting).into_iter().map(|column| column.unwrap_or_else(|| "none".to_owned())).collect();
    let name = SETTINGS.iter().find(|(known, ..)| *known == setting).map_or("", |(_, name, _)| name);
    (format!("{name} which column?"), Content::List { head: Vec::new(), rows })
}
