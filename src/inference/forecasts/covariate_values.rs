//! Covariate values of any item, fitted or not, and their row in the fit's matrix.

use crate::base::text::quoted;
use crate::data::cell::{is_missing, is_unknown};
use crate::data::{Column, ItemIndex};
use crate::feedback::{Error, Result};
use crate::model::PointEstimates;
use crate::model::terms::{Coded, Coding, Factor};
use crate::settings::Decimal;
use nalgebra::DVector;
use std::collections::BTreeMap;

const BLANK: &str = "(blank)";

/// A cell, as a number in the units of its column and as a level. With neither it is missing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Value {
    pub number: Option<f64>,
    pub level: Option<String>,
}

/// By the index of the column among the dataset's covariates.
pub type Values = BTreeMap<usize, Value>;

/// A column of the items that the fit reads.
pub struct Used {
    pub column: usize,
    pub needs_number: bool,
    /// Empty unless it is read as categories.
    pub levels: Vec<String>,
}

impl Value {
    pub fn of_row(column: &Column, used: &Used, row: usize) -> Self {
        let level = match column.level(row) {
            None if column.cells.get(row).is_empty() && used.levels.iter().any(|level| level == BLANK) => Some(BLANK),
            level => level,
        };
        Self { number: column.number(row), level: level.map(String::from) }
    }

    pub fn parse(text: &str, used: &Used, name: &str) -> Result<Self> {
        let text = text.trim();
        let number = Decimal::shown_by(text).unwrap_or(Decimal::Point).quantity(text).filter(|_| !is_missing(text));
        if used.needs_number && number.is_none() && !is_missing(text) {
            return Err(Error::usage(format!("{} is not a number, which {} needs", quoted(text), quoted(name))));
        }
        let level = if text.is_empty() { BLANK } else { text };
        Ok(Self { number, level: if is_unknown(text) { None } else { Some(level.to_owned()) } })
    }

    /// The index of its level, as written or else in any case.
    fn among(&self, levels: &[String]) -> Option<usize> {
        let level = self.level.as_ref()?;
        let exact = levels.iter().position(|known| known == level);
        exact.or_else(|| levels.iter().position(|known| known.eq_ignore_ascii_case(level)))
    }

    /// Fails with the reason why the factor cannot use it.
    fn coded(&self, factor: &Factor) -> Result<Coded, String> {
        let name = &factor.name;
        match (&factor.coding, &self.level, self.number) {
            (Coding::Levels(levels), Some(level), _) => {
                self.among(levels).map(Coded::Level).ok_or_else(|| format!("no fitted item has {name}={level}"))
            }
            (Coding::Line | Coding::Curve(_), _, Some(number)) => match factor.term.transform.apply(number) {
                Some(value) => Ok(Coded::Number(value)),
                None => Err(format!("{name} has no value at {number}")),
            },
            _ => Err(format!("{name} is missing")),
        }
    }
}

impl PointEstimates {
    pub(crate) fn used_columns(&self) -> Vec<Used> {
        let mut all: Vec<Used> = Vec::new();
        let mut add = |column: usize, levels: &[String]| {
            let index = all.iter().position(|used| used.column == column).unwrap_or(all.len());
            if index == all.len() {
                all.push(Used { column, needs_number: false, levels: Vec::new() });
            }
            match levels {
                [] => all[index].needs_number = true,
                _ => all[index].levels = levels.to_vec(),
            }
        };
        for factor in self.terms().active.iter().flat_map(|active| &active.factors) {
            add(factor.term.column, factor.levels());
        }
        for (column, _, pool) in self.design().matchup_columns(self.dataset()) {
            add(column, pool.map_or(&[], |pool| pool.levels()));
        }
        all
    }

    pub(crate) fn values_of(&self, item: ItemIndex) -> Values {
        let value = |Used { column, .. }: Used| {
            let covariate = &self.dataset().covariates[column];
            (column, Value { number: covariate.number(item), level: covariate.level(item).map(String::from) })
        };
        self.used_columns().into_iter().map(value).collect()
    }

    /// A row of X̄ with 0 for the intercept. Where a value cannot be used, `fallback`'s stands,
    /// and `unused` gains the covariate's index and the cause.
    pub(crate) fn encode(
        &self,
        values: &Values,
        mut fallback: DVector<f64>,
        unused: &mut Vec<(usize, String)>,
    ) -> DVector<f64> {
        let (terms, missing) = (self.terms(), Value::default());
        for (index, active) in terms.active.iter().enumerate() {
            let code = |factor: &Factor| values.get(&factor.term.column).unwrap_or(&missing).coded(factor);
            let coded: Vec<Coded> = match active.factors.iter().map(code).collect() {
                Ok(coded) => coded,
                Err(cause) => {
                    unused.push((index, cause));
                    continue;
                }
            };
            for column in terms.columns_of(|own| own == index) {
                let feature = &terms.features[column - 1];
                let value = active.value(&feature.parts, |factor| coded[factor]);
                fallback[column] = (value - feature.centre) / feature.scale;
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
