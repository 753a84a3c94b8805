//! Plackett-Luce: each placed entrant is chosen from those not placed before it.
//!
//! Entrants who share a place come before the rest in an unknown order; `shared_place` has the chance of that.
//! The last tier is chosen from nobody. Where all tie, each is chosen first for an equal part, as in a tied pair.

use super::logistic::log_loss;
use super::placings::{Placing, Placings, Split};
use super::shared_place::{self, Sharing};
use super::{Derivatives, HeadToHead, Likelihood};
use crate::data::{Orders, Record};
use crate::feedback::Unestimable;
use crate::model::algebra::{Shape, WIDTH, add_scaled, dot, largest, part_length, sum_of_parts};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// In large fields, diagnostics set each entrant against so many others only.
const MOST_RIVALS: usize = 30;
const MOST_MEETINGS: usize = 4_000_000;

pub struct PlackettLuce {
    orders: Arc<Orders>,
    scores: usize,
    term_sizes: Vec<f64>,
    /// But for the last.
    has_shared_places: bool,
}

/// One occurrence of an event, entrant by entrant.
#[derive(Default)]
struct Event {
    tiers: Vec<Range<usize>>,
    strengths: Vec<f64>,
    /// By tier: the strength of all below it.
    below: Vec<f64>,
    residuals: Vec<f64>,
    splits: Vec<Split>,
    /// Empty unless a place is shared.
    sharings: Vec<Sharing>,
}

impl Event {
    fn size(&self, tier: usize) -> f64 {
        self.strengths[self.tiers[tier].clone()].iter().sum()
    }

    /// The tier's strengths over that of all below it.
    fn ratios(&self, tier: usize) -> Vec<f64> {
        self.strengths[self.tiers[tier].clone()].iter().map(|strength| strength / self.below[tier]).collect()
    }

    /// The log-likelihood, and the number of entrants that are placed.
    fn log_likelihood(&self) -> (f64, usize) {
        if self.tiers.len() == 1 {
            let logs = self.strengths.iter().map(|strength| strength.ln());
            return (logs.sum::<f64>() / self.strengths.len() as f64 - self.size(0).ln(), 1);
        }
        let mut sum = 0.0;
        for tier in 0..self.tiers.len() - 1 {
            sum += match self.tiers[tier].len() {
                1 => -(self.below[tier] / self.size(tier)).ln_1p(),
                _ => shared_place::log_chance(&self.ratios(tier)),
            };
        }
        (sum, self.tiers[self.tiers.len() - 1].start)
    }

    fn differentiate(&mut self) {
        self.residuals.resize(self.strengths.len(), 0.0);
        self.splits.resize(self.strengths.len(), Split::default());
        self.sharings.clear();
        // What the tiers above take from the gradient of those below, for each unit of their strength.
        let mut exposure = 0.0;
        for tier in 0..self.tiers.len() {
            let (span, own, below) = (self.tiers[tier].clone(), self.size(tier), self.below[tier]);
            let mut added_below = 0.0;
            if self.tiers.len() == 1 {
                self.residuals.fill(1.0 / span.len() as f64);
                exposure = 1.0 / own;
            } else if tier + 1 == self.tiers.len() {
                self.residuals[span.clone()].fill(0.0);
            } else if span.len() == 1 {
                self.residuals[span.start] = 1.0;
                exposure += 1.0 / (own + below);
            } else {
                self.sharings.resize(self.strengths.len(), Sharing::default());
                let (ratios, slopes) = (self.ratios(tier), &mut self.residuals[span.clone()]);
                shared_place::differentiate(&ratios, slopes, &mut self.sharings[span.clone()]);
                added_below = slopes.iter().sum::<f64>() / below;
            }
            let mut later = 0.0;
            for entrant in span.clone().rev() {
                let strength = self.strengths[entrant];
                let (first, second) = if entrant + 1 == span.end { (own, below) } else { (strength, later) };
                let share = first / (first + second);
                self.residuals[entrant] -= strength * exposure;
                self.splits[entrant] = Split { share, weight: exposure * share * second };
                later += strength;
            }
            exposure += added_below;
        }
    }
}

