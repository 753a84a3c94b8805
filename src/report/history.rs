//! The report of `history`: scores over time, as a table and as a figure.

use super::document::{Block, Field, Grid, Report, Value};
use super::figure::{document, line, text, ticks};
use super::wording;
use crate::base::text::clip;
use crate::data::ItemIndex;
use crate::feedback::{Control, Notice, Result};
use crate::inference::{Estimate, Order, PastScore};
use crate::model::Fit;
use crate::settings::{RankBy, Settings};

const USUAL_ITEMS: usize = 3;
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000"];
/// The plot's left, top, width and height.
const PLOT: [f64; 4] = [56.0, 36.0, 520.0, 300.0];

pub struct HistoryReport<'a> {
    fit: &'a Fit,
    settings: &'a Settings,
    points: Vec<(ItemIndex, PastScore)>,
}

impl<'a> HistoryReport<'a> {
    pub fn new(fit: &'a Fit, settings: &'a Settings, names: &[String], control: &Control) -> Result<Self> {
        let mut items: Vec<ItemIndex> = names.iter().map(|name| fit.dataset().find(name)).collect::<Result<_>>()?;
        if items.is_empty() {
            items.extend(Order::new(fit.estimates(), RankBy::Score).leaders().take(USUAL_ITEMS));
        }
        items.dedup();
        let mut points = Vec::new();
        for item in items {
            points.extend(fit.history_of(item, settings.level(), control)?.into_iter().map(|point| (item, point)));
        }
        Ok(Self { fit, settings, points })
    }

    fn shown(&self, point: &PastScore) -> Estimate {
        self.settings.scale.of(self.fit.estimates(), RankBy::Score).estimate(point.score)
    }

    fn title(&self) -> String {
        let zero =
            wording::zero_point(self.fit.estimates()).unwrap_or_else(|| "against the mean of the day".to_owned());
        format!("Score in {} {zero}, with {} intervals", self.settings.scale.unit(), self.settings.level().percent())
    }
}

impl Report for HistoryReport<'_> {
    fn fields(&self) -> Vec<Field> {
        let dataset = self.fit.dataset();
        let points = Value::sheet(
            &self.points,
            &[
                ("id", &|(item, _)| dataset.id(*item).into()),
                ("name", &|(item, _)| dataset.label(*item).into()),
                ("time", &|(_, point)| point.time.as_str().into()),
                ("score", &|(_, point)| self.shown(point).value.into()),
                ("se", &|(_, point)| self.shown(point).se.into()),
                ("lower", &|(_, point)| self.shown(point).lower.into()),
                ("upper", &|(_, point)| self.shown(point).upper.into()),
            ],
        );
        let (level, scale) = (self.settings.level().get().into(), self.settings.scale.name().into());
        vec![("level", level), ("scale", scale), ("drift", self.fit.drift().into()), ("history", points)]
    }

    fn blocks(&self) -> Vec<Block> {
        let axis = self.settings.scale.of(self.fit.estimates(), RankBy::Score);
        let row = |(item, point): &(ItemIndex, PastScore)| {
            let name = self.fit.dataset().label(*item).to_owned();
            vec![name, point.time.clone(), axis.text(point.score.value, 2), axis.interval(point.score, 2)]
        };
        let grid = Grid::new(&["<Item", "<Time", "Score", "Interval"], self.points.iter().map(row));
        vec![Block::Heading(self.title()), Block::Grid(grid)]
    }

    fn notices(&self) -> Vec<Notice> {
        self.fit.notices()
    }

    fn figure(&self) -> Result<String> {
        let [left, top, width, height] = PLOT;
        let range = |ends: &dyn Fn(&PastScore) -> [f64; 2]| {
            let all = self.points.iter().map(|(_, point)| ends(point));
            all.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], [from, to]| [low.min(from), high.max(to)])
        };
        let ([first, last], [low, high]) =
            (range(&|point| [point.at; 2]), range(&|point| [self.shown(point).lower, self.shown(point).upper]));
        let ticks = ticks(low, high);
        let (low, high) = (ticks[0].0, ticks[ticks.len() - 1].0);
        let x = |time: f64| left + width * (time - first) / (last - first).max(1e-9);
        let y = |score: f64| top + height * (high - score) / (high - low);
        let mut parts = vec![text(left, 22.0, "start", &self.title())];
        for (value, label) in &ticks {
            parts.push(line([left, y(*value)], [left + width, y(*value)], "#ddd"));
            parts.push(text(left - 6.0, y(*value) + 4.0, "end", label));
        }
        for (time, label) in self.fit.dataset().clock.iter().flat_map(|clock| clock.kind.ticks([first, last], 7)) {
            parts.push(line([x(time), top + height], [x(time), top + height + 5.0], "#000"));
            parts.push(text(x(time), top + height + 18.0, "middle", &label));
        }
        let mut bottom = top + height;
        for (index, own) in self.points.chunk_by(|one, other| one.0 == other.0).enumerate() {
            let path = |part: fn(Estimate) -> f64| {
                own.iter().map(move |(_, point)| format!("{:.1},{:.1} ", x(point.at), y(part(self.shown(point)))))
            };
            let band: String = path(|score| score.upper).chain(path(|score| score.lower).rev()).collect();
            let (curve, colour) = (path(|score| score.value).collect::<String>(), COLOURS[index % COLOURS.len()]);
            let row = top + 10.0 + 18.0 * index as f64;
            let name = text(left + width + 12.0, row, "start", &clip(self.fit.dataset().label(own[0].0), 26));
            parts.push(format!("<g fill=\"{colour}\"><polygon points=\"{band}\" fill-opacity=\"0.15\"/>{name}</g>"));
            parts.push(format!("<polyline points=\"{curve}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"/>"));
            bottom = bottom.max(row);
        }
        Ok(document([left + width + 200.0, bottom + 32.0], &self.title(), &parts))
    }
}
