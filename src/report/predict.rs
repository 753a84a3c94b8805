//! The report of `predict`.

use super::document::{Block, Field, Grid, Report, Value};
use super::numbers::percent;
use crate::feedback::{FitNote, Notice};
use crate::inference::Prediction;
use crate::model::Fit;
use crate::settings::{RankBy, Settings, Threshold};

pub struct PredictReport<'a> {
    pub fit: &'a Fit,
    pub settings: &'a Settings,
    pub against: Option<&'a str>,
    /// The best first.
    pub predictions: Vec<Prediction>,
    pub notices: Vec<Notice>,
}

impl Report for PredictReport<'_> {
    fn name(&self) -> &'static str {
        "Predicted scores"
    }

    fn fields(&self) -> Vec<Field> {
        let axis = self.settings.scale.of(self.fit.estimates(), RankBy::Score);
        let items = Value::sheet(
            &self.predictions,
            &[
                ("id", &|row| row.id.as_str().into()),
                ("name", &|row| row.name.as_str().into()),
                ("base", &|row| row.base.as_deref().into()),
                ("score", &|row| axis.at(row.score.value).into()),
                ("se", &|row| axis.length(row.score.se).into()),
                ("lower", &|row| axis.at(row.score.lower).into()),
                ("upper", &|row| axis.at(row.score.upper).into()),
                ("rank", &|row| row.rank.into()),
                ("win_probability", &|row| row.win_probability.value.into()),
                ("win_lower", &|row| row.win_probability.lower.into()),
                ("win_upper", &|row| row.win_probability.upper.into()),
                ("unexplained", &|row| row.unexplained.into()),
                ("se_estimated", &|row| (row.base.is_some() && self.fit.has_estimated_errors()).into()),
                ("note", &|row| if row.notes.is_empty() { Value::Null } else { Value::Text(row.notes.join("; ")) }),
            ],
        );
        vec![
            ("model", self.fit.model().name().into()),
            ("level", self.settings.level().get().into()),
            ("scale", self.settings.scale.name().into()),
            ("soft_threshold", (self.settings.threshold == Threshold::Soft).into()),
            ("against", self.against.into()),
            ("items", items),
        ]
    }

    fn blocks(&self) -> Vec<Block> {
        let (axis, dataset) = (self.settings.scale.of(self.fit.estimates(), RankBy::Score), self.fit.dataset());
        let labels: foldhash::HashMap<&str, &String> = dataset.ids().zip(&dataset.names.labels).collect();
        let row = |row: &Prediction| {
            let (win, mark) = (row.win_probability, if row.unexplained == Some(true) { " *" } else { "" });
            let base = row
                .base
                .as_deref()
                .and_then(|id| labels.get(id))
                .map_or_else(|| "(new)".to_owned(), |label| format!("{label}{mark}"));
            let chance = format!("{} ({} to {})", percent(win.value), percent(win.lower), percent(win.upper));
            vec![
                row.name.clone(),
                base,
                axis.text(row.score.value, 3),
                axis.interval(row.score, 3),
                row.rank.to_string(),
                chance,
                row.notes.join("; "),
            ]
        };
        let interval = format!("{} interval", self.settings.level().percent());
        let mut blocks = vec![
            Block::Heading(format!(
                "Predicted scores in {}, and the chance to beat {}",
                self.settings.scale.unit(),
                self.against.unwrap_or("an average item")
            )),
            Block::Grid(Grid::new(
                &[
                    "<Item",
                    "<Inherits from",
                    "Score",
                    &interval,
                    "Rank",
                    super::wording::chance(self.fit.estimates()),
                    "<Note",
                ],
                self.predictions.iter().map(row),
            )),
        ];
        if self.predictions.iter().any(|row| row.unexplained == Some(true)) {
            blocks.push(Block::Paragraph(
                "(*) Its intrinsic score passes the threshold: the covariates do not explain it.".to_owned(),
            ));
        }
        blocks
    }

    fn notices(&self) -> Vec<Notice> {
        let mut notices = Vec::new();
        if !self.fit.has_covariates() {
            notices.push(Notice::new(FitNote::NothingToPredictFrom));
        }
        let noted = self.predictions.iter().filter(|row| !row.notes.is_empty());
        let names: Vec<String> = noted.map(|row| row.name.clone()).collect();
        if !names.is_empty() {
            notices.push(Notice::new(FitNote::PredictionNotes { names }));
        }
        [notices, self.notices.clone(), self.fit.notices()].concat()
    }
}
