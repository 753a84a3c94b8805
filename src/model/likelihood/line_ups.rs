//! The map A from the parameters to the sides' strengths, and the curvature Aᵀ·H·A.
//!
//! Where teams differ in size A first centres the scores, so that shifting them all moves nothing. It also
//! balances the pools.

use crate::data::pools::Pool;
use crate::data::{Contests, LineUps, Part};
use crate::model::algebra::{Block, Curvature, Multipliers, Product, Shape, WIDTH, add_product, add_scaled, centre};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub struct Strengths {
    /// Their members are indices of parameters: scores, and pooled coefficients.
    line_ups: Arc<LineUps>,
    pub shape: Shape,
    /// Each with the index of its first coefficient.
    pools: Vec<(usize, Arc<Pool>)>,
    is_centred: bool,
    share_members: bool,
}

impl Strengths {
    /// `unpooled` is the shape without the pools.
    pub fn new(contests: &Contests, line_ups: Arc<LineUps>, unpooled: Shape) -> Self {
        let (mut shape, mut pools) = (unpooled, Vec::new());
        for pool in contests.pools() {
            pools.push((shape.size(), pool.clone()));
            shape.terms += pool.len();
        }
        let is_centred = contests.teams().is_some_and(|teams| teams.is_centred);
        let share_members = contests.teams().is_some_and(|teams| teams.share_members());
        Self { line_ups, shape, pools, is_centred, share_members }
    }

    /// The parameters that are in no sum.
    pub fn passed(&self) -> Range<usize> {
        self.shape.scores..self.pools.first().map_or(self.shape.size(), |(first, _)| *first)
    }

    /// Visits the parameters of one sum with their weights, before centring.
    pub fn visit(&self, line_up: u32, mut visit: impl FnMut(u32, f64)) {
        for (index, weight) in self.line_ups.parts(line_up) {
            let Some((first, pool)) = self.pools.iter().rfind(|(first, _)| *first <= index as usize) else {
                visit(index, weight);
                continue;
            };
            for (own, weight) in pool.balanced((index - *first as u32, weight)) {
                visit(*first as u32 + own, weight);
            }
        }
    }

    /// The scores in a sum.
    fn members(&self, line_up: usize) -> impl Iterator<Item = Part> {
        self.line_ups.parts(line_up as u32).take_while(|(member, _)| (*member as usize) < self.shape.scores)
    }

    fn project<const W: usize>(&self, x: &mut [[f64; W]]) {
        if self.is_centred {
            centre(x, self.shape.scores);
        }
        for (first, pool) in &self.pools {
            pool.balance(&mut x[*first..]);
        }
    }

    /// A·x; the terms pass through.
    pub fn sums<const W: usize>(&self, x: &[[f64; W]]) -> Block<W> {
        let (mut x, mut sums) = (x.to_vec(), vec![[0.0; W]; self.line_ups.len()]);
        self.project(&mut x);
        for (sum, line_up) in sums.iter_mut().zip(0..) {
            for (member, share) in self.line_ups.parts(line_up) {
                add_scaled(sum, share, &x[member as usize]);
            }
        }
        sums.extend(&x[self.passed()]);
        sums
    }

    /// Each parameter's total of its line-ups' rows, times a function of its shares.
    fn totals<const W: usize>(&self, from: &[[f64; W]], weight: impl Fn(f64) -> f64) -> Block<W> {
        let mut totals = vec![[0.0; W]; self.shape.size()];
        for (row, line_up) in from.iter().zip(0..self.line_ups.len() as u32) {
            for (member, share) in self.line_ups.parts(line_up) {
                add_scaled(&mut totals[member as usize], weight(share), row);
            }
        }
        totals[self.passed()].copy_from_slice(&from[self.line_ups.len()..]);
        totals
    }

    /// The entries of Aᵀ·H·A between members, before centring, but for what H's diagonal gives one with itself.
    fn between_members(&self, inner: &dyn Curvature, mut visit: impl FnMut(usize, usize, f64)) {
        inner.entries(&mut |one, other, value| {
            if one.max(other) >= self.line_ups.len() {
                return;
            }
            for (index, (own, share)) in self.members(one).enumerate() {
                let partners = self.members(other).skip(if one == other { index + 1 } else { 0 });
                for (partner, theirs) in partners {
                    visit(own as usize, partner as usize, value * share * theirs);
                }
            }
        });
    }

