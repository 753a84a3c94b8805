//! A coarse correction for badly conditioned graphs, such as ladders where only neighbours meet.
//!
//! Dividing by the diagonal settles each item against its opponents but spreads news slowly along
//! the ladder. Solving exactly for the common shift of each group of neighbours supplies the rest.

use super::dense::Lower;
use super::{Curvature, Information, add_scaled};
use crate::feedback::{Control, Result};
use crate::model::graph::Adjacency;
use nalgebra::DMatrix;
use std::sync::Arc;

const MOST_GROUPS: usize = 1000;

/// A partition of the items into groups of neighbours.
#[derive(Debug)]
pub struct Aggregates {
    group: Vec<u32>,
    count: usize,
}

impl Aggregates {
    /// Grows groups outward from seeds spaced evenly along a breadth-first order.
    pub fn new(curvature: &dyn Curvature) -> Self {
        let (items, mut pairs) = (curvature.shape().scores, Vec::new());
        curvature.links(&mut |pair, _| pairs.push(pair));
        let graph = Adjacency::undirected(&pairs, items);
        let mut seen = vec![false; items];
        let order: Vec<u32> = (0..items as u32).flat_map(|start| graph.reach([start], &mut seen, |_, _| {})).collect();
        let spacing = items.div_ceil(MOST_GROUPS);
        // Components too small to hold a seed share the group of the seed before them.
        let mut group = vec![0; items];
        for (place, item) in order.iter().enumerate() {
            group[*item as usize] = (place / spacing) as u32;
        }
        graph.reach(order.iter().copied().step_by(spacing), &mut vec![false; items], |from, to| {
            group[to as usize] = group[from as usize]
        });
        Self { group, count: items.div_ceil(spacing) }
    }
}

pub struct Coarse {
    pub aggregates: Arc<Aggregates>,
    inverse_factor: Lower,
}

impl Coarse {
    /// The curvature between groups, with `shift` between any two items.
    pub fn new(information: &Information, shift: f64, aggregates: Arc<Aggregates>, control: &Control) -> Result<Self> {
        let Aggregates { group, count } = &*aggregates;
        let mut matrix = Lower::new(*count, 0, 0.0);
        information.contests.links(&mut |pair, weight| {
            let [a, b] = pair.map(|item| group[item as usize] as usize);
            if a != b {
                matrix.add(a, a, weight);
                matrix.add(b, b, weight);
                matrix.add(a, b, -weight);
            }
        });
        // Groups that never met leave the matrix singular. As this only speeds the solver up, a nudge is harmless.
        for (group, degree) in group.iter().zip(information.contests.diagonal()) {
            matrix.add(*group as usize, *group as usize, 1e-10 * degree);
        }
        let mut sizes = DMatrix::zeros(*count, 1);
        for group in group.iter() {
            sizes[*group as usize] += 1.0;
        }
        let precision = information.level_precision();
        for (group, size) in sizes.iter().enumerate() {
            matrix.add(group, group, precision * size);
        }
        matrix.add_product(&(&sizes * shift), &sizes);
        Ok(Self { inverse_factor: matrix.factor(control)?.inverse(&Control::default())?, aggregates })
    }

    pub fn add_correction<const W: usize>(&self, residual: &[[f64; W]], to: &mut [[f64; W]]) {
        let Aggregates { group, count } = &*self.aggregates;
        let mut sums = vec![[0.0; W]; *count];
        for (group, residual) in group.iter().zip(residual) {
            add_scaled(&mut sums[*group as usize], 1.0, residual);
        }
        let shifts = self
            .inverse_factor
            .gram_times(&DMatrix::from_row_slice(*count, W, sums.as_flattened()), &Control::default())
            .transpose();
        let shifts = shifts.as_slice().as_chunks::<W>().0;
        for (to, group) in to.iter_mut().zip(group) {
            add_scaled(to, 1.0, &shifts[*group as usize]);
        }
    }
}
