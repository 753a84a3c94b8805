//! The map A from members' scores to line-ups' strengths, and the curvature Aᵀ·H·A.
//!
//! Where teams differ in size A first centres the scores, so that shifting them all moves nothing.

use super::laplacian::visit_rim;
use crate::data::{LineUps, Teams};
use crate::model::algebra::{Block, Curvature, Multipliers, Product, Shape, WIDTH, add_product, add_scaled, centre};
use std::sync::Arc;

#[derive(Clone)]
pub struct Strengths {
    line_ups: Arc<LineUps>,
    pub scores: usize,
    is_centred: bool,
    share_members: bool,
}

impl Strengths {
    pub fn new(teams: &Teams, scores: usize) -> Self {
        let (line_ups, is_centred) = (teams.line_ups.clone(), teams.is_centred);
        Self { line_ups, scores, is_centred, share_members: teams.share_members() }
    }

    /// A·x; the terms pass through.
    pub fn sums<const W: usize>(&self, x: &[[f64; W]]) -> Block<W> {
        let (mut x, mut sums) = (x.to_vec(), vec![[0.0; W]; self.line_ups.len()]);
        if self.is_centred {
            centre(&mut x, self.scores);
        }
        for (sum, line_up) in sums.iter_mut().zip(0..) {
            for (member, share) in self.line_ups.parts(line_up) {
                add_scaled(sum, share, &x[member as usize]);
            }
        }
        sums.extend(&x[self.scores..]);
        sums
    }

    /// Each member's total of its line-ups' rows, times a function of its shares.
    fn totals<const W: usize>(&self, from: &[[f64; W]], weight: impl Fn(f64) -> f64) -> Block<W> {
        let mut totals = vec![[0.0; W]; self.scores];
        for (row, line_up) in from.iter().zip(0..self.line_ups.len() as u32) {
            for (member, share) in self.line_ups.parts(line_up) {
                add_scaled(&mut totals[member as usize], weight(share), row);
            }
        }
        totals.extend(&from[self.line_ups.len()..]);
        totals
    }

    /// The entries of Aᵀ·H·A between members, before centring, but for what H's diagonal gives one with itself.
    fn between_members(&self, inner: &dyn Curvature, mut visit: impl FnMut(usize, usize, f64)) {
        inner.entries(&mut |one, other, value| {
            if one.max(other) >= self.line_ups.len() {
                return;
            }
            for (index, (own, share)) in self.line_ups.parts(one as u32).enumerate() {
                let partners = self.line_ups.parts(other as u32).skip(if one == other { index + 1 } else { 0 });
                for (partner, theirs) in partners {
                    visit(own as usize, partner as usize, value * share * theirs);
                }
            }
        });
    }

    /// `to += Aᵀ·from`.
    pub fn share_out<const W: usize>(&self, from: &[[f64; W]], to: &mut [[f64; W]]) {
        let mut shares = self.totals(from, |share| share);
        if self.is_centred {
            centre(&mut shares, self.scores);
        }
        for (to, share) in to.iter_mut().zip(&shares) {
            add_scaled(to, 1.0, share);
        }
    }
}

pub struct Lifted {
    /// Between line-ups.
    inner: Arc<dyn Curvature>,
    strengths: Strengths,
    diagonal: Vec<f64>,
    /// Centring adds c_i + c_j to the entry between two scores. Empty if it adds nothing.
    centring: Vec<f64>,
}

impl Lifted {
    pub fn new(inner: Arc<dyn Curvature>, strengths: Strengths) -> Self {
        let (count, mut centring, line_ups) = (strengths.scores as f64, Vec::new(), &strengths.line_ups);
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
            let mut sizes: Block<1> = (0..line_ups.len() as u32).map(|line_up| [line_ups.size(line_up)]).collect();
            sizes.resize(inner.shape().size(), [0.0]);
            let mut product = vec![[0.0]; sizes.len()];
            add_product(&*inner, &sizes, &mut product);
            let sums = &strengths.totals(&product, |share| share).into_flattened()[..strengths.scores];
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
        Shape { scores: self.strengths.scores, ..self.inner.shape() }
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
        let column = |term: usize| {
            let [mut unit, mut column] = [(); 2].map(|()| vec![[0.0]; shape.size()]);
            unit[shape.scores + term] = [1.0];
            self.add_product(&unit, &mut column);
            column.into_flattened()
        };
        visit_rim(&self.diagonal, &Vec::from_iter((0..shape.terms).map(column)), visit);
    }

    fn links(&self, visit: &mut dyn FnMut([u32; 2], f64)) {
        self.inner.links(&mut |sides, weight| {
            let [a, b] = sides.map(|side| self.strengths.line_ups.members(side));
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
