//! The information matrix as the solvers see it: the contests' curvature, plus any prior's precision.
//!
//! Neither part is ever formed unless it is asked for in full; each says how it acts on vectors.

use super::dense::{Lower, Real};
use super::{Block, Multipliers, WIDTH};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// How many parameters there are: the scores come first, then the coefficients of the contests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub scores: usize,
    pub terms: usize,
}

impl Shape {
    pub fn size(self) -> usize {
        self.scores + self.terms
    }
}

/// A symmetric matrix that acts on `W` interleaved vectors at once.
pub trait Product {
    /// `to += self · x`.
    fn add_product<const W: usize>(&self, x: &[[f64; W]], to: &mut [[f64; W]]);
}

/// [`Product`] for trait objects, which cannot have a generic method.
pub trait AnyWidth: Send + Sync + RefUnwindSafe {
    fn add_flat_product(&self, width: usize, x: &[f64], to: &mut [f64]);
}

impl<T: Product + Send + Sync + RefUnwindSafe> AnyWidth for T {
    fn add_flat_product(&self, width: usize, x: &[f64], to: &mut [f64]) {
        const HALF: usize = WIDTH / 2;
        match width {
            1 => self.add_product::<1>(x.as_chunks().0, to.as_chunks_mut().0),
            2 => self.add_product::<2>(x.as_chunks().0, to.as_chunks_mut().0),
            HALF => self.add_product::<HALF>(x.as_chunks().0, to.as_chunks_mut().0),
            _ => self.add_product::<WIDTH>(x.as_chunks().0, to.as_chunks_mut().0),
        }
    }
}

/// `to += matrix · x`.
pub fn add_product<const W: usize>(matrix: &dyn AnyWidth, x: &[[f64; W]], to: &mut [[f64; W]]) {
    const { assert!(W == 1 || W == 2 || W == WIDTH / 2 || W == WIDTH) };
    matrix.add_flat_product(W, x.as_flattened(), to.as_flattened_mut());
}

/// A positive semi-definite sum over contests, which shifting all scores alike does not move.
pub trait Curvature: AnyWidth {
    fn shape(&self) -> Shape;

    fn diagonal(&self) -> &[f64];

    /// Visits parts that add up to the entries on one side of the diagonal, and on it.
    fn entries(&self, visit: &mut dyn FnMut(usize, usize, f64));

    /// Visits pairs of scores with weights, whose graph Laplacian is close to the scores' block.
    fn links(&self, visit: &mut dyn FnMut([u32; 2], f64));

    /// Adds random vectors that have this matrix as their covariance.
    fn add_noise(&self, multipliers: &mut Multipliers, to: &mut [[f64; WIDTH]]);

    /// xᵀ·self·x for each of the vectors.
    fn quadratic_forms(&self, x: &[[f64; WIDTH]]) -> [f64; WIDTH] {
        let mut product = vec![[0.0; WIDTH]; x.len()];
        self.add_flat_product(WIDTH, x.as_flattened(), product.as_flattened_mut());
        super::cg::dots(x, &product)
    }

    /// The matrix in single precision, if that is notably quicker.
    fn rounded(&self) -> Option<Arc<dyn AnyWidth>> {
        None
    }

    /// Its largest buffer, for the next one to overwrite: fresh memory costs as much as filling it.
    fn recycle(self: Arc<Self>) -> Vec<f64> {
        Vec::new()
    }
}

/// The precision of a normal prior with mean zero.
pub trait Prior: AnyWidth {
    fn add_diagonal(&self, diagonal: &mut [f64]);

    /// The matrix as a diagonal, plus `left · rightᵀ` among the scores.
    fn parts(&self) -> (Vec<f64>, [nalgebra::DMatrix<f64>; 2]);

    /// Adds random vectors that have this precision as their covariance.
    fn add_noise(&self, multipliers: &mut Multipliers, to: &mut [[f64; WIDTH]]);

    /// The precision of shifting all scores alike, per score.
    fn level_precision(&self) -> f64;
}

#[derive(Clone)]
pub struct Information {
    pub contests: Arc<dyn Curvature>,
    pub prior: Option<Arc<dyn Prior>>,
}

impl Information {
    pub fn shape(&self) -> Shape {
        self.contests.shape()
    }

    pub fn level_precision(&self) -> f64 {
        self.prior.as_ref().map_or(0.0, |prior| prior.level_precision())
    }

    pub fn diagonal(&self) -> Vec<f64> {
        let mut diagonal = self.contests.diagonal().to_vec();
        if let Some(prior) = &self.prior {
            prior.add_diagonal(&mut diagonal);
        }
        diagonal
    }

    pub fn times<const W: usize>(&self, x: &[[f64; W]]) -> Block<W> {
        self.times_by(&*self.contests, x)
    }

    /// With another form of the contests' part.
    pub fn times_by<const W: usize>(&self, contests: &dyn AnyWidth, x: &[[f64; W]]) -> Block<W> {
        let mut product = vec![[0.0; W]; x.len()];
        add_product(contests, x, &mut product);
        if let Some(prior) = &self.prior {
            add_product(&**prior, x, &mut product);
        }
        product
    }

    /// The matrix in full, with `shift` added to every entry between two scores.
    pub fn dense<T: Real>(&self, shift: f64) -> Lower<T> {
        let mut matrix = Lower::new(self.shape().size(), self.shape().scores, shift);
        self.contests.entries(&mut |one, other, value| matrix.add(one, other, value));
        self.add_prior(&mut matrix);
        matrix
    }

    pub fn add_prior<T: Real>(&self, matrix: &mut Lower<T>) {
        let Some(prior) = &self.prior else { return };
        let (diagonal, [left, right]) = prior.parts();
        for (index, entry) in diagonal.into_iter().enumerate() {
            matrix.add(index, index, entry);
        }
        if left.iter().any(|entry| *entry != 0.0) {
            matrix.add_product(&left, &right);
        }
    }
}
