//! The ranking, with every interval on one axis.

use super::body;
use crate::base::text::{clip, clip_middle, grouped, pad, width};
use crate::data::{ItemIndex, Status};
use crate::inference::Item;
use crate::report::numbers::{self, rank_range};
use crate::report::wording;
use crate::settings::RankBy;
use crate::tui::action::Pane;
use crate::tui::app::shown::Shown;
use crate::tui::app::{App, Window};
use crate::tui::view::charts::Ruler;
use crate::tui::view::style::{self, ACCENT, BAD, FAINT, GOOD, PLAIN, WARNING, framed, line, pointed, span, write};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Rank,
    Tier,
    Movement(RankBy),
    Name,
    Likely,
    Chance,
    Value(RankBy),
    Chart,
    Interval,
    Ranks,
    Verdict,
    Record,
}

const LEAST_NAME: usize = 12;
const LEAST_CHART: usize = 9;

/// The columns that fit, in their order and with their widths.
fn columns(app: &App, shown: &Shown, items: &[ItemIndex], room: usize) -> Vec<(Column, usize)> {
    let (by, has_covariates) = (app.settings.by(), shown.has_covariates());
    let digits = shown.order(by).ranked.to_string().len();
    let longest = |text: &dyn Fn(ItemIndex) -> String| items.iter().map(|item| width(&text(*item))).max().unwrap_or(0);
    let value = |part: RankBy| longest(&|item| value_text(app, shown, part, item)).max(5);
    let [second, third] = match by {
        RankBy::Score => [RankBy::Intrinsic, RankBy::Explained],
        RankBy::Intrinsic => [RankBy::Score, RankBy::Explained],
        RankBy::Explained => [RankBy::Intrinsic, RankBy::Score],
    };
    let is_moved = |item: &ItemIndex| shown.movement(by, *item).is_some_and(|places| places != 0);
    let has_moved = by != RankBy::Score || (!shown.scores_stood_still() && items.iter().any(is_moved));
    let has_tests = app.settings.bootstrap.draws > 0 && shown.estimates().is_dense();
    let has_draws = app.settings.bootstrap.draws > 0;
    let shows_intrinsic = second == RankBy::Intrinsic
        && (has_covariates
            || items.iter().any(|item| shown.movement(second, *item) > Some(0) && shown.scores_stood_still()));
    // Each column with its width and its priority; 0 leaves it out.
    let mut wanted = vec![
        (Column::Rank, digits, 9),
        (Column::Tier, 1, if has_draws { 8 } else { 0 }),
        (Column::Movement(by), digits + 1, if has_moved { 8 } else { 0 }),
        (Column::Name, LEAST_NAME, 9),
        (Column::Likely, longest(&|item| likely_text(app, item)).max(6), if has_draws { 8 } else { 0 }),
        (Column::Chance, 4 + app.settings.k.to_string().len(), if has_draws { 6 } else { 0 }),
        (Column::Value(by), value(by), 9),
        (Column::Chart, LEAST_CHART, 7),
        (Column::Interval, 2 * value(by) + 5, 3),
        (Column::Ranks, (2 * digits + 1).max(6), if has_tests { 2 } else { 0 }),
        (Column::Verdict, 9, if has_tests { 4 } else { 0 }),
        (
            Column::Value(second),
            value(second),
            if shows_intrinsic {
                8
            } else if has_covariates {
                5
            } else {
                0
            },
        ),
        (Column::Movement(second), digits + 1, if shows_intrinsic { 8 } else { 0 }),
        (Column::Value(third), 9, if has_covariates { 2 } else { 0 }),
        (Column::Record, longest(&|item| numbers::record(shown.estimates().dataset().record(item))).max(7), 1),
    ];
    let name = longest(&|item| shown.name(item).to_owned()).clamp(LEAST_NAME, 32) + 1;
    let used = |wanted: &[(Column, usize, u8)]| wanted.iter().map(|(_, width, _)| width + 1).sum::<usize>();
    wanted.retain(|(_, _, priority)| *priority > 0);
    // Where the likely ranks and the split are wanted more than the chart, it goes, and then they do.
    for priority in 1..9 {
        // The minor columns come only after whole names and a chart worth reading.
        let reserve = if priority <= 4 { name.min(24) - LEAST_NAME + 14 } else { 0 };
        if used(&wanted) + reserve > room {
            wanted.retain(|(_, _, own)| *own != priority);
        }
    }
    let spare = room.saturating_sub(used(&wanted));
    let has_chart = wanted.iter().any(|(column, ..)| *column == Column::Chart);
    let for_name = if has_chart { (name - LEAST_NAME).min(spare * 2 / 3) } else { spare };
    wanted
        .into_iter()
        .map(|(column, width, _)| {
            (
                column,
                width
                    + if column == Column::Name {
                        for_name
                    } else if column == Column::Chart {
                        spare - for_name
                    } else {
                        0
                    },
            )
        })
        .collect()
}

