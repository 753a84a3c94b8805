//! The n×n work: Cholesky factor, inverse and products, in column panels over faer's kernels.
//!
//! Panels hold the lower triangle alone, and each is a unit of parallel work and of cancellation.

use super::ill_conditioned;
use crate::control::Control;
use crate::error::Result;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::BlockStructure::{Rectangular, TriangularLower};
use faer::linalg::matmul::{matmul, triangular};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par};
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How many columns of a product one task computes.
const TASK_COLUMNS: usize = 128;

/// A lower-triangular matrix, or the lower half of a symmetric one.
pub struct Lower {
    size: usize,
    width: usize,
    /// Panel p holds the columns from p·width, and of them the rows from p·width.
    panels: Vec<Mat<f64>>,
}

fn view(matrix: &DMatrix<f64>) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

/// A `rows`×`columns` matrix that `fill` writes in parallel, given each piece's first column.
fn in_pieces(rows: usize, columns: usize, fill: impl Fn(usize, MatMut<f64>) + Sync) -> DMatrix<f64> {
    let mut matrix = DMatrix::from_vec(rows, columns, vec![0.0; rows * columns]);
    matrix.as_mut_slice().par_chunks_mut(rows.max(1) * TASK_COLUMNS).enumerate().for_each(|(piece, slice)| {
        let width = slice.len() / rows;
        fill(piece * TASK_COLUMNS, MatMut::from_column_major_slice_mut(slice, rows, width));
    });
    matrix
}

/// `to −= left · right` for a tall `left`. It goes in pieces that are a whole number of kernels
/// high and stay in cache, which is a little faster than one call.
fn subtract_product(mut to: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>) {
    const ROWS: usize = 240;
    let right = right.to_owned();
    for first in (0..left.nrows()).step_by(ROWS) {
        let rows = ROWS.min(left.nrows() - first);
        matmul(to.rb_mut().subrows_mut(first, rows), Accum::Add, left.subrows(first, rows), &right, -1.0, Par::Seq);
    }
}

/// `leftᵀ · right`, for tall matrices of few columns. It keeps to the calling thread, so that a
/// toggle never queues behind a bootstrap.
pub fn inner(left: &DMatrix<f64>, right: &DMatrix<f64>) -> DMatrix<f64> {
    let mut product = DMatrix::zeros(left.ncols(), right.ncols());
    let to = MatMut::from_column_major_slice_mut(product.as_mut_slice(), left.ncols(), right.ncols());
    matmul(to, Accum::Replace, view(left).transpose(), view(right), 1.0, Par::Seq);
    product
}

/// Adds `leftᵀ · right`, which must be symmetric, to the top left of a symmetric matrix's lower half.
pub fn add_inner(to: &mut DMatrix<f64>, left: &DMatrix<f64>, right: &DMatrix<f64>) {
    let (stride, size) = (to.nrows(), left.ncols());
    to.as_mut_slice()[..stride * size].par_chunks_mut(stride * TASK_COLUMNS).enumerate().for_each(|(piece, slice)| {
        let (first, width) = (piece * TASK_COLUMNS, slice.len() / stride);
        let to = MatMut::from_column_major_slice_mut(slice, stride, width).subrows_mut(first, size - first);
        let left = view(left).subcols(first, size - first).transpose();
        matmul(to, Accum::Add, left, view(right).subcols(first, width), 1.0, Par::Seq);
    });
}

/// `root · rootᵀ`.
pub fn outer(root: &DMatrix<f64>, control: &Control) -> Result<DMatrix<f64>> {
    let (size, root) = (root.nrows(), view(root));
    let mut product = in_pieces(size, size, |first, piece| {
        if control.check().is_ok() {
            let right = root.subrows(first, piece.ncols()).transpose();
            matmul(
                piece.subrows_mut(first, size - first),
                Accum::Replace,
                root.subrows(first, size - first),
                right,
                1.0,
                Par::Seq,
            );
        }
    });
    product.fill_upper_triangle_with_lower_triangle();
    control.check().map(|()| product)
}

impl Lower {
    /// The lower half of a square matrix.
    pub fn of(matrix: &DMatrix<f64>) -> Self {
        let mut lower = Self::new(matrix.nrows(), 0, 0.0);
        for column in 0..matrix.ncols() {
            for row in column..matrix.nrows() {
                lower.add(row, column, matrix[(row, column)]);
            }
        }
        lower
    }
    /// A matrix whose first `filled` rows and columns hold `value`, and the rest 0.
    pub fn new(size: usize, filled: usize, value: f64) -> Self {
        // Multiples of 48, the height of the widest kernel.
        let width = if size < 1500 { 96 } else { 384 };
        let panel = |first: usize| {
            Mat::from_fn(size - first, width.min(size - first), |row, _| if first + row < filled { value } else { 0.0 })
        };
        Self { size, width, panels: (0..size).into_par_iter().step_by(width).map(panel).collect() }
    }

