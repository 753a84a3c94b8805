//! What the key bar offers: the keys that do something on this page with these data, the most wanted first.

use crate::tui::action::Pane;
use crate::tui::app::App;
use crate::tui::app::page::Page;
use crate::tui::app::shown::Shown;

#[derive(Clone, Copy, Debug)]
pub struct Hint {
    pub keys: &'static str,
    pub word: &'static str,
}

pub const ALWAYS: [Hint; 2] = [Hint { keys: "?", word: "help" }, Hint { keys: "q", word: "quit" }];

/// Keys, their word, and whether they apply.
type Offer = (&'static str, &'static str, bool);

pub fn hints(app: &App) -> Vec<Hint> {
    let offers = match (app.page(), &app.shown) {
        (Some(page), _) => on_page(app, page),
        (None, Some(shown)) => in_pane(app, shown),
        (None, None) => Vec::new(),
    };
    offers.into_iter().filter(|(.., applies)| *applies).map(|(keys, word, _)| Hint { keys, word }).collect()
}

fn in_pane(app: &App, shown: &Shown) -> Vec<Offer> {
    let (loaded, is_split) = (&shown.fitted.loaded, shown.has_covariates());
    let toggle = app.toggle_under_cursor();
    let has_log = toggle.is_some_and(|toggle| toggle.has_log());
    let design = shown.estimates().design();
    let has_terms = is_split || design.coefficient_names().next().is_some() || design.pooled() > 0;
    let (first, later) = match app.focus {
        Pane::Covariates => (
            vec![("space", "toggle", toggle.is_some()), ("l", "log", has_log)],
            vec![
                ("v", "which help?", toggle.is_some()),
                ("h", "history", app.history.len() > 1),
                ("a A", "all on/off", loaded.toggles.len() > 1),
                ("u", "undo", app.can_undo()),
            ],
        ),
        Pane::Ranking => (
            vec![("enter", "open", true)],
            vec![
                ("/", "find", true),
                ("+/-", "K", true),
                ("x", "mark", true),
                ("w", "what if", is_split),
                ("0", "anchor", true),
            ],
        ),
        Pane::Coefficients => (
            vec![("enter", "plot", has_terms)],
            vec![("c", "plot all", has_terms), ("v", "which help?", toggle.is_some())],
        ),
        Pane::TopK => {
            (vec![("enter", "open", true), ("+/-", "K", true)], vec![("[ ]", "level", true), ("s", "together", true)])
        }
    };
    let common = vec![
        ("!", "auto", app.can_tune()),
        ("H", "home", app.duel().is_some() && app.settings.input.advantage),
        ("F", "forecasts", app.has_fixtures()),
        ("< >", "date", app.settings.input.time.is_some()),
        ("{ }", "setting", design.settings().is_some()),
        (":", "do", true),
        ("tab", "pane", true),
        ("d", "check", true),
        ("r", "rank by", is_split || !design.matchup_names().is_empty()),
    ];
    let last = vec![
        ("o", "options", true),
        ("e", "export", true),
        ("m", "model", app.settings.input.time.is_none()),
        ("f", "filter", true),
        ("b", "by group", !loaded.offers.spare.is_empty()),
        ("p", "next pairs", true),
        ("i", "reading", true),
        ("z", "zoom", true),
        ("y", "command", true),
    ];
    [first, common, later, last].concat()
}

fn on_page(app: &App, page: &Page) -> Vec<Offer> {
    let window = app.pages.last().map(|view| view.window).unwrap_or_default();
    let features = app.shown.as_ref().map_or(0, |shown| shown.estimates().terms().features.len());
    let own = match page {
        Page::Details => vec![
            ("←→", "next item", true),
            ("+/-", "K", true),
            ("< >", "date", app.settings.input.time.is_some()),
            ("w", "what if", features > 0),
        ],
        Page::Scatter(_) => vec![("←→", "next plot", features > 1)],
        Page::Check => {
            let has_remedy = app.notices().get(window.cursor).is_some_and(|notice| notice.remedy().is_some());
            vec![("enter", "apply", has_remedy), ("!", "auto", app.can_tune()), ("e", "export", true)]
        }
        Page::Options => vec![("enter", "change", true)],
        Page::History => vec![("enter", "restore", true)],
        Page::Palette | Page::Columns(_) | Page::Picker(_) => vec![("enter", "choose", true)],
        Page::Groups => vec![("{ }", "show a group", true), ("b", "other column", true), ("e", "export", true)],
        Page::Next => vec![("←→", "goal", true), ("+/-", "K", app.has_top_as_goal()), ("e", "export a form", true)],
        Page::Forecasts => {
            let (has_standings, has_result) =
                (app.settings.fixtures.has_standings, app.tasks.outlook.value().is_some());
            let has_top = app.tasks.outlook.value().is_some_and(|outlook| outlook.runs > 0);
            let other = if has_standings { "fixtures" } else { "standings" };
            vec![("←→", other, has_result || has_standings), ("+/-", "K", has_top), ("e", "export", has_result)]
        }
        Page::Validation => vec![("enter", "search for the best terms", true), ("e", "export", true)],
        Page::Search => {
            vec![("enter", "apply", app.tasks.search.value().is_some_and(|searched| !searched.steps.is_empty()))]
        }
        Page::WhatIf(what_if) => return vec![("esc", "back", true), ("↑↓", "field", what_if.fields.len() > 1)],
        Page::Help | Page::Pool(_) | Page::Forest | Page::Command => Vec::new(),
    };
    [vec![("esc", "back", true), ("↑↓", "move", window.length > 1)], own].concat()
}
