//! Bradley-Terry: P(a beats b) = logistic(θ_a − θ_b + wᵀγ), with a tie as half a win.

use super::laplacian::Laplacian;
use super::logistic::{chances, log_loss};
use super::{Derivatives, HeadToHead, Likelihood};
use crate::data::{Pairs, Record};
use crate::feedback::Unestimable;
use crate::model::algebra::{Curvature, Shape, Uncertainty, WIDTH, add_scaled, largest, part_length, sum_of_parts};
use rayon::prelude::*;
use std::sync::Arc;

/// Beyond this a score's exponential may overflow in a sum.
const LARGEST_PLAIN_SCORE: f64 = 300.0;

pub struct BradleyTerry {
    pub pairs: Arc<Pairs>,
    pub scores: usize,
    /// The largest size of each term.
    term_sizes: Vec<f64>,
}

/// Points won less points expected, without the cancellation of that difference.
#[inline]
fn residual(record: &Record, (win, loss): (f64, f64)) -> f64 {
    record.points() * loss - record.reversed().points() * win
}

impl BradleyTerry {
    pub fn new(pairs: Arc<Pairs>, scores: usize) -> Self {
        let term_sizes = pairs.terms.iter().map(|values| largest(values.iter().copied())).collect();
        Self { pairs, scores, term_sizes }
    }

    #[inline]
    pub fn log_odds(&self, cell: usize, parameters: &[f64]) -> f64 {
        let [a, b] = self.pairs.sides[cell];
        let mut log_odds = parameters[a as usize] - parameters[b as usize];
        for (values, coefficient) in self.pairs.terms.iter().zip(&parameters[self.scores..]) {
            log_odds += values[cell] * coefficient;
        }
        log_odds
    }

    /// The gradient of the cell's log-odds.
    #[inline]
    pub fn direction(&self, cell: usize) -> impl Iterator<Item = (usize, f64)> {
        let [a, b] = self.pairs.sides[cell];
        let terms = (self.scores..).zip(self.pairs.terms.iter().map(move |values| values[cell]));
        [(a as usize, 1.0), (b as usize, -1.0)].into_iter().chain(terms)
    }

    pub fn push_direction(&self, cell: usize, factor: f64, entries: &mut Vec<(u32, f64)>) {
        entries.extend(self.direction(cell).map(|(index, value)| (index as u32, factor * value)));
    }

    /// e^θ, if there are no contest terms. P = e^a/(e^a + e^b) then takes no exponential for a cell.
    pub fn strengths(&self, parameters: &[f64]) -> Option<Vec<f64>> {
        if !self.pairs.terms.is_empty() || largest(parameters.iter().copied()) >= LARGEST_PLAIN_SCORE {
            return None;
        }
        Some(parameters.iter().map(|score| score.exp()).collect())
    }

    /// Of a win and of a loss.
    #[inline(always)]
    fn chances(&self, cell: usize, parameters: &[f64], strengths: Option<&[f64]>) -> (f64, f64) {
        let Some(strengths) = strengths else { return chances(self.log_odds(cell, parameters)) };
        let [a, b] = self.pairs.sides[cell].map(|side| strengths[side as usize]);
        let share = 1.0 / (a + b);
        (a * share, b * share)
    }

    /// Of these cells' log-odds.
    fn variances(&self, cells: std::ops::Range<usize>, uncertainty: Uncertainty) -> Vec<f64> {
        if self.pairs.terms.is_empty() {
            return uncertainty.of_differences(&self.pairs.sides[cells]);
        }
        let mut direction = Vec::new();
        let variance = |cell: usize| {
            direction.clear();
            self.push_direction(cell, 1.0, &mut direction);
            uncertainty.variance(&direction)
        };
        cells.map(variance).collect()
    }

    /// The gradient of the cells from `first` on; `weights` takes each one's n·p(1−p).
    fn part(&self, first: usize, weights: &mut [f64], parameters: &[f64], strengths: Option<&[f64]>) -> Vec<f64> {
        let mut gradient = vec![0.0; parameters.len()];
        let cells = self.pairs.sides[first..].iter().zip(&self.pairs.records[first..]);
        for ((cell, weight), (sides, record)) in (first..).zip(weights).zip(cells) {
            let (a, b) = (sides[0] as usize, sides[1] as usize);
            let (win, loss) = self.chances(cell, parameters, strengths);
            let residual = residual(record, (win, loss));
            *weight = record.games() * win * loss;
            gradient[a] += residual;
            gradient[b] -= residual;
            for (term, values) in self.pairs.terms.iter().enumerate() {
                gradient[self.scores + term] += residual * values[cell];
            }
        }
        gradient
    }
}

impl Likelihood for BradleyTerry {
    fn shape(&self) -> Shape {
        Shape { scores: self.scores, terms: self.pairs.terms.len() }
    }

    fn log_likelihood(&self, parameters: &[f64]) -> f64 {
        let length = part_length(self.pairs.len());
        let part = |(part, records): (usize, &[Record])| {
            let mut sum = 0.0;
            for (cell, record) in (part * length..).zip(records) {
                let log_odds = self.log_odds(cell, parameters);
                let upsets = if log_odds >= 0.0 { record.reversed().points() } else { record.points() };
                sum -= record.games() * log_loss(log_odds.abs()) + upsets * log_odds.abs();
            }
            sum
        };
        let parts: Vec<f64> = self.pairs.records.par_chunks(length).enumerate().map(part).collect();
        parts.iter().sum()
    }

