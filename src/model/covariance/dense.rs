//! S as n×n matrices, each made when it is first wanted.

use crate::feedback::{Control, Result, get_or_try};
use crate::model::algebra::dense::{Lower, Real, Symmetric};
use crate::model::algebra::{Solver, centre_columns};
use nalgebra::DMatrix;
use std::sync::OnceLock;

/// Single precision errs by about 1e-7 of a variance. This bounds how far that can pass the variance of a difference.
const MOST_SINGLE_INFLATION: f64 = 100.0;

pub struct Dense {
    /// L⁻¹ for the grounded information L·Lᵀ.
    inverse_factor: Lower,
    items: usize,
    /// What the ones contribute to each entry of the grounded inverse.
    grounding: f64,
    /// The diagonal of S.
    pub variances: Vec<f64>,
    /// Whether single precision is enough for draws.
    pub is_well_conditioned: bool,
    whole: OnceLock<Symmetric>,
    single: OnceLock<Symmetric<f32>>,
}

impl Dense {
    pub fn new(solver: &Solver, control: &Control) -> Result<Self> {
        let (inverse_factor, items) = (solver.factor(control)?.inverse(control)?, solver.shape().scores);
        let grounding = 1.0 / (items as f64 * solver.grounded_eigenvalue());
        let mut variances = inverse_factor.squared_column_norms();
        for variance in &mut variances[..items] {
            *variance -= grounding;
        }
        let is_mild = |(variance, information): (&f64, f64)| {
            variance * information <= MOST_SINGLE_INFLATION
                && crate::base::limits::SINGLE_INFORMATION.contains(&information)
        };
        let is_well_conditioned = variances.iter().zip(solver.information().diagonal()).all(is_mild);
        let (whole, single) = (OnceLock::new(), OnceLock::new());
        Ok(Self { inverse_factor, items, grounding, variances, is_well_conditioned, whole, single })
    }

    /// S·right.
    pub fn times(&self, mut right: DMatrix<f64>, control: &Control) -> Result<DMatrix<f64>> {
        centre_columns(&mut right, self.items);
        let solved = self.inverse_factor.gram_times(&right, control);
        control.check().map(|()| solved)
    }

    fn gram<T: Real>(&self, inverse_factor: &Lower<T>, control: &Control) -> Result<Symmetric<T>> {
        let mut gram = Symmetric::gram(inverse_factor, control)?;
        gram.shift(self.items, -self.grounding);
        Ok(gram)
    }

    pub fn whole(&self, control: &Control) -> Result<&Symmetric> {
        get_or_try(&self.whole, || self.gram(&self.inverse_factor, control))
    }

    /// The whole for one use. Only its single precision is kept.
    pub fn passing_whole(&self, control: &Control) -> Result<Symmetric> {
        let whole = self.gram(&self.inverse_factor, control)?;
        get_or_try(&self.single, || Ok(whole.cast()))?;
        Ok(whole)
    }

    /// The whole, if it has been made.
    pub fn known(&self) -> Option<&Symmetric> {
        self.whole.get()
    }

    pub fn single(&self, control: &Control) -> Result<&Symmetric<f32>> {
        get_or_try(&self.single, || self.gram(&self.inverse_factor.cast(), control))
    }
}
