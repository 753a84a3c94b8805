//! The fitted walks, as scores now and at any earlier time.
//!
//! "Now" has the layout of a fixed fit: a centred score for each item, then the contests' coefficients.

use super::nodes::Nodes;
use super::noise::NoiseSolver;
use super::spreads::Found;
use super::system::{Spreads, System, Walks};
use crate::data::Contests;
use crate::data::clock::Clock;
use crate::feedback::{Control, Result, get_or_try};
use crate::model::algebra::{Block, WIDTH, add_scaled, centre, dot, weighted_sum};
use crate::model::likelihood::HeadToHead;
use std::sync::Arc;

/// A smaller standard error of the log of the drift adds under a percent to those of the scores.
const SLIGHT_DOUBT: f64 = 0.1;

/// Down to this κ the mode is close to the mean, and the spreads were estimated for it.
const MILD_SOFTENING: f64 = 0.85;
const MOST_SOFTENINGS: usize = 12;

pub struct Timeline {
    pub(super) system: System,
    /// The contest term for a side's size, if there is one.
    extra_member: Option<usize>,
    pub clock: Clock,
    /// Of the log of the drift, if that was estimated.
    pub log_drift_se: Option<f64>,
    /// Whether the results show that there is a drift at all.
    pub is_drift_evident: bool,
    /// How the walks' parameters change with one standard error of the drift, where that matters.
    pub(super) by_drift: Option<Vec<f64>>,
    sharpness: std::sync::OnceLock<f64>,
    pub now: Vec<f64>,
    /// The mean that was taken off the scores now. Without covariates, a newcomer starts at its negative.
    pub level: f64,
    pub log_likelihood: f64,
    pub dispersion: f64,
    noise_solver: std::sync::OnceLock<NoiseSolver>,
}

/// A weighted sum of scores at one time: its weights on the parameters, and the variance that they leave open.
pub struct Form {
    pub(super) weights: Vec<f64>,
    pub(super) open: f64,
}

