//! The selected item's interval and top-K verdict.

use crate::base::text::{clip, grouped, width};
use crate::data::{ItemIndex, Status};
use crate::inference::Verdict;
use crate::report::numbers::p_value;
use crate::report::wording;
use crate::settings::Audience;
use crate::tui::action::Pane;
use crate::tui::app::shown::Shown;
use crate::tui::app::{App, Window};
use crate::tui::view::style::{self, FAINT, Lines, PLAIN, STRONG, WARNING, framed, line, prose, span, write};
use ratatui::buffer::Buffer;
use ratatui::layout::Margin;
use ratatui::text::Line;

pub fn draw(buffer: &mut Buffer, window: &mut Window, app: &App, shown: &Shown) {
    let (k, options) = (app.settings.k, &app.settings.bootstrap);
    // Where items are tested one at a time, the level cannot hold for all of them together.
    let is_together = options.simultaneous && shown.fit().is_some_and(|fit| fit.can_test_all(options.draws));
    let title = format!("4 Strict top {k}, {}{}", options.level.percent(), if is_together { ", together" } else { "" });
    let above = shown.order(options.by).above.len();
    let is_rough = app.all_tests().is_some_and(|tests| tests.caution().is_some());
    let mut notes = Vec::new();
    if above > 0 {
        notes.push(format!("not counting {} above", grouped(above as f64)));
    }
    if is_rough {
        notes.push("rough (d)".to_owned());
    }
    let footer = if notes.is_empty() { unproven(app).unwrap_or_default().to_owned() } else { notes.join(" · ") };
    let inside = framed(buffer, window.frame, &title, &footer, app.focus == Pane::TopK).inner(Margin::new(1, 0));
    let Some(item) = app.selected() else { return };
    let room = usize::from(inside.width);
    let mut lines = about(app, shown, item, room);
    if let Some(tests) = app.all_tests() {
        let [inside, undecided, outside] = tests.counts(k).map(|count| grouped(count as f64));
        let counts = format!("{inside} in · {undecided} undecided · {outside} out");
        lines.push(line(
            if width(&counts) <= room { counts } else { format!("{inside} in, {undecided} open, {outside} out") },
            FAINT,
        ));
    }
    let sentence = app
        .tests_of(item)
        .and_then(|tests| tests.test(item, k))
        .map(|test| prose(wording::verdict(shown.name(item), &test, k, options.level), inside.width.into(), FAINT));
    lines
        .extend(sentence.filter(|sentence| lines.len() + sentence.len() <= inside.height.into()).into_iter().flatten());
    write(buffer, inside, lines);
}

/// Where the ranking's chance is past the level and the verdict is still open, the two would seem to disagree.
fn unproven(app: &App) -> Option<&'static str> {
    let (item, k, level) = (app.selected()?, app.settings.k, app.settings.level());
    let chance = app.tasks.likely.value()?.chance_of(item, k)?;
    match app.tests_of(item)?.standing_of(item)?.verdict(k) {
        Verdict::Undecided if chance >= level.get() => Some("likely in, but not proven"),
        Verdict::Undecided if chance <= level.alpha() => Some("likely out, but not proven"),
        _ => None,
    }
}

fn about(app: &App, shown: &Shown, item: ItemIndex, room: usize) -> Lines {
    let (by, k) = (app.settings.by(), app.settings.k);
    let test = app.tests_of(item).and_then(|tests| tests.test(item, k));
    let verdict = test.map(|test| match test.verdict {
        Verdict::In => span(": surely in", style::verdict(test.verdict).bold()),
        Verdict::Undecided => span(": undecided", STRONG),
        Verdict::Out => span(": surely out", style::verdict(test.verdict).bold()),
    });
    let name = span(
        clip(shown.name(item), room.saturating_sub(verdict.as_ref().map_or(0, |verdict| verdict.width()))),
        STRONG,
    );
    let mut lines = vec![Line::from_iter(std::iter::once(name).chain(verdict))];
    let row = app.row(item);
    if let Some(estimate) = row.as_ref().and_then(|row| row.part(by)) {
        let (axis, rough) = (app.settings.scale.of(shown.estimates(), by), shown.rough_mark(by, item));
        let label = if row.as_ref().is_some_and(|row| row.is_predicted()) { "predicted" } else { by.name() };
        let figures = format!("{} ({rough}{})", axis.text(estimate.value, 2), axis.interval(estimate, 2));
        let label = if label.len() + figures.len() < room { label.to_owned() } else { label[..4].to_owned() + "." };
        lines.push(line(format!("{label} {figures}"), PLAIN));
    }
    let (status, error) = (shown.estimates().status(item), app.tasks.ranks.error().or(app.tasks.inspection.error()));
    lines.extend(match (shown.order(by).rank(item), test, error) {
        (Some(rank), Some(test), _) => vec![
            line(format!("rank {rank}, best {}, worst {}", test.standing.best_rank, test.standing.worst_rank), PLAIN),
            line(format!("in? p {}   out? p {}", p_value(test.p_in), p_value(test.p_out)), PLAIN),
        ],
        (None, ..) if status == Status::Fitted => prose("Not ranked: it lacks a covariate.", room, WARNING),
        (None, ..) => prose(format!("Not ranked: {}.", status.meaning()), room, WARNING),
        (_, _, Some(error)) => prose(error.message(Audience::Explorer), room, WARNING),
        _ if app.settings.bootstrap.draws == 0 => prose("No test: --bootstrap is 0.", room, FAINT),
        _ if shown.fit().is_some_and(|fit| !fit.can_test_all(app.settings.bootstrap.draws))
            && app.tasks.inspection.progress().is_none() =>
        {
            prose("Enter runs the test for this item.", room, FAINT)
        }
        _ => prose("Testing…", room, FAINT),
    });
    lines
}
