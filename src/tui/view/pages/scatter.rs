//! Scores against one covariate, with the fitted line or curve, its band, and the items furthest from it.

use super::Content;
use crate::base::text::{clip, width};
use crate::data::ItemIndex;
use crate::inference::CurvePoint;
use crate::inference::terms::effect::{Against, Effect};
use crate::report::numbers::{plain, significant};
use crate::settings::RankBy;
use crate::tui::app::App;
use crate::tui::app::shown::Shown;
use crate::tui::view::charts::Ruler;
use crate::tui::view::style::{FAINT, PLAIN, WARNING, line, prose, span};
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::Color;
use ratatui::symbols::Marker;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{self, Canvas, Points};

const MARGIN: usize = 7;
const MOST_NAMED: usize = 8;

/// Marks the band in the cells that hold nothing else.
fn shade(plot: &mut Buffer, curve: &[CurvePoint], across: Ruler, up: Ruler) {
    for column in 0..across.cells {
        let point = curve[(column * (curve.len() - 1) + across.cells / 2) / across.cells].score;
        for height in up.cell(point.lower)..=up.cell(point.upper) {
            let cell = &mut plot[(column as u16, (up.cells - 1 - height) as u16)];
            if cell.symbol() == " " {
                cell.set_char('░').set_fg(Color::Cyan);
            }
        }
    }
}

pub fn content(app: &App, shown: &Shown, index: usize, size: Size) -> (String, Content) {
    let (estimates, room) = (shown.estimates(), usize::from(size.width));
    let Some(fit) = shown.fit().filter(|fit| index < fit.terms().features.len()) else {
        let text = if shown.fit().is_some() { "That covariate is no longer in use." } else { "…" };
        return ("Plot".to_owned(), Content::Sheet(prose(text, room, FAINT)));
    };
    let (level, axis) = (app.settings.level(), app.settings.scale.of(estimates, RankBy::Score));
    let Effect { against, name, features, items: mut points, points: curve } = fit.effect(fit.plot_of(index), level);
    let on_line = |x: f64| {
        let after = curve.partition_point(|point| point.x < x).clamp(1, curve.len() - 1);
        let (left, right) = (curve[after - 1], curve[after]);
        left.score.value + (x - left.x) / (right.x - left.x) * (right.score.value - left.score.value)
    };
    let adjusted = if fit.terms().features.len() > features { ", with the other terms' parts taken out" } else { "" };
    let shape = match against {
        Against::Feature(own) => {
            let slope = estimates.coefficients()[own + 1] / fit.terms().features[own].scale;
            format!("The line's slope is the coefficient, {},", significant(slope, 3))
        }
        Against::Column(_) => "The curve is their mean,".to_owned(),
    };
    let caption = format!(
        "Each dot is an item's score{adjusted}. {shape} and the shade its {} band. The items furthest from it are \
         named.",
        level.percent()
    );
    let caption = prose(caption, room, FAINT);
    let area = Rect::new(
        0,
        0,
        size.width.saturating_sub(MARGIN as u16).max(2),
        size.height.saturating_sub(caption.len() as u16 + 1).max(2),
    );
    let across = Ruler::over(points.iter().map(|(_, x, _)| *x), area.width.into());
    let up = Ruler::over(
        points.iter().map(|(.., y)| *y).chain(curve.iter().map(|point| point.score.value)),
        area.height.into(),
    );
    let (coordinates, mut plot): (Vec<(f64, f64)>, _) =
        (points.iter().map(|(_, x, y)| (*x, *y)).collect(), Buffer::empty(area));
    let canvas = Canvas::default()
        .marker(if app.look.ascii { Marker::Dot } else { Marker::Braille })
        .x_bounds([across.low, across.high])
        .y_bounds([up.low, up.high]);
    canvas.paint(|context| context.draw(&Points { coords: &coordinates, color: Color::Reset })).render(area, &mut plot);
    let mut fitted = Buffer::empty(area);
    let canvas =
        Canvas::default().marker(Marker::Braille).x_bounds([across.low, across.high]).y_bounds([up.low, up.high]);
    canvas
        .paint(|context| {
            for [from, to] in curve.array_windows() {
                context.draw(&canvas::Line::new(from.x, from.score.value, to.x, to.score.value, Color::Cyan));
            }
        })
        .render(area, &mut fitted);
    // Without colour or fine dots the line needs a character of its own.
    for (cell, line) in plot.content.iter_mut().zip(&fitted.content).filter(|(_, line)| line.fg == Color::Cyan) {
        let dots =
            |cell: &ratatui::buffer::Cell| cell.symbol().chars().next().filter(|c| *c != ' ').map_or(0, u32::from);
        let both = if app.look.colour && !app.look.ascii { char::from_u32(dots(cell) | dots(line)) } else { None };
        cell.set_char(both.unwrap_or('*')).set_fg(Color::Cyan);
    }
    shade(&mut plot, &curve, across, up);
    let distance = |(_, x, y): &(ItemIndex, f64, f64)| (y - on_line(*x)).abs();
    let named = MOST_NAMED.min(points.len() - 1);
    points.select_nth_unstable_by(named, |one, other| distance(other).total_cmp(&distance(one)));
    points[..=named].sort_by(|one, other| distance(other).total_cmp(&distance(one)));
    let mut taken: Vec<Rect> = Vec::new();
    for (item, x, y) in &points[..=named] {
        let (name, column, row) = (clip(shown.name(*item), 22), across.cell(*x), (up.cells - 1 - up.cell(*y)) as u16);
        let (label, start) = if column + width(&name) + 2 <= across.cells {
            (format!("● {name}"), column)
        } else {
            (format!("{name} ●"), column.saturating_sub(width(&name) + 1))
        };
        let spot = Rect::new(start as u16, row, width(&label) as u16 + 1, 1);
        if taken.iter().all(|other| !other.intersects(spot)) {
            plot.set_string(spot.x, spot.y, label, WARNING);
            taken.push(spot);
        }
    }
    let row = |(row, cells): (usize, &[ratatui::buffer::Cell])| {
        let value = up.high - (up.high - up.low) * row as f64 / (up.cells - 1) as f64;
        let label = if row % 4 == 0 || row == up.cells - 1 { axis.text(value, 1) } else { String::new() };
        let mut covered = 0;
        let uncovered = cells.iter().filter(|cell| {
            let shows = covered == 0;
            covered = if shows { width(cell.symbol()).max(1) } else { covered } - 1;
            shows
        });
        Line::from_iter(
            std::iter::once(span(format!("{label:>5} │"), FAINT))
                .chain(uncovered.map(|cell| Span::styled(cell.symbol().to_owned(), PLAIN.fg(cell.fg)))),
        )
    };
    let scale = line(" ".repeat(MARGIN) + &across.ends(|value| plain(value, 3)), FAINT);
    let lines = plot.content.chunks(area.width.into()).enumerate().map(row).chain([scale]).chain(caption).collect();
    (format!("Score against {name}"), Content::Sheet(lines))
}
