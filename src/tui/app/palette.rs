//! Every action, setting and column, found by typing part of its name.

use super::options::OptionRow;
use super::page::{Page, View};
use super::prompt::{Prompt, Purpose};
use super::{App, Request, Tone};
use crate::base::text::pad;
use crate::settings::{Matchup, Setting, Takes, Transform, flags};
use crate::tui::action::{Action, Pane, Stride, Way};
use crate::tui::bindings::{BINDINGS, Key};
use crate::tui::jobs::toggles::Source;
use crossterm::event::{Event, KeyCode, KeyEvent};
use tui_input::backend::crossterm::EventHandler;

enum Entry {
    Action(Action),
    /// With its row on the options page.
    Setting(usize, OptionRow),
    /// With its row in the covariates pane.
    Toggle(usize, Transform),
    /// A matchup or a formula.
    Term(String),
    Search,
    GroupBy(String),
    Typed(&'static Setting),
    /// With the value that was typed after its name.
    Assignment(&'static Setting, String),
    Switch(&'static Setting),
    Ascii,
    NoMouse,
}

/// What stands first while nothing is typed.
const EVERYDAY: [Action; 10] = [
    Action::Auto,
    Action::Check,
    Action::Search,
    Action::Mark,
    Action::RankBy,
    Action::Filter,
    Action::Groups,
    Action::Export,
    Action::Options,
    Action::Help,
];

pub struct Found {
    entry: Entry,
    pub text: String,
    /// What it is called, which counts for more than the rest of its text.
    names: String,
}

impl Found {
    /// The keys that only move about have no names, and come last.
    fn usual_place(&self) -> (bool, usize) {
        let place = EVERYDAY.iter().position(|action| matches!(self.entry, Entry::Action(own) if own == *action));
        (self.names.is_empty(), place.unwrap_or(EVERYDAY.len()))
    }
}

fn found(entry: Entry, key: &str, text: &str, names: &str) -> Found {
    Found { entry, text: format!("{}{text}", pad(key, 10)), names: as_words(names.trim()) }
}

fn state(is_on: bool) -> &'static str {
    if is_on { "on" } else { "off" }
}

/// A flag's dashes count as spaces, so that `--min-games` and `min games` find the same.
fn as_words(text: &str) -> String {
    text.to_lowercase().replace('-', " ")
}

/// Where two keys share a line of the help, what each does.
fn own_words(action: Action) -> Option<&'static str> {
    let either = |way: Way, back, forward| if way == Way::Back { back } else { forward };
    Some(match action {
        Action::Log => "Switch the covariate under the cursor to its log, or back",
        Action::Log1p => "Switch the covariate under the cursor to log(1 + x), or back",
        Action::AllOn => "Turn all covariates on",
        Action::AllOff => "Turn all covariates off",
        Action::K(way) => either(way, "Lower K of the top-K test", "Raise K of the top-K test"),
        Action::Level(way) => either(way, "Lower the confidence level", "Raise the confidence level"),
        Action::Date(way) => either(way, "Rank as of an earlier date", "Rank as of a later date"),
        Action::NextMatch(way) => either(way, "Go to the previous match", "Go to the next match"),
        Action::Group(way) => either(way, "Show the previous group", "Show the next group"),
        Action::NextPane(way) => either(way, "Focus the previous pane", "Focus the next pane"),
        Action::Sideways(way) => either(way, "Go left", "Go right"),
        Action::Move(Stride::Line, way) => either(way, "Move up a line", "Move down a line"),
        Action::Move(Stride::HalfPage, way) => either(way, "Move up half a page", "Move down half a page"),
        Action::Move(Stride::Page, way) => either(way, "Move up a page", "Move down a page"),
        Action::Move(Stride::End, way) => either(way, "Go to the top", "Go to the bottom"),
        Action::Focus(Pane::Covariates) => "Focus the covariates",
        Action::Focus(Pane::Ranking) => "Focus the ranking",
        Action::Focus(Pane::Coefficients) => "Focus the coefficients",
        Action::Focus(Pane::TopK) => "Focus the strict test",
        _ => return None,
    })
}

impl App {
    fn palette_entries(&self) -> Vec<Found> {
        let mut all = Vec::new();
        for (row, toggle) in self.toggles().enumerate() {
            let (text, names) = match toggle.source {
                Source::Time(_) => ("Let scores move with time, or not".to_owned(), "time now form drift season"),
                Source::Advantage { .. } => ("Turn side a's advantage on or off".to_owned(), "home position bias"),
                _ if toggle.name.contains("len") => (format!("Turn {} on or off", toggle.name), "length"),
                _ => (format!("Turn {} on or off", toggle.name), ""),
            };
            all.push(found(
                Entry::Toggle(row, Transform::Identity),
                "space",
                &text,
                &format!("{} {names}", toggle.name),
            ));
            if toggle.has_log() {
                let text = format!("Switch {} to its log, or back", toggle.name);
                all.push(found(Entry::Toggle(row, Transform::Log), "l", &text, &format!("{} log", toggle.name)));
            }
            let (name, matchup) = (&toggle.name, |matchup: Matchup| matchup.name(&toggle.name));
            let (term, purpose) = match toggle.source {
                Source::Number(_) => (matchup(Matchup::Higher), "an edge for whichever has more"),
                Source::Text(_, 3..) => (matchup(Matchup::Versus), "an edge for each level against each other"),
                _ => continue,
            };
            if matches!(toggle.source, Source::Number(_)) {
                let text = format!("Switch {name} to a curve, or back");
                all.push(found(Entry::Toggle(row, Transform::Curve), "", &text, &format!("{name} curve spline")));
            }
            all.push(found(
                Entry::Term(term.clone()),
                "",
                &format!("Add {term}, {purpose}"),
                &format!("{name} matchup"),
            ));
        }
        all.push(found(Entry::Search, "v enter", "Search for the terms that help most", "search terms select best"));
        for (number, row @ OptionRow(setting, ..)) in OptionRow::all().enumerate() {
            let names = format!("{} {} {}", row.title(), setting.name, setting.choices().join(" "));
            let text = format!("{}, now {}: {}", row.title(), self.setting_text(row), row.purpose());
            all.push(found(Entry::Setting(number, row), "o", &text, &names));
        }
        for binding in BINDINGS {
            for (index, (key, action)) in binding.keys.iter().enumerate() {
                let is_repeat = binding.keys[..index].iter().any(|(_, earlier)| earlier == action);
                let label = if let Key::Char(key @ '!'..) = key { key.to_string() } else { binding.label.to_owned() };
                if !is_repeat && *action != Action::Palette {
                    all.push(found(
                        Entry::Action(*action),
                        &label,
                        own_words(*action).unwrap_or(binding.help),
                        binding.names,
                    ));
                }
            }
        }
        for column in self.column_choices(OptionRow::of_groups()).into_iter().flatten() {
            all.push(found(Entry::GroupBy(column.clone()), "b", &format!("Group the rows by {column}"), &column));
        }
        // Time is asked for only where the covariates pane has no row for it.
        let has_time = self.toggles().any(|toggle| matches!(toggle.source, Source::Time(_)));
        for setting in self.typed_settings().filter(|setting| **setting != flags::TIME || !has_time) {
            all.push(found(
                Entry::Typed(setting),
                "",
                &format!("{}: {}", setting.name, setting.purpose()),
                setting.name,
            ));
        }
        let mut add_switch = |entry: Entry, name: &str, is_on: bool, purpose: &str| {
            all.push(found(entry, "", &format!("{name}, now {}: {purpose}", state(is_on)), name));
        };
        for switch in flags::ALL.iter().filter(|setting| setting.takes == Takes::Nothing) {
            if switch.keys.is_empty() && switch.rows.is_empty() {
                add_switch(Entry::Switch(switch), switch.name, self.is_on(switch), &switch.purpose());
            }
        }
        add_switch(Entry::Ascii, "ascii", self.look.ascii, "draw with ASCII characters only");
        add_switch(Entry::NoMouse, "no-mouse", !self.look.mouse, "leave the mouse to the terminal, to select text");
        all
    }

