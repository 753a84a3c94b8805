//! A prior under which the parameters are independent. Those with no precision are free.

use crate::model::algebra::{Multipliers, Prior, Product, WIDTH, add_scaled};
use nalgebra::DMatrix;

/// The precision of each parameter, which must be the same for all scores.
pub struct Ridge(pub Vec<f64>);

impl Product for Ridge {
    fn add_product<const W: usize>(&self, x: &[[f64; W]], to: &mut [[f64; W]]) {
        for ((to, x), precision) in to.iter_mut().zip(x).zip(&self.0) {
            add_scaled(to, *precision, x);
        }
    }
}

impl Prior for Ridge {
    fn add_diagonal(&self, diagonal: &mut [f64]) {
        for (to, precision) in diagonal.iter_mut().zip(&self.0) {
            *to += precision;
        }
    }

    fn parts(&self) -> (Vec<f64>, [DMatrix<f64>; 2]) {
        (self.0.clone(), [DMatrix::zeros(0, 0), DMatrix::zeros(0, 0)])
    }

    fn add_noise(&self, multipliers: &mut Multipliers, to: &mut [[f64; WIDTH]]) {
        for (to, precision) in to.iter_mut().zip(&self.0) {
            add_scaled(to, precision.sqrt(), &multipliers.draw());
        }
    }

    fn level_precision(&self) -> f64 {
        self.0[0]
    }
}