impl PlackettLuce {
    pub fn new(orders: Arc<Orders>, scores: usize) -> Self {
        let range = |values: &Vec<f64>| {
            let ranges =
                (0..orders.events.len()).map(|event| spread(values[orders.events.span(event)].iter().copied()));
            largest(ranges)
        };
        let is_shared = |event: usize| orders.tiers(event).rev().skip(1).any(|tier| tier.len() > 1);
        let has_shared_places = (0..orders.events.len()).any(is_shared);
        Self { term_sizes: orders.terms.iter().map(range).collect(), has_shared_places, orders, scores }
    }

    #[inline]
    fn utility(&self, entry: usize, parameters: &[f64]) -> f64 {
        let mut utility = parameters[self.orders.events.entries[entry] as usize];
        for (values, coefficient) in self.orders.terms.iter().zip(&parameters[self.scores..]) {
            utility += values[entry] * coefficient;
        }
        utility
    }

    fn load(&self, cell: usize, parameters: &[f64], event: &mut Event) {
        let span = self.orders.events.span(cell);
        event.tiers.clear();
        event.tiers.extend(self.orders.tiers(cell).map(|tier| tier.start - span.start..tier.end - span.start));
        event.strengths.clear();
        event.strengths.extend(span.map(|entry| self.utility(entry, parameters)));
        let best = event.strengths.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        for strength in &mut event.strengths {
            // The squares of these must not underflow.
            *strength = (*strength - best).max(-300.0).exp();
        }
        event.below.resize(event.tiers.len(), 0.0);
        let mut below = 0.0;
        for tier in (0..event.tiers.len()).rev() {
            event.below[tier] = below;
            below += event.size(tier);
        }
    }

    fn event(&self, cell: usize, parameters: &[f64]) -> Event {
        let mut event = Event::default();
        self.load(cell, parameters, &mut event);
        event
    }

    /// The cells in pieces for the threads.
    fn parts(&self) -> impl IndexedParallelIterator<Item = Range<usize>> {
        let cells = self.orders.events.len();
        let length = (part_length(self.orders.events.entries.len()) * cells)
            .div_ceil(self.orders.events.entries.len().max(1))
            .max(1);
        (0..cells).into_par_iter().step_by(length).map(move |first| first..cells.min(first + length))
    }

    /// Pairs of an event's entries, the lower entrant first, with its result. They are chosen by
    /// the entrants' numbers, which say nothing about their places.
    fn pairs(&self, cell: usize, rivals: usize, mut visit: impl FnMut([usize; 2], Record)) {
        let tiers = self.orders.tiers(cell).enumerate();
        let mut entries: Vec<(usize, usize)> =
            tiers.flat_map(|(tier, span)| span.map(move |entry| (entry, tier))).collect();
        let last = entries.last().map_or(0, |(_, tier)| *tier);
        entries.sort_unstable_by_key(|(entry, _)| self.orders.events.entries[*entry]);
        for (index, (one, own)) in entries.iter().enumerate() {
            for (other, theirs) in entries[index + 1..].iter().take(rivals) {
                match own.cmp(theirs) {
                    std::cmp::Ordering::Less => visit([*one, *other], Record::WIN),
                    std::cmp::Ordering::Greater => visit([*one, *other], Record::WIN.reversed()),
                    std::cmp::Ordering::Equal if *own != last || last == 0 => visit([*one, *other], Record::TIE),
                    std::cmp::Ordering::Equal => {}
                }
            }
        }
    }
}

/// The greatest less the least.
fn spread(values: impl Iterator<Item = f64>) -> f64 {
    let (least, most) =
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), value| (least.min(value), most.max(value)));
    most - least
}

impl Likelihood for PlackettLuce {
    fn shape(&self) -> Shape {
        Shape { scores: self.scores, terms: self.orders.terms.len() }
    }

    fn log_likelihood(&self, parameters: &[f64]) -> f64 {
        let part = |cells: Range<usize>| {
            let (mut event, mut sum) = (Event::default(), 0.0);
            for cell in cells {
                self.load(cell, parameters, &mut event);
                sum += self.orders.records[cell].wins * event.log_likelihood().0;
            }
            sum
        };
        self.parts().map(part).collect::<Vec<f64>>().iter().sum()
    }