    /// `to += Aᵀ·from`.
    pub fn share_out<const W: usize>(&self, from: &[[f64; W]], to: &mut [[f64; W]]) {
        let mut shares = self.totals(from, |share| share);
        self.project(&mut shares);
        for (to, share) in to.iter_mut().zip(&shares) {
            add_scaled(to, 1.0, share);
        }
    }
}

pub struct Lifted {
    /// Between line-ups.
    inner: Arc<dyn Curvature>,
    strengths: Strengths,
    /// That of the pools is rough, which is all that a preconditioner needs.
    diagonal: Vec<f64>,
    /// Centring adds c_i + c_j to the entry between two scores. Empty if it adds nothing.
    centring: Vec<f64>,
}

impl Lifted {
    pub fn new(inner: Arc<dyn Curvature>, strengths: Strengths) -> Self {
        let (count, mut centring, line_ups) = (strengths.shape.scores as f64, Vec::new(), &strengths.line_ups);
        let mut diagonal =
            strengths.totals::<1>(inner.diagonal().as_chunks().0, |share| share * share).into_flattened();
        if strengths.share_members {
            strengths.between_members(&*inner, |one, other, value| {
                if one == other {
                    diagonal[one] = (diagonal[one] + 2.0 * value).max(0.0);
                }
            });
        }
        if strengths.is_centred {
            let size = |line_up: usize| [strengths.members(line_up).map(|(_, share)| share).sum()];
            let mut sizes: Block<1> = (0..line_ups.len()).map(size).collect();
            sizes.resize(inner.shape().size(), [0.0]);
            let mut product = vec![[0.0]; sizes.len()];
            add_product(&*inner, &sizes, &mut product);
            let sums = &strengths.totals(&product, |share| share).into_flattened()[..strengths.shape.scores];
            let total: f64 = sums.iter().sum();
            centring = sums.iter().map(|sum| (total / (2.0 * count) - sum) / count).collect();
            for (entry, own) in diagonal.iter_mut().zip(&centring) {
                *entry += 2.0 * own;
            }
        }
        Self { inner, strengths, diagonal, centring }
    }
}

impl Product for Lifted {
    fn add_product<const W: usize>(&self, x: &[[f64; W]], to: &mut [[f64; W]]) {
        let sums = self.strengths.sums(x);
        let mut product = vec![[0.0; W]; sums.len()];
        add_product(&*self.inner, &sums, &mut product);
        self.strengths.share_out(&product, to);
    }
}

impl Curvature for Lifted {
    fn shape(&self) -> Shape {
        self.strengths.shape
    }

    fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    fn entries(&self, visit: &mut dyn FnMut(usize, usize, f64)) {
        let shape = self.shape();
        self.strengths.between_members(&*self.inner, |one, other, value| {
            if one != other {
                visit(one, other, value);
            }
        });
        for (one, own) in self.centring.iter().enumerate() {
            for (other, theirs) in self.centring[..one].iter().enumerate() {
                visit(one, other, own + theirs);
            }
        }
        for (index, entry) in self.diagonal[..shape.scores].iter().enumerate() {
            visit(index, index, *entry);
        }
        for indices in Vec::from_iter(shape.scores..shape.size()).chunks(WIDTH) {
            let [mut units, mut columns] = [(); 2].map(|()| vec![[0.0; WIDTH]; shape.size()]);
            for (lane, index) in indices.iter().enumerate() {
                units[*index][lane] = 1.0;
            }
            self.add_product(&units, &mut columns);
            for (lane, index) in indices.iter().enumerate() {
                for (other, row) in columns[..=*index].iter().enumerate() {
                    visit(*index, other, row[lane]);
                }
            }
        }
    }

    fn links(&self, visit: &mut dyn FnMut([u32; 2], f64)) {
        self.inner.links(&mut |sides, weight| {
            let scores = |side: u32| self.strengths.members(side as usize).count();
            let [a, b] = sides.map(|side| &self.strengths.line_ups.members(side)[..scores(side)]);
            for index in 0..a.len().max(b.len()) {
                let members = [a[index % a.len()], b[index % b.len()]];
                if members[0] != members[1] {
                    visit(members, weight);
                }
            }
        });
    }

    fn add_noise(&self, multipliers: &mut Multipliers, to: &mut [[f64; WIDTH]]) {
        let mut noise = vec![[0.0; WIDTH]; self.inner.shape().size()];
        self.inner.add_noise(multipliers, &mut noise);
        self.strengths.share_out(&noise, to);
    }
}