    fn typed_settings(&self) -> impl Iterator<Item = &'static Setting> {
        flags::ALL.iter().copied().filter(|setting| setting.is_typed())
    }

    /// A setting's name and a value, as in `seed 5` or `--seed=5`.
    fn assignment(&self, text: &str) -> Option<Found> {
        let (word, value) = text.trim().trim_start_matches('-').split_once([' ', '='])?;
        let setting = self.typed_settings().find(|setting| setting.name.eq_ignore_ascii_case(word))?;
        let (name, value) = (setting.name, value.trim_start_matches([' ', '=']));
        Some(found(Entry::Assignment(setting, value.to_owned()), "", &format!("Set {name} to {value}"), name))
    }

    /// The entries that have every typed word; first those with a name that the words start.
    pub fn palette(&self) -> Vec<Found> {
        let text = self.prompt.as_ref().map_or("", |prompt| prompt.text.value());
        let (typed, mut all) = (as_words(text), self.palette_entries());
        if text.is_empty() {
            all.sort_by_key(Found::usual_place);
            return all;
        }
        let has = |own: &Found, word: &str| own.names.contains(word) || own.text.to_lowercase().contains(word);
        all.retain(|own| typed.split_whitespace().all(|word| has(own, word)));
        let is_named = |own: &Found, word: &str| own.names.split(' ').any(|name| name.starts_with(word));
        let is_all_named = |own: &Found| typed.split_whitespace().all(|word| is_named(own, word));
        all.sort_by_key(|own| (own.names != typed.trim(), !is_all_named(own)));
        all.splice(..0, self.assignment(text));
        if self.is_term(text) {
            all.insert(0, found(Entry::Term(text.trim().to_owned()), "", &format!("Add {}", text.trim()), text));
        }
        all
    }

