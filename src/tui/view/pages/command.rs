//! The commands that reproduce the view.

use super::{Content, section};
use crate::base::text::{shell_word, width};
use crate::report::command::{Command, arguments, call};
use crate::tui::app::App;
use crate::tui::view::style::{FAINT, Lines, PLAIN, line, prose};

/// Broken with backslashes, so that it still runs if it is copied off the screen.
fn wrapped(app: &App, command: Command, room: usize) -> Lines {
    if let Some(call) = call(&app.settings, command) {
        return prose(call, room, PLAIN);
    }
    let (mut lines, mut current) = (Lines::new(), "carerank".to_owned());
    for word in arguments(&app.settings, command).iter().map(|word| shell_word(word)) {
        if width(&current) + width(&word) + 3 > room {
            lines.extend(broken(&(current + " \\"), room));
            current = " ".to_owned();
        }
        current = current + " " + &word;
    }
    lines.extend(broken(&current, room));
    lines
}

/// A single word may still be longer than the screen is wide.
fn broken(text: &str, room: usize) -> Lines {
    textwrap::core::Word::from(text).break_apart(room.max(1)).map(|part| line(part.word, PLAIN)).collect()
}

pub fn content(app: &App, room: usize) -> (String, Content) {
    let commands = [
        ("The ranking and coefficients (copied)", Command::Fit),
        ("The top-K verdicts", Command::TopK),
        ("The forecasts", Command::Forecast),
        ("This view of the explorer", Command::Explore),
    ];
    let mut lines: Lines = commands
        .into_iter()
        .filter(|(_, command)| *command != Command::Forecast || app.has_fixtures())
        .flat_map(|(heading, command)| {
            section(heading, wrapped(app, command, room)).into_iter().chain([Default::default()])
        })
        .collect();
    lines.extend(prose(
        "The first was sent to the clipboard by OSC 52, which most terminals accept. To save a file, press e, or add \
         --format to a command.",
        room,
        FAINT,
    ));
    ("Commands that reproduce this view".to_owned(), Content::Sheet(lines))
}
