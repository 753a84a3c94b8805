//! A triangular matrix in column panels: the Cholesky factor, its inverse, and their products.

use super::{Real, TASK_COLUMNS, add_product, add_tall_product, view, zeros};
use crate::feedback::{Control, Result};
use crate::model::algebra::ill_conditioned;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular;
use faer::linalg::matmul::triangular::BlockStructure::{Rectangular, TriangularLower};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par};
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A lower-triangular matrix, or the lower half of a symmetric one.
pub struct Lower<T = f64> {
    pub(super) size: usize,
    pub(super) width: usize,
    /// Panel p holds the columns from p·width, and of them the rows from p·width.
    pub(super) panels: Vec<Mat<T>>,
}

/// Turns a panel from which all earlier ones have been eliminated into its part of the factor.
fn factor_panel<T: Real>(panel: &mut Mat<T>) -> Result<()> {
    let width = panel.ncols();
    let (mut corner, below) = panel.as_mut().split_at_row_mut(width);
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<T>(width, Par::Seq, Default::default()));
    cholesky_in_place(corner.rb_mut(), Default::default(), Par::Seq, MemStack::new(&mut scratch), Default::default())
        .map_err(|_| ill_conditioned("the information matrix is numerically singular"))?;
    for column in 1..width {
        corner.rb_mut().col_mut(column).subrows_mut(0, column).fill(T::default());
    }
    let half = below.nrows() / 2;
    let (upper, lower) = below.split_at_row_mut(half);
    let solve = |part: MatMut<T>| solve_lower_triangular_in_place(corner.rb(), part.transpose_mut(), Par::Seq);
    rayon::join(|| solve(upper), || solve(lower));
    Ok(())
}

/// Subtracts from a panel what an earlier one of the factor accounts for.
fn eliminate<T: Real>(panel: &mut Mat<T>, factored: &Mat<T>) {
    let (height, width) = panel.shape();
    let (top, rest) = factored.subrows(factored.nrows() - height, height).split_at_row(width);
    let (corner, to) = panel.as_mut().split_at_row_mut(width);
    let (left, right) = (top, top.transpose());
    triangular::matmul(
        corner,
        TriangularLower,
        Accum::Add,
        left,
        Rectangular,
        right,
        Rectangular,
        T::of(-1.0),
        Par::Seq,
    );
    add_tall_product(to, -1.0, rest, right);
}

/// A `rows`×`columns` matrix that `fill` adds to in parallel, given each piece's first column.
fn in_pieces<T: Real>(rows: usize, columns: usize, fill: impl Fn(usize, MatMut<T>) + Sync) -> DMatrix<T> {
    let mut matrix = zeros(rows, columns);
    matrix.as_mut_slice().par_chunks_mut(rows.max(1) * TASK_COLUMNS).enumerate().for_each(|(piece, slice)| {
        let width = slice.len() / rows;
        slice.fill(T::default());
        fill(piece * TASK_COLUMNS, MatMut::from_column_major_slice_mut(slice, rows, width));
    });
    matrix
}

