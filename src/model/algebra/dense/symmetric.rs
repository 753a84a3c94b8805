//! A symmetric matrix, such as a covariance, in half the memory.

use super::{Lower, Real, add_product, add_tall_product, view, view_mut, zeros};
use crate::feedback::{Control, Result};
use crate::model::algebra::cg::dots;
use crate::model::algebra::{Block, WIDTH, interleaved, write_columns};
use faer::reborrow::ReborrowMut;
use faer::{Mat, MatMut, MatRef};
use nalgebra::DMatrix;
use rayon::prelude::*;

/// A product with fewer columns keeps to the calling thread, so that a toggle never queues behind a bootstrap.
const LEAST_SHARED_COLUMNS: usize = 64;

/// The panels of its lower half, with the square at the top of each filled whole.
pub struct Symmetric<T = f64>(Lower<T>);

impl<T: Real> Symmetric<T> {
    /// `lowerᵀ · lower`: for the inverse of a factor, the inverse of the factored matrix.
    pub fn gram(lower: &Lower<T>, control: &Control) -> Result<Self> {
        let panel = |index: usize| {
            let right = &lower.panels[index];
            let mut panel = Mat::zeros(right.nrows(), right.ncols());
            for left in &lower.panels[index..] {
                control.check()?;
                let first = right.nrows() - left.nrows();
                let to = panel.as_mut().subrows_mut(first, left.ncols());
                add_product(to, left.transpose(), right.subrows(first, left.nrows()));
            }
            Ok(panel)
        };
        lower.with_panels(panel).map(Self)
    }

    pub fn cast<U: Real>(&self) -> Symmetric<U> {
        Symmetric(self.0.cast())
    }

    pub fn size(&self) -> usize {
        self.0.size
    }

    /// Adds to every entry of the first `count` rows and columns.
    pub fn shift(&mut self, count: usize, value: f64) {
        let width = self.0.width;
        self.0.panels.par_iter_mut().enumerate().for_each(|(index, panel)| {
            let within = count.saturating_sub(index * width);
            for column in 0..within.min(panel.ncols()) {
                for entry in &mut panel.col_as_slice_mut(column)[..within] {
                    *entry = T::of((*entry).into() + value);
                }
            }
        });
    }

    /// Adds x·xᵀ.
    pub fn add_square(&mut self, x: &[f64]) {
        let width = self.0.width;
        self.0.panels.par_iter_mut().enumerate().for_each(|(index, panel)| {
            let x = &x[index * width..];
            for column in 0..panel.ncols() {
                for (entry, own) in panel.col_as_slice_mut(column).iter_mut().zip(x) {
                    *entry = T::of((*entry).into() + own * x[column]);
                }
            }
        });
    }

    #[inline]
    pub fn get(&self, one: usize, other: usize) -> f64 {
        let (panel, at) = self.0.locate(one, other);
        self.0.panels[panel][at].into()
    }

    /// Quickest where the indices are neighbours, as their rows then share cache lines.
    pub fn columns(&self, indices: &[usize]) -> DMatrix<f64> {
        let (size, width) = (self.size(), self.0.width);
        let mut columns = zeros(size, indices.len());
        for (index, to) in indices.iter().zip(columns.as_mut_slice().chunks_mut(size)) {
            let stored = self.0.panels[index / width].col_as_slice(index % width);
            for (to, from) in to[size - stored.len()..].iter_mut().zip(stored) {
                *to = (*from).into();
            }
        }
        for (first, panel) in self.0.panels() {
            for (index, to) in indices.iter().zip(columns.as_mut_slice().chunks_mut(size)) {
                if *index >= first + width {
                    for (to, from) in to[first..].iter_mut().zip(panel.row(index - first).iter()) {
                        *to = (*from).into();
                    }
                }
            }
        }
        columns
    }

    pub fn to_matrix(&self) -> DMatrix<f64> {
        self.columns(&Vec::from_iter(0..self.size()))
    }