    fn derivatives(&self, parameters: &[f64], spare: Vec<f64>) -> Derivatives {
        let (cells, strengths) = (self.pairs.len(), self.strengths(parameters));
        let mut weights = if spare.len() == cells { spare } else { vec![0.0; cells] };
        let length = part_length(cells).max(self.scores);
        let parts = weights.par_chunks_mut(length).enumerate();
        let parts = parts.map(|(part, weights)| self.part(part * length, weights, parameters, strengths.as_deref()));
        let gradient = sum_of_parts(parts.collect(), parameters.len());
        Derivatives { gradient, curvature: Arc::new(Laplacian::new(self.pairs.clone(), self.scores, weights)) }
    }

    fn reach(&self, step: &[f64]) -> f64 {
        largest((0..self.pairs.len()).map(|cell| self.log_odds(cell, step)))
    }

    fn reach_bound(&self, step: &[f64]) -> f64 {
        let (scores, terms) = step.split_at(self.scores);
        let by_terms: f64 = terms.iter().zip(&self.term_sizes).map(|(step, size)| step.abs() * size).sum();
        2.0 * largest(scores.iter().copied()) + by_terms
    }

    fn quick_squares(&self, parameters: &[f64], restored: Option<Uncertainty>) -> Option<Arc<dyn Curvature>> {
        const PART: usize = 1 << 14;
        let (strengths, mut squares) = (self.strengths(parameters), vec![0.0; self.pairs.len()]);
        let dispersion = self.soft_dispersion(parameters, &self.pairs.tags);
        squares.par_chunks_mut(PART).enumerate().for_each(|(part, squares)| {
            let cells = part * PART..part * PART + squares.len();
            let variances = restored.map(|uncertainty| self.variances(cells.clone(), uncertainty));
            for (index, (cell, to)) in cells.zip(squares).enumerate() {
                let (record, weight) = (self.pairs.records[cell], self.pairs.tags.weight(cell));
                let (win, loss) = self.chances(cell, parameters, strengths.as_deref());
                let mut square = 0.0;
                for (result, count) in self.pairs.tags.results(cell, record) {
                    square += count * residual(&result, (win, loss)).powi(2);
                }
                if let Some(variances) = &variances {
                    let information = record.games() * win * loss;
                    let leverage = (information * variances[index]).min(1.0);
                    square += dispersion * information * leverage / (record.games() / weight).max(1.0);
                }
                *to = square * weight;
            }
        });
        Some(Arc::new(Laplacian::new(self.pairs.clone(), self.scores, squares)))
    }

    fn add_cell_product(
        &self,
        cell: usize,
        parameters: &[f64],
        factor: f64,
        x: &[[f64; WIDTH]],
        to: &mut [[f64; WIDTH]],
    ) {
        let ((win, loss), mut along) = (chances(self.log_odds(cell, parameters)), [0.0; WIDTH]);
        for (index, value) in self.direction(cell) {
            add_scaled(&mut along, value, &x[index]);
        }
        for (index, value) in self.direction(cell) {
            add_scaled(&mut to[index], factor * self.pairs.records[cell].games() * win * loss * value, &along);
        }
    }

    /// A result y from 0 to 1 has the variance p(1−p) − E y(1−y).
    fn dispersion(&self, parameters: &[f64]) -> f64 {
        let mut lost: f64 = self.pairs.records.iter().map(|record| record.ties / 4.0).sum();
        for (share, record) in self.pairs.tags.shares.iter().zip(&self.pairs.records) {
            lost += (record.wins + record.losses) * share * (1.0 - share);
        }
        if lost == 0.0 {
            return 1.0;
        }
        let mut expected = 0.0;
        for (cell, record) in self.pairs.records.iter().enumerate() {
            let (win, loss) = chances(self.log_odds(cell, parameters));
            expected += record.games() * win * loss;
        }
        (1.0 - lost / expected).max(0.0)
    }

    fn gradient(&self, cell: usize, record: Record, parameters: &[f64], entries: &mut Vec<(u32, f64)>) {
        let residual = residual(&record, chances(self.log_odds(cell, parameters)));
        self.push_direction(cell, residual, entries);
    }

    fn losses(&self, cell: usize, parameters: &[f64], _: Option<&dyn Fn(u32) -> bool>) -> [f64; 3] {
        let log_odds = self.log_odds(cell, parameters);
        let of_win = log_loss(log_odds);
        [of_win, of_win + log_odds, of_win + log_odds / 2.0]
    }

    fn head_to_heads(&self, parameters: &[f64], visit: &mut dyn FnMut(HeadToHead)) {
        for (cell, (sides, record)) in self.pairs.sides.iter().zip(&self.pairs.records).enumerate() {
            visit(HeadToHead::plain(*sides, *record, self.log_odds(cell, parameters)));
        }
    }

    fn hopeless(&self, term: usize) -> Option<Unestimable> {
        let mut favoured = Record::default();
        for (record, value) in self.pairs.records.iter().zip(&self.pairs.terms[term]) {
            if *value > 0.0 {
                favoured.add(*record);
            } else if *value < 0.0 {
                favoured.add(record.reversed());
            }
        }
        match (favoured.points() > 0.0, favoured.reversed().points() > 0.0) {
            (true, true) => None,
            (false, false) => Some(Unestimable::AlwaysZero),
            (true, false) => Some(Unestimable::AlwaysWins),
            (false, true) => Some(Unestimable::AlwaysLoses),
        }
    }
}
