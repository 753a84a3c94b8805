//! Teams and pools, in any likelihood: a side's strength is a sum of its members' scores and of pooled coefficients.

use super::line_ups::{Lifted, Strengths};
use super::{Derivatives, HeadToHead, Likelihood};
use crate::data::{Contests, LineUps, Record, consolidate};
use crate::feedback::Unestimable;
use crate::model::algebra::{Shape, WIDTH, add_scaled, largest};
use std::sync::Arc;

pub struct Sums {
    /// Of all contests, with a score for each distinct sum.
    whole: Arc<dyn Likelihood>,
    /// The same, with each one's sides numbered from 0 in their order, for questions about one cell.
    single: Arc<dyn Likelihood>,
    /// Between sums.
    events: Contests,
    /// The side of each sum. Empty without pools, where they are the same.
    sides: Vec<u32>,
    are_teams: bool,
    strengths: Strengths,
}

/// The contests between the distinct sums, with each sum's side and one of its entries. Sums are in their sides' order.
fn distinct_sums(contests: &Contests) -> (Contests, Vec<(u32, usize)>) {
    let sides = Vec::from_iter((0..contests.cells()).flat_map(|cell| contests.of_sides().entrants(cell).into_owned()));
    let pooled = |entry: usize| contests.pooled().iter().map(move |pooled| pooled.by_entry[entry]);
    let order = |x: &usize, y: &usize| sides[*x].cmp(&sides[*y]).then_with(|| pooled(*x).cmp(pooled(*y)));
    let mut entries = Vec::from_iter(0..sides.len());
    entries.sort_unstable_by(order);
    let (mut numbers, mut sums) = (vec![0; sides.len()], Vec::new());
    for alike in entries.chunk_by(|x, y| order(x, y).is_eq()) {
        for entry in alike {
            numbers[*entry] = sums.len() as u32;
        }
        sums.push((sides[alike[0]], alike[0]));
    }
    (contests.reseated(numbers), sums)
}

impl Sums {
    pub fn new(contests: &Contests, scores: usize) -> Self {
        let (events, sums, mut line_ups) = match contests.teams() {
            Some(teams) if contests.pooled().is_empty() => (teams.events.clone(), Vec::new(), teams.line_ups.clone()),
            _ => {
                let (events, sums) = distinct_sums(contests);
                (events, sums, Arc::<LineUps>::default())
            }
        };
        let whole = super::of(&events, line_ups.len() + sums.len());
        for (side, entry) in &sums {
            let (mut parts, mut first) = (contests.parts(*side), scores + whole.shape().terms);
            for pooled in contests.pooled() {
                parts.extend(pooled.parts(*entry).map(|(index, weight)| (first as u32 + index, weight)));
                first += pooled.pool.len();
            }
            Arc::make_mut(&mut line_ups).push(parts);
        }
        let (mut seats, mut most) = (Vec::new(), 2);
        for cell in 0..events.cells() {
            let sorted = events.sorted_entrants(cell);
            seats.extend(events.entrants(cell).iter().map(|own| sorted.partition_point(|other| other < own) as u32));
            most = most.max(sorted.len());
        }
        Self {
            single: super::of(&events.reseated(seats), most),
            strengths: Strengths::new(contests, line_ups, Shape { scores, ..whole.shape() }),
            whole,
            events,
            sides: sums.into_iter().map(|(side, _)| side).collect(),
            are_teams: contests.teams().is_some(),
        }
    }

    fn local_parameters(&self, cell: usize, parameters: &[f64]) -> Vec<f64> {
        self.local::<1>(&self.events.sorted_entrants(cell), parameters.as_chunks().0).into_flattened()
    }

    fn strengths(&self, parameters: &[f64]) -> Vec<f64> {
        self.strengths.sums(parameters.as_chunks::<1>().0).into_flattened()
    }

    /// The parameters of the likelihood of a cell with these sums: their strengths, then the terms.
    fn local<const W: usize>(&self, sums: &[u32], x: &[[f64; W]]) -> Vec<[f64; W]> {
        let mut local = vec![[0.0; W]; self.single.shape().scores];
        for (to, sum) in local.iter_mut().zip(sums) {
            self.strengths.visit(*sum, |index, weight| add_scaled(to, weight, &x[index as usize]));
        }
        local.extend(&x[self.strengths.passed()]);
        local
    }

    /// Visits the parameters that a local one stands for, with their weights.
    fn spread(&self, sums: &[u32], local: usize, mut visit: impl FnMut(u32, f64)) {
        if let Some(sum) = sums.get(local) {
            self.strengths.visit(*sum, visit);
        } else if let Some(term) = local.checked_sub(self.single.shape().scores) {
            visit((self.strengths.passed().start + term) as u32, 1.0);
        }
    }
}

impl Likelihood for Sums {
    fn shape(&self) -> Shape {
        self.strengths.shape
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
        let sums = self.events.sorted_entrants(cell);
        let local = self.local(&sums, x);
        let mut product = vec![[0.0; WIDTH]; local.len()];
        self.single.add_cell_product(cell, &self.local_parameters(cell, parameters), factor, &local, &mut product);
        for (local, row) in product.iter().enumerate() {
            self.spread(&sums, local, |index, weight| add_scaled(&mut to[index as usize], weight, row));
        }
    }

    fn dispersion(&self, parameters: &[f64]) -> f64 {
        self.whole.dispersion(&self.strengths(parameters))
    }

    fn gradient(&self, cell: usize, record: Record, parameters: &[f64], entries: &mut Vec<(u32, f64)>) {
        let (sums, mut of_sides, mut own) = (self.events.sorted_entrants(cell), Vec::new(), Vec::new());
        self.single.gradient(cell, record, &self.local_parameters(cell, parameters), &mut of_sides);
        for (local, value) in of_sides {
            self.spread(&sums, local as usize, |index, weight| own.push((index, weight * value)));
        }
        consolidate(&mut own);
        entries.extend(own);
    }

    fn losses(&self, cell: usize, parameters: &[f64], focus: Option<&dyn Fn(u32) -> bool>) -> [f64; 3] {
        let local = self.local_parameters(cell, parameters);
        let Some(focus) = focus.filter(|_| !self.are_teams) else { return self.single.losses(cell, &local, None) };
        let sums = self.events.sorted_entrants(cell);
        self.single.losses(cell, &local, Some(&|seat| focus(self.sides[sums[seat as usize] as usize])))
    }

    fn head_to_heads(&self, parameters: &[f64], visit: &mut dyn FnMut(HeadToHead)) {
        if self.sides.is_empty() {
            return self.whole.head_to_heads(&self.strengths(parameters), visit);
        }
        let mut all = Vec::new();
        self.whole.head_to_heads(&self.strengths(parameters), &mut |meeting| {
            all.push(HeadToHead { sides: meeting.sides.map(|sum| self.sides[sum as usize]), ..meeting });
        });
        all.sort_by_key(|meeting| meeting.sides);
        all.into_iter().for_each(visit);
    }

    fn hopeless(&self, term: usize) -> Option<Unestimable> {
        self.whole.hopeless(term)
    }
}