    fn derivatives(&self, parameters: &[f64], _: Vec<f64>) -> Derivatives {
        let part = |cells: Range<usize>| {
            let (mut event, mut gradient, mut splits) = (Event::default(), vec![0.0; parameters.len()], Vec::new());
            let mut sharings = Vec::new();
            for cell in cells {
                self.load(cell, parameters, &mut event);
                event.differentiate();
                let times = self.orders.records[cell].wins;
                sharings.extend(event.sharings.iter().map(|sharing| sharing.times(times)));
                splits.extend(event.splits.iter().map(|split| Split { weight: times * split.weight, ..*split }));
                sharings.resize(if self.has_shared_places { splits.len() } else { 0 }, Sharing::default());
                for (entry, residual) in self.orders.events.span(cell).zip(&event.residuals) {
                    gradient[self.orders.events.entries[entry] as usize] += times * residual;
                    for (to, values) in gradient[self.scores..].iter_mut().zip(&self.orders.terms) {
                        *to += times * residual * values[entry];
                    }
                }
            }
            (gradient, (splits, sharings))
        };
        let (gradients, (splits, sharings)): (Vec<_>, (Vec<_>, Vec<_>)) = self.parts().map(part).unzip();
        let curvature = Arc::new(Placings::new(self.orders.clone(), self.scores, splits.concat(), sharings.concat()));
        Derivatives { gradient: sum_of_parts(gradients, parameters.len()), curvature }
    }

    fn reach(&self, step: &[f64]) -> f64 {
        let of_event = |event: usize| spread(self.orders.events.span(event).map(|entry| self.utility(entry, step)));
        largest((0..self.orders.events.len()).map(of_event))
    }

    fn reach_bound(&self, step: &[f64]) -> f64 {
        let (scores, terms) = step.split_at(self.scores);
        let by_terms: f64 = terms.iter().zip(&self.term_sizes).map(|(step, size)| step.abs() * size).sum();
        2.0 * largest(scores.iter().copied()) + by_terms
    }

    fn add_cell_product(
        &self,
        cell: usize,
        parameters: &[f64],
        factor: f64,
        x: &[[f64; WIDTH]],
        to: &mut [[f64; WIDTH]],
    ) {
        let (mut event, span, entrants) =
            (self.event(cell, parameters), self.orders.events.span(cell), self.orders.events.get(cell));
        event.differentiate();
        let mut own: Vec<[f64; WIDTH]> = entrants.iter().map(|entrant| x[*entrant as usize]).collect();
        for (values, coefficient) in self.orders.terms.iter().zip(&x[self.scores..]) {
            for (row, value) in own.iter_mut().zip(&values[span.clone()]) {
                add_scaled(row, *value, coefficient);
            }
        }
        let shares_next = &self.orders.shares_next[span.clone()];
        Placing { splits: &event.splits, sharings: &event.sharings, shares_next }.multiply(&mut own);
        let factor = factor * self.orders.records[cell].wins;
        for ((entry, entrant), row) in span.zip(entrants).zip(&own) {
            add_scaled(&mut to[*entrant as usize], factor, row);
            for (to, values) in to[self.scores..].iter_mut().zip(&self.orders.terms) {
                add_scaled(to, factor * values[entry], row);
            }
        }
    }

    fn gradient(&self, cell: usize, record: Record, parameters: &[f64], entries: &mut Vec<(u32, f64)>) {
        let mut event = self.event(cell, parameters);
        event.differentiate();
        entries.extend(
            self.orders
                .events
                .get(cell)
                .iter()
                .zip(&event.residuals)
                .map(|(entrant, residual)| (*entrant, record.wins * residual)),
        );
        for (index, values) in (self.scores as u32..).zip(&self.orders.terms) {
            entries.push((index, record.wins * dot(&values[self.orders.events.span(cell)], &event.residuals)));
        }
    }

    /// For each choice; or with a focus, for each pair that has an entrant in it.
    fn losses(&self, cell: usize, parameters: &[f64], focus: Option<&dyn Fn(u32) -> bool>) -> [f64; 3] {
        let (log_likelihood, choices) = self.event(cell, parameters).log_likelihood();
        let (mut sum, mut count) = (0.0, 0.0);
        if let Some(is_in_focus) = focus {
            self.pairs(cell, MOST_RIVALS, |[one, other], record| {
                if is_in_focus(self.orders.events.entries[one]) || is_in_focus(self.orders.events.entries[other]) {
                    let lead = self.utility(one, parameters) - self.utility(other, parameters);
                    (sum, count) = (sum + log_loss(lead) + record.reversed().points() * lead, count + 1.0);
                }
            });
        }
        [if count > 0.0 { sum / count } else { -log_likelihood / choices as f64 }, 0.0, 0.0]
    }

