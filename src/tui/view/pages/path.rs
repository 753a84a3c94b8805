//! An item's score over time, with its band and a marked rival's.

use super::section;
use crate::base::text::{pad, width};
use crate::data::ItemIndex;
use crate::inference::{Estimate, PastScore};
use crate::settings::RankBy;
use crate::tui::app::App;
use crate::tui::app::shown::Shown;
use crate::tui::view::charts::Ruler;
use crate::tui::view::style::{ACCENT, FAINT, Lines, WARNING, line, prose, span};

const HEIGHT: usize = 9;
const MARGIN: usize = 7;

/// The first point at or after a time; none before the path starts.
fn score_at(path: &[PastScore], time: f64) -> Option<Estimate> {
    let point = path.get(path.partition_point(|point| point.at < time)).or(path.last())?;
    if time < path[0].at { None } else { Some(point.score) }
}

pub fn lines(app: &App, shown: &Shown, item: ItemIndex, room: usize) -> Lines {
    let (Some(paths), Some((_, items, _))) = (app.tasks.paths.value(), app.tasks.paths.key()) else {
        return Vec::new();
    };
    let Some(first) = paths.iter().flatten().min_by(|x, y| x.at.total_cmp(&y.at)).filter(|_| items[0] == item) else {
        return Vec::new();
    };
    let (axis, last) = (app.settings.scale.of(shown.estimates(), RankBy::Score), &paths[0][paths[0].len() - 1]);
    let across = Ruler { low: first.at, high: last.at, cells: room.saturating_sub(MARGIN).clamp(2, 120) };
    let up = Ruler::over(paths.iter().flatten().flat_map(|point| [point.score.lower, point.score.upper]), HEIGHT);
    let mut lines = Vec::new();
    for row in (0..HEIGHT).rev() {
        let label = if row % 4 == 0 {
            axis.text(up.low + (up.high - up.low) * row as f64 / (HEIGHT - 1) as f64, 2)
        } else {
            String::new()
        };
        let mut spans = vec![span(format!("{label:>width$} ", width = MARGIN - 1), FAINT)];
        for column in 0..across.cells {
            let time = first.at + (last.at - first.at) * column as f64 / (across.cells - 1) as f64;
            let [own, rival] = [0, 1].map(|index| score_at(paths.get(index)?, time));
            let is_here = |score: Option<Estimate>| score.is_some_and(|score| up.cell(score.value) == row);
            let covers = |score: Option<Estimate>| {
                score.is_some_and(|score| (up.cell(score.lower)..=up.cell(score.upper)).contains(&row))
            };
            spans.push(match (is_here(own), is_here(rival)) {
                (true, _) => span("●", ACCENT),
                (_, true) => span("◆", WARNING),
                _ if covers(own) => span("┊", ACCENT),
                _ if covers(rival) => span("·", WARNING),
                _ => span(" ", FAINT),
            });
        }
        lines.push(spans.into());
    }
    let clock = shown.estimates().dataset().clock.iter();
    let mut labels = String::new();
    for (time, label) in clock.flat_map(|clock| clock.kind.ticks([first.at, last.at], across.cells / 12)) {
        let cell = across.cell(time);
        if width(&labels) <= cell && cell + label.len() < across.cells {
            labels = format!("{}└{label} ", pad(&labels, cell));
        }
    }
    lines.push(line(" ".repeat(MARGIN) + &labels, FAINT));
    let key = match items.get(1) {
        Some(rival) => format!("● {}, and ◆ {}, each with its band.", shown.name(item), shown.name(*rival)),
        None => "Mark a rival with x in the ranking to see it here too.".to_owned(),
    };
    lines.extend(prose(key, room, FAINT));
    section(format!("Its score over time, with a {} band", app.settings.level().percent()), lines)
}
