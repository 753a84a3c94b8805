//! Splits scores into the part that the covariates explain and the intrinsic rest.
//!
//! In both models the coefficients are b = K·X̄ᵀθ and the intrinsic scores α = θ − X̄b.
//! In `care` K = (X̄ᵀX̄)⁻¹; in `shrunk` the coefficients' prior adds a ridge.

use super::prior::COEFFICIENT_PRECISION;
use super::terms::Terms;
use crate::feedback::{Error, Result};
use nalgebra::{DMatrix, DVector, DVectorView};

pub struct Projection {
    pub terms: Terms,
    /// K.
    pub inverse_gram: DMatrix<f64>,
    /// The covariance of the coefficients given the scores: 0 in `care`, and τ²K in `shrunk`.
    pub slack: DMatrix<f64>,
}

/// K for this τ, which is 0 in `care`.
fn inverse_gram(terms: &Terms, tau: f64) -> Result<DMatrix<f64>> {
    let mut gram = terms.gram.clone();
    for feature in 1..gram.nrows() {
        gram[(feature, feature)] += COEFFICIENT_PRECISION * tau * tau;
    }
    let factor =
        gram.cholesky().ok_or_else(|| Error::numerical("the covariates are too nearly collinear; leave one out"))?;
    Ok(factor.inverse())
}

/// `shrunk`'s prior has no intercept: the centred features alone explain.
fn without_intercept(mut matrix: DMatrix<f64>) -> DMatrix<f64> {
    matrix.fill_row(0, 0.0);
    matrix.fill_column(0, 0.0);
    matrix
}

impl Projection {
    pub fn new(terms: Terms, tau: Option<f64>) -> Result<Self> {
        let tau = tau.unwrap_or(0.0);
        let inverse_gram = inverse_gram(&terms, tau)?;
        Ok(Self { slack: without_intercept(&inverse_gram * (tau * tau)), inverse_gram, terms })
    }

    pub fn basis(&self) -> &DMatrix<f64> {
        &self.terms.basis
    }

    /// b: the intercept, then a coefficient per standard deviation of each feature.
    pub fn coefficients(&self, scores: &[f64]) -> DVector<f64> {
        &self.inverse_gram * self.basis().tr_mul(&DVectorView::from(scores))
    }

    /// Removes the intrinsic part from the scores at the start of `parameters`.
    pub fn confine(&self, parameters: &mut [f64]) {
        let fitted = self.basis() * self.coefficients(&parameters[..self.basis().nrows()]);
        for ((score, fitted), is_complete) in parameters.iter_mut().zip(&fitted).zip(&self.terms.complete) {
            if *is_complete {
                *score = *fitted;
            }
        }
    }
}
