//! The report of `backtest`.

use super::document::{Block, Field, Grid, Report, Value};
use super::numbers::{percent, signed};
use crate::base::text::{amount, counted, grouped};
use crate::feedback::Notice;
use crate::inference::checks::diagnostics::CalibrationBin;
use crate::inference::{Forecasts, Loss};

pub struct BacktestReport {
    pub forecasts: Forecasts,
}

impl BacktestReport {
    fn models(&self) -> [(&'static str, Loss); 3] {
        [("moving scores", self.forecasts.moving), ("fixed scores", self.forecasts.fixed), ("Elo", self.forecasts.elo)]
    }

    fn bins(&self) -> Vec<CalibrationBin> {
        self.forecasts.calibration.into_iter().filter(|bin| bin.games > 0.0).collect()
    }
}

impl Report for BacktestReport {
    fn name(&self) -> &'static str {
        "A test of forecasts"
    }

    fn fields(&self) -> Vec<Field> {
        let cuts = Value::sheet(
            &self.forecasts.cuts,
            &[
                ("from", &|cut| cut.from.as_str().into()),
                ("forecasts", &|cut| Value::Count(cut.count)),
                ("log_loss", &|cut| cut.loss.into()),
                ("tau", &|cut| cut.tau.into()),
                ("drift", &|cut| cut.drift.into()),
            ],
        );
        let calibration = Value::sheet(
            &self.bins(),
            &[
                ("forecasts", &|bin| Value::Count(bin.games)),
                ("expected", &|bin| (bin.expected / bin.games).into()),
                ("observed", &|bin| (bin.observed / bin.games).into()),
            ],
        );
        let models = Value::sheet(
            &self.models(),
            &[
                ("name", &|(name, _)| (*name).into()),
                ("log_loss", &|(_, loss)| loss.loss.into()),
                ("se", &|(_, loss)| loss.se.into()),
                ("excess", &|(_, loss)| loss.cost.into()),
                ("excess_se", &|(_, loss)| loss.cost_se.into()),
            ],
        );
        vec![
            ("forecasts", Value::Count(self.forecasts.count)),
            ("log_loss", self.forecasts.moving.loss.into()),
            ("log_loss_se", self.forecasts.moving.se.into()),
            ("calibration_slope", self.forecasts.calibration_slope.into()),
            ("cuts", cuts),
            ("calibration", calibration),
            ("models", models),
        ]
    }

    fn blocks(&self) -> Vec<Block> {
        let model = |(name, loss): (&str, Loss)| {
            let excess = match (loss.cost, loss.cost_se) {
                (Some(cost), Some(se)) if cost != 0.0 => format!("{} ±{se:.4}", signed(cost, 4)),
                _ => String::new(),
            };
            vec![name.to_owned(), format!("{:.4} ±{:.4}", loss.loss, loss.se), excess]
        };
        let bin = |bin: CalibrationBin| {
            vec![grouped(bin.games), percent(bin.expected / bin.games), percent(bin.observed / bin.games)]
        };
        let Forecasts { count, cuts, .. } = &self.forecasts;
        let (count, refits) = (amount(*count, "forecast"), counted(cuts.len(), "refit"));
        let mut blocks = vec![
            Block::Paragraph(format!(
                "{count} from {}, by {refits} that saw nothing later. Lower is better.",
                cuts[0].from
            )),
            Block::Grid(Grid::new(&["<Model", "Log loss ±SE", "Against moving ±SE"], self.models().map(model))),
            Block::Heading("The favourite's share of the points".to_owned()),
            Block::Grid(Grid::new(&["Forecasts", "Expected", "Observed"], self.bins().into_iter().map(bin))),
        ];
        if let Some(slope) = self.forecasts.calibration_slope {
            let meaning = "under 1 the forecasts were too sure, and over 1 too cautious";
            blocks.push(Block::Paragraph(format!("The calibration slope is {slope:.2}: {meaning}.")));
        }
        blocks
    }

    fn notices(&self) -> Vec<Notice> {
        self.forecasts.notices.clone()
    }
}
