//! The matrix Σ weight · d·dᵀ over cells, d = (e_a − e_b, w): a graph Laplacian with a border.
//!
//! With weights p(1−p) it is the information; with squared residuals, the sandwich's meat.

use super::dense::Lower;
use super::{Block, add_scaled, vectorised, weighted_sum};
use crate::input::Games;
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::sync::Arc;

/// The length of the pieces in which threads share a pass over the cells.
pub fn part_length(cells: usize) -> usize {
    cells.div_ceil(4).max(16_384)
}

/// The pieces' vectors added up, in their order.
pub fn sum_of_parts(parts: Vec<Vec<f64>>, length: usize) -> Vec<f64> {
    (0..length).map(|index| parts.iter().map(|part| part[index]).sum()).collect()
}

/// The precision of `shrunk`'s prior with β integrated out: λ(I − X·K·Xᵀ) on the items.
#[derive(Clone, Debug)]
pub struct Prior {
    /// λ = 1/τ².
    pub precision: f64,
    /// X.
    pub basis: Arc<DMatrix<f64>>,
    /// K = (XᵀX + τ²·β's prior precision)⁻¹.
    pub inverse_gram: DMatrix<f64>,
    /// The precision of each contest coefficient.
    pub contest: Vec<f64>,
}

impl Prior {
    pub fn add_product<const W: usize>(&self, x: &[[f64; W]], to: &mut [[f64; W]]) {
        let items = self.basis.nrows();
        let diagonal = std::iter::repeat_n(&self.precision, items).chain(&self.contest);
        to.iter_mut().zip(x).zip(diagonal).for_each(|((to, x), precision)| add_scaled(to, *precision, x));
        let columns = || self.basis.as_slice().chunks(items);
        let moments: Block<W> = columns().map(|column| weighted_sum(column.iter().copied(), x)).collect();
        for (column, weights) in columns().zip(self.inverse_gram.column_iter()) {
            let coefficient = weighted_sum(weights.iter().copied(), &moments);
            to.iter_mut().zip(column).for_each(|(to, value)| add_scaled(to, -self.precision * value, &coefficient));
        }
    }

    pub fn add_diagonal(&self, diagonal: &mut [f64]) {
        let leverage = (&*self.basis * &self.inverse_gram).component_mul(&self.basis).column_sum();
        let own = leverage.iter().map(|leverage| self.precision * (1.0 - leverage)).chain(self.contest.iter().copied());
        diagonal.iter_mut().zip(own).for_each(|(to, own)| *to += own);
    }

    pub fn add_dense(&self, matrix: &mut Lower) {
        let diagonal = std::iter::repeat_n(&self.precision, self.basis.nrows()).chain(&self.contest);
        diagonal.enumerate().for_each(|(index, precision)| matrix.add(index, index, *precision));
        matrix.add_product(&(&*self.basis * &self.inverse_gram * -self.precision), &self.basis);
    }
}

#[derive(Clone)]
pub struct Curvature {
    pub games: Arc<Games>,
    pub items: usize,
    pub weights: Arc<Vec<f64>>,
    pub prior: Option<Prior>,
    /// The Laplacian's diagonal.
    pub degrees: Vec<f64>,
    /// The whole column of each contest term, prior aside.
    pub border: Vec<Vec<f64>>,
}

impl Curvature {
    pub fn new(games: Arc<Games>, items: usize, weights: Vec<f64>, prior: Option<Prior>) -> Self {
        let part = |(pairs, weights): (&[[u32; 2]], &[f64])| {
            let mut degrees = vec![0.0; items];
            for ([a, b], weight) in pairs.iter().zip(weights) {
                degrees[*a as usize] += weight;
                degrees[*b as usize] += weight;
            }
            degrees
        };
        let length = part_length(weights.len());
        let degrees =
            sum_of_parts(games.pairs.par_chunks(length).zip(weights.par_chunks(length)).map(part).collect(), items);
        let column = |values: &Vec<f64>| {
            let mut column = vec![0.0; items];
            for (([a, b], weight), value) in games.pairs.iter().zip(&weights).zip(values) {
                column[*a as usize] += weight * value;
                column[*b as usize] -= weight * value;
            }
            column.extend(games.contest.iter().map(|others| {
                others.iter().zip(values).zip(&weights).map(|((x, y), weight)| x * y * weight).sum::<f64>()
            }));
            column
        };
        let border = games.contest.iter().map(column).collect();
        Self { games, items, weights: Arc::new(weights), prior, degrees, border }
    }

