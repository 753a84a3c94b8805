//! Teams: a side's strength is the sum of its members' scores times their shares, in any likelihood.

use super::line_ups::{Lifted, Strengths};
use super::{Derivatives, HeadToHead, Likelihood};
use crate::data::{Record, Teams, consolidate};
use crate::feedback::Unestimable;
use crate::model::algebra::{Shape, WIDTH, add_scaled, largest};
use std::sync::Arc;

pub struct Sums {
    /// Of all contests, with a score for each line-up.
    whole: Arc<dyn Likelihood>,
    /// The same, with each one's sides numbered from 0, for questions about one cell.
    single: Arc<dyn Likelihood>,
    teams: Arc<Teams>,
    strengths: Strengths,
}

impl Sums {
    pub fn new(teams: Arc<Teams>, scores: usize) -> Self {
        let events = &teams.events;
        let seat = |cell: usize, side: u32| events.entrants(cell).iter().take_while(|own| **own != side).count() as u32;
        let seats = (0..events.cells()).map(|cell| events.entrants(cell).len()).max().unwrap_or(2);
        let (whole, single) = (super::of(events, teams.line_ups.len()), super::of(&events.renumbered(&seat), seats));
        Self { whole, single, strengths: Strengths::new(&teams, scores), teams }
    }

    fn local_parameters(&self, cell: usize, parameters: &[f64]) -> Vec<f64> {
        self.local::<1>(cell, parameters.as_chunks().0).into_flattened()
    }

    fn strengths(&self, parameters: &[f64]) -> Vec<f64> {
        self.strengths.sums(parameters.as_chunks::<1>().0).into_flattened()
    }

    /// The parameters of one cell's likelihood: its sides' strengths, then the terms.
    fn local<const W: usize>(&self, cell: usize, x: &[[f64; W]]) -> Vec<[f64; W]> {
        let mut local = vec![[0.0; W]; self.single.shape().scores];
        for (to, side) in local.iter_mut().zip(self.teams.events.entrants(cell).iter()) {
            for (member, share) in self.teams.line_ups.parts(*side) {
                add_scaled(to, share, &x[member as usize]);
            }
        }
        local.extend(&x[self.strengths.scores..]);
        local
    }

    /// The parameters that a local one stands for, with their weights.
    fn spread(&self, cell: usize, local: usize) -> impl Iterator<Item = (u32, f64)> {
        let side = self.teams.events.entrants(cell).get(local).copied();
        let term = local.checked_sub(self.single.shape().scores);
        let members = side.into_iter().flat_map(|side| self.teams.line_ups.parts(side));
        members.chain(term.map(|term| ((self.strengths.scores + term) as u32, 1.0)))
    }
}

impl Likelihood for Sums {
    fn shape(&self) -> Shape {
        Shape { scores: self.strengths.scores, ..self.whole.shape() }
    }

    fn log_likelihood(&self, parameters: &[f64]) -> f64 {
        self.whole.log_likelihood(&self.strengths(parameters))
    }

    fn derivatives(&self, parameters: &[f64], spare: Vec<f64>) -> Derivatives {
        let whole = self.whole.derivatives(&self.strengths(parameters), spare);
        let mut gradient = vec![[0.0]; parameters.len()];
        self.strengths.share_out::<1>(whole.gradient.as_chunks().0, &mut gradient);
        let curvature = Arc::new(Lifted::new(whole.curvature, self.strengths.clone()));
        Derivatives { gradient: gradient.into_flattened(), curvature }
    }

    fn reach(&self, step: &[f64]) -> f64 {
        self.whole.reach(&self.strengths(step))
    }

    fn reach_bound(&self, step: &[f64]) -> f64 {
        // A step can move members and leave every line-up as it is.
        self.whole.reach_bound(&self.strengths(step)).max(largest(step.iter().copied()))
    }

    fn add_cell_product(
        &self,
        cell: usize,
        parameters: &[f64],
        factor: f64,
        x: &[[f64; WIDTH]],
        to: &mut [[f64; WIDTH]],
    ) {
        let local = self.local(cell, x);
        let mut product = vec![[0.0; WIDTH]; local.len()];
        self.single.add_cell_product(cell, &self.local_parameters(cell, parameters), factor, &local, &mut product);
        for (local, row) in product.iter().enumerate() {
            for (index, weight) in self.spread(cell, local) {
                add_scaled(&mut to[index as usize], weight, row);
            }
        }
    }

    fn dispersion(&self, parameters: &[f64]) -> f64 {
        self.whole.dispersion(&self.strengths(parameters))
    }

    fn gradient(&self, cell: usize, record: Record, parameters: &[f64], entries: &mut Vec<(u32, f64)>) {
        let (mut of_sides, mut own) = (Vec::new(), Vec::new());
        self.single.gradient(cell, record, &self.local_parameters(cell, parameters), &mut of_sides);
        for (local, value) in of_sides {
            own.extend(self.spread(cell, local as usize).map(|(index, weight)| (index, weight * value)));
        }
        consolidate(&mut own);
        entries.extend(own);
    }

    fn losses(&self, cell: usize, parameters: &[f64], _: Option<&dyn Fn(u32) -> bool>) -> [f64; 3] {
        self.single.losses(cell, &self.local_parameters(cell, parameters), None)
    }

    fn head_to_heads(&self, parameters: &[f64], visit: &mut dyn FnMut(HeadToHead)) {
        self.whole.head_to_heads(&self.strengths(parameters), visit);
    }

    fn hopeless(&self, term: usize) -> Option<Unestimable> {
        self.whole.hopeless(term)
    }
}
