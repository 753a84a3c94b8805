//! Makes up contests one by one, each for the largest fall in the variance that matters.

use crate::data::ItemIndex;
use crate::model::PointEstimates;
use crate::model::algebra::dense::inner;
use nalgebra::{DMatrix, DVector};

/// What is known of one item, and how much its variance matters.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub item: ItemIndex,
    pub score: f64,
    pub variance: f64,
    pub stake: f64,
    pub group: usize,
}

/// A symmetric matrix M, as seen along the lead d of the sides that are being made up.
struct Along {
    matrix: DMatrix<f64>,
    /// M·d, and dᵀ·M·d.
    product: DVector<f64>,
    square: f64,
}

impl Along {
    fn new(matrix: DMatrix<f64>) -> Self {
        Self { product: DVector::zeros(matrix.nrows()), matrix, square: 0.0 }
    }

    /// dᵀ·M·d, were a to join the first side and b the second.
    fn with(&self, a: usize, b: usize) -> f64 {
        let own = self.matrix[(a, a)] + self.matrix[(b, b)] - 2.0 * self.matrix[(b, a)];
        self.square + 2.0 * (self.product[a] - self.product[b]) + own
    }

    fn add(&mut self, a: usize, b: usize) {
        self.square = self.with(a, b);
        self.product += self.matrix.column(a) - self.matrix.column(b);
    }

    fn take(&mut self) -> (DVector<f64>, f64) {
        let zeros = DVector::zeros(self.matrix.nrows());
        (std::mem::replace(&mut self.product, zeros), std::mem::take(&mut self.square))
    }
}

/// With C the covariance and U the stakes, a game along d lowers tr(U·C) by w·dᵀCUCd/(1 + w·dᵀCd).
pub struct Planner<'a> {
    estimates: &'a PointEstimates,
    pub list: &'a mut [Candidate],
    covariance: Along,
    /// C·U·C.
    gains: Along,
    /// 1/w, for a game between two items.
    noises: DMatrix<f64>,
    /// The group that the others are joined to.
    main: usize,
}

fn noise(estimates: &PointEstimates, lead: f64) -> f64 {
    1.0 / estimates.information(lead).max(1e-12)
}

impl<'a> Planner<'a> {
    pub fn new(
        estimates: &'a PointEstimates,
        list: &'a mut [Candidate],
        covariance: DMatrix<f64>,
        stakes: &DMatrix<f64>,
    ) -> Self {
        let gains = Along::new(inner(&covariance, &inner(stakes, &covariance)));
        let noises = DMatrix::from_fn(list.len(), list.len(), |a, b| noise(estimates, list[a].score - list[b].score));
        let members = |group: &usize| list.iter().filter(|own| own.group == *group).count();
        let main = list.iter().map(|own| own.group).max_by_key(members).unwrap_or(0);
        Self { estimates, list, covariance: Along::new(covariance), gains, noises, main }
    }

    /// The best two to add, one to each side. Whatever joins another group to the largest comes first.
    fn best_addition(&self, taken: &[usize], lead: f64) -> [usize; 2] {
        let free = Vec::from_iter((0..self.list.len()).filter(|own| !taken.contains(own)));
        let mut best = ((false, f64::NEG_INFINITY), [free[0], free[1]]);
        for (index, &a) in free.iter().enumerate() {
            // The first two can stand either way round.
            for &b in free[if taken.is_empty() { index } else { 0 }..].iter().filter(|b| **b != a) {
                let joins = (self.list[a].group == self.main) != (self.list[b].group == self.main);
                let noise = match taken {
                    [] => self.noises[(b, a)],
                    _ => noise(self.estimates, lead + self.list[a].score - self.list[b].score),
                };
                let worth = (joins, self.gains.with(a, b) / (noise + self.covariance.with(a, b)));
                if worth > best.0 {
                    best = (worth, [a, b]);
                }
            }
        }
        best.1
    }

    /// The sides of the best next contest, and the first one's lead. It is then taken as played.
    pub fn next(&mut self, size: usize) -> ([Vec<usize>; 2], f64) {
        let (mut sides, mut lead) = ([Vec::new(), Vec::new()], 0.0);
        for _ in 0..size {
            let [a, b] = self.best_addition(&sides.concat(), lead);
            self.covariance.add(a, b);
            self.gains.add(a, b);
            lead += self.list[a].score - self.list[b].score;
            sides[0].push(a);
            sides[1].push(b);
            let joined = [self.list[a].group, self.list[b].group];
            for own in self.list.iter_mut().filter(|own| joined.contains(&own.group)) {
                own.group = self.main;
            }
        }
        let ((change, variance), (gained, gain)) = (self.covariance.take(), self.gains.take());
        let factor = 1.0 / (noise(self.estimates, lead) + variance);
        let cross = gained - &change * (factor * gain / 2.0);
        self.covariance.matrix.ger(-factor, &change, &change, 1.0);
        self.gains.matrix.ger(-factor, &change, &cross, 1.0);
        self.gains.matrix.ger(-factor, &cross, &change, 1.0);
        (sides, lead)
    }
}
