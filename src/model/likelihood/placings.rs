//! The information of finishing orders, in time and memory that grow with the entrants and not their square.
//!
//! An event's is Σ weight·v·vᵀ with one v for each entrant: a strength-weighted mean of some
//! entrants less that of those who follow them. For the last of a tier the two are the tier and all
//! below it; for the others, the entrant and the rest of its tier. A shared place adds a diagonal matrix less one of
//! rank one, on its entrants' leads over the mean of all below.

use super::laplacian::{add_border_product, visit_rim};
use super::shared_place::Sharing;
use crate::base::simd::vectorised;
use crate::data::Orders;
use crate::model::algebra::{
    Curvature, Multipliers, Product, Shape, WIDTH, add_scaled, dot, part_length, weighted_sum,
};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy, Default)]
pub struct Split {
    /// The first part's share of the strength of both.
    pub share: f64,
    pub weight: f64,
}

/// The information of one event.
#[derive(Clone, Copy)]
pub struct Placing<'a> {
    pub splits: &'a [Split],
    /// Empty unless a place is shared.
    pub sharings: &'a [Sharing],
    pub shares_next: &'a [bool],
}

impl Placing<'_> {
    /// Replaces each entrant's value by its vᵀx, and in any `leads` by its lead over the mean of those below.
    #[inline(always)]
    fn take_gaps<const W: usize>(self, rows: &mut [[f64; W]], leads: &mut [[f64; W]]) {
        let (mut below, mut tier, mut last) = ([0.0; W], [0.0; W], 0);
        for entrant in (0..rows.len()).rev() {
            if let Some(lead) = leads.get_mut(entrant) {
                add_scaled(lead, -1.0, &below);
            }
            if self.shares_next[entrant] {
                add_scaled(&mut rows[entrant], -1.0, &tier);
                add_scaled(&mut tier, self.splits[entrant].share, &rows[entrant]);
            } else {
                (tier, last) = (rows[entrant], entrant);
            }
            if entrant == 0 || !self.shares_next[entrant - 1] {
                rows[last] = tier;
                add_scaled(&mut rows[last], -1.0, &below);
                add_scaled(&mut below, self.splits[last].share, &rows[last]);
            }
        }
    }

    /// Replaces amounts c by Σ c·factor·v. Any `flows` go to their entrants, from all below by strength.
    #[inline(always)]
    fn spread_out<const W: usize>(self, rows: &mut [[f64; W]], flows: &[[f64; W]], factor: impl Fn(&Split) -> f64) {
        let (mut left, mut first) = ([0.0; W], 0);
        let take = |split: &Split, amount: &[f64; W], from: &mut [f64; W]| {
            let taken = std::array::from_fn(|lane| split.share * from[lane] + factor(split) * amount[lane]);
            add_scaled(from, -1.0, &taken);
            taken
        };
        for last in (0..rows.len()).filter(|entrant| !self.shares_next[*entrant]) {
            let mut tier = take(&self.splits[last], &rows[last], &mut left);
            for (row, split) in rows[first..last].iter_mut().zip(&self.splits[first..last]) {
                *row = take(split, row, &mut tier);
            }
            rows[last] = tier;
            for (row, flow) in rows[first..].iter_mut().zip(flows.get(first..=last).unwrap_or_default()) {
                add_scaled(row, 1.0, flow);
                add_scaled(&mut left, -1.0, flow);
            }
            first = last + 1;
        }
    }

    /// The entrants of each place that is shared.
    fn shared_places(self) -> impl Iterator<Item = Range<usize>> {
        let ends = (0..self.sharings.len()).filter(move |entrant| !self.shares_next[*entrant]);
        let tiers = ends.scan(0, |first, last| Some(std::mem::replace(first, last + 1)..last + 1));
        tiers.filter(move |tier| self.sharings[tier.start].own > 0.0)
    }

    /// Multiplies values for the entrants by the information.
    #[inline(always)]
    pub fn multiply<const W: usize>(self, rows: &mut [[f64; W]]) {
        let mut leads = if self.sharings.is_empty() { Vec::new() } else { rows.to_vec() };
        self.take_gaps(rows, &mut leads);
        let mut flows = vec![[0.0; W]; leads.len()];
        for tier in self.shared_places() {
            let along = weighted_sum(self.sharings[tier.clone()].iter().map(|own| own.common), &leads[tier.clone()]);
            for entrant in tier {
                add_scaled(&mut flows[entrant], self.sharings[entrant].own, &leads[entrant]);
                add_scaled(&mut flows[entrant], -self.sharings[entrant].common, &along);
            }
        }
        self.spread_out(rows, &flows, |split| split.weight);
    }

    /// Sets `rows` to random vectors that have the information as their covariance.
    fn draw(self, multipliers: &mut Multipliers, rows: &mut Vec<[f64; WIDTH]>) {
        rows.clear();
        rows.extend(self.splits.iter().map(|_| multipliers.draw()));
        let mut flows = vec![[0.0; WIDTH]; self.sharings.len()];
        for tier in self.shared_places() {
            // With e = common/√own, the root of I − e·eᵀ is I − e·eᵀ/(1 + √(1 − eᵀe)).
            let units = Vec::from_iter(self.sharings[tier.clone()].iter().map(|own| own.common / own.own.sqrt()));
            let drawn = Vec::from_iter(tier.clone().map(|_| multipliers.draw()));
            let along = weighted_sum(units.iter().copied(), &drawn);
            let share = 1.0 / (1.0 + (1.0 - dot(&units, &units)).max(0.0).sqrt());
            for (entrant, drawn) in tier.zip(&drawn) {
                add_scaled(&mut flows[entrant], self.sharings[entrant].own.sqrt(), drawn);
                add_scaled(&mut flows[entrant], -share * self.sharings[entrant].common, &along);
            }
        }
        self.spread_out(rows, &flows, |split| split.weight.sqrt());
    }
}