impl<T: Real> Lower<T> {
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
        // Multiples of 96, the height of the widest kernel.
        let width = if size < crate::base::limits::LARGE_DENSE { 96 } else { 384 };
        let panel = |first: usize| {
            let entry = |row: usize, _| T::of(if first + row < filled { value } else { 0.0 });
            Mat::from_fn(size - first, width.min(size - first), entry)
        };
        Self { size, width, panels: (0..size).into_par_iter().step_by(width).map(panel).collect() }
    }

    /// One of the same shape, with the panels that `make` gives by their index. The first take the longest, so
    /// they start first.
    pub(super) fn with_panels<U: Real>(&self, make: impl Fn(usize) -> Result<Mat<U>> + Sync) -> Result<Lower<U>> {
        let made = (0..self.panels.len()).par_bridge().map(|index| Ok((index, make(index)?)));
        let mut made: Vec<(usize, Mat<U>)> = made.collect::<Result<_>>()?;
        made.sort_unstable_by_key(|(index, _)| *index);
        Ok(Lower { size: self.size, width: self.width, panels: made.into_iter().map(|(_, panel)| panel).collect() })
    }

    pub fn cast<U: Real>(&self) -> Lower<U> {
        let cast = |panel: &Mat<T>| faer::zip!(panel).map(|faer::unzip!(entry)| U::of((*entry).into()));
        Lower { size: self.size, width: self.width, panels: self.panels.par_iter().map(cast).collect() }
    }

    pub(super) fn panels(&self) -> impl Iterator<Item = (usize, &Mat<T>)> {
        (0..).step_by(self.width).zip(&self.panels)
    }

    /// The panel that holds an entry of the symmetric matrix, and its row and column there.
    #[inline]
    pub(super) fn locate(&self, one: usize, other: usize) -> (usize, (usize, usize)) {
        let (row, column) = (one.max(other), one.min(other));
        let panel = column / self.width;
        (panel, (row - panel * self.width, column - panel * self.width))
    }

    /// Adds to an entry of the symmetric matrix.
    #[inline]
    pub fn add(&mut self, one: usize, other: usize, value: f64) {
        let (panel, at) = self.locate(one, other);
        let entry = &mut self.panels[panel][at];
        *entry = T::of((*entry).into() + value);
    }

    /// Adds `left · rightᵀ`, which is symmetric, to the first rows and columns.
    pub fn add_product(&mut self, left: &DMatrix<f64>, right: &DMatrix<f64>) {
        let (rows, left, right) = (left.nrows(), left.map(T::of), right.map(T::of));
        let firsts = (0..rows).into_par_iter().step_by(self.width);
        firsts.zip(&mut self.panels).for_each(|(first, panel)| {
            let (height, width) = (rows - first, self.width.min(rows - first));
            let to = panel.as_mut().submatrix_mut(0, 0, height, width);
            add_product(to, view(&left).subrows(first, height), view(&right).subrows(first, width).transpose());
        });
    }

    /// The factor L of this symmetric matrix, L·Lᵀ.
    pub fn factor(mut self, control: &Control) -> Result<Self> {
        if let Some(first) = self.panels.first_mut() {
            factor_panel(first)?;
        }
        for index in 1..self.panels.len() {
            control.check()?;
            let (done, later) = self.panels.split_at_mut(index);
            let (factored, (next, others)) = (&done[index - 1], later.split_at_mut(1));
            // The next panel is factored while the others are updated, so that no thread waits for it.
            let finish_next = || {
                eliminate(&mut next[0], factored);
                factor_panel(&mut next[0])
            };
            let update_others = || others.par_iter_mut().with_max_len(1).for_each(|panel| eliminate(panel, factored));
            rayon::join(finish_next, update_others).0?;
        }
        Ok(self)
    }

    pub fn diagonal(&self) -> impl Iterator<Item = f64> {
        self.panels.iter().flat_map(|panel| (0..panel.ncols()).map(|index| panel[(index, index)].into()))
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
                        T::of(-1.0),
                        Par::Seq,
                    );
                } else {
                    add_tall_product(rest, -1.0, below, solved.rb());
                }
            }
            control.advance(done.fetch_add(1, Ordering::Relaxed) + 1, self.panels.len()).map(|()| columns)
        };
        self.with_panels(invert)
    }

    /// The diagonal of Lᵀ·L.
    pub fn squared_column_norms(&self) -> Vec<f64> {
        self.panels
            .par_iter()
            .flat_map_iter(|panel| panel.col_iter().map(|column| column.squared_norm_l2().into()))
            .collect()
    }

    fn multiply_into(&self, mut to: MatMut<T>, right: MatRef<T>) {
        for (first, panel) in self.panels() {
            let to = to.rb_mut().subrows_mut(first, panel.nrows());
            add_product(to, panel.as_ref(), right.subrows(first, panel.ncols()));
        }
    }

    /// `L · right`.
    pub fn times(&self, right: &DMatrix<T>) -> DMatrix<T> {
        in_pieces(self.size, right.ncols(), |first, piece| {
            let width = piece.ncols();
            self.multiply_into(piece, view(right).subcols(first, width));
        })
    }

    /// `Lᵀ · L · right`: for the inverse of a factor, this solves the factored system.
    /// Once cancelled it leaves zeros, so check `control` before using the result.
    pub fn gram_times(&self, right: &DMatrix<T>, control: &Control) -> DMatrix<T> {
        in_pieces(self.size, right.ncols(), |first, mut piece| {
            if control.check().is_err() {
                return;
            }
            let mut half = Mat::zeros(self.size, piece.ncols());
            self.multiply_into(half.as_mut(), view(right).subcols(first, piece.ncols()));
            for (first, panel) in self.panels() {
                let to = piece.rb_mut().subrows_mut(first, panel.ncols());
                add_product(to, panel.transpose(), half.subrows(first, panel.nrows()));
            }
        })
    }

    pub fn to_matrix(&self) -> DMatrix<T> {
        let mut matrix = zeros(self.size, self.size);
        for (first, panel) in self.panels() {
            let mut to = matrix.view_mut((first, first), panel.shape());
            for column in 0..panel.ncols() {
                to.column_mut(column).copy_from_slice(panel.col_as_slice(column));
            }
        }
        matrix
    }
}
