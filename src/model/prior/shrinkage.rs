//! The prior θ = Z·u + α, with α_i ~ N(0, 1/λ_i) and the coefficients u integrated out: the precision
//! P = Λ − Λ·Z·K·Zᵀ·Λ on the scores, where K = (Zᵀ·Λ·Z + u's precision)⁻¹.

use super::{COEFFICIENT_PRECISION, Regressors};
use crate::feedback::{Error, Result};
use crate::model::algebra::dense::inner;
use crate::model::algebra::{Block, Multipliers, Prior, Product, Shape, WIDTH, add_scaled, weighted_sum};
use nalgebra::{DMatrix, DVector, DVectorView};

pub struct Shrinkage {
    /// Each λ, then the precision of each contest coefficient.
    precisions: Vec<f64>,
    /// Λ·Z.
    weighted: DMatrix<f64>,
    /// K.
    inverse_gram: DMatrix<f64>,
    /// Of each u.
    column_precisions: Vec<f64>,
    level_precision: f64,
    /// Minus twice the log of the density's constant, up to a constant of its own.
    pub log_determinant: f64,
}

impl Shrinkage {
    /// With no regressors.
    pub fn plain(shape: Shape, tau: f64) -> Self {
        let mut precisions = vec![tau.powi(-2); shape.scores];
        precisions.resize(shape.size(), COEFFICIENT_PRECISION);
        Self {
            precisions,
            weighted: DMatrix::zeros(shape.scores, 0),
            inverse_gram: DMatrix::zeros(0, 0),
            column_precisions: Vec::new(),
            level_precision: tau.powi(-2),
            log_determinant: 2.0 * shape.scores as f64 * tau.ln(),
        }
    }

    /// With one spread for all items.
    pub fn even(regressors: &Regressors, tau: f64) -> Result<Self> {
        let prior = Self::new(regressors, vec![tau.powi(-2); regressors.columns.nrows()])?;
        Ok(Self { level_precision: tau.powi(-2), ..prior })
    }

    /// With a variance for each item. Their common level is left free, so that shifting all scores costs nothing.
    pub fn uneven(regressors: &Regressors, variances: &[f64]) -> Result<Self> {
        let with_level = regressors.and(&DMatrix::from_element(variances.len(), 1, 1.0), 0.0);
        Self::new(&with_level, variances.iter().map(|variance| 1.0 / variance).collect())
    }

    fn new(regressors: &Regressors, mut precisions: Vec<f64>) -> Result<Self> {
        let mut weighted = (*regressors.columns).clone();
        for mut column in weighted.column_iter_mut() {
            column.component_mul_assign(&DVectorView::from(&precisions[..]));
        }
        let own = DMatrix::from_diagonal(&DVector::from_column_slice(&regressors.precisions));
        let Some(factor) = (inner(&regressors.columns, &weighted) + own).cholesky() else {
            return Err(Error::numerical("the covariates are too nearly collinear; leave one out"));
        };
        let log_determinant = factor.ln_determinant() - precisions.iter().map(|own| own.ln()).sum::<f64>();
        precisions.extend(&regressors.term_precisions);
        let (inverse_gram, column_precisions) = (factor.inverse(), regressors.precisions.clone());
        Ok(Self { precisions, weighted, inverse_gram, column_precisions, level_precision: 0.0, log_determinant })
    }

    /// The mean of u, given these scores.
    pub fn coefficients(&self, scores: &[f64]) -> Vec<f64> {
        (&self.inverse_gram * self.weighted.tr_mul(&DVectorView::from(scores))).data.into()
    }

    fn columns(&self) -> impl Iterator<Item = &[f64]> {
        self.weighted.as_slice().chunks(self.weighted.nrows())
    }

    /// `to += factor · Λ·Z·K·moments`.
    fn add_explained<const W: usize>(&self, factor: f64, moments: &[[f64; W]], to: &mut [[f64; W]]) {
        for (column, weights) in self.columns().zip(self.inverse_gram.column_iter()) {
            let coefficient = weighted_sum(weights.iter().copied(), moments);
            for (to, value) in to.iter_mut().zip(column) {
                add_scaled(to, factor * value, &coefficient);
            }
        }
    }
}

impl Product for Shrinkage {
    fn add_product<const W: usize>(&self, x: &[[f64; W]], to: &mut [[f64; W]]) {
        for ((to, x), precision) in to.iter_mut().zip(x).zip(&self.precisions) {
            add_scaled(to, *precision, x);
        }
        let moments: Block<W> = self.columns().map(|column| weighted_sum(column.iter().copied(), x)).collect();
        self.add_explained(-1.0, &moments, to);
    }
}

impl Prior for Shrinkage {
    fn add_diagonal(&self, diagonal: &mut [f64]) {
        let absorbed = (&self.weighted * &self.inverse_gram).component_mul(&self.weighted).column_sum();
        for (index, (to, precision)) in diagonal.iter_mut().zip(&self.precisions).enumerate() {
            *to += precision - absorbed.get(index).unwrap_or(&0.0);
        }
    }

    fn parts(&self) -> (Vec<f64>, [DMatrix<f64>; 2]) {
        (self.precisions.clone(), [-&self.weighted * &self.inverse_gram, self.weighted.clone()])
    }

    /// The vector P·(z/√λ) + Λ·Z·K·(z′·√u's precision) has covariance P.
    fn add_noise(&self, multipliers: &mut Multipliers, to: &mut [[f64; WIDTH]]) {
        let mut draw = |scale: f64| multipliers.draw().map(|value| value * scale);
        let drawn: Block<WIDTH> = self.precisions.iter().map(|precision| draw(1.0 / precision.sqrt())).collect();
        self.add_product(&drawn, to);
        let drawn: Block<WIDTH> = self.column_precisions.iter().map(|precision| draw(precision.sqrt())).collect();
        self.add_explained(1.0, &drawn, to);
    }

    fn level_precision(&self) -> f64 {
        self.level_precision
    }
}
