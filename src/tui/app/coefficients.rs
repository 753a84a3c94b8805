//! The rows of the coefficients pane.

use super::shown::Shown;
use crate::inference::{Coefficient, JointTest};
use crate::settings::Level;

pub enum CoefficientRow {
    /// `feature` is its index among the item features; None for a contest term.
    Term {
        coefficient: Coefficient,
        feature: Option<usize>,
    },
    Joint(JointTest),
    /// With its index among the pools.
    Pool(usize),
    SetAside {
        name: String,
        cause: String,
    },
}

/// Single terms first, where they cannot scroll away behind a category's many levels.
pub fn coefficient_rows(shown: &Shown, level: Level) -> Vec<CoefficientRow> {
    let Some(fit) = shown.fit() else { return Vec::new() };
    let features = &fit.terms().features;
    let terms = fit.coefficients(level).into_iter().enumerate().map(|(index, coefficient)| CoefficientRow::Term {
        coefficient,
        feature: if index < features.len() { Some(index) } else { None },
    });
    let is_part = |feature: usize| fit.terms().active[features[feature].active].base().is_some();
    let (levels, mut rows): (Vec<_>, Vec<_>) =
        terms.partition(|row| matches!(row, CoefficientRow::Term { feature: Some(index), .. } if is_part(*index)));
    rows.extend((0..fit.design().pool_spreads().len()).map(CoefficientRow::Pool));
    rows.extend(fit.joint_tests().into_iter().map(CoefficientRow::Joint));
    rows.extend(
        fit.estimates()
            .set_aside()
            .map(|aside| CoefficientRow::SetAside { name: aside.name.clone(), cause: aside.cause.to_string() }),
    );
    rows.extend(levels);
    rows
}
