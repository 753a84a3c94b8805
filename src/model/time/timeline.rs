//! The fitted walks, as scores now and at any earlier time.
//!
//! "Now" has the layout of a fixed fit: a centred score for each item, then the contests' coefficients.

use super::nodes::Nodes;
use super::spreads::Found;
use super::system::{Spreads, System, Walks};
use crate::base::random::Generator;
use crate::data::clock::Clock;
use crate::feedback::{Control, Error, Result, get_or_try};
use crate::model::algebra::{
    Block, Multipliers, Precision, WIDTH, add_scaled, by_blocks, centre, centre_columns, dot, weighted_sum,
};
use crate::model::likelihood::HeadToHead;
use nalgebra::DMatrix;
use std::sync::Arc;

/// A smaller standard error of the log of the drift adds under a percent to those of the scores.
const SLIGHT_DOUBT: f64 = 0.1;

/// Down to this κ the mode is close to the mean, and the spreads were estimated for it.
const MILD_SOFTENING: f64 = 0.85;
const MOST_SOFTENINGS: usize = 12;

pub struct Timeline {
    system: System,
    spreads: Spreads,
    pub clock: Clock,
    /// Of the log of the drift, if that was estimated.
    pub log_drift_se: Option<f64>,
    /// Whether the results show that there is a drift at all.
    pub is_drift_evident: bool,
    /// How the walks' parameters change with one standard error of the drift, where that matters.
    by_drift: Option<Vec<f64>>,
    sharpness: std::sync::OnceLock<f64>,
    pub now: Vec<f64>,
    /// The mean that was taken off the scores now. Without covariates, a newcomer starts at its negative.
    pub level: f64,
    pub log_likelihood: f64,
    pub dispersion: f64,
    noise_tolerance: std::sync::OnceLock<f64>,
}

/// A weighted sum of scores at one time: its weights on the parameters, and the variance that they leave open.
pub struct Form {
    weights: Vec<f64>,
    open: f64,
}

impl Timeline {
    pub(super) fn new(
        walks: &Arc<Walks>,
        found: Found,
        clock: Clock,
        is_drift_evident: bool,
        control: &Control,
    ) -> Result<Self> {
        let Found { spreads, log_drift_se, parameters } = found;
        let (mut system, mut spreads) = (System::new(walks, spreads, parameters), spreads);
        for _ in 0..MOST_SOFTENINGS {
            system = system.maximised(1e-2, control)?;
            let softening = (system.due_softening(|_| true) / MILD_SOFTENING).min(1.0);
            if (softening / spreads.softening).ln().abs() < 0.01 {
                break;
            }
            spreads.softening = softening;
            system = System::new(walks, spreads, system.parameters);
        }
        let system = system.maximised(1e-5, control)?;
        let (scores, likelihood) = (walks.scores(&system.parameters), &walks.nodes.likelihood);
        let (log_likelihood, dispersion) = (likelihood.log_likelihood(&scores), likelihood.dispersion(&scores));
        let mut by_drift = None;
        if let Some(se) = log_drift_se.filter(|se| *se > SLIGHT_DOUBT) {
            let at = |sign: f64| {
                let rate = spreads.rate * (2.0 * sign * se).exp();
                System::new(walks, Spreads { rate, ..spreads }, system.parameters.clone()).maximised(1e-2, control)
            };
            let (more, less) = rayon::join(|| at(1.0), || at(-1.0));
            let (more, less) = (more?.parameters, less?.parameters);
            by_drift = Some(more.iter().zip(less).map(|(more, less)| (more - less) / 2.0).collect());
        }
        let mut this = Self {
            sharpness: Default::default(),
            is_drift_evident,
            by_drift,
            system,
            spreads,
            clock,
            log_drift_se,
            now: Vec::new(),
            level: 0.0,
            log_likelihood,
            dispersion,
            noise_tolerance: Default::default(),
        };
        let parameters = this.system.parameters.as_chunks::<1>().0;
        let (now, first) = (this.gather(parameters).into_flattened(), this.score_now(0, parameters)[0]);
        (this.level, this.now) = (first - now[0], now);
        Ok(this)
    }

