//! The options, and the choice of a column for one.

use super::Content;
use crate::base::text::pad;
use crate::tui::app::App;
use crate::tui::app::options::OptionRow;
use crate::tui::view::style::{FAINT, line};

pub fn content(app: &App) -> (String, Content) {
    let text = |row: OptionRow| format!("{}{}{}", pad(row.title(), 16), pad(&app.setting_text(row), 11), row.purpose());
    let rows = OptionRow::all().map(text).collect();
    (
        "Options".to_owned(),
        Content::List {
            head: vec![line("Enter or ←→ changes a setting, and the fit follows.", FAINT), Default::default()],
            rows,
        },
    )
}

pub fn columns(app: &App, row: OptionRow) -> (String, Content) {
    let rows = app.column_choices(row).into_iter().map(|column| column.unwrap_or_else(|| "none".to_owned())).collect();
    (format!("{} which column?", row.title()), Content::List { head: Vec::new(), rows })
}