fn likely_text(app: &App, item: ItemIndex) -> String {
    let range = app.tasks.likely.value().and_then(|likely| likely.range_of(item));
    range.map(|(best, worst)| rank_range(best, worst)).unwrap_or_default()
}

fn value_text(app: &App, shown: &Shown, part: RankBy, item: ItemIndex) -> String {
    let fitted = shown.estimates().item_value(part, item);
    let predicted = || app.row(item)?.part(part).map(|estimate| estimate.value);
    let mark = match part {
        RankBy::Intrinsic if shown.has_covariates() => {
            if app.row(item).is_some_and(|row| row.unexplained == Some(true)) { "*" } else { " " }
        }
        _ => "",
    };
    fitted
        .or_else(predicted)
        .map(|value| app.settings.scale.of(shown.estimates(), part).text(value, 2) + mark)
        .unwrap_or_default()
}

fn heading(app: &App, shown: &Shown, column: Column, width: usize) -> String {
    let text = match column {
        Column::Rank => "#".to_owned(),
        Column::Tier => String::new(),
        Column::Movement(_) => return pad("▲▼", width),
        Column::Name => return pad("Item", width),
        Column::Value(part) if wording::heading(part).len() > width => wording::heading(part)[..4].to_owned() + ".",
        Column::Value(part) => wording::heading(part).to_owned(),
        Column::Chart => {
            let level = app.settings.level().percent();
            return format!("{:^width$}", if level.len() + 9 <= width { level + " interval" } else { level });
        }
        Column::Interval => "from, to".to_owned(),
        Column::Likely => "Likely".to_owned(),
        Column::Chance => format!("Top {}", app.settings.k),
        Column::Ranks => "Strict".to_owned(),
        Column::Verdict => return pad("Verdict", width),
        Column::Record => wording::record_heading(shown.estimates().dataset()).to_owned(),
    };
    format!("{:>width$}", if crate::base::text::width(&text) > width { "" } else { &text })
}

struct Cells<'a> {
    app: &'a App,
    shown: &'a Shown,
    ruler: Ruler,
    /// Those on screen.
    items: &'a [ItemIndex],
    first_row: usize,
}

impl Cells<'_> {
    /// Names that differ only past the cut keep their ends.
    fn name(&self, item: ItemIndex, width: usize) -> String {
        let [name, cut] = [self.shown.name(item), &clip(self.shown.name(item), width)].map(str::to_owned);
        let is_alike = |other: &ItemIndex| *other != item && clip(self.shown.name(*other), width) == cut;
        if self.items.iter().any(is_alike) { pad(&clip_middle(&name, width), width) } else { pad(&name, width) }
    }

    /// The item's part of the bracket that joins its tier.
    fn bracket(&self, item: ItemIndex) -> &'static str {
        let order = self.shown.order(self.app.settings.by());
        let (Some(likely), Some(row)) = (self.app.tasks.likely.value(), self.items.iter().position(|own| *own == item))
        else {
            return "";
        };
        let tier = |row: usize| likely.tier_of(*order.items.get(row)?);
        let (row, own) = (self.first_row + row, likely.tier_of(item));
        match (row > 0 && tier(row - 1) == own, tier(row + 1) == own) {
            _ if own.is_none() => "",
            (false, false) => "",
            (false, true) => "┌",
            (true, true) => "│",
            (true, false) => "└",
        }
    }

    fn cell(&self, column: Column, width: usize, item: ItemIndex, row: Option<&Item>) -> (String, Style) {
        let Self { app, shown, .. } = *self;
        let (by, status) = (app.settings.by(), shown.estimates().status(item));
        let (estimate, rank) = (row.and_then(|row| row.part(by)), shown.order(by).rank(item));
        let standing = || app.tests_of(item).and_then(|tests| tests.standing_of(item));
        let rough = shown.rough_mark(by, item);
        let (text, style) = match column {
            Column::Rank => (
                rank.map(|rank| rank.to_string()).unwrap_or_default(),
                standing().map_or(PLAIN, |standing| if standing.worst_rank <= app.settings.k { GOOD } else { PLAIN }),
            ),
            Column::Tier => (self.bracket(item).to_owned(), ACCENT),
            Column::Movement(part) => match shown.movement(part, item).unwrap_or(0) {
                0 => (String::new(), PLAIN),
                places => {
                    return (
                        pad(&format!("{}{}", if places > 0 { '▲' } else { '▼' }, places.abs()), width),
                        if places > 0 { GOOD } else { BAD },
                    );
                }
            },
            Column::Name if app.marked == Some(item) => {
                return (pad(&format!("◆{}", shown.name(item)), width), ACCENT.bold());
            }
            Column::Name => return (self.name(item, width), if rank.is_some() { PLAIN } else { FAINT }),
            Column::Likely if status == Status::Idle => ("idle".to_owned(), FAINT),
            Column::Likely if status == Status::Provisional => ("prov.".to_owned(), FAINT),
            Column::Likely => (likely_text(app, item), PLAIN),
            Column::Chance => {
                let chance = app.tasks.likely.value().and_then(|likely| likely.chance_of(item, app.settings.k));
                (chance.map(numbers::chance).unwrap_or_default(), if chance < Some(0.005) { FAINT } else { PLAIN })
            }
            Column::Value(part) => (value_text(app, shown, part, item), PLAIN),
            Column::Chart if rank.is_none() => {
                let short = if row.is_some_and(Item::is_predicted) {
                    "predicted"
                } else if status == Status::Fitted {
                    "no value"
                } else {
                    status.name()
                };
                let long = if status == Status::Fitted {
                    "lacks a covariate".to_owned()
                } else {
                    format!("{short}: {}", status.meaning())
                };
                return (
                    pad(if long.len() <= width { &long } else { short }, width),
                    if status == Status::Above { WARNING } else { FAINT },
                );
            }
            Column::Chart => {
                let chart = estimate.map_or_else(|| self.ruler.blank(), |estimate| self.ruler.interval(estimate));
                return (
                    format!("{rough}{}", chart.chars().skip(rough.len()).collect::<String>()),
                    if rough.is_empty() { ACCENT } else { FAINT },
                );
            }
            Column::Interval => (
                estimate
                    .map(|estimate| {
                        format!("{rough}{}", app.settings.scale.of(shown.estimates(), by).interval(estimate, 2))
                    })
                    .unwrap_or_default(),
                PLAIN,
            ),
            Column::Ranks => (
                standing().map(|standing| rank_range(standing.rank_lower, standing.rank_upper)).unwrap_or_default(),
                PLAIN,
            ),
            Column::Verdict => {
                let verdict = standing().map(|standing| standing.verdict(app.settings.k));
                return (
                    pad(verdict.map_or("", |verdict| verdict.name()), width),
                    verdict.map_or(PLAIN, style::verdict),
                );
            }
            Column::Record => (numbers::record(shown.estimates().dataset().record(item)), FAINT),
        };
        (format!("{:>width$}", clip(&text, width)), style)
    }
}

