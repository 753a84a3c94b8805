//! The information of finishing orders, in time and memory that grow with the entrants and not their square.
//!
//! An event's is Σ weight·v·vᵀ with one v for each entrant: a strength-weighted mean of some
//! entrants less that of those who follow them. For the last of a tier the two are the tier and all
//! below it; for the others, the entrant and the rest of its tier.

use super::laplacian::{add_border_product, visit_rim};
use crate::data::Orders;
use crate::model::algebra::{Curvature, Multipliers, Product, Shape, WIDTH, add_scaled, dot, part_length};
use crate::simd::vectorised;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy, Default)]
pub struct Split {
    /// The first part's share of the strength of both.
    pub share: f64,
    pub weight: f64,
}

/// Replaces each entrant's value by its vᵀx.
#[inline(always)]
fn take_gaps<const W: usize>(splits: &[Split], shares_next: &[bool], rows: &mut [[f64; W]]) {
    let (mut below, mut tier, mut last) = ([0.0; W], [0.0; W], 0);
    for entrant in (0..rows.len()).rev() {
        if shares_next[entrant] {
            add_scaled(&mut rows[entrant], -1.0, &tier);
            add_scaled(&mut tier, splits[entrant].share, &rows[entrant]);
        } else {
            (tier, last) = (rows[entrant], entrant);
        }
        if entrant == 0 || !shares_next[entrant - 1] {
            rows[last] = tier;
            add_scaled(&mut rows[last], -1.0, &below);
            add_scaled(&mut below, splits[last].share, &rows[last]);
        }
    }
}

/// Replaces amounts c by Σ c·factor·v.
#[inline(always)]
fn spread_out<const W: usize>(
    splits: &[Split],
    shares_next: &[bool],
    rows: &mut [[f64; W]],
    factor: impl Fn(&Split) -> f64,
) {
    let (mut left, mut first) = ([0.0; W], 0);
    let take = |split: &Split, amount: &[f64; W], from: &mut [f64; W]| {
        let taken = std::array::from_fn(|lane| split.share * from[lane] + factor(split) * amount[lane]);
        add_scaled(from, -1.0, &taken);
        taken
    };
    for last in (0..rows.len()).filter(|entrant| !shares_next[*entrant]) {
        let mut tier = take(&splits[last], &rows[last], &mut left);
        for entrant in first..last {
            rows[entrant] = take(&splits[entrant], &rows[entrant], &mut tier);
        }
        (rows[last], first) = (tier, last + 1);
    }
}

/// Multiplies values for one event's entrants by its information.
#[inline(always)]
pub fn multiply<const W: usize>(splits: &[Split], shares_next: &[bool], rows: &mut [[f64; W]]) {
    take_gaps(splits, shares_next, rows);
    spread_out(splits, shares_next, rows, |split| split.weight);
}

pub struct Placings {
    orders: Arc<Orders>,
    scores: usize,
    /// By entry.
    splits: Vec<Split>,
    diagonal: Vec<f64>,
    /// The whole column of each contest term.
    border: Vec<Vec<f64>>,
}

impl Placings {
    pub fn new(orders: Arc<Orders>, scores: usize, splits: Vec<Split>) -> Self {
        let mut this = Self { orders, scores, splits, diagonal: Vec::new(), border: Vec::new() };
        let mut diagonal = vec![0.0; scores];
        this.own_entries(|entrant, entry| diagonal[entrant as usize] += entry);
        for values in &this.orders.terms {
            let (mut product, mut column) = (values.clone(), vec![0.0; scores]);
            for span in (0..this.orders.events.len()).map(|event| this.orders.events.span(event)) {
                multiply::<1>(
                    &this.splits[span.clone()],
                    &this.orders.shares_next[span.clone()],
                    product[span].as_chunks_mut().0,
                );
            }
            for (entrant, value) in this.orders.events.entries.iter().zip(&product) {
                column[*entrant as usize] += value;
            }
            column.extend(this.orders.terms.iter().map(|others| dot(others, &product)));
            diagonal.push(column[diagonal.len()]);
            this.border.push(column);
        }
        Self { diagonal, ..this }
    }

