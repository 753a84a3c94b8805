//! The edges of `versus` as a heat map, and the items' gaps in each setting.

use super::{Content, pending, section};
use crate::base::text::{amount, clip, pad, width};
use crate::data::ItemIndex;
use crate::data::pools::Pool;
use crate::inference::{Pools, SettingScore};
use crate::report::numbers::p_value;
use crate::report::terms::{edge_matrix, edges_in_words};
use crate::report::wording::{HEAT_KEY, heat};
use crate::tui::app::App;
use crate::tui::app::shown::Shown;
use crate::tui::view::charts::{Ruler, labelled};
use crate::tui::view::style::{ACCENT, BAD, FAINT, GOOD, Lines, PLAIN, line, prose, span};
use ratatui::text::Line;

const MOST_GAPS: usize = 40;
const MOST_SETTINGS: usize = 12;

pub fn content(app: &App, shown: &Shown, index: usize, room: usize) -> (String, Content) {
    let (Some(fit), Some(pool)) = (shown.fit(), shown.estimates().design().contests().pools().nth(index)) else {
        return ("Plot".to_owned(), Content::Sheet(prose("That term is no longer in use.", room, FAINT)));
    };
    let Some(found) = app.tasks.pools.value() else {
        return (pool.name.clone(), Content::Sheet(pending(app.tasks.pools.error(), app, room)));
    };
    let (spread, p) = (found.spreads[index].spread, p_value(found.spreads[index].p));
    if pool.levels().is_empty() {
        let text = format!(
            "An item's score in a setting is typically {spread:.2} log-odds from its usual one, p {p}. These gaps are \
             the clearest. {{ and }} rank for each setting in turn."
        );
        let mut clearest = Vec::from_iter(&found.settings);
        clearest.sort_by(|x, y| x.gap.p.total_cmp(&y.gap.p));
        clearest.truncate(MOST_GAPS);
        let label = |row: &SettingScore| format!("{}: {}", row.setting, shown.name(row.item));
        let lines = [prose(text, room, PLAIN), gaps(app, shown, (&found, &clearest), label, room)].concat();
        return (format!("Scores {}", pool.name), Content::Sheet(lines));
    }
    let words = edges_in_words(fit, pool, &found.edges, app.settings.level());
    let text = prose(format!("A typical edge is {spread:.2} log-odds, p {p}. {words}"), room, PLAIN);
    let lines = [text, heat_map(pool, &found, room), prose(HEAT_KEY, room, FAINT)].concat();
    (format!("Edges of {}", pool.name), Content::Sheet(lines))
}

/// Columns that do not fit go on in another block below.
fn heat_map(pool: &Pool, found: &Pools, room: usize) -> Lines {
    let (levels, matrix) = (pool.levels(), edge_matrix(pool, &found.edges));
    let names = levels.iter().map(|level| width(level)).max().unwrap_or(0).min(14);
    let free = room.saturating_sub(names + 3);
    let cell = (free / levels.len()).clamp(3, names.max(2) + 1);
    // Where a column is too narrow for a name, numbers stand for them.
    let is_named = cell > 4 || names < cell;
    let mut lines = Lines::new();
    for columns in Vec::from_iter(0..levels.len()).chunks((free / cell).max(1)) {
        let heading = |column: &usize| match is_named {
            true => format!(" {}", pad(&clip(&levels[*column], cell - 1), cell - 1)),
            false => format!(" {:<1$}", column + 1, cell - 1),
        };
        lines.push(line(" ".repeat(names + 3) + &String::from_iter(columns.iter().map(heading)), FAINT));
        for (index, (level, row)) in levels.iter().zip(&matrix).enumerate() {
            let number = if is_named { String::new() } else { (index + 1).to_string() };
            let mut spans = vec![span(format!("{number:>2} "), FAINT), span(pad(level, names), PLAIN)];
            for mark in columns.iter().map(|column| row[*column].map_or("", heat)) {
                let style = match mark {
                    "++" => GOOD.reversed(),
                    "+" => GOOD,
                    "-" => BAD,
                    "--" => BAD.reversed(),
                    _ => FAINT,
                };
                spans.extend([span(" ", PLAIN), span(pad(mark, cell - 1), style)]);
            }
            lines.push(Line::from(spans));
        }
    }
    lines
}

fn gaps(
    app: &App,
    shown: &Shown,
    (found, rows): (&Pools, &[&SettingScore]),
    label: impl Fn(&SettingScore) -> String,
    room: usize,
) -> Lines {
    let (axis, rough) = (app.settings.scale.gaps(shown.estimates()), if found.has_estimated_errors { "~" } else { "" });
    let figures = |row: &&SettingScore| {
        let (gap, interval) = (axis.text(row.gap.value, 2), axis.interval(row.gap, 2));
        (label(row), format!("{gap:>5} ({rough}{interval}) {}", amount(row.games, "game")))
    };
    labelled(rows.iter().map(figures).collect(), room, |cells| {
        let ruler = Ruler::over(rows.iter().flat_map(|row| [row.gap.lower, row.gap.upper, 0.0]), cells);
        let style = |row: &SettingScore| match (row.gap.lower > 0.0, row.gap.upper < 0.0) {
            (true, _) => GOOD,
            (_, true) => BAD,
            _ => ACCENT,
        };
        (rows.iter().map(|row| span(ruler.interval(row.gap), style(row))).collect(), String::new())
    })
}

/// For an item's details. Of many settings, those at the two ends.
pub fn of_item(app: &App, shown: &Shown, item: ItemIndex, room: usize) -> Lines {
    let Some(found) = app.tasks.pools.value() else { return Vec::new() };
    let mut rows = Vec::from_iter(found.settings.iter().filter(|row| row.item == item));
    rows.sort_by(|x, y| y.gap.value.total_cmp(&x.gap.value));
    let hidden = rows.len().saturating_sub(MOST_SETTINGS);
    if rows.is_empty() {
        return Vec::new();
    } else if hidden > 0 {
        rows.drain(MOST_SETTINGS / 2..MOST_SETTINGS / 2 + hidden);
    }
    let mut lines = gaps(app, shown, (&found, &rows), |row| row.setting.clone(), room);
    if hidden > 0 {
        lines.push(line(format!("{hidden} more lie between these."), FAINT));
    }
    section("Where it is better and worse than its usual self", lines)
}
