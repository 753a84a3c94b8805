//! Teams: a side's strength is the sum of its members' scores, in any likelihood of pairs.

use super::line_ups::{Lifted, LineUps};
use super::{Derivatives, HeadToHead, Likelihood};
use crate::data::{Pairs, Record, Teams};
use crate::feedback::Unestimable;
use crate::model::algebra::{Shape, WIDTH, add_scaled, largest};
use std::sync::Arc;

pub struct Sums {
    /// Of all matches, with a score for each line-up.
    whole: Arc<dyn Likelihood>,
    /// The same matches, each between the sides 0 and 1, for questions about one cell.
    single: Arc<dyn Likelihood>,
    teams: Arc<Teams>,
    line_ups: LineUps,
}

impl Sums {
    pub fn new(teams: Arc<Teams>, scores: usize) -> Self {
        let alike = Pairs { sides: vec![[0, 1]; teams.matches.len()], ..(*teams.matches).clone() };
        let (whole, single) =
            (super::of_pairs(&teams.matches, teams.line_ups.len()), super::of_pairs(&Arc::new(alike), 2));
        Self { whole, single, line_ups: LineUps::new(&teams, scores), teams }
    }

    fn local_parameters(&self, cell: usize, parameters: &[f64]) -> Vec<f64> {
        self.local::<1>(cell, parameters.as_chunks().0).into_flattened()
    }

    fn strengths(&self, parameters: &[f64]) -> Vec<f64> {
        self.line_ups.sums(parameters.as_chunks::<1>().0).into_flattened()
    }

    /// The parameters of one cell's likelihood: its two sides' strengths, then the terms.
    fn local<const W: usize>(&self, cell: usize, x: &[[f64; W]]) -> Vec<[f64; W]> {
        let mut local = vec![[0.0; W]; 2];
        for (to, members) in local.iter_mut().zip(self.teams.sides(cell)) {
            for member in members {
                add_scaled(to, 1.0, &x[*member as usize]);
            }
        }
        local.extend(&x[self.line_ups.scores..]);
        local
    }

    /// The indices of the parameters that a local one stands for.
    fn spread(&self, cell: usize, local: usize) -> impl Iterator<Item = usize> {
        let members = self.teams.sides(cell).get(local).copied().unwrap_or_default();
        members
            .iter()
            .map(|member| *member as usize)
            .chain(local.checked_sub(2).map(|term| self.line_ups.scores + term))
    }
}

impl Likelihood for Sums {
    fn shape(&self) -> Shape {
        Shape { scores: self.line_ups.scores, ..self.whole.shape() }
    }

    fn log_likelihood(&self, parameters: &[f64]) -> f64 {
        self.whole.log_likelihood(&self.strengths(parameters))
    }

    fn derivatives(&self, parameters: &[f64], spare: Vec<f64>) -> Derivatives {
        let whole = self.whole.derivatives(&self.strengths(parameters), spare);
        let mut gradient = vec![[0.0]; parameters.len()];
        self.line_ups.share_out::<1>(whole.gradient.as_chunks().0, &mut gradient);
        let curvature = Arc::new(Lifted::new(whole.curvature, self.line_ups.clone()));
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
            for index in self.spread(cell, local) {
                add_scaled(&mut to[index], 1.0, row);
            }
        }
    }

    fn dispersion(&self, parameters: &[f64]) -> f64 {
        self.whole.dispersion(&self.strengths(parameters))
    }

    fn gradient(&self, cell: usize, record: Record, parameters: &[f64], entries: &mut Vec<(u32, f64)>) {
        let mut own = Vec::new();
        self.single.gradient(cell, record, &self.local_parameters(cell, parameters), &mut own);
        for (local, value) in own {
            entries.extend(self.spread(cell, local as usize).map(|index| (index as u32, value)));
        }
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
