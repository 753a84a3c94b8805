//! What a covariate adds to the score over its range: a line or a curve, with its band.

use super::contrast::Linear;
use crate::base::text::quoted;
use crate::data::{ItemIndex, header};
use crate::feedback::{Error, Result};
use crate::inference::Estimate;
use crate::inference::forecasts::covariate_values::{Value, Values};
use crate::model::Fit;
use crate::model::terms::Coding;
use crate::settings::{Level, Model, RankBy};

/// A curve is given at this many values.
const STEPS: usize = 41;

/// The mean score of items with one value of a covariate, and average in all else.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The covariate's value.
    pub x: f64,
    /// With the interval for other items like these.
    pub score: Estimate,
}

/// What scores are plotted against.
#[derive(Clone, Copy, PartialEq)]
pub enum Against {
    /// In which they are a line.
    Feature(usize),
    /// A column of numbers, with all the terms that are functions of it alone.
    Column(usize),
}

pub struct Effect {
    pub against: Against,
    pub name: String,
    /// How many of the features it is made of.
    pub features: usize,
    /// Each complete item with its value, and its score less the other terms' parts.
    pub items: Vec<(ItemIndex, f64, f64)>,
    pub points: Vec<CurvePoint>,
}

impl Fit {
    /// The plot in which a feature is seen.
    pub(crate) fn plot_of(&self, feature: usize) -> Against {
        let terms = self.terms();
        let Some(column) = terms.active[terms.features[feature].active].sole_column() else {
            return Against::Feature(feature);
        };
        let factors = terms.active.iter().filter(|own| own.sole_column() == Some(column)).flat_map(|own| &own.factors);
        match Vec::from_iter(factors)[..] {
            [only] if matches!(only.coding, Coding::Line) => Against::Feature(feature),
            _ => Against::Column(column),
        }
    }

    /// Each once, with its first feature.
    pub(crate) fn plots(&self) -> Vec<(usize, Against)> {
        let mut plots: Vec<(usize, Against)> = Vec::new();
        for feature in 0..self.terms().features.len() {
            let plot = self.plot_of(feature);
            if plots.iter().all(|(_, known)| *known != plot) {
                plots.push((feature, plot));
            }
        }
        plots
    }

    pub(crate) fn effect(&self, against: Against, level: Level) -> Effect {
        let (estimates, terms) = (self.estimates(), self.terms());
        let (name, columns) = match against {
            Against::Feature(feature) => (terms.features[feature].name.clone(), vec![feature + 1]),
            Against::Column(column) => (
                self.dataset().covariates[column].name().to_owned(),
                terms.columns_of(|active| terms.active[active].sole_column() == Some(column)),
            ),
        };
        let mut items = Vec::new();
        for place in self.design().places() {
            let (item, row) = (self.design().item(place), terms.basis.row(place.row()));
            let x = match against {
                Against::Feature(own) => Some(terms.features[own].centre + row[own + 1] * terms.features[own].scale),
                Against::Column(column) => self.dataset().covariates[column].number(item),
            };
            if let (Some(x), Some(intrinsic)) = (x, self.value(RankBy::Intrinsic, place)) {
                let part: f64 = columns.iter().map(|column| row[*column] * estimates.coefficients()[*column]).sum();
                items.push((item, x, estimates.coefficients()[0] + part + intrinsic));
            }
        }
        let least = items.iter().map(|(_, x, _)| *x).fold(f64::INFINITY, f64::min);
        let most = items.iter().map(|(_, x, _)| *x).fold(f64::NEG_INFINITY, f64::max);
        let (covariance, mut points) = (self.coefficient_covariance() + self.new_item_covariance(), Vec::new());
        for step in 0..STEPS {
            let x = least + (most - least) * step as f64 / (STEPS - 1) as f64;
            let linear = self.mean_at(against, x, &columns);
            let variance = (&covariance * &linear.coefficients).dot(&linear.coefficients);
            let mut doubt = self.allowance(&linear, variance);
            if self.model() == Model::Care {
                doubt = doubt.with_at_most(estimates.residual_df() as f64);
            }
            points.push(CurvePoint { x, score: Estimate::new(self.value_of(&linear), variance, doubt, level) });
        }
        Effect { against, name, features: columns.len(), items, points }
    }

    fn mean_at(&self, against: Against, x: f64, columns: &[usize]) -> Linear {
        let mut linear = self.zero();
        match against {
            Against::Feature(index) => {
                let feature = &self.terms().features[index];
                linear.coefficients[index + 1] = (x - feature.centre) / feature.scale;
            }
            Against::Column(column) => {
                let values = Values::from([(column, Value { number: Some(x), level: None })]);
                let row = self.estimates().encode(&values, self.zero().coefficients, &mut Vec::new());
                for column in columns {
                    linear.coefficients[*column] = row[*column];
                }
            }
        }
        linear.coefficients[0] = 1.0;
        linear
    }

    /// How the score goes with a column of numbers, by all the terms that are of that column alone, from its least
    /// value to its greatest. The scores have mean zero.
    pub fn curve(&self, column: &str, level: Level) -> Result<Vec<CurvePoint>> {
        let index = header::find("item covariate", column, self.dataset().covariates())?;
        if self.terms().active.iter().all(|active| active.sole_column() != Some(index)) {
            return Err(Error::usage(format!("no term of the fit is a line or a curve in {} alone", quoted(column))));
        }
        Ok(self.effect(Against::Column(index), level).points)
    }
}