    pub fn size(&self) -> usize {
        self.items + self.border.len()
    }

    /// The Laplacian alone.
    pub fn items_only(&self) -> Self {
        Self { border: Vec::new(), prior: None, ..self.clone() }
    }

    pub fn diagonal(&self) -> Vec<f64> {
        let mut diagonal = self.degrees.clone();
        diagonal.extend(self.border.iter().enumerate().map(|(term, column)| column[self.items + term]));
        self.prior.iter().for_each(|prior| prior.add_diagonal(&mut diagonal));
        diagonal
    }

    pub fn times<const W: usize>(&self, x: &[[f64; W]]) -> Block<W> {
        // Wide blocks already have a thread each.
        let length = if W == 1 && self.weights.len() > 200_000 {
            part_length(self.weights.len())
        } else {
            self.weights.len().max(1)
        };
        let parts = self.games.pairs.par_chunks(length).zip(self.weights.par_chunks(length));
        let mut parts: Vec<Block<W>> = parts
            .map(|(pairs, weights)| {
                vectorised(
                    #[inline(always)]
                    || laplacian_times(pairs, weights, x),
                )
            })
            .collect();
        let mut product = parts.pop().unwrap_or_else(|| vec![[0.0; W]; x.len()]);
        for part in parts {
            product.iter_mut().zip(&part).for_each(|(to, from)| add_scaled(to, 1.0, from));
        }
        for (term, column) in self.border.iter().enumerate() {
            product[..self.items]
                .iter_mut()
                .zip(column)
                .for_each(|(to, entry)| add_scaled(to, *entry, &x[self.items + term]));
            product[self.items + term] = weighted_sum(column.iter().copied(), x);
        }
        self.prior.iter().for_each(|prior| prior.add_product(x, &mut product));
        product
    }

    /// The matrix in full, with `shift` added to every entry between two items.
    pub fn dense(&self, shift: f64) -> Lower {
        let mut matrix = Lower::new(self.size(), self.items, shift);
        for ([a, b], weight) in self.games.pairs.iter().zip(self.weights.iter()) {
            matrix.add(*a as usize, *b as usize, -weight);
        }
        self.degrees.iter().enumerate().for_each(|(item, degree)| matrix.add(item, item, *degree));
        for (index, column) in (self.items..).zip(&self.border) {
            column[..=index].iter().enumerate().for_each(|(other, entry)| matrix.add(index, other, *entry));
        }
        self.prior.iter().for_each(|prior| prior.add_dense(&mut matrix));
        matrix
    }
}

/// Pairs come sorted, so the first item's sum stays in registers for its whole run.
#[inline(always)]
fn laplacian_times<const W: usize>(pairs: &[[u32; 2]], weights: &[f64], x: &[[f64; W]]) -> Block<W> {
    let mut product = vec![[0.0; W]; x.len()];
    let (mut first, mut own, mut sum) = (0, x[0], [0.0; W]);
    for ([a, b], weight) in pairs.iter().zip(weights) {
        if *a as usize != first {
            add_scaled(&mut product[first], 1.0, &sum);
            (first, own, sum) = (*a as usize, x[*a as usize], [0.0; W]);
        }
        let mut gap = own;
        add_scaled(&mut gap, -1.0, &x[*b as usize]);
        add_scaled(&mut sum, *weight, &gap);
        add_scaled(&mut product[*b as usize], -weight, &gap);
    }
    add_scaled(&mut product[first], 1.0, &sum);
    product
}