    fn nodes(&self) -> &Nodes {
        &self.system.walks.nodes
    }

    pub fn tau(&self) -> f64 {
        self.spreads.tau
    }

    /// The spread of the items' first scores about what the covariates explain.
    pub fn spread_at_start(&self) -> f64 {
        let slopes = &self.system.parameters[self.system.walks.first_slope()..];
        (self.tau().powi(2) + self.system.walks.regressors.intrinsic_variance(slopes)).sqrt()
    }

    /// How the parameters now change with one standard error of the drift.
    pub fn drift_error(&self) -> Option<Vec<f64>> {
        Some(self.gather::<1>(self.by_drift.as_ref()?.as_chunks().0).into_flattened())
    }

    /// The factor on leads with which forecasts come true as often as they say.
    pub fn sharpness(&self, control: &Control) -> Result<f64> {
        get_or_try(&self.sharpness, || super::sharpness::estimate(&self.system, control)).copied()
    }

    /// The variance that a score gains in this long.
    pub fn gained(&self, time: f64) -> f64 {
        self.spreads.rate * time
    }

    pub fn drift(&self) -> f64 {
        self.gained(self.clock.kind.unit().0).sqrt()
    }

    /// γ: what a score gains when the contests played double, and with each year or step of its age.
    pub fn trends(&self) -> [f64; 2] {
        let trends = &self.system.parameters[self.system.walks.first_trend()..];
        [trends[0] * std::f64::consts::LN_2, trends[1] * self.clock.kind.unit().0 / self.nodes().age_unit]
    }

    /// The spread of the scores now about what the covariates explain, as the prior has it.
    pub fn spread_now(&self) -> f64 {
        let (nodes, count) = (self.nodes(), self.nodes().items() as f64);
        let trends = &self.system.parameters[self.system.walks.first_trend()..];
        let earned = |item: usize| dot(trends, &nodes.final_career(item));
        let mean = (0..nodes.items()).map(earned).sum::<f64>() / count;
        let own = |item: usize| self.gained(self.clock.now - self.first_time(item)) + (earned(item) - mean).powi(2);
        (self.spread_at_start().powi(2) + (0..nodes.items()).map(own).sum::<f64>() / count).sqrt()
    }

    pub fn times(&self) -> &[f64] {
        &self.nodes().times
    }

    pub fn first_time(&self, item: usize) -> f64 {
        self.nodes().time(self.nodes().chain(item).start)
    }

    /// Whether the item has played by this time, and not too long before it.
    pub fn is_active(&self, item: usize, time: f64) -> bool {
        let nodes = self.nodes();
        let (time, next) = (time.min(nodes.times[nodes.times.len() - 1]), nodes.next(item, time.next_up()));
        next > nodes.chain(item).start && time - nodes.time(next - 1) <= nodes.patience
    }

    pub fn last_time(&self, item: usize) -> f64 {
        self.nodes().time(self.nodes().chain(item).end - 1)
    }

    /// The time by which all who were active at the start have shown themselves.
    pub fn settled_time(&self) -> f64 {
        (self.times()[0] + self.nodes().patience).min(self.clock.now)
    }

    /// About how many operations [`Self::covariance`] takes.
    pub fn filter_work(&self) -> f64 {
        (self.nodes().items() as f64).powi(2) * self.nodes().len() as f64
    }

    /// What the item's walk has gained since its last node.
    fn idle_variance(&self, item: usize) -> f64 {
        self.gained(self.clock.now - self.last_time(item)).max(0.0)
    }

