//! The posterior of the walks. Its parameters are each node's u, the contests' coefficients, β and γ.
//!
//! The preconditioner M is each item's own tridiagonal block of the information H.

use super::nodes::{CAREER, Nodes};
use crate::base::limits;
use crate::base::random::{Stream, generator};
use crate::base::simd::vectorised;
use crate::feedback::{Control, Error, Result};
use crate::model::algebra::cg::Stop;
use crate::model::algebra::{
    Block, Curvature, Multipliers, Precision, WIDTH, add_product, add_scaled, cg, dot, weighted_sum,
};
use crate::model::prior::Regressors;
use crate::model::sandwich::Meat;
use nalgebra::DMatrix;
use std::sync::Arc;

/// Each γ has the prior N(0, 0.5²).
const CAREER_PRECISION: f64 = 4.0;
/// A step that moves no log-odds further than this is sure to help.
const SAFE_STEP: f64 = 1.5;

#[derive(Clone, Copy)]
pub struct Spreads {
    pub tau: f64,
    /// The variance that a walk gains in a unit of time.
    pub rate: f64,
    /// κ: averaged over the scores' errors, a contest is about as if its log-odds were κ times theirs. With 1 the
    /// fit is the mode, where a long run of wins has no curvature and so seems to say nothing.
    pub softening: f64,
}

/// All of the model that does not depend on its spreads.
#[derive(Clone)]
pub struct Walks {
    pub nodes: Nodes,
    pub regressors: Regressors,
    /// The regressors, with a column for each item.
    pub features: DMatrix<f64>,
    /// Of the parameters after the nodes.
    precisions: Vec<f64>,
}

pub fn stalled() -> Error {
    Error::numerical("the fit of moving scores did not converge; weights may differ too widely")
}

impl Walks {
    pub fn new(nodes: Nodes, regressors: Regressors) -> Self {
        let precisions =
            [&regressors.term_precisions, &regressors.precisions, &[CAREER_PRECISION; CAREER][..]].concat();
        Self { nodes, features: regressors.columns.transpose(), regressors, precisions }
    }

    pub fn size(&self) -> usize {
        self.nodes.len() + self.precisions.len()
    }

    /// Whether their vectors are so long that memory is what solves wait for.
    pub fn are_long(&self) -> bool {
        self.size() >= limits::MANY_NODES
    }

    /// Where β starts.
    pub fn first_slope(&self) -> usize {
        self.size() - self.features.nrows() - CAREER
    }

    /// Where γ starts.
    pub fn first_trend(&self) -> usize {
        self.size() - CAREER
    }

    /// The parameters of the nodes' likelihood.
    pub fn expand<const W: usize>(&self, x: &[[f64; W]]) -> Block<W> {
        let mut scores = Vec::new();
        self.expand_into(x, &mut scores);
        scores
    }

    fn expand_into<const W: usize>(&self, x: &[[f64; W]], scores: &mut Block<W>) {
        let slopes = &x[self.first_slope()..];
        scores.clear();
        scores.reserve(self.size());
        let [experience, age] = [x[self.first_trend()], x[self.first_trend() + 1]];
        for item in 0..self.nodes.items() {
            let explained = weighted_sum(self.features.column(item).iter().copied(), slopes);
            let chain = self.nodes.chain(item);
            scores.extend(x[chain.clone()].iter().zip(&self.nodes.careers[chain]).map(|(own, career)| {
                std::array::from_fn(|lane| {
                    own[lane] + explained[lane] + career[0] * experience[lane] + career[1] * age[lane]
                })
            }));
        }
        scores.extend_from_slice(&x[self.nodes.len()..self.first_slope()]);
    }

    /// The transpose of [`Self::expand`].
    fn contract<const W: usize>(&self, mut y: Block<W>) -> Block<W> {
        let mut slopes = vec![[0.0; W]; self.features.nrows()];
        for item in (0..self.nodes.items()).filter(|_| !self.features.is_empty()) {
            let total = weighted_sum(std::iter::repeat(1.0), &y[self.nodes.chain(item)]);
            for (to, value) in slopes.iter_mut().zip(&self.features.column(item)) {
                add_scaled(to, *value, &total);
            }
        }
        let mut trends = [[0.0; W]; CAREER];
        for (career, row) in self.nodes.careers.iter().zip(&y) {
            add_scaled(&mut trends[0], career[0], row);
            add_scaled(&mut trends[1], career[1], row);
        }
        y.extend(slopes.into_iter().chain(trends));
        y
    }

