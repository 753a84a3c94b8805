//! The wheel and clicks.

use super::App;
use crate::tui::action::{Action, Pane, Stride, Way};
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

impl App {
    /// A click selects a row, and a click on the selected row opens it. A covariate toggles at once.
    pub(super) fn point_at(&mut self, mouse: &MouseEvent) -> Option<Action> {
        let at = Position::new(mouse.column, mouse.row);
        let pane = Pane::ALL.into_iter().find(|pane| self.windows[*pane as usize].frame.contains(at));
        let way = match mouse.kind {
            MouseEventKind::ScrollUp => Way::Back,
            MouseEventKind::ScrollDown => Way::Forward,
            MouseEventKind::Down(MouseButton::Left) => return self.click(at, pane),
            _ => return None,
        };
        if !self.pages.is_empty() {
            return Some(Action::Move(Stride::Line, way));
        }
        self.move_in(pane?, Stride::Line, way);
        None
    }

    fn click(&mut self, at: Position, pane: Option<Pane>) -> Option<Action> {
        self.messages.clear();
        let is_on_panes = self.pages.is_empty();
        let window = match self.pages.last_mut() {
            Some(view) if view.page.is_list() => &mut view.window,
            Some(_) => return None,
            None => {
                self.focus = pane?;
                &mut self.windows[self.focus as usize]
            }
        };
        if !window.rows.contains(at) {
            return None;
        }
        let row = window.offset + usize::from(at.y - window.rows.y);
        if row >= window.length {
            return None;
        }
        let was_selected = std::mem::replace(&mut window.cursor, row) == row;
        if is_on_panes && self.focus == Pane::Ranking {
            self.select_row(row);
        }
        if was_selected || (is_on_panes && self.focus == Pane::Covariates) { Some(Action::Open) } else { None }
    }
}
