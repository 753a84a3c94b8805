//! The four panes, and how they share the screen.

mod coefficients;
pub mod covariates;
mod duel;
mod ranking;
mod top_k;

use super::style::{FAINT, framed, prose, write};
use crate::tui::action::Pane;
use crate::tui::app::{App, Window};
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

/// From this width the small panes stand in a column, and the ranking has the whole height.
const WIDE: u16 = 150;

/// By [`Pane`].
fn areas(area: Rect, app: &App) -> [Rect; 4] {
    if app.is_zoomed || area.width < 50 || area.height < 12 {
        return Pane::ALL.map(|pane| if pane == app.focus { area } else { Rect::ZERO });
    }
    let toggles = app.toggles().count().min(200) as u16;
    if area.width >= WIDE && area.height >= 28 {
        let [side, ranking] = Layout::horizontal([Length(56), Fill(1)]).areas(area);
        let [covariates, coefficients, top_k] =
            Layout::vertical([Length((toggles + 3).clamp(5, area.height * 2 / 5)), Fill(1), Length(9)]).areas(side);
        return [covariates, ranking, coefficients, top_k];
    }
    let [upper, lower] = Layout::vertical([Fill(1), Length((area.height * 3 / 10).clamp(7, 14))]).areas(area);
    let [covariates, ranking] =
        Layout::horizontal([Length((area.width * 11 / 40).clamp(18, 32)), Fill(1)]).areas(upper);
    let [coefficients, top_k] = Layout::horizontal([Fill(1), Length((area.width * 17 / 40).min(52))]).areas(lower);
    [covariates, ranking, coefficients, top_k]
}

pub fn draw(buffer: &mut Buffer, area: Rect, app: &mut App) {
    let Some(shown) = &app.shown else {
        let inside = framed(buffer, area, "Loading", "", false);
        return write(
            buffer,
            inside,
            prose(
                app.progress().map(|progress| format!(" {progress}")).unwrap_or_default(),
                inside.width.into(),
                FAINT,
            ),
        );
    };
    let mut windows = app.windows;
    for ((pane, area), window) in Pane::ALL.into_iter().zip(areas(area, app)).zip(&mut windows) {
        window.frame = area;
        let draw = match pane {
            _ if area.is_empty() => continue,
            Pane::Covariates => covariates::draw,
            Pane::Ranking => ranking::draw,
            Pane::Coefficients => coefficients::draw,
            Pane::TopK if app.duel().is_some() => duel::draw,
            Pane::TopK => top_k::draw,
        };
        draw(buffer, window, app, shown);
    }
    app.windows = windows;
}

/// The rows of a pane below its heading line.
fn body(window: &Window) -> Rect {
    let Rect { x, y, width, height } = window.frame;
    Rect::new(x + 1, y + 2, width.saturating_sub(2), height.saturating_sub(3)).intersection(window.frame)
}

/// "3 more ↓", where a list goes on.
fn overflow(window: &Window) -> String {
    match (window.length.saturating_sub(window.offset + usize::from(window.rows.height)), window.offset) {
        (0, 0) => String::new(),
        (0, above) => format!("{above} more ↑"),
        (below, _) => format!("{below} more ↓"),
    }
}