    fn say_state(&mut self, name: &str, is_on: bool) {
        self.say(Tone::Plain, format!("{name} is now {}.", state(is_on)));
    }

    fn take(&mut self, entry: Entry) -> Option<Request> {
        match entry {
            Entry::Action(action) => return self.apply(action),
            Entry::Setting(number, row) if row.is_one_step() => {
                self.pages.clear();
                self.change_setting(number, Way::Forward);
                if self.pages.is_empty() {
                    self.say(Tone::Plain, format!("{}: {}.", row.title(), self.setting_text(row)));
                }
            }
            Entry::Setting(number, _) => {
                self.pages = vec![View::new(Page::Options)];
                self.pages[0].window.cursor = number;
            }
            Entry::Toggle(row, transform) => {
                self.pages.clear();
                (self.focus, self.window(Pane::Covariates).cursor) = (Pane::Covariates, row);
                self.toggle(transform);
            }
            Entry::Term(text) => self.add_term(text),
            Entry::Search => self.pages = vec![View::new(Page::Search)],
            Entry::GroupBy(column) => self.choose_groups(Some(column)),
            Entry::Typed(setting) => {
                self.prompt = Some(Prompt::new(Purpose::Setting(setting), &setting.text(&self.settings)))
            }
            Entry::Assignment(setting, value) => self.submit(setting, &value),
            Entry::Switch(switch) => {
                self.flip_switch(switch);
                self.say_state(switch.name, self.is_on(switch));
            }
            Entry::Ascii => {
                self.look.ascii ^= true;
                self.say_state("ascii", self.look.ascii);
            }
            Entry::NoMouse => {
                self.look.mouse ^= true;
                self.say_state("no-mouse", !self.look.mouse);
                return Some(Request::Look(self.look));
            }
        }
        None
    }

    pub(super) fn type_in_palette(&mut self, key: &KeyEvent) -> Option<Request> {
        let found = self.palette();
        let (prompt, view) = (self.prompt.as_mut()?, self.pages.last_mut()?);
        match key.code {
            KeyCode::Up | KeyCode::Down => {
                let way = if key.code == KeyCode::Up { Way::Back } else { Way::Forward };
                view.window.cursor = Stride::Line.from(view.window.cursor, way, found.len(), 1);
            }
            // The page says that nothing has that name, and the text stays to be mended.
            KeyCode::Enter if found.is_empty() => {}
            KeyCode::Enter | KeyCode::Esc => {
                let chosen = found.into_iter().nth(view.window.cursor).filter(|_| key.code == KeyCode::Enter);
                self.prompt = None;
                self.pages.pop();
                return self.take(chosen?.entry);
            }
            _ => {
                prompt.text.handle_event(&Event::Key(*key));
                view.window.cursor = 0;
            }
        }
        None
    }
}
