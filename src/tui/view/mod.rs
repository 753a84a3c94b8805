//! Draws the state. Views read the app and write only where things landed on screen.

mod bars;
mod charts;
pub mod hints;
mod pages;
mod panes;
mod style;

use super::app::App;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout};
use ratatui::style::Modifier;

pub fn draw(frame: &mut Frame, app: &mut App) {
    let area = frame.area();
    let status = bars::status(app, area.width, (area.height / 6).max(1));
    let [top, body, bottom, keys] = Layout::vertical([
        Constraint::Length(1),
        Constraint::Fill(1),
        Constraint::Length((status.len() as u16).max(if area.height < 20 { 1 } else { 2 })),
        Constraint::Length(1),
    ])
    .areas(area);
    if app.pages.is_empty() {
        panes::draw(frame.buffer_mut(), body, app);
    } else {
        pages::draw(frame.buffer_mut(), body, app);
    }
    if app.is_stale() {
        frame.buffer_mut().set_style(body, Modifier::DIM);
    }
    // Which rows show is known only now, and some jobs are for those rows.
    app.schedule();
    bars::headline(frame.buffer_mut(), top, app);
    style::write(frame.buffer_mut(), bottom, status);
    if let Some(cursor) = bars::keys_or_prompt(frame.buffer_mut(), keys, app) {
        frame.set_cursor_position(cursor);
    }
    style::adapt(frame.buffer_mut(), app.look);
}
