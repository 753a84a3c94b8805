//! The n×n work: Cholesky factor, inverse and products, in column panels over faer's kernels.
//!
//! Panels hold the lower triangle alone, and each is a unit of parallel work and of cancellation.

mod lower;
mod symmetric;

pub use lower::Lower;
pub use symmetric::Symmetric;

use faer::linalg::matmul::matmul;
use faer::reborrow::ReborrowMut;
use faer::{Accum, MatMut, MatRef, Par};
use nalgebra::DMatrix;
use rayon::prelude::*;

/// How many columns of a product one task computes.
const TASK_COLUMNS: usize = 128;

/// Double precision for estimates, or single, at twice the speed, for what only draws rest on.
pub trait Real: faer::traits::RealField + nalgebra::Scalar + Copy + Default + Into<f64> {
    fn of(value: f64) -> Self;

    #[inline(always)]
    fn root(self) -> Self {
        Self::of(self.into().sqrt())
    }
}

impl Real for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }
}

impl Real for f32 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value as f32
    }
}

/// Its pages are untouched. One that is read before it is written faults twice, and stops the other cores.
pub fn zeros<T: Real>(rows: usize, columns: usize) -> DMatrix<T> {
    DMatrix::from_vec(rows, columns, vec![T::default(); rows * columns])
}

fn view<T: Real>(matrix: &DMatrix<T>) -> MatRef<'_, T> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

fn view_mut<T: Real>(matrix: &mut DMatrix<T>) -> MatMut<'_, T> {
    let (rows, columns) = matrix.shape();
    MatMut::from_column_major_slice_mut(matrix.as_mut_slice(), rows, columns)
}

/// `to += left · right`.
fn add_product<T: Real>(to: MatMut<T>, left: MatRef<T>, right: MatRef<T>) {
    matmul(to, Accum::Add, left, right, T::of(1.0), Par::Seq);
}

/// `to += factor · left · right` for a tall `left`. It goes in pieces that are a whole number of kernels
/// high and stay in cache, which is a little faster than one call.
fn add_tall_product<T: Real>(mut to: MatMut<T>, factor: f64, left: MatRef<T>, right: MatRef<T>) {
    let (height, right) = (1920 / size_of::<T>(), right.to_owned());
    for first in (0..left.nrows()).step_by(height) {
        let rows = height.min(left.nrows() - first);
        let to = to.rb_mut().subrows_mut(first, rows);
        matmul(to, Accum::Add, left.subrows(first, rows), &right, T::of(factor), Par::Seq);
    }
}

/// Sets the columns `to` to `left · right`, on the calling thread.
pub fn write_product<T: Real>(to: &mut [T], left: &DMatrix<T>, right: &[T]) {
    let columns = to.len() / left.nrows();
    let to = MatMut::from_column_major_slice_mut(to, left.nrows(), columns);
    let right = MatRef::from_column_major_slice(right, left.ncols(), columns);
    matmul(to, Accum::Replace, view(left), right, T::of(1.0), Par::Seq);
}

/// `leftᵀ · right`, for tall matrices of few columns. It keeps to the calling thread, so that a
/// toggle never queues behind a bootstrap.
pub fn inner(left: &DMatrix<f64>, right: &DMatrix<f64>) -> DMatrix<f64> {
    let mut product = DMatrix::zeros(left.ncols(), right.ncols());
    add_product(view_mut(&mut product), view(left).transpose(), view(right));
    product
}

/// Adds `leftᵀ · right`, which must be symmetric, to the top left of a symmetric matrix's lower half.
pub fn add_inner(to: &mut DMatrix<f64>, left: &DMatrix<f64>, right: &DMatrix<f64>) {
    let (stride, size) = (to.nrows(), left.ncols());
    to.as_mut_slice()[..stride * size].par_chunks_mut(stride * TASK_COLUMNS).enumerate().for_each(|(piece, slice)| {
        let (first, width) = (piece * TASK_COLUMNS, slice.len() / stride);
        let to = MatMut::from_column_major_slice_mut(slice, stride, width).subrows_mut(first, size - first);
        let left = view(left).subcols(first, size - first).transpose();
        add_product(to, left, view(right).subcols(first, width));
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::feedback::Control;

    #[test]
    fn panels_agree_with_nalgebra() {
        let (size, control) = (230, Control::default());
        let root =
            DMatrix::from_fn(size, size, |row, column| ((row * 31 + column * column * 17) % 23) as f64 / 23.0 - 0.5);
        let matrix = &root * root.transpose() + DMatrix::identity(size, size);
        let mut lower = Lower::<f64>::new(size, 0, 0.0);
        lower.add_product(&root, &root);
        for index in 0..size {
            lower.add(index, index, 1.0);
        }
        let factor = lower.factor(&control).unwrap();
        let expected = matrix.clone().cholesky().unwrap();
        assert!((factor.log_determinant() - expected.ln_determinant()).abs() < 1e-8);
        assert!((factor.times(&root) - expected.l() * &root).amax() < 1e-9);
        let inverse = factor.inverse(&control).unwrap();
        assert!((inverse.gram_times(&matrix, &control) - DMatrix::identity(size, size)).amax() < 1e-9);
        let gram = Symmetric::gram(&inverse, &control).unwrap();
        assert!((gram.to_matrix() - expected.inverse()).amax() < 1e-10);
        assert!((gram.times(&matrix, &control).unwrap() - DMatrix::identity(size, size)).amax() < 1e-9);
        assert!((gram.around(&factor, &control).unwrap().to_matrix() - expected.inverse()).amax() < 1e-10);
        assert!((gram.times_lower(&factor, &control).unwrap() - expected.inverse() * expected.l()).amax() < 1e-9);
        let single = Symmetric::gram(&inverse.cast::<f32>(), &control).unwrap();
        assert!((single.to_matrix() - expected.inverse()).amax() < 1e-6);
    }
}