    fn panels(&self) -> impl Iterator<Item = (usize, &Mat<f64>)> {
        (0..).step_by(self.width).zip(&self.panels)
    }

    /// Adds to an entry of the symmetric matrix.
    #[inline]
    pub fn add(&mut self, one: usize, other: usize, value: f64) {
        let (row, column) = (one.max(other), one.min(other));
        let panel = column / self.width;
        self.panels[panel][(row - panel * self.width, column - panel * self.width)] += value;
    }

    /// Adds `left · rightᵀ`, which is symmetric, to the first rows and columns.
    pub fn add_product(&mut self, left: &DMatrix<f64>, right: &DMatrix<f64>) {
        let rows = left.nrows();
        for (first, panel) in (0..rows).step_by(self.width).zip(&mut self.panels) {
            let (height, width) = (rows - first, self.width.min(rows - first));
            let to = panel.as_mut().submatrix_mut(0, 0, height, width);
            matmul(
                to,
                Accum::Add,
                view(left).subrows(first, height),
                view(right).subrows(first, width).transpose(),
                1.0,
                Par::Seq,
            );
        }
    }

    /// The factor L of this symmetric matrix, L·Lᵀ.
    pub fn factor(mut self, control: &Control) -> Result<Self> {
        let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(self.width, Par::Seq, Default::default()));
        for index in 0..self.panels.len() {
            control.check()?;
            let (done, later) = self.panels.split_at_mut(index + 1);
            let width = done[index].ncols();
            let (mut corner, mut below) = done[index].as_mut().split_at_row_mut(width);
            let stack = MemStack::new(&mut scratch);
            cholesky_in_place(corner.rb_mut(), Default::default(), Par::Seq, stack, Default::default())
                .map_err(|_| ill_conditioned("the information matrix is numerically singular"))?;
            for column in 1..width {
                corner.rb_mut().col_mut(column).subrows_mut(0, column).fill(0.0);
            }
            let half = below.nrows() / 2;
            let (upper, lower) = below.rb_mut().split_at_row_mut(half);
            let solve =
                |part: MatMut<f64>| solve_lower_triangular_in_place(corner.rb(), part.transpose_mut(), Par::Seq);
            rayon::join(|| solve(upper), || solve(lower));
            let below = below.rb();
            later.par_iter_mut().with_max_len(1).for_each(|panel| {
                let rows = below.subrows(below.nrows() - panel.nrows(), panel.nrows());
                let width = panel.ncols();
                let ((top, rest), (corner, to)) = (rows.split_at_row(width), panel.as_mut().split_at_row_mut(width));
                triangular::matmul(
                    corner,
                    TriangularLower,
                    Accum::Add,
                    top,
                    Rectangular,
                    top.transpose(),
                    Rectangular,
                    -1.0,
                    Par::Seq,
                );
                subtract_product(to, rest, top.transpose());
            });
        }
        Ok(self)
    }

    pub fn diagonal(&self) -> impl Iterator<Item = f64> {
        self.panels.iter().flat_map(|panel| (0..panel.ncols()).map(|index| panel[(index, index)]))
    }

    /// The log determinant of L·Lᵀ.
    pub fn log_determinant(&self) -> f64 {
        self.diagonal().map(|pivot| 2.0 * pivot.ln()).sum()
    }

    pub fn inverse(&self, control: &Control) -> Result<Self> {
        let done = AtomicUsize::new(0);
        let invert = |index: usize| {
            let mut columns = Mat::identity(self.panels[index].nrows(), self.panels[index].ncols());
            for (first, panel) in (0..).step_by(self.width).zip(&self.panels[index..]) {
                control.check()?;
                let (corner, below) = panel.as_ref().split_at_row(panel.ncols());
                let (mut solved, rest) =
                    columns.as_mut().subrows_mut(first, panel.nrows()).split_at_row_mut(panel.ncols());
                solve_lower_triangular_in_place(corner, solved.rb_mut(), Par::Seq);
                if first == 0 {
                    triangular::matmul(
                        rest,
                        Rectangular,
                        Accum::Add,
                        below,
                        Rectangular,
                        solved.rb(),
                        TriangularLower,
                        -1.0,
                        Par::Seq,
                    );
                } else {
                    subtract_product(rest, below, solved.rb());
                }
            }
            control.advance(done.fetch_add(1, Ordering::Relaxed) + 1, self.panels.len()).map(|()| columns)
        };
        let panels = (0..self.panels.len()).into_par_iter().with_max_len(1).map(invert).collect::<Result<_>>()?;
        Ok(Self { size: self.size, width: self.width, panels })
    }

    /// The diagonal of Lᵀ·L.
    pub fn squared_column_norms(&self) -> Vec<f64> {
        self.panels.par_iter().flat_map_iter(|panel| panel.col_iter().map(|column| column.squared_norm_l2())).collect()
    }

    fn multiply_into(&self, mut to: MatMut<f64>, right: MatRef<f64>) {
        for (first, panel) in self.panels() {
            matmul(
                to.rb_mut().subrows_mut(first, panel.nrows()),
                Accum::Add,
                panel,
                right.subrows(first, panel.ncols()),
                1.0,
                Par::Seq,
            );
        }
    }

    /// `L · right`.
    pub fn times(&self, right: &DMatrix<f64>) -> DMatrix<f64> {
        in_pieces(self.size, right.ncols(), |first, piece| {
            let width = piece.ncols();
            self.multiply_into(piece, view(right).subcols(first, width));
        })
    }

    /// `Lᵀ · L · right`: for the inverse of a factor, this solves the factored system.
    /// Once cancelled it leaves zeros, so check `control` before using the result.
    pub fn gram_times(&self, right: &DMatrix<f64>, control: &Control) -> DMatrix<f64> {
        in_pieces(self.size, right.ncols(), |first, mut piece| {
            if control.check().is_err() {
                return;
            }
            let mut half = Mat::zeros(self.size, piece.ncols());
            self.multiply_into(half.as_mut(), view(right).subcols(first, piece.ncols()));
            for (first, panel) in self.panels() {
                matmul(
                    piece.rb_mut().subrows_mut(first, panel.ncols()),
                    Accum::Replace,
                    panel.transpose(),
                    half.subrows(first, panel.nrows()),
                    1.0,
                    Par::Seq,
                );
            }
        })
    }

    /// `Lᵀ · L`.
    pub fn gram(&self, control: &Control) -> Result<DMatrix<f64>> {
        let mut product = DMatrix::from_vec(self.size, self.size, vec![0.0; self.size * self.size]);
        let pieces =
            product.as_mut_slice().par_chunks_mut(self.size * self.width).zip(&self.panels).enumerate().with_max_len(1);
        pieces.try_for_each(|(index, (slice, right))| {
            let mut piece = MatMut::from_column_major_slice_mut(slice, self.size, right.ncols());
            for (first, left) in self.panels().skip(index) {
                let shared = right.subrows(right.nrows() - left.nrows(), left.nrows());
                matmul(
                    piece.rb_mut().subrows_mut(first, left.ncols()),
                    Accum::Replace,
                    left.transpose(),
                    shared,
                    1.0,
                    Par::Seq,
                );
                control.check()?;
            }
            Ok(())
        })?;
        product.fill_upper_triangle_with_lower_triangle();
        Ok(product)
    }

    pub fn to_matrix(&self) -> DMatrix<f64> {
        let mut matrix = DMatrix::zeros(self.size, self.size);
        for (first, panel) in self.panels() {
            let mut to = matrix.view_mut((first, first), panel.shape());
            for column in 0..panel.ncols() {
                to.column_mut(column).copy_from_slice(panel.col_as_slice(column));
            }
        }
        matrix
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn panels_agree_with_nalgebra() {
        let (size, control) = (230, Control::default());
        let root =
            DMatrix::from_fn(size, size, |row, column| ((row * 31 + column * column * 17) % 23) as f64 / 23.0 - 0.5);
        let matrix = &root * root.transpose() + DMatrix::identity(size, size);
        let mut lower = Lower::new(size, 0, 0.0);
        lower.add_product(&root, &root);
        for index in 0..size {
            lower.add(index, index, 1.0);
        }
        let factor = lower.factor(&control).unwrap();
        let expected = matrix.clone().cholesky().unwrap();
        assert!((factor.log_determinant() - expected.ln_determinant()).abs() < 1e-8);
        assert!((factor.times(&root) - expected.l() * &root).amax() < 1e-9);
        assert!((outer(&factor.to_matrix(), &control).unwrap() - &matrix).amax() < 1e-9);
        let inverse = factor.inverse(&control).unwrap();
        assert!((inverse.gram(&control).unwrap() - expected.inverse()).amax() < 1e-10);
        assert!((inverse.gram_times(&matrix, &control) - DMatrix::identity(size, size)).amax() < 1e-9);
    }
}
