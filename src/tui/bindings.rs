//! The one table of keys. Dispatch, the palette and the help all read it.

use super::action::Way::{Back, Forward};
use super::action::{Action, Pane, Stride};
use Key::{Char, Control, Named};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Char(char),
    Control(char),
    Named(KeyCode),
}

pub struct Binding {
    pub label: &'static str,
    pub keys: &'static [(Key, Action)],
    /// Words by which the palette finds it, beyond its help.
    pub names: &'static str,
    pub help: &'static str,
}

const fn bind(label: &'static str, keys: &'static [(Key, Action)], names: &'static str, help: &'static str) -> Binding {
    Binding { label, keys, names, help }
}

pub const BINDINGS: &[Binding] = &[
    bind(
        "esc",
        &[(Named(KeyCode::Esc), Action::Back)],
        "back close",
        "Close the page; or end the zoom, the mark or the search",
    ),
    bind(
        "space",
        &[(Char(' '), Action::Toggle)],
        "toggle covariates contest",
        "Turn the covariate under the cursor on or off",
    ),
    bind("l", &[(Char('l'), Action::Log)], "log", "Switch that covariate to its log, or back"),
    bind("L", &[(Char('L'), Action::Log1p)], "", "The same with log(1 + x), for a column with zeros"),
    bind(
        "enter",
        &[(Named(KeyCode::Enter), Action::Open)],
        "open details inspect player history",
        "Open an item's details or a coefficient's plot; choose in a list; apply a warning's remedy",
    ),
    bind(
        "!",
        &[(Char('!'), Action::Auto)],
        "auto tune",
        "Apply all the settings that suit the data, and say which and why",
    ),
    bind(
        "< >",
        &[(Char('<'), Action::Date(Back)), (Char('>'), Action::Date(Forward))],
        "date past history",
        "With time on, rank as of an earlier date, or a later one",
    ),
    bind(":", &[(Char(':'), Action::Palette)], "", "Find any action or setting by typing part of its name"),
    bind(
        "tab",
        &[(Named(KeyCode::Tab), Action::NextPane(Forward)), (Named(KeyCode::BackTab), Action::NextPane(Back))],
        "pane",
        "Focus the next pane; with shift, the previous",
    ),
    bind(
        "1-4",
        &[
            (Char('1'), Action::Focus(Pane::Covariates)),
            (Char('2'), Action::Focus(Pane::Ranking)),
            (Char('3'), Action::Focus(Pane::Coefficients)),
            (Char('4'), Action::Focus(Pane::TopK)),
        ],
        "",
        "Focus that pane",
    ),
    bind(
        "↑↓ k j",
        &[
            (Named(KeyCode::Up), Action::Move(Stride::Line, Back)),
            (Named(KeyCode::Down), Action::Move(Stride::Line, Forward)),
            (Char('k'), Action::Move(Stride::Line, Back)),
            (Char('j'), Action::Move(Stride::Line, Forward)),
        ],
        "",
        "Move a line",
    ),
    bind(
        "pgup pgdn",
        &[
            (Named(KeyCode::PageUp), Action::Move(Stride::Page, Back)),
            (Named(KeyCode::PageDown), Action::Move(Stride::Page, Forward)),
        ],
        "",
        "Move a page",
    ),
    bind(
        "ctrl-u/d",
        &[
            (Control('u'), Action::Move(Stride::HalfPage, Back)),
            (Control('d'), Action::Move(Stride::HalfPage, Forward)),
        ],
        "",
        "Move half a page",
    ),
    bind(
        "g G",
        &[
            (Char('g'), Action::Move(Stride::End, Back)),
            (Char('G'), Action::Move(Stride::End, Forward)),
            (Named(KeyCode::Home), Action::Move(Stride::End, Back)),
            (Named(KeyCode::End), Action::Move(Stride::End, Forward)),
        ],
        "",
        "Go to the top, or the bottom; also home and end",
    ),
    bind(
        "←→",
        &[(Named(KeyCode::Left), Action::Sideways(Back)), (Named(KeyCode::Right), Action::Sideways(Forward))],
        "",
        "The previous or next pane, item, plot, value or goal",
    ),
    bind(
        "r",
        &[(Char('r'), Action::RankBy)],
        "rank by sort order field",
        "Rank by score, intrinsic or explained score; with a matchup, also against the field",
    ),
    bind("/", &[(Char('/'), Action::Search)], "find search", "Find an item by name or id"),
    bind(
        "n N",
        &[(Char('n'), Action::NextMatch(Forward)), (Char('N'), Action::NextMatch(Back))],
        "",
        "Go to the next match, or the previous",
    ),
    bind(
        "+/-",
        &[(Char('+'), Action::K(Forward)), (Char('='), Action::K(Forward)), (Char('-'), Action::K(Back))],
        "k top",
        "Raise or lower K of the top-K test",
    ),
    bind(
        "[ ]",
        &[(Char('['), Action::Level(Back)), (Char(']'), Action::Level(Forward))],
        "level confidence",
        "Lower or raise the confidence level",
    ),
    bind(
        "s",
        &[(Char('s'), Action::Simultaneous)],
        "together simultaneous",
        "Make the level hold for all items together, or for each alone",
    ),
    bind(
        "x",
        &[(Char('x'), Action::Mark)],
        "mark compare versus head-to-head",
        "Mark the item; move to another for their head-to-head",
    ),
    bind("H", &[(Char('H'), Action::Home)], "home away", "In a head-to-head, put either side at home, or neither"),
    bind(
        "F",
        &[(Char('F'), Action::Forecasts)],
        "forecast unplayed title",
        "Forecast the rows with no result, and the standings that they lead to",
    ),
    bind(
        "0",
        &[(Char('0'), Action::Anchor)],
        "anchor zero baseline",
        "Measure every score from this item's, or from the mean again",
    ),
    bind(
        "w",
        &[(Char('w'), Action::WhatIf)],
        "what if predict",
        "Edit the item's covariates and see its predicted score",
    ),
    bind("c", &[(Char('c'), Action::Forest)], "forest coefficients", "Plot all coefficients per standard deviation"),
    bind(
        "v",
        &[(Char('v'), Action::Validate)],
        "cross-validate backtest",
        "Cross-validate: which covariates help? Enter then searches for the best",
    ),
    bind("h", &[(Char('h'), Action::History)], "history", "List the covariate sets tried, and restore one"),
    bind(
        "a A",
        &[(Char('a'), Action::AllOn), (Char('A'), Action::AllOff)],
        "all",
        "Turn all covariates on, or all off",
    ),
    bind("u", &[(Char('u'), Action::Undo)], "undo", "Undo the last change to the fit"),
    bind(
        "m",
        &[(Char('m'), Action::Model)],
        "model guided shrunk care",
        "Step through the models care, guided and shrunk",
    ),
    bind(
        "o",
        &[(Char('o'), Action::Options)],
        "options settings",
        "Options: robust errors, clusters, weights, ties, margins, teams, least games, Elo scale",
    ),
    bind("f", &[(Char('f'), Action::Filter)], "filter where", "Edit the row filter"),
    bind(
        "d",
        &[(Char('d'), Action::Check)],
        "check data warnings judges voters infit reliability fragility cycles calibration without-flagged",
        "Check the data, the scale, the judges and the top; read the warnings",
    ),
    bind("b", &[(Char('b'), Action::Groups)], "by group split", "Rank each group of a column side by side"),
    bind(
        "{ }",
        &[(Char('{'), Action::Group(Back)), (Char('}'), Action::Group(Forward))],
        "",
        "Show the previous group or setting in the panes, or the next",
    ),
    bind(
        "p",
        &[(Char('p'), Action::Next)],
        "next pairs plan",
        "List the pairs to compare next: for the top K, the marked item or the whole ranking",
    ),
    bind(
        "i",
        &[(Char('i'), Action::Reading)],
        "reading columns layout winner loser a b sides separator matrix outcome-values grades score-a score-b \
         difference wins-a wins-b tie-counts reverse game mirrored both-orders events entrant slots slot-ranks \
         places ranks options best worst",
        "See how the file was read, and read it otherwise",
    ),
    bind("z", &[(Char('z'), Action::Zoom)], "zoom", "Let the focused pane fill the screen, or not"),
    bind(
        "e",
        &[(Char('e'), Action::Export)],
        "export save write leaderboard marks format table html share",
        "Export the view as a web page, CSV, JSON, Markdown or an SVG figure",
    ),
    bind("y", &[(Char('y'), Action::Command)], "command copy", "Show and copy the command that reproduces the view"),
    bind("R", &[(Char('R'), Action::Reload)], "reload", "Read the files again"),
    bind("ctrl-z", &[(Control('z'), Action::Suspend)], "", "Suspend"),
    bind(
        "?",
        &[(Char('?'), Action::Help)],
        "help",
        "Show the help: the first keys to learn, then all of them and what each number means",
    ),
    bind("q", &[(Char('q'), Action::Quit), (Control('c'), Action::Quit)], "quit exit", "Quit; also ctrl-c"),
];

/// On Windows a character typed with AltGr, such as `{`, comes with control and alt.
pub fn without_alt_gr(mut event: KeyEvent) -> KeyEvent {
    let both = KeyModifiers::CONTROL | KeyModifiers::ALT;
    if matches!(event.code, KeyCode::Char(_)) && event.modifiers.contains(both) {
        event.modifiers.remove(both);
    }
    event
}

pub fn action(event: &KeyEvent) -> Option<Action> {
    let key = match event.code {
        KeyCode::Char(c) if event.modifiers.contains(KeyModifiers::CONTROL) => Control(c),
        KeyCode::Char(c) => Char(c),
        code => Named(code),
    };
    BINDINGS.iter().flat_map(|binding| binding.keys).find(|(bound, _)| *bound == key).map(|(_, action)| *action)
}
