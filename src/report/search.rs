//! The report of `cross-validate --search`.

use super::ValidationReport;
use super::document::{Block, Field, Grid, Report, Value};
use crate::base::text::{counted, shell_word};
use crate::feedback::Notice;
use crate::inference::{CoefficientKind, Offer, Validation};
use crate::settings::{Settings, flags};
use crate::workflows::Searched;

pub struct SearchReport<'a> {
    pub options: Validation,
    pub searched: &'a Searched,
}

impl SearchReport<'_> {
    fn validation(&self) -> ValidationReport<'_> {
        ValidationReport { options: self.options, result: &self.searched.validation, notices: Vec::new() }
    }

    /// Those that give the chosen terms.
    fn flags(&self) -> String {
        let Searched { input, spec, tried, .. } = self.searched;
        let chosen = Settings { input: input.clone(), spec: spec.clone(), tried: Some(*tried), ..Settings::default() };
        let mut words = Vec::new();
        for setting in [&flags::COVARIATES, &flags::CONTEST, &flags::ADVANTAGE, &flags::NEUTRAL, &flags::TRIED] {
            words.extend(setting.arguments(&setting.values(&chosen)).iter().map(|word| shell_word(word)));
        }
        words.join(" ")
    }
}

impl Report for SearchReport<'_> {
    fn name(&self) -> &'static str {
        "The search for terms"
    }

    fn fields(&self) -> Vec<Field> {
        let steps = Value::sheet(
            &self.searched.steps,
            &[
                ("term", &|step| step.term.as_str().into()),
                ("kind", &|step| if step.kind == CoefficientKind::Item { "item" } else { "contest" }.into()),
                ("before", &|step| step.before.into()),
                ("after", &|step| step.after.into()),
            ],
        );
        let own = vec![
            ("terms_tried", self.searched.tried.into()),
            ("covariates", Value::texts(&self.searched.spec.covariates)),
            ("contest", Value::texts(&self.searched.input.contest)),
            ("flags", Value::Text(self.flags())),
            ("steps", steps),
        ];
        [own, self.validation().fields()].concat()
    }

    fn blocks(&self) -> Vec<Block> {
        let (steps, tried) = (&self.searched.steps, counted(self.searched.tried, "term"));
        if steps.is_empty() {
            let text = format!("Of the {tried} tried, none helps more than luck would among so many.");
            return [Block::Paragraph(text)].into_iter().chain(self.validation().blocks()).collect();
        }
        let row = |Offer { term, kind, before, after, .. }: &Offer| match kind {
            CoefficientKind::Contest => vec![term.clone(), format!("{before:.4} to {after:.4}"), String::new()],
            _ => vec![term.clone(), String::new(), format!("{:.1}% to {:.1}%", 100.0 * before, 100.0 * after)],
        };
        let mut blocks = vec![
            Block::Paragraph(format!("Of the {tried} tried, these help on held-out data, each beyond those above it.")),
            Block::Grid(Grid::new(&["<Term", "Log loss", "Scores unexplained"], steps.iter().map(row))),
            // A table is not wrapped, so the flags can be copied.
            Block::Grid(Grid::new(&["<As flags"], [vec![self.flags()]])),
            Block::Heading("The whole model, on other folds".to_owned()),
        ];
        blocks.extend(self.validation().blocks());
        blocks
    }

    fn notices(&self) -> Vec<Notice> {
        [self.searched.notices.clone(), self.validation().notices()].concat()
    }
}
