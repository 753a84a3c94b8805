//! The pages that show a command's report.

use super::{Content, pending, section, table};
use crate::feedback::Error;
use crate::inference::Goal;
use crate::report::document::Block;
use crate::report::{GroupsReport, NextReport, Report, SearchReport, ValidationReport};
use crate::settings::{Audience, RankBy};
use crate::tui::app::App;
use crate::tui::app::shown::Shown;
use crate::tui::view::style::{FAINT, Lines, PLAIN, WARNING, hanging, prose};

/// A page lists no more items than this.
const ROWS: usize = 500;

pub fn block(block: &Block, room: usize) -> Lines {
    match block {
        Block::Heading(heading) => section(heading, []),
        Block::Paragraph(text) => prose(text, room, PLAIN),
        Block::Grid(grid) => table(grid),
    }
}

pub fn page(app: &App, report: Option<impl Report>, error: Option<Error>, hint: &str, room: usize) -> Content {
    let mut lines = if hint.is_empty() { Vec::new() } else { prose(hint, room, FAINT) };
    let Some(report) = report else { return Content::Sheet([lines, pending(error, app, room)].concat()) };
    for own in report.blocks() {
        if matches!(own, Block::Heading(_)) {
            lines.push(Default::default());
        }
        lines.extend(block(&own, room));
    }
    for notice in report.notices() {
        lines.extend(hanging("! ", notice.message(Audience::Explorer), room, WARNING));
    }
    Content::Sheet(lines)
}

pub fn validation(app: &App, room: usize) -> (String, Content) {
    let result = app.tasks.validation.value();
    let report =
        result.as_ref().map(|result| ValidationReport { options: app.validation(), result, notices: Vec::new() });
    ("Which covariates help?".to_owned(), page(app, report, app.tasks.validation.error(), "", room))
}

pub fn search(app: &App, room: usize) -> (String, Content) {
    let searched = app.tasks.search.value();
    let report = searched.as_ref().map(|searched| SearchReport { options: app.validation(), searched });
    ("The terms that help most".to_owned(), page(app, report, app.tasks.search.error(), "", room))
}

pub fn groups(app: &App, room: usize) -> (String, Content) {
    let groups = app.tasks.groups.value();
    let axis = app.shown.as_ref().map(|shown| app.settings.scale.of(shown.estimates(), RankBy::Score));
    let report = groups.as_ref().zip(axis).map(|(groups, axis)| GroupsReport {
        groups,
        settings: &app.settings,
        axis,
        top: ROWS,
        notices: Vec::new(),
    });

    let title = format!("By {}", app.settings.groups.as_deref().unwrap_or_default());
    (title, page(app, report, app.tasks.groups.error(), "", room))
}

pub fn next(app: &App, shown: &Shown, room: usize) -> (String, Content) {
    let (suggestions, dataset) = (app.tasks.next.value(), shown.estimates().dataset());
    let report = suggestions.as_ref().map(|suggestions| NextReport { dataset, suggestions });
    let title = match (app.goal(), app.marked) {
        (Goal::Item(_), Some(item)) => format!("To settle the place of {}", shown.name(item)),
        (Goal::Ranking, _) => "To settle the whole ranking".to_owned(),
        _ => format!("To settle the top {}", app.settings.k),
    };
    let hint = "To settle one item's place, mark it with x in the ranking.";
    (title, page(app, report, app.tasks.next.error(), hint, room))
}
