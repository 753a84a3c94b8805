//! Covariate values of any item, fitted or not, and their row in the fit's matrix.

use crate::base::text::quoted;
use crate::data::cell::{is_missing, is_unknown};
use crate::data::{Column, Covariate, ItemIndex};
use crate::feedback::{Error, Result};
use crate::model::PointEstimates;
use crate::model::terms::Active;
use crate::settings::Decimal;
use nalgebra::DVector;

/// A covariate's value, in the units of its column.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Level(String),
    Missing,
}

impl Value {
    pub fn of_item(covariate: &Covariate, active: &Active, item: ItemIndex) -> Self {
        let value = if active.levels.is_empty() {
            covariate.number(item).map(Self::Number)
        } else {
            covariate.level(item).map(|level| Self::Level(level.to_owned()))
        };
        value.unwrap_or(Self::Missing)
    }

    pub fn of_row(column: &Column, active: &Active, row: usize) -> Self {
        let value = match column.level(row) {
            _ if active.levels.is_empty() => column.number(row).map(Self::Number),
            None if column.cells.get(row).is_empty() && active.levels.iter().any(|level| level == "(blank)") => {
                Some(Self::Level("(blank)".to_owned()))
            }
            level => level.map(|level| Self::Level(level.to_owned())),
        };
        value.unwrap_or(Self::Missing)
    }

    pub fn parse(text: &str, active: &Active) -> Result<Self> {
        let text = text.trim();
        match Decimal::shown_by(text).unwrap_or(Decimal::Point).quantity(text) {
            _ if !active.levels.is_empty() && !is_unknown(text) => {
                Ok(Self::Level(if text.is_empty() { "(blank)" } else { text }.to_owned()))
            }
            _ if is_missing(text) => Ok(Self::Missing),
            Some(number) => Ok(Self::Number(number)),
            None => {
                Err(Error::usage(format!("{} is not a number, which {} needs", quoted(text), quoted(&active.name))))
            }
        }
    }
}

impl PointEstimates {
    pub(crate) fn values_of(&self, item: ItemIndex) -> Vec<Value> {
        self.terms()
            .active
            .iter()
            .map(|active| Value::of_item(&self.dataset().covariates[active.term.column], active, item))
            .collect()
    }

    /// A row of X̄ with 0 for the intercept. Where a value cannot be used, `fallback`'s stands,
    /// and `unused` gains the covariate's index and the cause.
    pub(crate) fn encode(
        &self,
        values: &[Value],
        mut fallback: DVector<f64>,
        unused: &mut Vec<(usize, String)>,
    ) -> DVector<f64> {
        let terms = self.terms();
        for (index, (active, value)) in terms.active.iter().zip(values).enumerate() {
            let level = if let Value::Level(level) = value {
                active
                    .levels
                    .iter()
                    .find(|known| *known == level)
                    .or_else(|| active.levels.iter().find(|known| known.eq_ignore_ascii_case(level)))
            } else {
                None
            };
            let number = if let Value::Number(number) = value { active.term.transform.apply(*number) } else { None };
            if level.is_none() && number.is_none() {
                let cause = match value {
                    Value::Missing => format!("{} is missing", active.name),
                    Value::Level(level) => format!("no fitted item has {}={level}", active.name),
                    Value::Number(number) => format!("{} has no value at {number}", active.name),
                };
                unused.push((index, cause));
                continue;
            }
            for (column, feature) in (1..).zip(&terms.features).filter(|(_, feature)| feature.active == index) {
                fallback[column] =
                    (number.unwrap_or(f64::from(feature.level.as_ref() == level)) - feature.centre) / feature.scale;
            }
        }
        fallback
    }

    /// The item's score if it is fitted, or else what its covariates predict.
    pub(crate) fn best_guess(&self, item: ItemIndex) -> f64 {
        if let Some(place) = self.design().place(item) {
            return self.score(place);
        }
        let coefficients = self.coefficients();
        let row = self.encode(&self.values_of(item), DVector::zeros(coefficients.len()), &mut Vec::new());
        coefficients[0] + row.dot(coefficients)
    }
}
