//! The explorer's state, and how actions and finished jobs change it.

mod actions;
pub mod coefficients;
pub mod export;
mod follow;
mod forecasts;
mod groups;
pub mod history;
mod mouse;
pub mod options;
pub mod page;
pub mod palette;
mod paths;
pub mod picker;
pub mod prompt;
mod refit;
mod remedies;
mod schedule;
mod selection;
pub mod shown;
mod terms;
pub mod typed;
pub mod what_if;

use super::action::{Action, Pane};
use super::jobs::Tasks;
use super::jobs::fitting::{Engine, Fitted, Recipe};
use super::{Event, Look, bindings};
use crate::data::ItemIndex;
use crate::feedback::{Error, Notice, Progress};
use crate::inference::Home;
use crate::input::Files;
use crate::settings::Settings;
use crossterm::event::{self, KeyEventKind};
use page::{Page, View};
use prompt::Prompt;
use ratatui::layout::Rect;
use remedies::Opening;
use shown::Shown;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};

/// What only the owner of the terminal can do.
#[derive(Debug)]
pub enum Request {
    Quit,
    Suspend,
    Copy(String),
    /// Take the mouse, or leave it to the terminal.
    Look(Look),
    /// There is nothing to show.
    Fail(Error),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    /// A notice that is no warning.
    Note,
    Warning,
    Error,
}

/// A list on screen: where it was last drawn, and which of its rows show.
#[derive(Clone, Copy, Debug, Default)]
pub struct Window {
    /// The pane with its border.
    pub frame: Rect,
    pub rows: Rect,
    pub offset: usize,
    pub cursor: usize,
    pub length: usize,
}

impl Window {
    /// Scrolls as little as keeps the cursor in sight, and returns the rows that show.
    pub fn place(&mut self, rows: Rect, length: usize) -> std::ops::Range<usize> {
        let height = usize::from(rows.height);
        (self.rows, self.length) = (rows, length);
        self.cursor = self.cursor.min(length.saturating_sub(1));
        self.offset = self
            .offset
            .min(self.cursor)
            .max((self.cursor + 1).saturating_sub(height))
            .min(length.saturating_sub(height));
        self.offset..(self.offset + height).min(length)
    }
}

pub struct App {
    /// As the user wants them; the fit on screen may still be catching up.
    pub settings: Settings,
    pub look: Look,
    pub shown: Option<Shown>,
    pub tasks: Tasks,
    pub focus: Pane,
    pub is_zoomed: bool,
    /// By [`Pane`].
    pub windows: [Window; 4],
    /// Open over the panes, the last on top.
    pub pages: Vec<View>,
    pub prompt: Option<Prompt>,
    pub messages: Vec<(Tone, String)>,
    pub search: String,
    pub marked: Option<ItemIndex>,
    /// Of the selected item and the marked one.
    pub home: Home,
    pub history: Vec<history::Entry>,
    /// Whether the next pairs are for the whole ranking, and not for the top or the marked item.
    pub plans_for_all: bool,
    /// The settings that were last chosen to suit the data, and the recipe that they made.
    pub choices: Option<(Recipe, Vec<Notice>)>,
    pub found: terms::Found,
    opening: Opening,
    /// None until the user picks an item; the cursor then stays on the leader.
    chosen: Option<ItemIndex>,
    /// The latest fit that came with its errors, and its reading of the files.
    last_whole: Option<(Fitted, u64)>,
    undo: Vec<Recipe>,
    /// How much of `undo` leads to that fit.
    undo_landed: usize,
    /// The files, until a reading of them is on screen.
    unread: Option<Arc<Files>>,
    /// Counts the times that the files were opened again.
    reading: u64,
    follower: Option<follow::Follower>,
    wake: Sender<Event>,
    pub(super) engine: Arc<Mutex<Engine>>,
}

impl App {
    pub fn new(settings: Settings, look: Look, wake: Sender<Event>) -> Self {
        let mut app = Self {
            settings,
            look,
            shown: None,
            tasks: Tasks::new(&wake),
            focus: Pane::Ranking,
            is_zoomed: false,
            windows: Default::default(),
            pages: Vec::new(),
            prompt: None,
            messages: Vec::new(),
            search: String::new(),
            marked: None,
            home: Home::Neither,
            history: Vec::new(),
            plans_for_all: false,
            choices: None,
            found: terms::Found::default(),
            opening: Opening::Due,
            chosen: None,
            last_whole: None,
            undo: Vec::new(),
            undo_landed: 0,
            unread: None,
            reading: 0,
            follower: None,
            wake,
            engine: Arc::default(),
        };
        app.follow();
        app.schedule();
        app
    }

    pub fn progress(&self) -> Option<Progress> {
        self.tasks.progress()
    }

    pub fn page(&self) -> Option<&Page> {
        self.pages.last().map(|view| &view.page)
    }

    pub fn window(&mut self, pane: Pane) -> &mut Window {
        &mut self.windows[pane as usize]
    }

    fn say(&mut self, tone: Tone, text: impl Into<String>) {
        self.messages.push((tone, text.into()));
    }

    pub fn handle(&mut self, event: &event::Event) -> Option<Request> {
        let request = match event {
            event::Event::Key(key) if key.kind != KeyEventKind::Release => {
                let key = &bindings::without_alt_gr(*key);
                self.messages.clear();
                let action = bindings::action(key);
                let is_urgent = matches!(action, Some(Action::Quit | Action::Suspend))
                    && key.modifiers.contains(event::KeyModifiers::CONTROL);
                if !is_urgent && matches!(self.page(), Some(Page::Palette)) {
                    self.type_in_palette(key)
                } else if !is_urgent && (self.type_in_prompt(key) || self.type_in_what_if(key)) {
                    None
                } else {
                    action.and_then(|action| self.apply(action))
                }
            }
            event::Event::Paste(text) => {
                for key in text.chars().filter(|c| !c.is_control()).map(|c| event::KeyCode::Char(c).into()) {
                    let _ = self.type_in_prompt(&key) || self.type_in_what_if(&key);
                }
                None
            }
            event::Event::Mouse(mouse) if self.prompt.is_none() => {
                self.point_at(mouse).and_then(|action| self.apply(action))
            }
            _ => None,
        };
        request.or_else(|| self.settle())
    }

    /// Takes in what the jobs have finished, and starts those that the state now calls for.
    pub fn settle(&mut self) -> Option<Request> {
        self.schedule_fit();
        let failure = self.land_fit().err();
        self.land_studies();
        self.tune();
        self.follow();
        self.schedule();
        self.land_offers();
        failure.map(Request::Fail)
    }
}
