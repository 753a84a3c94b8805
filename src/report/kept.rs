//! A report that owns all its parts, so that it can be written in any format later.

use super::document::{Block, Field, Report, no_figure};
use crate::feedback::{Notice, Result};
use crate::model::Fit;
use crate::settings::Settings;

pub struct Kept {
    name: &'static str,
    fields: Vec<Field>,
    pub blocks: Vec<Block>,
    notices: Vec<Notice>,
    figures: Vec<String>,
    /// Only the fit's owner can give it.
    pub moving_fit: Option<(Fit, Settings)>,
}

impl Kept {
    pub fn of(report: &dyn Report) -> Self {
        Self {
            name: report.name(),
            fields: report.fields(),
            blocks: report.blocks(),
            notices: report.notices(),
            figures: report.figures(),
            moving_fit: None,
        }
    }
}

impl Report for Kept {
    fn name(&self) -> &'static str {
        self.name
    }

    fn fields(&self) -> Vec<Field> {
        self.fields.clone()
    }

    fn blocks(&self) -> Vec<Block> {
        self.blocks.clone()
    }

    fn notices(&self) -> Vec<Notice> {
        self.notices.clone()
    }

    fn figure(&self) -> Result<String> {
        self.figures.first().cloned().ok_or_else(no_figure)
    }

    fn figures(&self) -> Vec<String> {
        self.figures.clone()
    }

    fn moving_fit(&self) -> Option<(&Fit, &Settings)> {
        self.moving_fit.as_ref().map(|(fit, settings)| (fit, settings))
    }
}
