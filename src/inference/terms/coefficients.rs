//! Coefficients in the user's units, each with its two p-values.

use super::contrast::Linear;
use crate::inference::intervals::estimate::Allowance;
use crate::inference::{Estimate, Test};
use crate::model::Fit;
use crate::model::terms::Active;
use crate::settings::{Level, Model};
use statrs::distribution::{ContinuousCDF, FisherSnedecor};

/// What a coefficient's covariate describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CoefficientKind {
    /// An item, like a team's payroll.
    Item,
    /// One comparison, like playing at home; or how common a tie or a grade of win is.
    Contest,
}

/// A coefficient, in log-odds per unit of its term.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coefficient {
    /// The term: `Speed`, `log(Attack)`, `Type=Fire` or `advantage`.
    pub name: String,
    /// What it describes.
    pub kind: CoefficientKind,
    /// With the error for these items: do their scores line up with the covariate?
    pub estimate: Estimate,
    /// With the error for other items like them: would the effect hold there? None for a contest term.
    pub new_items: Option<Estimate>,
    /// The term's standard deviation over the items, or its root mean square over the comparisons.
    pub(crate) spread: f64,
}

/// The Wald test that a term of several coefficients has no effect: a category, a curve or a product of them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct JointTest {
    /// The covariate.
    pub name: String,
    /// The level, or the curve's first knot, that the others are measured from.
    pub base: String,
    /// For these items.
    pub test: Test,
    /// The p-value for other items like them.
    pub p_new: f64,
    pub(crate) subject: Subject,
}

/// What a joint test is of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    Levels,
    /// A curve or a product, with its first feature.
    Shape(usize),
}

impl Fit {
    /// In `care`, with the interval that allows for maximum likelihood's bias.
    fn unbiased(&self, estimate: Estimate) -> Estimate {
        if self.model() == Model::Care { estimate.deflated(self.score_fit().inflation()) } else { estimate }
    }

    /// The item coefficients, then the contest ones.
    pub fn coefficients(&self, level: Level) -> Vec<Coefficient> {
        let extra = self.new_item_covariance();
        let items = self.terms().features.iter().zip(1..).map(|(feature, index)| {
            let mut linear = self.zero();
            linear.coefficients[index] = 1.0 / feature.scale;
            let variance = self.coefficient_covariance()[(index, index)] / feature.scale.powi(2);
            let estimate = self.estimate(&linear, variance, level);
            let mut new_items = estimate;
            if self.model() == Model::Care {
                let looks = self.allowance(&linear, variance).looks;
                let doubt = Allowance { looks, ..Allowance::NONE }.with_at_most(self.estimates().residual_df() as f64);
                new_items = Estimate::new(
                    estimate.value,
                    variance + extra[(index, index)] / feature.scale.powi(2),
                    doubt,
                    level,
                );
            }
            Coefficient {
                name: feature.name.clone(),
                kind: CoefficientKind::Item,
                estimate: self.unbiased(estimate),
                new_items: Some(self.unbiased(new_items)),
                spread: feature.scale,
            }
        });
        let design = self.design();
        let contest = design.coefficient_names().enumerate().map(|(term, name)| {
            let linear = Linear { parameters: vec![(design.items() + term, 1.0)], ..self.zero() };
            let estimate = self.unbiased(self.estimate(&linear, self.covariance().term_variance(term), level));
            let spread = self.score_fit().term_spread(term);
            Coefficient { name: name.clone(), kind: CoefficientKind::Contest, estimate, new_items: None, spread }
        });
        items.chain(contest).collect()
    }

    /// One test for each category, each curve, and each product that has one of them.
    pub fn joint_tests(&self) -> Vec<JointTest> {
        let terms = self.terms();
        let with_new = self.coefficient_covariance() + self.new_item_covariance();
        let test = |(index, active): (usize, &Active)| {
            let (columns, base) = (terms.columns_of(|own| own == index), active.base()?);
            let is_category = matches!(&active.factors[..], [factor] if !factor.levels().is_empty());
            let subject = if is_category { Subject::Levels } else { Subject::Shape(columns[0] - 1) };
            let [mut test, new] = [self.coefficient_covariance(), &with_new].map(|covariance| {
                Test::wald(
                    &self.estimates().coefficients().select_rows(&columns),
                    covariance.select_rows(&columns).select_columns(&columns),
                )
            });
            // Hotelling's law, since the covariance is estimated from so many clusters.
            let (degrees, levels) = (self.covariance().degrees(None), test.df as f64);
            let left = (degrees - levels + 1.0).max(1.0);
            if let Ok(law) = FisherSnedecor::new(levels, left)
                && degrees < 1e4
            {
                test.p = law.sf(test.statistic * left / (levels * degrees));
            }
            let p_new = match FisherSnedecor::new(new.df as f64, self.estimates().residual_df() as f64) {
                Ok(law) if self.model() == Model::Care => law.sf(new.statistic / new.df as f64),
                _ => test.p,
            };
            Some(JointTest { name: active.name.clone(), base, test, p_new, subject })
        };
        terms.active.iter().enumerate().filter_map(test).collect()
    }
}