    fn score_now<const W: usize>(&self, item: usize, x: &[[f64; W]]) -> [f64; W] {
        let walks = &self.system.walks;
        let mut score = weighted_sum(walks.features.column(item).iter().copied(), &x[walks.first_slope()..]);
        add_scaled(&mut score, 1.0, &x[walks.nodes.chain(item).end - 1]);
        add_scaled(&mut score, 1.0, &weighted_sum(walks.nodes.final_career(item), &x[walks.first_trend()..]));
        score
    }

    /// From the walks' parameters to those now.
    fn gather<const W: usize>(&self, x: &[[f64; W]]) -> Block<W> {
        let mut now: Block<W> = (0..self.nodes().items()).map(|item| self.score_now(item, x)).collect();
        centre(&mut now, self.nodes().items());
        now.extend(&x[self.nodes().len()..self.system.walks.first_slope()]);
        now
    }

    /// Σ weight · score at a time. Between two nodes a walk is a Brownian bridge.
    pub fn form(&self, weights: impl Iterator<Item = (usize, f64)>, time: f64) -> Form {
        let (walks, nodes) = (&self.system.walks, self.nodes());
        let mut form = Form { weights: vec![0.0; walks.size()], open: 0.0 };
        for (item, weight) in weights {
            let chain = nodes.chain(item);
            let next = if time >= self.clock.now { chain.end } else { nodes.next(item, time) };
            let open = if next == chain.end {
                form.weights[next - 1] += weight;
                time - nodes.time(next - 1)
            } else if next == chain.start {
                form.weights[next] += weight;
                nodes.time(next) - time
            } else {
                let (since, until) = (time - nodes.time(next - 1), nodes.time(next) - time);
                form.weights[next - 1] += weight * until / (since + until);
                form.weights[next] += weight * since / (since + until);
                since * until / (since + until)
            };
            form.open += weight * weight * self.gained(open);
            for (to, value) in form.weights[walks.first_slope()..].iter_mut().zip(&walks.features.column(item)) {
                *to += weight * value;
            }
            for (to, value) in form.weights[walks.first_trend()..].iter_mut().zip(nodes.career(item, next, time)) {
                *to += weight * value;
            }
        }
        form
    }

    /// Each one's value and variance.
    pub fn evaluate(&self, forms: &[Form], control: &Control) -> Result<Vec<(f64, f64)>> {
        let right = DMatrix::from_fn(self.system.walks.size(), forms.len(), |row, form| forms[form].weights[row]);
        let solved = by_blocks(&right, |block| self.system.solve(block, 1e-4, control))?;
        let both = |(form, solved): (&Form, &[f64])| {
            let by_drift = self.by_drift.as_ref().map_or(0.0, |change| dot(&form.weights, change));
            (dot(&form.weights, &self.system.parameters), dot(&form.weights, solved) + form.open + by_drift.powi(2))
        };
        Ok(forms.iter().zip(solved.as_slice().chunks(right.nrows())).map(both).collect())
    }

    /// The covariance now, times some vectors.
    pub fn covariance_times(&self, mut right: Block<WIDTH>, control: &Control) -> Result<Block<WIDTH>> {
        let (walks, nodes) = (&self.system.walks, self.nodes());
        centre(&mut right, nodes.items());
        let mut spread = vec![[0.0; WIDTH]; walks.size()];
        spread[nodes.len()..walks.first_slope()].copy_from_slice(&right[nodes.items()..]);
        for (item, row) in right[..nodes.items()].iter().enumerate() {
            spread[nodes.chain(item).end - 1] = *row;
            for (to, value) in spread[walks.first_slope()..].iter_mut().zip(&walks.features.column(item)) {
                add_scaled(to, *value, row);
            }
            for (to, value) in spread[walks.first_trend()..].iter_mut().zip(nodes.final_career(item)) {
                add_scaled(to, value, row);
            }
        }
        let mut product = self.gather(&self.system.solve(spread, 1e-9, control)?);
        for item in 0..nodes.items() {
            add_scaled(&mut product[item], self.idle_variance(item), &right[item]);
        }
        centre(&mut product, nodes.items());
        Ok(product)
    }

