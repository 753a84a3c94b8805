//! The map A from members' scores to line-ups' strengths, and the curvature Aᵀ·H·A.
//!
//! Where teams differ in size A first centres the scores, so that shifting them all moves nothing.

use super::laplacian::visit_rim;
use crate::data::{Lists, Teams};
use crate::model::algebra::{Block, Curvature, Multipliers, Product, Shape, WIDTH, add_product, add_scaled, centre};
use std::sync::Arc;

#[derive(Clone)]
pub struct LineUps {
    members: Arc<Lists>,
    pub scores: usize,
    differ_in_size: bool,
}

impl LineUps {
    pub fn new(teams: &Teams, scores: usize) -> Self {
        Self { members: teams.line_ups.clone(), scores, differ_in_size: teams.differ_in_size() }
    }

    /// A·x; the terms pass through.
    pub fn sums<const W: usize>(&self, x: &[[f64; W]]) -> Block<W> {
        let (mut x, mut sums) = (x.to_vec(), vec![[0.0; W]; self.members.len()]);
        if self.differ_in_size {
            centre(&mut x, self.scores);
        }
        for (sum, members) in sums.iter_mut().zip(self.members.iter()) {
            for member in members {
                add_scaled(sum, 1.0, &x[*member as usize]);
            }
        }
        sums.extend(&x[self.scores..]);
        sums
    }

    fn shares<const W: usize>(&self, from: &[[f64; W]]) -> Block<W> {
        let mut shares = vec![[0.0; W]; self.scores];
        for (row, members) in from.iter().zip(self.members.iter()) {
            for member in members {
                add_scaled(&mut shares[*member as usize], 1.0, row);
            }
        }
        shares.extend(&from[self.members.len()..]);
        shares
    }

    /// `to += Aᵀ·from`.
    pub fn share_out<const W: usize>(&self, from: &[[f64; W]], to: &mut [[f64; W]]) {
        let mut shares = self.shares(from);
        if self.differ_in_size {
            centre(&mut shares, self.scores);
        }
        for (to, share) in to.iter_mut().zip(&shares) {
            add_scaled(to, 1.0, share);
        }
    }
}

pub struct Lifted {
    /// Between line-ups, of which two that meet share no member.
    inner: Arc<dyn Curvature>,
    line_ups: LineUps,
    diagonal: Vec<f64>,
    /// Centring adds c_i + c_j to the entry between two scores. Empty if it adds nothing.
    centring: Vec<f64>,
}

impl Lifted {
    pub fn new(inner: Arc<dyn Curvature>, line_ups: LineUps) -> Self {
        let (count, mut centring) = (line_ups.scores as f64, Vec::new());
        let mut diagonal = line_ups.shares::<1>(inner.diagonal().as_chunks().0).into_flattened();
        if line_ups.differ_in_size {
            let mut sizes: Block<1> = line_ups.members.iter().map(|members| [members.len() as f64]).collect();
            sizes.resize(inner.shape().size(), [0.0]);
            let mut product = vec![[0.0]; sizes.len()];
            add_product(&*inner, &sizes, &mut product);
            let sums = &line_ups.shares(&product).into_flattened()[..line_ups.scores];
            let total: f64 = sums.iter().sum();
            centring = sums.iter().map(|sum| (total / (2.0 * count) - sum) / count).collect();
            for (entry, own) in diagonal.iter_mut().zip(&centring) {
                *entry += 2.0 * own;
            }
        }
        Self { inner, line_ups, diagonal, centring }
    }
}

impl Product for Lifted {
    fn add_product<const W: usize>(&self, x: &[[f64; W]], to: &mut [[f64; W]]) {
        let sums = self.line_ups.sums(x);
        let mut product = vec![[0.0; W]; sums.len()];
        add_product(&*self.inner, &sums, &mut product);
        self.line_ups.share_out(&product, to);
    }
}

impl Curvature for Lifted {
    fn shape(&self) -> Shape {
        Shape { scores: self.line_ups.scores, ..self.inner.shape() }
    }

    fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    fn entries(&self, visit: &mut dyn FnMut(usize, usize, f64)) {
        let (members, shape) = (&self.line_ups.members, self.shape());
        self.inner.entries(&mut |one, other, value| {
            if one.max(other) >= members.len() {
                return;
            }
            for (index, own) in members.get(one).iter().enumerate() {
                for partner in &members.get(other)[if one == other { index + 1 } else { 0 }..] {
                    visit(*own as usize, *partner as usize, value);
                }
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
            let [a, b] = sides.map(|side| self.line_ups.members.get(side as usize));
            for index in 0..a.len().max(b.len()) {
                visit([a[index % a.len()], b[index % b.len()]], weight);
            }
        });
    }

    fn add_noise(&self, multipliers: &mut Multipliers, to: &mut [[f64; WIDTH]]) {
        let mut noise = vec![[0.0; WIDTH]; self.inner.shape().size()];
        self.inner.add_noise(multipliers, &mut noise);
        self.line_ups.share_out(&noise, to);
    }
}