    /// Visits each entry's part of the diagonal: the variance of what [`spread_out`] gives it from noise.
    fn own_entries(&self, mut visit: impl FnMut(u32, f64)) {
        let take = |split: Split, from: &mut f64| {
            let taken = split.share * split.share * *from + split.weight;
            *from = (1.0 - split.share).powi(2) * *from + split.weight;
            taken
        };
        for event in 0..self.orders.events.len() {
            let mut left = 0.0;
            for span in self.orders.tiers(event) {
                let mut tier = take(self.splits[span.end - 1], &mut left);
                for entry in span.start..span.end - 1 {
                    visit(self.orders.events.entries[entry], take(self.splits[entry], &mut tier));
                }
                visit(self.orders.events.entries[span.end - 1], tier);
            }
        }
    }

    #[inline(always)]
    fn add_flows<const W: usize>(&self, events: Range<usize>, x: &[[f64; W]], to: &mut [[f64; W]]) {
        let mut rows = Vec::new();
        for event in events {
            let (span, entrants) = (self.orders.events.span(event), self.orders.events.get(event));
            rows.clear();
            rows.extend(entrants.iter().map(|entrant| x[*entrant as usize]));
            multiply(&self.splits[span.clone()], &self.orders.shares_next[span], &mut rows);
            for (entrant, row) in entrants.iter().zip(&rows) {
                add_scaled(&mut to[*entrant as usize], 1.0, row);
            }
        }
    }
}

impl Product for Placings {
    fn add_product<const W: usize>(&self, x: &[[f64; W]], to: &mut [[f64; W]]) {
        let events = self.orders.events.len();
        // Wide blocks already have a thread each.
        if W == 1 && events > part_length(events) {
            let part = |first: usize| {
                let mut product = vec![[0.0; W]; x.len()];
                self.add_flows(first..events.min(first + part_length(events)), x, &mut product);
                product
            };
            for part in (0..events).into_par_iter().step_by(part_length(events)).map(part).collect::<Vec<_>>() {
                for (to, from) in to.iter_mut().zip(&part) {
                    add_scaled(to, 1.0, from);
                }
            }
        } else {
            vectorised(
                #[inline(always)]
                || self.add_flows(0..events, x, to),
            );
        }
        add_border_product(&self.border, x, to);
    }
}

impl Curvature for Placings {
    fn shape(&self) -> Shape {
        Shape { scores: self.scores, terms: self.border.len() }
    }

    fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    fn entries(&self, visit: &mut dyn FnMut(usize, usize, f64)) {
        let mut rows: Vec<[f64; WIDTH]> = Vec::new();
        for event in 0..self.orders.events.len() {
            let (span, entrants) = (self.orders.events.span(event), self.orders.events.get(event));
            for first in (0..entrants.len()).step_by(WIDTH) {
                rows.clear();
                rows.extend((0..entrants.len()).map(|row| std::array::from_fn(|lane| f64::from(row == first + lane))));
                multiply(&self.splits[span.clone()], &self.orders.shares_next[span.clone()], &mut rows);
                for (row, values) in rows.iter().enumerate().skip(first + 1) {
                    for (other, value) in entrants[first..row].iter().zip(values) {
                        visit(entrants[row] as usize, *other as usize, *value);
                    }
                }
            }
        }
        visit_rim(&self.diagonal, &self.border, visit);
    }

    fn links(&self, visit: &mut dyn FnMut([u32; 2], f64)) {
        for event in 0..self.orders.events.len() {
            for (two, split) in
                self.orders.events.get(event).windows(2).zip(&self.splits[self.orders.events.span(event)])
            {
                visit([two[0], two[1]], split.weight);
            }
        }
    }

    fn add_noise(&self, multipliers: &mut Multipliers, to: &mut [[f64; WIDTH]]) {
        let mut rows = Vec::new();
        for span in (0..self.orders.events.len()).map(|event| self.orders.events.span(event)) {
            rows.clear();
            rows.extend(span.clone().map(|_| multipliers.draw()));
            spread_out(&self.splits[span.clone()], &self.orders.shares_next[span.clone()], &mut rows, |split| {
                split.weight.sqrt()
            });
            for (entry, row) in span.zip(&rows) {
                add_scaled(&mut to[self.orders.events.entries[entry] as usize], 1.0, row);
                for (to, values) in to[self.scores..].iter_mut().zip(&self.orders.terms) {
                    add_scaled(to, values[entry], row);
                }
            }
        }
    }
}