    /// All of the covariance now: the filter's, given the coefficients, and what their own errors add.
    pub fn covariance(&self, control: &Control) -> Result<DMatrix<f64>> {
        use rayon::prelude::*;
        let (items, first, size) = (self.nodes().items(), self.nodes().len(), self.system.walks.size());
        let column = |index: usize| {
            let unit = (0..size).map(|row| [f64::from(row == index)]).collect();
            self.system.solve::<1>(unit, 1e-9, control)
        };
        let (solved, given) = rayon::join(
            || (first..size).into_par_iter().map(column).collect::<Result<Vec<_>>>(),
            || super::filter::last_nodes(&self.system, self.spreads, control),
        );
        let (solved, mut full) = (solved?, given?.resize(self.now.len(), self.now.len(), 0.0));
        for item in 0..items {
            full[(item, item)] += self.idle_variance(item);
        }
        for _ in 0..2 {
            centre_columns(&mut full, items);
            full.transpose_mut();
        }
        let own = DMatrix::from_fn(solved.len(), solved.len(), |row, column| solved[column][first + row][0]);
        let with_now = solved.iter().flat_map(|column| self.gather(column).into_flattened());
        let with_now = DMatrix::from_iterator(self.now.len(), solved.len(), with_now);
        let factor = own.cholesky().ok_or_else(|| Error::numerical("the covariates are too nearly collinear"))?;
        full.gemm(1.0, &with_now, &factor.solve(&with_now.transpose()), 1.0);
        Ok(full)
    }

    fn solve_noise(&self, noise: Block<WIDTH>, control: &Control) -> Result<Block<WIDTH>> {
        let tolerance = get_or_try(&self.noise_tolerance, || self.system.noise_tolerance(control))?;
        Ok(self.gather(&self.system.solve(noise, *tolerance, control)?))
    }

    /// Draws with the covariance now.
    pub fn draws(&self, seed: &mut Generator, control: &Control) -> Result<Block<WIDTH>> {
        let multipliers = &mut Multipliers::normal(seed, self.system.walks.size(), Precision::Double);
        let mut drawn = self.solve_noise(self.system.noise(multipliers), control)?;
        for (item, row) in drawn.iter_mut().enumerate().take(self.nodes().items()) {
            add_scaled(row, self.idle_variance(item).sqrt(), &multipliers.draw());
        }
        centre(&mut drawn, self.nodes().items());
        Ok(drawn)
    }

    /// Unbiased estimates of each score's variance now. Only what its own block does not explain is left to chance.
    pub fn variance_samples(&self, seed: &mut Generator, control: &Control) -> Result<Block<WIDTH>> {
        let (noise, items) =
            (self.system.noise(&mut Multipliers::signs(seed, Precision::Double)), self.nodes().items());
        let (own, count) = (self.system.preconditioned(&noise), items as f64);
        let drawn = self.solve_noise(noise, control)?;
        let shared = (0..items).map(|item| self.idle_variance(item)).sum::<f64>() / (count * count);
        let samples = |item: usize| {
            let known = (1.0 - 2.0 / count) * (self.system.own_variance(item) + self.idle_variance(item)) + shared;
            let own = own[self.nodes().chain(item).end - 1];
            std::array::from_fn(|lane| known + (drawn[item][lane] - own[lane]).powi(2))
        };
        Ok((0..items).map(samples).collect())
    }

    /// Between the items, each contest at the scores of its own time.
    pub fn head_to_heads(&self) -> Vec<HeadToHead> {
        let (nodes, mut all) = (self.nodes(), Vec::new());
        nodes.likelihood.head_to_heads(&self.system.walks.scores(&self.system.parameters), &mut |meeting| {
            all.push(HeadToHead { sides: meeting.sides.map(|side| nodes.sides[side as usize]), ..meeting });
        });
        all.sort_by_key(|meeting| meeting.sides);
        all
    }
}