impl Timeline {
    pub(super) fn new(
        walks: &Arc<Walks>,
        found: Found,
        clock: Clock,
        is_drift_evident: bool,
        extra_member: Option<usize>,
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
            extra_member,
            clock,
            log_drift_se,
            now: Vec::new(),
            level: 0.0,
            log_likelihood,
            dispersion,
            noise_solver: Default::default(),
        };
        let parameters = this.system.parameters.as_chunks::<1>().0;
        let (now, first) = (this.gather(parameters).into_flattened(), this.score_now(0, parameters)[0]);
        (this.level, this.now) = (first - now[0], now);
        Ok(this)
    }

    /// Other cells of the same dated contests as contests between nodes, with the parameters and each node's spell.
    pub fn adopt(&self, contests: &Contests) -> (Contests, Vec<f64>, Vec<u32>) {
        let (nodes, times) = (self.nodes(), &contests.tags().times);
        let nearest = |cell: usize, item: u32| {
            let (chain, next) = (nodes.chain(item as usize), nodes.next(item as usize, times[cell]));
            let [earlier, later] = [next.max(chain.start + 1) - 1, next.min(chain.end - 1)];
            (if times[cell] - nodes.time(earlier) < nodes.time(later) - times[cell] { earlier } else { later }) as u32
        };
        (contests.renumbered(&nearest), self.system.walks.scores(&self.system.parameters), self.spells())
    }

    /// Numbers the stretches of each item's nodes that bear on one score: a score rests on the contests within about
    /// 1/√(drift's variance × information) of it, both for each unit of time.
    fn spells(&self) -> Vec<u32> {
        let (nodes, mut spells, mut count) = (self.nodes(), Vec::new(), 0);
        for chain in (0..nodes.items()).map(|item| nodes.chain(item)) {
            let (mut start, mut information) = (nodes.time(chain.start), 0.0);
            for node in chain {
                if self.gained(nodes.time(node) - start) * information > 4.0 {
                    (start, information, count) = (nodes.time(node), 0.0, count + 1);
                }
                information += nodes.games[node] / 5.0;
                spells.push(count);
            }
            count += 1;
        }
        spells
    }

    pub(super) fn nodes(&self) -> &Nodes {
        &self.system.walks.nodes
    }

    pub fn tau(&self) -> f64 {
        self.system.spreads.tau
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
        self.system.spreads.rate * time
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

    /// About how many operations the filter takes.
    pub fn filter_work(&self) -> f64 {
        (self.nodes().items() as f64).powi(2) * self.nodes().len() as f64
    }

    /// What the item's walk has gained since its last node.
    pub(super) fn idle_variance(&self, item: usize) -> f64 {
        self.gained(self.clock.now - self.last_time(item)).max(0.0)
    }

    fn score_now<const W: usize>(&self, item: usize, x: &[[f64; W]]) -> [f64; W] {
        let walks = &self.system.walks;
        let mut score = weighted_sum(walks.features.column(item).iter().copied(), &x[walks.first_slope()..]);
        add_scaled(&mut score, 1.0, &x[walks.nodes.chain(item).end - 1]);
        add_scaled(&mut score, 1.0, &weighted_sum(walks.nodes.final_career(item), &x[walks.first_trend()..]));
        score
    }

    /// From the walks' parameters to those now, before [`Self::centre`].
    pub(super) fn uncentred<const W: usize>(&self, x: &[[f64; W]]) -> Block<W> {
        let mut now: Block<W> = (0..self.nodes().items()).map(|item| self.score_now(item, x)).collect();
        now.extend(&x[self.nodes().len()..self.system.walks.first_slope()]);
        now
    }

    /// The transpose of [`Self::uncentred`].
    pub(super) fn spread(&self, now: &[[f64; WIDTH]]) -> Block<WIDTH> {
        let (walks, nodes) = (&self.system.walks, self.nodes());
        let mut spread = vec![[0.0; WIDTH]; walks.size()];
        spread[nodes.len()..walks.first_slope()].copy_from_slice(&now[nodes.items()..]);
        for (item, row) in now[..nodes.items()].iter().enumerate() {
            spread[nodes.chain(item).end - 1] = *row;
            for (to, value) in spread[walks.first_slope()..].iter_mut().zip(&walks.features.column(item)) {
                add_scaled(to, *value, row);
            }
            for (to, value) in spread[walks.first_trend()..].iter_mut().zip(nodes.final_career(item)) {
                add_scaled(to, value, row);
            }
        }
        spread
    }

    /// Takes their mean off the scores. An extra member is then worth that much more.
    pub(super) fn centre<const W: usize>(&self, now: &mut [[f64; W]]) {
        let (items, first) = (self.nodes().items(), now[0]);
        centre(now, items);
        if let Some(term) = self.extra_member {
            let mean: [f64; W] = std::array::from_fn(|lane| first[lane] - now[0][lane]);
            add_scaled(&mut now[items + term], 1.0, &mean);
        }
    }

    /// The transpose of [`Self::centre`].
    pub(super) fn centre_weights(&self, weights: &mut [[f64; WIDTH]]) {
        let items = self.nodes().items();
        centre(weights, items);
        if let Some(extra) = self.extra_member.map(|term| weights[items + term]) {
            weights[..items].iter_mut().for_each(|row| add_scaled(row, 1.0 / items as f64, &extra));
        }
    }

    /// From the walks' parameters to those now.
    pub(super) fn gather<const W: usize>(&self, x: &[[f64; W]]) -> Block<W> {
        let mut now = self.uncentred(x);
        self.centre(&mut now);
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

    /// Adds weights on the contests' coefficients, by their indices now.
    pub fn add_coefficients(&self, form: &mut Form, weights: impl Iterator<Item = (usize, f64)>) {
        for (index, weight) in weights {
            form.weights[self.nodes().len() + index - self.nodes().items()] += weight;
        }
    }

    pub(super) fn solve_noise(&self, noise: Block<WIDTH>, control: &Control) -> Result<Block<WIDTH>> {
        self.noise_solver(control)?.solve(&self.system, noise, control)
    }

    /// The same, taken to now but not centred.
    pub(super) fn solve_noise_now(&self, noise: Block<WIDTH>, control: &Control) -> Result<Block<WIDTH>> {
        if !self.system.walks.are_long() {
            return Ok(self.uncentred(&self.solve_noise(noise, control)?));
        }
        self.noise_solver(control)?.solve_in_pairs(&self.system, &noise, |solved| self.uncentred(&solved), control)
    }

    pub(super) fn noise_solver(&self, control: &Control) -> Result<&NoiseSolver> {
        get_or_try(&self.noise_solver, || NoiseSolver::new(&self.system, control))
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
