//! `shrunk`'s prior, α ~ N(0, τ²), with β integrated out: the precision λ(I − X·K·Xᵀ) on the scores.

use super::COEFFICIENT_PRECISION;
use crate::error::Result;
use crate::model::algebra::{Block, Multipliers, Prior, Product, WIDTH, add_scaled, weighted_sum};
use crate::model::projection::{inverse_gram, without_intercept};
use crate::model::terms::Terms;
use nalgebra::DMatrix;
use std::sync::Arc;

pub struct Shrinkage {
    /// λ = 1/τ².
    precision: f64,
    /// X.
    basis: Arc<DMatrix<f64>>,
    /// K = (XᵀX + τ²·β's prior precision)⁻¹.
    inverse_gram: DMatrix<f64>,
    /// Of each contest coefficient.
    term_precisions: Vec<f64>,
    /// Minus twice the log of the density's constant, up to a constant of its own.
    pub log_determinant: f64,
}

impl Shrinkage {
    pub fn new(terms: &Terms, tau: f64, term_precisions: &[f64]) -> Result<Self> {
        let (inverse, of_gram) = inverse_gram(terms, tau)?;
        let free = terms.basis.nrows() as f64 - terms.features.len() as f64;
        Ok(Self {
            precision: tau.powi(-2),
            basis: terms.basis.clone(),
            inverse_gram: without_intercept(inverse),
            term_precisions: term_precisions.to_vec(),
            log_determinant: of_gram + 2.0 * free * tau.ln(),
        })
    }

    /// The diagonal, were there no item covariates.
    fn precisions(&self) -> impl Iterator<Item = f64> {
        std::iter::repeat_n(self.precision, self.basis.nrows()).chain(self.term_precisions.iter().copied())
    }

    /// `to += factor · X·K·moments`.
    fn add_explained<const W: usize>(&self, factor: f64, moments: &[[f64; W]], to: &mut [[f64; W]]) {
        let columns = self.basis.as_slice().chunks(self.basis.nrows());
        for (column, weights) in columns.zip(self.inverse_gram.column_iter()) {
            let coefficient = weighted_sum(weights.iter().copied(), moments);
            for (to, value) in to.iter_mut().zip(column) {
                add_scaled(to, factor * value, &coefficient);
            }
        }
    }
}

impl Product for Shrinkage {
    fn add_product<const W: usize>(&self, x: &[[f64; W]], to: &mut [[f64; W]]) {
        for ((to, x), precision) in to.iter_mut().zip(x).zip(self.precisions()) {
            add_scaled(to, precision, x);
        }
        let columns = self.basis.as_slice().chunks(self.basis.nrows());
        let moments: Block<W> = columns.map(|column| weighted_sum(column.iter().copied(), x)).collect();
        self.add_explained(-self.precision, &moments, to);
    }
}

impl Prior for Shrinkage {
    fn add_diagonal(&self, diagonal: &mut [f64]) {
        let leverages = (&*self.basis * &self.inverse_gram).component_mul(&self.basis).column_sum();
        for (index, (to, precision)) in diagonal.iter_mut().zip(self.precisions()).enumerate() {
            *to += precision * (1.0 - leverages.get(index).unwrap_or(&0.0));
        }
    }

    fn parts(&self) -> (Vec<f64>, [DMatrix<f64>; 2]) {
        let left = &*self.basis * &self.inverse_gram * -self.precision;
        (self.precisions().collect(), [left, (*self.basis).clone()])
    }

    /// With P = λ(I − XKXᵀ), the vector P·(τz) + λ·XK·(z′·√β's precision) has covariance P.
    fn add_noise(&self, multipliers: &mut Multipliers, to: &mut [[f64; WIDTH]]) {
        let mut drawn = Vec::new();
        for precision in self.precisions() {
            drawn.push(multipliers.draw().map(|value| value / precision.sqrt()));
        }
        self.add_product(&drawn, to);
        let drawn: Block<WIDTH> = (0..self.basis.ncols()).map(|_| multipliers.draw()).collect();
        self.add_explained(self.precision * COEFFICIENT_PRECISION.sqrt(), &drawn, to);
    }

    fn level_precision(&self) -> f64 {
        self.precision
    }
}