    pub fn softened(&self, parameters: &[f64], spreads: Spreads) -> Vec<f64> {
        let mut scores = self.scores(parameters);
        scores.iter_mut().for_each(|score| *score *= spreads.softening);
        scores
    }

    pub fn scores(&self, parameters: &[f64]) -> Vec<f64> {
        self.expand::<1>(parameters.as_chunks().0).into_flattened()
    }
}

/// The posterior's gradient and information at one point.
pub struct System {
    pub walks: Arc<Walks>,
    pub parameters: Vec<f64>,
    pub curvature: Arc<dyn Curvature>,
    pub spreads: Spreads,
    gradient: Vec<f64>,
    /// By parameter: its prior precision about 0, and that of its difference from the one before.
    anchors: Vec<f64>,
    links: Vec<f64>,
    /// 1/D, in M = L·D·Lᵀ.
    inverse_pivots: Vec<f64>,
}

impl System {
    pub fn new(walks: &Arc<Walks>, spreads: Spreads, parameters: Vec<f64>) -> Self {
        let nodes = &walks.nodes;
        let derivatives = nodes.likelihood.derivatives(&walks.softened(&parameters, spreads), Vec::new());
        let (mut anchors, mut links) = (vec![0.0; nodes.len()], vec![0.0; walks.size() + 1]);
        anchors.extend(&walks.precisions);
        let mut diagonal = Vec::from_iter(derivatives.curvature.diagonal().iter().map(|own| spreads.softening * own));
        diagonal.resize(walks.size(), 0.0);
        for item in 0..nodes.items() {
            let chain = nodes.chain(item);
            anchors[chain.start] = spreads.tau.powi(-2);
            for node in chain.clone().skip(1) {
                links[node] = 1.0 / (spreads.rate * (nodes.time(node) - nodes.time(node - 1)));
            }
            let weight: f64 = diagonal[chain].iter().sum();
            for (to, value) in diagonal[walks.first_slope()..].iter_mut().zip(&walks.features.column(item)) {
                *to += weight * value * value;
            }
        }
        // Within a contest careers differ by about 1.
        let total = diagonal[..nodes.len()].iter().sum();
        diagonal[walks.first_trend()..].fill(total);
        // What the earlier nodes pass on is summed without a subtraction, which stiff links would spoil.
        let (mut inverse_pivots, mut passed) = (Vec::with_capacity(walks.size()), 0.0);
        for (index, entry) in diagonal.iter().enumerate() {
            let own = entry + anchors[index] + passed;
            inverse_pivots.push(1.0 / (own + links[index + 1]));
            passed = own * links[index + 1] * inverse_pivots[index];
        }
        let gradient = walks.contract::<1>(derivatives.gradient.as_chunks().0.to_vec()).into_flattened();
        let (walks, curvature) = (walks.clone(), derivatives.curvature);
        Self { walks, parameters, curvature, spreads, gradient, anchors, links, inverse_pivots }
    }

    #[inline(always)]
    fn add_prior<const W: usize>(&self, factor: f64, x: &[[f64; W]], to: &mut [[f64; W]]) {
        for index in 0..x.len() {
            let (before, after) = (&x[index.saturating_sub(1)], &x[(index + 1).min(x.len() - 1)]);
            for lane in 0..W {
                let own = x[index][lane];
                let pull = self.links[index] * (own - before[lane]) + self.links[index + 1] * (own - after[lane]);
                to[index][lane] += factor * (self.anchors[index] * own + pull);
            }
        }
    }

    /// Takes a product over the nodes' likelihood to that with the prior's precision, over the walks.
    fn with_prior<const W: usize>(&self, x: &[[f64; W]], mut product: Block<W>) -> Block<W> {
        if self.spreads.softening != 1.0 {
            product.as_flattened_mut().iter_mut().for_each(|entry| *entry *= self.spreads.softening);
        }
        let mut product = self.walks.contract(product);
        vectorised(
            #[inline(always)]
            || self.add_prior(1.0, x, &mut product),
        );
        product
    }

