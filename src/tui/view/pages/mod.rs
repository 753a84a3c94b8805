//! The pages. Each gives its content, which is laid out here as text or as a list.

mod check;
mod command;
mod company;
mod details;
mod forecasts;
mod forest;
mod help;
mod history;
mod options;
mod path;
mod picker;
mod pools;
mod reports;
mod scatter;
mod what_if;

use super::style::{ACCENT, FAINT, Lines, PLAIN, WARNING, framed, line, pointed, prose, span, write};
use crate::base::text::pad;
use crate::feedback::Error;
use crate::report::document::Grid;
use crate::settings::Audience;
use crate::tui::app::page::Page;
use crate::tui::app::{App, Window};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect, Size};

const LEAST_COLUMN: u16 = 66;
const GUTTER: u16 = 3;

enum Content {
    /// Sections that flow down the page, and across it when it is wide.
    Sections(Vec<Lines>),
    /// The same, where the cursor first stops at each of these lines of the first section.
    Stops(Vec<Lines>, Vec<usize>),
    /// The same, after some that have the first screen to themselves.
    Covered { cover: Vec<Lines>, sections: Vec<Lines> },
    /// Lines that take the page's whole width.
    Sheet(Lines),
    /// Rows to choose from, under some lines that stay.
    List { head: Lines, rows: Vec<String> },
}

/// A heading over its lines.
fn section(heading: impl AsRef<str>, lines: impl IntoIterator<Item = ratatui::text::Line<'static>>) -> Lines {
    std::iter::once(line(heading, ACCENT.bold())).chain(lines).collect()
}

fn table(grid: &Grid) -> Lines {
    grid.lines().enumerate().map(|(index, text)| line(text, if index == 0 { FAINT } else { PLAIN })).collect()
}

/// What stands in for a job's result until there is one.
fn pending(error: Option<Error>, app: &App, room: usize) -> Lines {
    match (error, app.progress()) {
        (Some(error), _) => prose(error.message(Audience::Explorer), room, WARNING),
        (_, progress) => prose(progress.map_or_else(|| "…".to_owned(), |progress| progress.to_string()), room, FAINT),
    }
}

pub fn draw(buffer: &mut Buffer, area: Rect, app: &mut App) {
    let Some(view) = app.pages.last() else { return };
    let inside = area.inner(Margin::new(2, 1));
    let columns = ((inside.width + GUTTER) / (LEAST_COLUMN + GUTTER)).clamp(1, 3);
    let (room, whole) = (usize::from((inside.width + GUTTER) / columns - GUTTER), usize::from(inside.width));
    let (title, content) = match (&view.page, &app.shown) {
        (Page::Help, _) => help::content(room),
        (Page::Picker(picker), _) => picker::content(app, picker, Size::from(inside)),
        (_, None) => return,
        (Page::Details, Some(shown)) => details::content(app, shown, room),
        (Page::Check, Some(shown)) => check::content(app, shown, view.window.cursor, room),
        (Page::History, _) => history::content(app, whole),
        (Page::Validation, _) => reports::validation(app, whole),
        (Page::Search, _) => reports::search(app, whole),
        (Page::Pool(pool), Some(shown)) => pools::content(app, shown, *pool, whole),
        (Page::Palette, _) => {
            let rows: Vec<String> = app.palette().into_iter().map(|found| found.text).collect();
            let none = "Nothing has that name. Try fewer letters, or another word.";
            let head = if rows.is_empty() { prose(none, whole, FAINT) } else { Vec::new() };
            ("Actions and settings, with their keys".to_owned(), Content::List { head, rows })
        }
        (Page::Forecasts, _) => forecasts::content(app, whole),
        (Page::Groups, _) => reports::groups(app, whole),
        (Page::Next, Some(shown)) => reports::next(app, shown, whole),
        (Page::Forest, Some(shown)) => forest::content(app, shown, whole),
        (Page::Scatter(feature), Some(shown)) => scatter::content(app, shown, *feature, Size::from(inside)),
        (Page::Command, _) => command::content(app, whole),
        (Page::Options, _) => options::content(app),
        (Page::Columns(setting), _) => options::columns(app, *setting),
        (Page::WhatIf(what_if), Some(shown)) => what_if::content(app, shown, what_if, whole),
    };
    let mut window = view.window;
    let below = match content {
        Content::Sections(sections) => scroll(buffer, inside, flow(sections, columns.into()), &[], &mut window),
        Content::Stops(sections, stops) => scroll(buffer, inside, flow(sections, columns.into()), &stops, &mut window),
        Content::Covered { cover, sections } => {
            let mut all = flow(cover, columns.into());
            let height = all.iter().map(|column| column.len() + 1).fold(inside.height.into(), usize::max);
            for (column, rest) in all.iter_mut().zip(flow(sections, columns.into())) {
                column.resize(height, Default::default());
                column.extend(rest);
            }
            scroll(buffer, inside, all, &[], &mut window)
        }
        Content::Sheet(lines) => scroll(buffer, inside, vec![lines], &[], &mut window),
        Content::List { head, rows } => list(buffer, inside, head, &rows, &mut window),
    };
    framed(buffer, area, &title, &if below > 0 { format!("{below} more ↓") } else { String::new() }, true);
    if let Some(view) = app.pages.last_mut() {
        view.window = window;
    }
}

/// Puts each section in the column that is shortest so far.
fn flow(sections: Vec<Lines>, count: usize) -> Vec<Lines> {
    let mut columns = vec![Lines::new(); count];
    for section in sections.into_iter().filter(|section| !section.is_empty()) {
        if let Some(column) = columns.iter_mut().min_by_key(|column| column.len()) {
            if !column.is_empty() {
                column.push(Default::default());
            }
            column.extend(section);
        }
    }
    columns
}

/// Returns how many lines are below the last one shown.
fn scroll(buffer: &mut Buffer, area: Rect, columns: Vec<Lines>, stops: &[usize], window: &mut Window) -> usize {
    let hidden = columns.iter().map(Vec::len).max().unwrap_or(0).saturating_sub(area.height.into());
    let at_stop = |stop: &usize| stop.saturating_sub(usize::from(area.height) / 2).min(hidden);
    let (last_stop, passed) = (stops.len().saturating_sub(1), stops.last().map_or(0, at_stop));
    let end = last_stop + hidden - passed;
    (window.rows, window.length, window.cursor) = (area, end + 1, window.cursor.min(end));
    let first = stops.get(window.cursor).map_or_else(|| passed + window.cursor - last_stop, at_stop);
    let stride = (area.width + GUTTER) / columns.len() as u16;
    for (lines, index) in columns.into_iter().zip(0..) {
        write(
            buffer,
            Rect { x: area.x + index * stride, width: stride - GUTTER, ..area },
            lines.into_iter().skip(first),
        );
    }
    hidden - first
}

fn list(buffer: &mut Buffer, area: Rect, head: Lines, rows: &[String], window: &mut Window) -> usize {
    // In a short window the end of the head, which names the columns, matters most.
    let kept = head.len().min(usize::from(area.height.saturating_sub(2)));
    let visible = window.place(Rect { y: area.y + kept as u16, height: area.height - kept as u16, ..area }, rows.len());
    let lines = visible.clone().map(|row| {
        pointed(
            vec![span(pad(&format!(" {}", rows[row]), usize::from(area.width).saturating_sub(1)), PLAIN)],
            row == window.cursor,
            true,
        )
    });
    let skipped = head.len() - kept;
    write(buffer, area, head.into_iter().skip(skipped).chain(lines));
    rows.len() - visible.end
}