    /// The part with one panel's rows and another's columns.
    fn block(&self, rows: usize, columns: usize) -> MatRef<'_, T> {
        if rows < columns {
            return self.block(columns, rows).transpose();
        }
        self.0.panels[columns].subrows((rows - columns) * self.0.width, self.0.panels[rows].ncols())
    }

    /// Sets `to` to its last columns times `right`, which has the rows of the panels from `skipped` on.
    fn multiply(&self, mut to: MatMut<T>, skipped: usize, right: MatRef<T>, control: &Control) -> Result<()> {
        let mut strips = Vec::new();
        for panel in &self.0.panels {
            let (strip, rest) = to.split_at_row_mut(panel.ncols());
            strips.push(strip);
            to = rest;
        }
        let least = if right.ncols() < LEAST_SHARED_COLUMNS { strips.len() } else { 1 };
        let strips = strips.into_par_iter().enumerate().with_min_len(least).with_max_len(least);
        strips.try_for_each(|(rows, mut strip)| {
            strip.fill(T::default());
            for columns in skipped..self.0.panels.len() {
                control.check()?;
                let block = self.block(rows, columns);
                add_product(strip.rb_mut(), block, right.subrows((columns - skipped) * self.0.width, block.ncols()));
            }
            Ok(())
        })
    }

    pub fn times(&self, right: &DMatrix<T>, control: &Control) -> Result<DMatrix<T>> {
        let mut product = zeros(self.size(), right.ncols());
        self.multiply(view_mut(&mut product), 0, view(right), control)?;
        Ok(product)
    }

    pub fn times_lower(&self, lower: &Lower<T>, control: &Control) -> Result<DMatrix<T>> {
        let mut product = zeros(self.size(), self.size());
        for (index, (first, panel)) in lower.panels().enumerate() {
            self.multiply(view_mut(&mut product).subcols_mut(first, panel.ncols()), index, panel.as_ref(), control)?;
        }
        Ok(product)
    }

    /// `J · self` in single precision, for a J that is known by its products; and the diagonal of `self · J · self`.
    pub fn mapped(
        &self,
        times: impl Fn(&[[f64; WIDTH]]) -> Block<WIDTH> + Sync,
        control: &Control,
    ) -> Result<(DMatrix<f32>, Vec<f64>)> {
        let (size, all) = (self.size(), Vec::from_iter(0..self.size()));
        let block = |(indices, to): (&[usize], &mut [f32])| {
            let own = interleaved(self.columns(indices).as_slice(), size);
            let product = times(&own);
            write_columns(&product, to);
            control.check().map(|()| dots(&own, &product))
        };
        let mut mapped = zeros(size, size);
        let blocks = all.par_chunks(WIDTH).zip(mapped.as_mut_slice().par_chunks_mut(size * WIDTH));
        let diagonal = blocks.map(block).collect::<Result<Vec<_>>>()?.into_flattened();
        Ok((mapped, diagonal))
    }

    /// `self · right`, which must be symmetric.
    pub fn times_to_symmetric(&self, right: &DMatrix<T>, control: &Control) -> Result<Self> {
        let (width, count) = (self.0.width, self.0.panels.len());
        let panel = |index: usize| {
            let (height, columns) = self.0.panels[index].shape();
            let (mut panel, right) = (Mat::zeros(height, columns), view(right).subcols(index * width, columns));
            for (rows, inner) in (index..count).flat_map(|rows| (0..count).map(move |inner| (rows, inner))) {
                control.check()?;
                let block = self.block(rows, inner);
                let to = panel.as_mut().subrows_mut((rows - index) * width, block.nrows());
                add_product(to, block, right.subrows(inner * width, block.ncols()));
            }
            Ok(panel)
        };
        self.0.with_panels(panel).map(Self)
    }

    /// `self · root · rootᵀ · self`.
    pub fn around(&self, root: &Lower<T>, control: &Control) -> Result<Self> {
        let mut sum = Lower::new(self.size(), 0, 0.0);
        for (index, panel) in root.panels.iter().enumerate() {
            let mut half = Mat::zeros(self.size(), panel.ncols());
            self.multiply(half.as_mut(), index, panel.as_ref(), control)?;
            sum.panels.par_iter_mut().with_max_len(1).for_each(|to| {
                let rows = half.subrows(half.nrows() - to.nrows(), to.nrows());
                let top = rows.subrows(0, to.ncols());
                add_tall_product(to.as_mut(), 1.0, rows, top.transpose());
            });
        }
        Ok(Self(sum))
    }
}

impl Symmetric {
    pub fn of(matrix: &DMatrix<f64>) -> Self {
        let mut half = Lower::new(matrix.nrows(), 0, 0.0);
        for panel in &mut half.panels {
            let (first, (rows, columns)) = (matrix.nrows() - panel.nrows(), panel.shape());
            panel.copy_from(view(matrix).submatrix(first, first, rows, columns));
        }
        Self(half)
    }
}