    /// The map that sets its second argument to H times its first.
    pub fn times<const W: usize>(&self) -> impl FnMut(&[[f64; W]], &mut Block<W>) {
        let mut scores = Vec::new();
        move |x, to| {
            self.walks.expand_into(x, &mut scores);
            to.clear();
            to.reserve(x.len());
            to.resize(scores.len(), [0.0; W]);
            add_product(&*self.curvature, &scores, to);
            *to = self.with_prior(x, std::mem::take(to));
        }
    }

    /// (J + P)·x.
    pub fn meat_times(&self, meat: &Meat, x: &[[f64; WIDTH]]) -> Block<WIDTH> {
        self.with_prior(x, meat.times(&self.walks.expand(x)))
    }

    /// Sets `solved` to M⁻¹·right.
    pub fn precondition<const W: usize>(&self, right: &[[f64; W]], solved: &mut Block<W>) {
        let ratios = || self.links[1..].iter().zip(&self.inverse_pivots).map(|(link, inverse)| link * inverse);
        let mut carried = [0.0; W];
        solved.clear();
        solved.extend(right.iter().zip(ratios()).map(|(row, ratio)| {
            let row: [f64; W] = std::array::from_fn(|lane| row[lane] + carried[lane]);
            carried = std::array::from_fn(|lane| row[lane] * ratio);
            row
        }));
        for ((row, inverse), ratio) in solved.iter_mut().zip(&self.inverse_pivots).zip(ratios()).rev() {
            carried = std::array::from_fn(|lane| row[lane] * inverse + ratio * carried[lane]);
            *row = carried;
        }
    }

    /// The entry of M⁻¹·right for an item's last node.
    pub fn own_solution(&self, item: usize, right: &[[f64; WIDTH]]) -> [f64; WIDTH] {
        let (mut carried, mut solved) = ([0.0; WIDTH], [0.0; WIDTH]);
        for node in self.walks.nodes.chain(item) {
            solved = std::array::from_fn(|lane| (right[node][lane] + carried[lane]) * self.inverse_pivots[node]);
            carried = solved.map(|value| value * self.links[node + 1]);
        }
        solved
    }

    /// The roots of the pivots of M.
    pub fn scales(&self) -> impl Iterator<Item = f64> {
        self.inverse_pivots.iter().map(|inverse| inverse.sqrt().recip())
    }

    /// The variance of an item's last node, were all else known.
    pub fn own_variance(&self, item: usize) -> f64 {
        self.inverse_pivots[self.walks.nodes.chain(item).end - 1]
    }

    /// The κ that the errors of some nodes call for.
    pub fn due_softening(&self, counts: impl Fn(usize) -> bool) -> f64 {
        let (mut variance, mut sum, mut total) = (0.0, 0.0, 0.0);
        for (node, games) in self.walks.nodes.games.iter().enumerate().rev() {
            let ratio = self.links[node + 1] * self.inverse_pivots[node];
            variance = self.inverse_pivots[node] + ratio * ratio * variance;
            if counts(node) {
                (sum, total) = (sum + games * variance, total + games);
            }
        }
        self.walks.nodes.softening(sum / total)
    }

    /// H⁻¹·right.
    pub fn solve<const W: usize>(&self, right: Block<W>, tolerance: f64, control: &Control) -> Result<Block<W>> {
        let run =
            cg::run_in_place(self.times(), |x, to| self.precondition(x, to), right, Stop::at(tolerance), control)?;
        if run.converged { Ok(run.solution) } else { Err(stalled()) }
    }

    /// The log posterior, up to a constant.
    fn objective(&self, parameters: &[f64]) -> f64 {
        let mut pull = vec![[0.0]; parameters.len()];
        self.add_prior(1.0, parameters.as_chunks().0, &mut pull);
        let log_likelihood = self.walks.nodes.likelihood.log_likelihood(&self.walks.softened(parameters, self.spreads));
        log_likelihood / self.spreads.softening - dot(pull.as_flattened(), parameters) / 2.0
    }

