//! Groups of rows: side by side on a page, or one at a time in the panes.

use super::options::OptionRow;
use super::page::{Page, View};
use super::{App, Tone};
use crate::model::Fit;
use crate::tui::action::Way;
use crate::tui::jobs::fitting::Recipe;
use crate::tui::jobs::task::Same;
use crate::workflows::Groups;

impl App {
    /// The group whose filters are in force, if any.
    fn group(&self, groups: &Groups) -> Option<usize> {
        groups.rules.iter().position(|rules| self.settings.input.filters.ends_with(rules))
    }

    /// The recipe without that group's filters.
    fn ungrouped(&self) -> Recipe {
        let mut recipe = self.recipe();
        if let Some(groups) = self.tasks.groups.value()
            && let Some(group) = self.group(&groups)
        {
            recipe.input.filters.truncate(recipe.input.filters.len() - groups.rules[group].len());
        }
        recipe
    }

    pub(super) fn schedule_groups(&mut self) {
        let (Some(column), Some(files)) = (self.settings.groups.clone(), self.files()) else {
            return self.tasks.groups.clear();
        };
        let (recipe, level) = (self.ungrouped(), self.settings.level());
        // Stepping needs only the groups' filters, which a change of the fit leaves as they are.
        let is_known =
            self.tasks.groups.key().is_some_and(|key| key.0.input.filters == recipe.input.filters && key.1 == column);
        if is_known && !matches!(self.page(), Some(Page::Groups)) {
            return;
        }
        self.tasks.groups.want((recipe.clone(), column.clone(), level, Same(files.clone())), move |job| {
            let whole = Fit::watched(&files.load(&recipe.input, &job.control)?, &recipe.spec, &job.control)?;
            Groups::watched(&files, &recipe.input, &whole, &column, level, &job.control)
        });
    }

    pub(super) fn open_groups(&mut self) {
        match (&self.settings.groups, self.page()) {
            _ if self.column_choices(OptionRow::of_groups()).len() == 1 => {
                self.say(Tone::Plain, "The file has no other column to group the rows by.");
            }
            (None, _) | (_, Some(Page::Groups)) => self.pages = vec![View::new(Page::Columns(OptionRow::of_groups()))],
            _ => self.flip(Page::Groups),
        }
    }

    pub(super) fn choose_groups(&mut self, column: Option<String>) {
        let whole = self.ungrouped();
        self.change(|recipe| *recipe = whole);
        self.pages = column.iter().map(|_| View::new(Page::Groups)).collect();
        self.settings.groups = column;
    }

    /// Through the groups, and then all rows again.
    pub(super) fn step_group(&mut self, way: Way) {
        let Some(groups) = self.tasks.groups.value() else { return self.open_groups() };
        let count = groups.names.len();
        let (next, mut whole) = (way.around(self.group(&groups).unwrap_or(count), count + 1), self.ungrouped());
        whole.input.filters.extend(groups.rules.get(next).into_iter().flatten().cloned());
        self.change(|recipe| *recipe = whole);
        self.pages.clear();
        let shown = groups
            .names
            .get(next)
            .map_or("All groups".to_owned(), |name| format!("Group {} of {count}: {name}", next + 1));
        self.say(Tone::Plain, format!("{shown}. ▲▼ are places moved; {{ and }} step on."));
    }
}
