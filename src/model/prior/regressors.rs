//! The columns over the items on which a prior's mean depends.

use super::COEFFICIENT_PRECISION;
use crate::feedback::{Control, Result};
use crate::model::algebra::centre_columns;
use crate::model::contest_terms::{TermsApart, at_even_odds};
use crate::model::design::Design;
use crate::model::terms::Terms;
use nalgebra::DMatrix;
use std::sync::Arc;

/// Of the coefficient of an item's usual value of a contest term, per root mean square of the term: N(0, 3²).
const USUAL_PRECISION: f64 = 1.0 / 9.0;

#[derive(Clone)]
pub struct Regressors {
    /// Each is centred. The item covariates come first.
    pub columns: Arc<DMatrix<f64>>,
    /// The prior precision of each one's coefficient.
    pub precisions: Vec<f64>,
    /// How many are item covariates.
    pub covariates: usize,
    /// The prior precision of each contest coefficient.
    pub term_precisions: Vec<f64>,
}

impl Regressors {
    /// The item covariates, and each item's usual value of each contest term (Mundlak's device). Without the
    /// latter, a term that the strong have more of takes the credit for the strength that was shrunk away.
    pub fn new(design: &Design, terms: &Terms, control: &Control) -> Result<Self> {
        let (items, covariates, spreads) = (design.items(), terms.features.len(), design.term_spreads());
        let of_terms = spreads.iter().map(|spread| COEFFICIENT_PRECISION * spread * spread);
        let own = Self {
            columns: Arc::new(terms.basis.columns(1, covariates).into_owned()),
            precisions: vec![COEFFICIENT_PRECISION; covariates],
            covariates,
            term_precisions: of_terms.chain(design.pool_precisions()).collect(),
        };
        if design.contest_terms().is_empty() {
            return Ok(own);
        }
        let apart = TermsApart::nearly(&at_even_odds(design.unpooled()), control)?;
        let usual = |item: usize, term: usize| -apart.directions[(item, term)] / spreads[term];
        let mut usual = DMatrix::from_fn(items, design.contest_terms().len(), usual);
        centre_columns(&mut usual, items);
        Ok(own.and(&usual, USUAL_PRECISION))
    }

    pub fn len(&self) -> usize {
        self.precisions.len()
    }

    /// With more columns, whose coefficients have this precision.
    pub fn and(&self, more: &DMatrix<f64>, precision: f64) -> Self {
        let entries = [self.columns.as_slice(), more.as_slice()].concat();
        let mut precisions = self.precisions.clone();
        precisions.resize(self.len() + more.ncols(), precision);
        let columns = Arc::new(DMatrix::from_vec(self.columns.nrows(), precisions.len(), entries));
        Self { columns, precisions, ..self.clone() }
    }

    /// What the other columns, with these coefficients of all, add to the variance of the intrinsic scores.
    pub fn intrinsic_variance(&self, coefficients: &[f64]) -> f64 {
        let (items, others) = (self.columns.nrows(), self.len() - self.covariates);
        let slopes = nalgebra::DVectorView::from(&coefficients[self.covariates..self.len()]);
        let part = self.columns.columns(self.covariates, others) * slopes;
        let covariates = self.columns.columns(0, self.covariates);
        let moments = covariates.tr_mul(&part);
        let explained =
            covariates.tr_mul(&covariates).cholesky().map_or(0.0, |gram| gram.solve(&moments).dot(&moments));
        (part.norm_squared() - explained).max(0.0) / items.saturating_sub(self.covariates + 1).max(1) as f64
    }
}