    /// One step of Newton's method, and the most that it set out to move any log-odds.
    pub fn stepped(&self, tolerance: f64, control: &Control) -> Result<(Self, f64)> {
        let mut gradient = self.gradient.as_chunks::<1>().0.to_vec();
        self.add_prior(-1.0, self.parameters.as_chunks().0, &mut gradient);
        let step = self.solve(gradient, tolerance, control)?.into_flattened();
        let reach = self.walks.nodes.likelihood.reach(&self.walks.scores(&step));
        let mut length = (8.0 / reach).min(1.0);
        loop {
            let trial: Vec<f64> = self.parameters.iter().zip(&step).map(|(from, step)| from + length * step).collect();
            if length * reach > SAFE_STEP && self.objective(&trial) < self.objective(&self.parameters) {
                length /= 2.0;
            } else {
                return Ok((Self::new(&self.walks, self.spreads, trial), reach));
            }
        }
    }

    /// The mode, once a step is shorter than `last_step`.
    pub fn maximised(mut self, last_step: f64, control: &Control) -> Result<Self> {
        let mut reach = f64::INFINITY;
        for _ in 0..120 {
            (self, reach) = self.stepped(reach.clamp(1e-3, 3e-2), control)?;
            if reach < last_step {
                return Ok(self);
            }
        }
        Err(stalled())
    }

    /// −log of Laplace's marginal likelihood, with M in the place of H.
    pub fn rough_cost(&self) -> f64 {
        let mut log_determinant = 0.0;
        for ((inverse, anchor), link) in self.inverse_pivots.iter().zip(&self.anchors).zip(&self.links) {
            log_determinant -= (inverse * (anchor + link)).ln();
        }
        log_determinant / 2.0 - self.objective(&self.parameters)
    }

    /// What that leaves out, ½·log det(M⁻¹H), by stochastic Lanczos quadrature. The probes are fixed, so the
    /// error changes smoothly with the spreads.
    pub fn coupling_cost(&self, control: &Control) -> Result<f64> {
        // Where the nodes are few, probes are cheap and their error counts for more.
        match self.walks.size() {
            ..1000 => self.probed_cost::<{ WIDTH / 2 }>(4, 60, control),
            1000..limits::MANY_NODES => self.probed_cost::<{ WIDTH / 2 }>(1, 12, control),
            _ => self.probed_cost::<1>(1, 12, control),
        }
    }

    fn probed_cost<const W: usize>(&self, rounds: u32, most_iterations: usize, control: &Control) -> Result<f64> {
        let (size, mut multipliers) =
            (self.walks.size(), Multipliers::signs(&mut generator(0, Stream::Determinant, 0), Precision::Double));
        let (stop, mut total) = (Stop { most_iterations, ..Stop::at(1e-7) }, 0.0);
        for _ in 0..rounds {
            let (mut probes, mut carried) = (Vec::with_capacity(size), [0.0; W]);
            for (inverse, link) in self.inverse_pivots.iter().zip(&self.links[1..]) {
                let signs = multipliers.draw();
                let own: [f64; W] = std::array::from_fn(|lane| signs[lane] / inverse.sqrt());
                add_scaled(&mut carried, 1.0, &own);
                probes.push(carried);
                carried = own.map(|value| -link * inverse * value);
            }
            total +=
                cg::run_in_place(self.times(), |x, to| self.precondition(x, to), probes, stop, control)?.mean_log();
        }
        Ok(size as f64 * total / f64::from(2 * rounds))
    }

    /// Vectors with the covariance H, or J + P.
    pub fn noise(&self, multipliers: &mut Multipliers, meat: Option<&Meat>) -> Block<WIDTH> {
        let mut noise = Vec::with_capacity(self.walks.size());
        match meat {
            Some(meat) => noise = meat.noise(multipliers),
            None => {
                noise.resize(self.walks.first_slope(), [0.0; WIDTH]);
                self.curvature.add_noise(multipliers, &mut noise);
            }
        }
        if self.spreads.softening != 1.0 {
            noise.as_flattened_mut().iter_mut().for_each(|entry| *entry *= self.spreads.softening.sqrt());
        }
        let mut noise = self.walks.contract(noise);
        vectorised(
            #[inline(always)]
            || {
                for (index, (anchor, link)) in self.anchors.iter().zip(&self.links).enumerate() {
                    let drawn = multipliers.draw();
                    add_scaled(&mut noise[index], (anchor + link).sqrt(), &drawn);
                    add_scaled(&mut noise[index.saturating_sub(1)], -link.sqrt(), &drawn);
                }
            },
        );
        noise
    }
}