pub struct Placings {
    orders: Arc<Orders>,
    scores: usize,
    /// By entry.
    splits: Vec<Split>,
    /// By entry, or empty.
    sharings: Vec<Sharing>,
    diagonal: Vec<f64>,
    /// The whole column of each contest term.
    border: Vec<Vec<f64>>,
}

impl Placings {
    pub fn new(orders: Arc<Orders>, scores: usize, splits: Vec<Split>, sharings: Vec<Sharing>) -> Self {
        let mut this = Self { orders, scores, splits, sharings, diagonal: Vec::new(), border: Vec::new() };
        let mut diagonal = vec![0.0; scores];
        this.own_entries(|entrant, entry| diagonal[entrant as usize] += entry);
        for values in &this.orders.terms {
            let (mut product, mut column) = (values.clone(), vec![0.0; scores]);
            for span in (0..this.orders.events.len()).map(|event| this.orders.events.span(event)) {
                this.placing(span.clone()).multiply::<1>(product[span].as_chunks_mut().0);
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

    #[inline(always)]
    fn placing(&self, span: Range<usize>) -> Placing<'_> {
        let sharings = self.sharings.get(span.clone()).unwrap_or_default();
        Placing { splits: &self.splits[span.clone()], sharings, shares_next: &self.orders.shares_next[span] }
    }

    /// Visits each entry's part of the diagonal: the variance of what [`Placing::draw`] gives it.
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
                let (entrants, mut common) = (&self.orders.events.entries[span.clone()], 0.0);
                for (entrant, sharing) in entrants.iter().zip(self.sharings.get(span).unwrap_or_default()) {
                    visit(*entrant, sharing.own - sharing.common * sharing.common);
                    (left, common) = (left + sharing.own, common + sharing.common);
                }
                left -= common * common;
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
            self.placing(span).multiply(&mut rows);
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
                self.placing(span.clone()).multiply(&mut rows);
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
            for (two, entry) in self.orders.events.get(event).windows(2).zip(self.orders.events.span(event)) {
                let shared = self.sharings.get(entry).map_or(0.0, |sharing| sharing.own);
                visit([two[0], two[1]], self.splits[entry].weight + shared);
            }
        }
    }

    fn add_noise(&self, multipliers: &mut Multipliers, to: &mut [[f64; WIDTH]]) {
        let mut rows = Vec::new();
        for span in (0..self.orders.events.len()).map(|event| self.orders.events.span(event)) {
            self.placing(span.clone()).draw(multipliers, &mut rows);
            for (entry, row) in span.zip(&rows) {
                add_scaled(&mut to[self.orders.events.entries[entry] as usize], 1.0, row);
                for (to, values) in to[self.scores..].iter_mut().zip(&self.orders.terms) {
                    add_scaled(to, values[entry], row);
                }
            }
        }
    }
}
