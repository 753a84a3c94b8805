//! The report of `cross-validate`.

use super::document::{Block, Field, Grid, Report, Value};
use super::numbers::signed;
use crate::feedback::Notice;
use crate::inference::{CrossValidation, Loss, SetLoss, Validation};

pub struct ValidationReport<'a> {
    pub options: Validation,
    pub result: &'a CrossValidation,
    /// Those of the fit to all the data.
    pub notices: Vec<Notice>,
}

impl Report for ValidationReport<'_> {
    fn name(&self) -> &'static str {
        "Cross-validation"
    }

    fn fields(&self) -> Vec<Field> {
        let sets = Value::sheet(
            &self.result.sets,
            &[
                ("name", &|set| set.name.as_str().into()),
                ("comparisons_loss", &|set| set.comparisons.loss.into()),
                ("comparisons_se", &|set| set.comparisons.se.into()),
                ("comparisons_gain", &|set| set.comparisons.gain.into()),
                ("comparisons_gain_se", &|set| set.comparisons.gain_se.into()),
                ("comparisons_cost", &|set| set.comparisons.cost.into()),
                ("comparisons_cost_se", &|set| set.comparisons.cost_se.into()),
                ("items_loss", &|set| set.items.loss.into()),
                ("items_se", &|set| set.items.se.into()),
                ("items_gain", &|set| set.items.gain.into()),
                ("items_gain_se", &|set| set.items.gain_se.into()),
                ("items_cost", &|set| set.items.cost.into()),
                ("items_cost_se", &|set| set.items.cost_se.into()),
            ],
        );
        vec![
            ("folds", self.options.folds.into()),
            ("backtest", self.result.is_backtest.into()),
            ("seed", Value::Integer(self.options.seed)),
            ("sets", sets),
        ]
    }

    fn blocks(&self) -> Vec<Block> {
        let grid = |of: fn(&SetLoss) -> Loss| {
            let row = |(index, set): (usize, &SetLoss)| {
                let Loss { loss, se, gain, gain_se, cost, cost_se } = of(set);
                // A row without a covariate is set against the chosen set, and any other against plain.
                let (change, error, other) = match (cost, cost_se) {
                    (Some(cost), Some(se)) if index > 1 => (cost, se, "chosen"),
                    _ => (-gain, gain_se, "plain"),
                };
                let reading = match change {
                    _ if change.abs() < 1e-7 => "equals",
                    _ if change.abs() <= 2.0 * error => "near",
                    0.0.. => "trails",
                    _ => "beats",
                };
                let [change, reading] = if index == 0 {
                    Default::default()
                } else {
                    [format!("{} ±{error:.4}", signed(change, 4)), format!("{reading} {other}")]
                };
                vec![set.name.clone(), format!("{loss:.4} ±{se:.4}"), change, reading]
            };
            Block::Grid(Grid::new(
                &["<Covariates", "Log loss ±SE", "Difference ±SE", "<"],
                self.result.sets.iter().enumerate().map(row),
            ))
        };
        if self.result.is_backtest {
            let text = "Log loss of forecasts of the last fifth of the contests, by four refits that saw nothing \
                        later. Lower is better. A covariate helps if the set without it trails the chosen one.";
            let mut blocks = vec![Block::Paragraph(text.to_owned()), Block::Heading("All later contests".to_owned())];
            blocks.push(grid(|set| set.comparisons));
            if self.result.sets[0].items.loss.is_finite() {
                blocks.extend([Block::Heading("Those of newcomers".to_owned()), grid(|set| set.items)]);
            }
            return blocks;
        }
        let coin = if self.result.is_two_sided { ", and a coin scores 0.693" } else { "" };
        let mut blocks = vec![
            Block::Paragraph(format!("Log loss in {} folds. Lower is better{coin}.", self.options.folds)),
            Block::Heading("Held-out items, known by their covariates alone".to_owned()),
            grid(|set| set.items),
            Block::Heading("Held-out comparisons".to_owned()),
            grid(|set| set.comparisons),
        ];
        if self.result.has_variants {
            let text = "A covariate helps if the set without it trails the chosen one, by two standard errors. In care \
                        an item covariate helps with held-out comparisons only where a fold leaves an item without a \
                        score.";
            blocks.push(Block::Paragraph(text.to_owned()));
        }
        blocks
    }

    fn notices(&self) -> Vec<Notice> {
        [&self.result.notices[..], &self.notices].concat()
    }
}
