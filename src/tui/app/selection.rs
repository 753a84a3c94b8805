//! The selected item: moving it, finding one, and keeping it through refits.

use super::{App, Tone};
use crate::base::text::quoted;
use crate::data::ItemIndex;
use crate::data::cell::composed;
use crate::tui::action::{Pane, Way};

impl App {
    pub fn selected(&self) -> Option<ItemIndex> {
        self.shown.as_ref()?.order(self.settings.by()).items.get(self.windows[Pane::Ranking as usize].cursor).copied()
    }

    /// The selected item and the marked one, if they differ.
    pub fn duel(&self) -> Option<[ItemIndex; 2]> {
        Some([self.selected()?, self.marked?]).filter(|[selected, marked]| selected != marked)
    }

    pub(super) fn select_row(&mut self, row: usize) {
        self.window(Pane::Ranking).cursor = row;
        self.chosen = self.selected();
    }

    /// After the order has changed, puts the chosen item on the line of the screen where it was.
    pub(super) fn keep_selection(&mut self) {
        let Some(shown) = &self.shown else { return };
        let order = shown.order(self.settings.by());

        let chosen = self.chosen.and_then(|chosen| order.iter().position(|item| item == chosen));
        let row = chosen.unwrap_or(0);
        let most = order.ranked.saturating_sub(1).max(1);
        if self.settings.k > most {
            self.settings.k = most;
            self.messages.push((Tone::Plain, format!("K must be under the number of ranked items, so it is {most}.")));
        }
        let (length, window) = (order.items.len(), &mut self.windows[Pane::Ranking as usize]);
        let line = window.cursor.saturating_sub(window.offset);
        (window.offset, window.cursor, window.length) = (row.saturating_sub(line), row, length);
    }

    /// The rows that match the search: whole names first, then those that start with it, then the rest.
    pub fn matches(&self) -> Vec<usize> {
        let (Some(shown), wanted) = (&self.shown, composed(self.search.trim()).to_lowercase()) else {
            return Vec::new();
        };
        if wanted.is_empty() {
            return Vec::new();
        }
        let (names, mut lower) = (&shown.estimates().dataset().names, String::new());
        let closeness = |(row, item): (usize, ItemIndex)| {
            lower.clear();
            if names.labels[item].is_ascii() {
                lower.push_str(&names.labels[item]);
                lower.make_ascii_lowercase();
            } else {
                lower.extend(names.labels[item].chars().flat_map(char::to_lowercase));
            }
            let is_whole = lower == wanted || names.ids[item].eq_ignore_ascii_case(&wanted);
            [is_whole, lower.starts_with(&wanted), lower.contains(&wanted)]
                .iter()
                .position(|holds| *holds)
                .map(|closeness| (closeness, row))
        };
        let mut found: Vec<(usize, usize)> =
            shown.order(self.settings.by()).iter().enumerate().filter_map(closeness).collect();
        found.sort_unstable();
        found.into_iter().map(|(_, row)| row).collect()
    }

    /// Goes to the best match, or to the one after or before the present.
    pub(super) fn find(&mut self, way: Option<Way>) {
        let matches = self.matches();
        let present = matches.iter().position(|row| *row == self.windows[Pane::Ranking as usize].cursor);
        let index = present.zip(way).map_or(0, |(present, way)| way.around(present, matches.len()));
        match matches.get(index) {
            Some(row) => {
                self.select_row(*row);
                let window = self.window(Pane::Ranking);
                window.offset = row.saturating_sub(usize::from(window.rows.height) / 2);
                self.say(Tone::Plain, format!("Match {} of {}.", index + 1, matches.len()));
            }
            None if self.search.trim().is_empty() => {}
            None => self.say(Tone::Warning, format!("No item matches {}.", quoted(&self.search))),
        }
    }
}