pub fn draw(buffer: &mut Buffer, window: &mut Window, app: &App, shown: &Shown) {
    let (by, has_focus) = (app.settings.by(), app.focus == Pane::Ranking);
    let order = shown.order(by);
    // Items that are unbeaten and have no score take one line here, and stand at the end of the list.
    let mut area = body(window);
    let unscored =
        if order.above.is_empty() || area.height < 4 { None } else { wording::unscored(shown.estimates(), order) };
    area.height -= u16::from(unscored.is_some());
    let visible = window.place(area, order.items.len());
    let items = &order.items[visible.clone()];
    let rows: Vec<Option<Item>> = items.iter().map(|item| app.row(*item)).collect();
    let columns = columns(app, shown, items, window.rows.width.into());
    let cells = columns.iter().find(|(column, _)| *column == Column::Chart).map_or(1, |(_, width)| *width);
    let ends = rows
        .iter()
        .flatten()
        .filter(|row| row.rank.is_some())
        .filter_map(|row| row.part(by))
        .flat_map(|estimate| [estimate.lower, estimate.upper]);
    let table = Cells { app, shown, items, first_row: visible.start, ruler: Ruler::over(ends, cells) };
    let axis = app.settings.scale.of(shown.estimates(), by);
    let scale = if shown.fit().is_some() {
        format!("axis {} to {} · ", axis.text(table.ruler.low, 1), axis.text(table.ruler.high, 1))
    } else {
        "intervals to come · ".to_owned()
    };
    let mut footer = format!("{scale}{} ranked of {}", grouped(order.ranked as f64), grouped(order.items.len() as f64));
    let rest = ", the rest last";
    if order.ranked < order.items.len() && width(&footer) + rest.len() + 4 <= window.frame.width.into() {
        footer += rest;
    }
    let mut title =
        format!("2 Ranking by {}, in {}", wording::ranked(shown.estimates(), by), app.settings.scale.unit());
    if let (RankBy::Score, Some(origin)) = (by, wording::zero_point(shown.estimates())) {
        title += &format!(" {origin}");
    }
    let inside = framed(buffer, window.frame, &title, &footer, has_focus);
    let headings: Vec<String> = columns.iter().map(|(column, width)| heading(app, shown, *column, *width)).collect();
    let row = |(index, (item, row)): (usize, (&ItemIndex, &Option<Item>))| {
        let cell = |(place, (column, width)): (usize, &(Column, usize))| {
            let (text, style) = table.cell(*column, *width, *item, row.as_ref());
            span(if place == 0 { text } else { format!(" {text}") }, style)
        };
        pointed(columns.iter().enumerate().map(cell).collect(), index == window.cursor, has_focus)
    };
    write(
        buffer,
        inside,
        std::iter::once(line(format!(" {}", headings.join(" ")), FAINT))
            .chain(visible.zip(items.iter().zip(&rows)).map(row)),
    );
    write(buffer, Rect { y: area.bottom(), height: 1, ..area }, unscored.map(|text| line(format!(" {text}"), FAINT)));
}
