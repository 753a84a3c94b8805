//! The report of `history`: scores over time, as a table and as a figure.

use super::document::{Block, Field, Grid, Report, Value};
use super::trend::{self, Trend};
use super::wording;
use crate::data::ItemIndex;
use crate::feedback::{Control, Notice, Result};
use crate::inference::{Estimate, Order, PastScore};
use crate::model::Fit;
use crate::settings::{RankBy, Settings};

const USUAL_ITEMS: usize = 3;
/// They take one block of solves.
const SKETCH_POINTS: usize = 16;

pub struct HistoryReport<'a> {
    fit: &'a Fit,
    settings: &'a Settings,
    points: Vec<(ItemIndex, PastScore)>,
}

impl<'a> HistoryReport<'a> {
    pub fn new(fit: &'a Fit, settings: &'a Settings, names: &[String], control: &Control) -> Result<Self> {
        Self::in_points(PastScore::MOST, fit, settings, names, control)
    }

    /// The leaders' scores in a few points, to stand beside a ranking.
    pub fn sketch(fit: &'a Fit, settings: &'a Settings, control: &Control) -> Result<Self> {
        Self::in_points(SKETCH_POINTS, fit, settings, &[], control)
    }

    fn in_points(
        most: usize,
        fit: &'a Fit,
        settings: &'a Settings,
        names: &[String],
        control: &Control,
    ) -> Result<Self> {
        let mut items: Vec<ItemIndex> = names.iter().map(|name| fit.dataset().find(name)).collect::<Result<_>>()?;
        if items.is_empty() {
            items.extend(Order::new(fit.estimates(), RankBy::Score).leaders().take(USUAL_ITEMS));
        }
        items.dedup();
        let mut points = Vec::new();
        for item in items {
            let own = fit.history_in(most, item, settings.level(), control)?;
            points.extend(own.into_iter().map(|point| (item, point)));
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
    fn name(&self) -> &'static str {
        "Scores over time"
    }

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
        let (dataset, mut trends) = (self.fit.dataset(), Vec::new());
        for own in self.points.chunk_by(|one, other| one.0 == other.0) {
            let points = own.iter().map(|(_, point)| (point.at, self.shown(point))).collect();
            trends.push(Trend { name: dataset.label(own[0].0).to_owned(), points });
        }
        let dates = |ends: [f64; 2]| dataset.clock.iter().flat_map(|clock| clock.kind.ticks(ends, 7)).collect();
        Ok(trend::figure(&self.title(), &trends, dates))
    }
}