    fn head_to_heads(&self, parameters: &[f64], visit: &mut dyn FnMut(HeadToHead)) {
        let (entrants, mut meetings) = (&self.orders.events.entries, BTreeMap::<_, Record>::new());
        for (cell, times) in self.orders.records.iter().enumerate() {
            self.pairs(cell, (MOST_MEETINGS / entrants.len()).clamp(1, MOST_RIVALS), |[one, other], record| {
                let lead = self.utility(one, parameters) - self.utility(other, parameters);
                meetings
                    .entry(([entrants[one], entrants[other]], lead.to_bits()))
                    .or_default()
                    .add(record.times(times.wins));
            });
        }
        for ((sides, lead), record) in meetings {
            visit(HeadToHead::plain(sides, record, f64::from_bits(lead)));
        }
    }

    fn hopeless(&self, term: usize) -> Option<Unestimable> {
        let (values, mut helps, mut hurts) = (&self.orders.terms[term], false, false);
        for event in 0..self.orders.events.len() {
            if self.orders.is_tie(event) && spread(values[self.orders.events.span(event)].iter().copied()) > 0.0 {
                return None;
            }
            let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
            for tier in self.orders.tiers(event).rev() {
                helps |= values[tier.clone()].iter().any(|value| *value > least);
                hurts |= values[tier.clone()].iter().any(|value| *value < most);
                for value in &values[tier] {
                    (least, most) = (least.min(*value), most.max(*value));
                }
            }
        }
        match (helps, hurts) {
            (true, true) => None,
            (false, false) => Some(Unestimable::AlikeInEvents),
            (true, false) => Some(Unestimable::AlwaysWins),
            (false, true) => Some(Unestimable::AlwaysLoses),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Likelihood, Orders, PlackettLuce, Record, WIDTH};
    use crate::base::random::{Stream, generator};
    use crate::model::algebra::{Multipliers, Precision, add_product};

    #[test]
    fn with_shared_places_the_gradient_the_information_and_its_noise_agree_with_differences() {
        const STEP: f64 = 1e-5;
        let mut orders = Orders { terms: vec![Vec::new()], ..Orders::default() };
        for (first, tiers) in (0..).zip([[0, 0, 0, 1, 2, 2], [0, 1, 1, 2, 2, 3], [0, 1, 2, 3, 4, 5], [0; 6]]) {
            let entrants = Vec::from_iter((0..6).map(|index| (first + index) % 6).zip(tiers));
            orders.push(&entrants, |_, entrant| (entrant * entrant % 5) as f64, Record::WIN.times(3.0));
        }
        let (likelihood, at) = (PlackettLuce::new(orders.into(), 6), [0.9, -0.4, 0.3, 0.0, -1.1, 0.5, 0.2]);
        let here = likelihood.derivatives(&at, Vec::new());
        let (diagonal, mut squares) = (here.curvature.diagonal(), [0.0; 7]);
        for block in 0..1000 {
            let (mut noise, rng) = ([[0.0; WIDTH]; 7], &mut generator(1, Stream::Bootstrap, block));
            here.curvature.add_noise(&mut Multipliers::signs(rng, Precision::Double), &mut noise);
            for (sum, row) in squares.iter_mut().zip(noise) {
                *sum += super::dot(&row, &row) / (1000 * WIDTH) as f64;
            }
        }
        for index in 0..7 {
            let unit: [f64; 7] = std::array::from_fn(|row| f64::from(row == index));
            let [up, down] = [STEP, -STEP].map(|step| Vec::from_iter(at.iter().zip(unit).map(|(x, y)| x + step * y)));
            let slope = (likelihood.log_likelihood(&up) - likelihood.log_likelihood(&down)) / (2.0 * STEP);
            assert!((slope - here.gradient[index]).abs() < 1e-6);
            let mut column = [[0.0]; 7];
            add_product(&*here.curvature, unit.as_chunks().0, &mut column);
            let [up, down] = [up, down].map(|moved| likelihood.derivatives(&moved, Vec::new()).gradient);
            for row in 0..7 {
                let exact = (down[row] - up[row]) / (2.0 * STEP);
                assert!((column[row][0] - exact).abs() < 0.005 * (diagonal[row] * diagonal[index]).sqrt());
            }
            assert!((column[index][0] - diagonal[index]).abs() < 1e-9);
            assert!((squares[index] / diagonal[index] - 1.0).abs() < 0.05);
        }
    }
}
