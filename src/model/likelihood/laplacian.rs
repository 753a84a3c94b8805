//! The matrix Σ weight · d·dᵀ over pairs, d = (e_a − e_b, w): a graph Laplacian with a border.
//!
//! With weights p(1−p) it is the information; with squared residuals, the sandwich's meat.

use super::bands::Bands;
use super::rounded::Rounded;
use crate::base::simd::vectorised;
use crate::data::Pairs;
use crate::model::algebra::cg::dots;
use crate::model::algebra::dense::Real;
use crate::model::algebra::{
    AnyWidth, Block, Curvature, Line, Multipliers, Precision, Product, Shape, WIDTH, add_scaled, part_length,
    sum_of_parts, weighted_sum,
};
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::sync::{Arc, OnceLock};

/// With fewer cells, one thread multiplies a single vector as fast as several.
const LEAST_SHARED_CELLS: usize = 200_000;

pub struct Laplacian {
    pairs: Arc<Pairs>,
    scores: usize,
    weights: Vec<f64>,
    diagonal: Vec<f64>,
    /// Further entries of each d, beyond the contest terms; and R, with R·Rᵀ added to their corner of the matrix.
    more: Vec<Vec<f64>>,
    corner_root: DMatrix<f64>,
    /// The whole column of each contest term.
    border: Vec<Vec<f64>>,
    /// The roots of the weights, once many items have needed noise.
    roots: OnceLock<Bands>,
}

impl Laplacian {
    pub fn new(pairs: Arc<Pairs>, scores: usize, weights: Vec<f64>) -> Self {
        Self::extended(pairs, scores, weights, Vec::new(), DMatrix::zeros(0, 0))
    }

    pub fn extended(
        pairs: Arc<Pairs>,
        scores: usize,
        weights: Vec<f64>,
        more: Vec<Vec<f64>>,
        corner: DMatrix<f64>,
    ) -> Self {
        let part = |(sides, weights): (&[[u32; 2]], &[f64])| {
            let mut degrees = vec![0.0; scores];
            for ([a, b], weight) in sides.iter().zip(weights) {
                degrees[*a as usize] += weight;
                degrees[*b as usize] += weight;
            }
            degrees
        };
        let length = part_length(weights.len()).max(scores);
        let parts = pairs.sides.par_chunks(length).zip(weights.par_chunks(length)).map(part).collect();
        let mut diagonal = sum_of_parts(parts, scores);
        let mut border = Vec::new();
        for (term, values) in pairs.terms.iter().chain(&more).enumerate() {
            let mut column = vec![0.0; scores];
            for (([a, b], weight), value) in pairs.sides.iter().zip(&weights).zip(values) {
                column[*a as usize] += weight * value;
                column[*b as usize] -= weight * value;
            }
            for others in pairs.terms.iter().chain(&more) {
                column.push(others.iter().zip(values).zip(&weights).map(|((x, y), weight)| x * y * weight).sum());
            }
            if let Some(own) = term.checked_sub(pairs.terms.len()) {
                for (to, entry) in column[scores + pairs.terms.len()..].iter_mut().zip(&corner.column(own)) {
                    *to += entry;
                }
            }
            diagonal.push(column[diagonal.len()]);
            border.push(column);
        }
        let mut corner_root = corner;
        if !more.is_empty() {
            let eigen = corner_root.symmetric_eigen();
            corner_root =
                eigen.eigenvectors * DMatrix::from_diagonal(&eigen.eigenvalues.map(|value| value.max(0.0).sqrt()));
        }
        Self { pairs, scores, weights, diagonal, more, corner_root, border, roots: OnceLock::new() }
    }

    /// None where sorting the cells would not pay: signs serve only a few blocks, and terms are in the cells' order.
    fn banded_roots(&self, multipliers: &Multipliers) -> Option<&Bands> {
        let bands = Bands::count(self.scores, self.weights.len());
        if bands == 1 || multipliers.are_signs() || !self.border.is_empty() {
            return None;
        }
        let roots = self.weights.iter().map(|weight| (*weight as f32).sqrt());
        Some(self.roots.get_or_init(|| Bands::new(self.scores, bands, self.pairs.sides.iter().copied().zip(roots))))
    }

    #[inline(always)]
    fn add_cell_noise<T: Real>(&self, multipliers: &mut Multipliers, noise: &mut [[f64; WIDTH]]) {
        // The multipliers of so many cells are drawn first, so that the loop that waits on memory is short.
        const CELLS: usize = 128;
        let (mut drawn, mut scales) = ([Line([0.0; WIDTH]); CELLS], [T::default(); CELLS]);
        let mut sums = vec![Line([T::default(); WIDTH]); self.scores];
        for (part, (sides, weights)) in self.pairs.sides.chunks(CELLS).zip(self.weights.chunks(CELLS)).enumerate() {
            multipliers.fill(&mut drawn[..sides.len()]);
            for (scale, weight) in scales.iter_mut().zip(weights) {
                *scale = T::of(*weight).root();
            }
            scatter(sides, &scales, &drawn, &mut sums);
            for (to, values) in noise[self.scores..].iter_mut().zip(self.pairs.terms.iter().chain(&self.more)) {
                for ((value, scale), Line(drawn)) in values[part * CELLS..].iter().zip(scales).zip(&drawn) {
                    add_scaled(to, value * scale.into(), &drawn.map(f64::from));
                }
            }
        }
        for (to, Line(sum)) in noise.iter_mut().zip(sums) {
            add_scaled(to, 1.0, &sum.map(T::into));
        }
        for column in self.corner_root.column_iter() {
            let drawn = multipliers.draw();
            for (to, entry) in noise[self.scores + self.pairs.terms.len()..].iter_mut().zip(&column) {
                add_scaled(to, *entry, &drawn);
            }
        }
    }
}

impl Product for Laplacian {
    fn add_product<const W: usize>(&self, x: &[[f64; W]], to: &mut [[f64; W]]) {
        // Wide blocks already have a thread each. With few cells to a score, adding up the parts would cost more.
        if W == 1 && self.weights.len() > LEAST_SHARED_CELLS.max(4 * x.len()) {
            let length = part_length(self.weights.len());
            let part = |(sides, weights)| {
                let mut product = vec![[0.0; W]; x.len()];
                add_flows(sides, weights, x, &mut product);
                product
            };
            let parts = self.pairs.sides.par_chunks(length).zip(self.weights.par_chunks(length));
            for part in parts.map(part).collect::<Vec<Block<W>>>() {
                for (to, from) in to.iter_mut().zip(&part) {
                    add_scaled(to, 1.0, from);
                }
            }
        } else {
            vectorised(
                #[inline(always)]
                || add_flows(&self.pairs.sides, &self.weights, x, to),
            );
        }
        add_border_product(&self.border, x, to);
    }
}

/// `border` holds the whole columns of the parameters that follow the scores.
pub fn add_border_product<const W: usize>(border: &[Vec<f64>], x: &[[f64; W]], to: &mut [[f64; W]]) {
    let scores = x.len() - border.len();
    for (index, column) in (scores..).zip(border) {
        for (to, entry) in to[..scores].iter_mut().zip(column) {
            add_scaled(to, *entry, &x[index]);
        }
        add_scaled(&mut to[index], 1.0, &weighted_sum(column.iter().copied(), x));
    }
}

/// Visits the diagonal, and the border's entries on one side of it.
pub fn visit_rim(diagonal: &[f64], border: &[Vec<f64>], visit: &mut dyn FnMut(usize, usize, f64)) {
    for (index, entry) in diagonal.iter().enumerate() {
        visit(index, index, *entry);
    }
    for (index, column) in (diagonal.len() - border.len()..).zip(border) {
        for (other, entry) in column[..index].iter().enumerate() {
            visit(index, other, *entry);
        }
    }
}

impl Curvature for Laplacian {
    fn shape(&self) -> Shape {
        Shape { scores: self.scores, terms: self.border.len() }
    }

    fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    fn entries(&self, visit: &mut dyn FnMut(usize, usize, f64)) {
        for ([a, b], weight) in self.pairs.sides.iter().zip(&self.weights) {
            visit(*a as usize, *b as usize, -weight);
        }
        visit_rim(&self.diagonal, &self.border, visit);
    }

    fn links(&self, visit: &mut dyn FnMut([u32; 2], f64)) {
        for (sides, weight) in self.pairs.sides.iter().zip(&self.weights) {
            visit(*sides, *weight);
        }
    }

    fn add_noise(&self, multipliers: &mut Multipliers, to: &mut [[f64; WIDTH]]) {
        match multipliers.precision {
            Precision::Single if let Some(roots) = self.banded_roots(multipliers) => {
                let mut sums = vec![Line([0.0; WIDTH]); self.scores];
                vectorised(
                    #[inline(always)]
                    || roots.scatter(multipliers, &mut sums),
                );
                for (to, Line(sum)) in to.iter_mut().zip(sums) {
                    add_scaled(to, 1.0, &sum.map(f64::from));
                }
            }
            Precision::Single => vectorised(
                #[inline(always)]
                || self.add_cell_noise::<f32>(multipliers, to),
            ),
            Precision::Double => vectorised(
                #[inline(always)]
                || self.add_cell_noise::<f64>(multipliers, to),
            ),
        }
    }

    fn quadratic_forms(&self, x: &[[f64; WIDTH]]) -> [f64; WIDTH] {
        let mut sums = vectorised(
            #[inline(always)]
            || squared_gaps(&self.pairs.sides, &self.weights, x),
        );
        if !self.border.is_empty() {
            let mut product = vec![[0.0; WIDTH]; x.len()];
            add_border_product(&self.border, x, &mut product);
            add_scaled(&mut sums, 1.0, &dots(x, &product));
        }
        sums
    }

    fn rounded(&self) -> Option<Arc<dyn AnyWidth>> {
        let rounded = Rounded::new(&self.pairs.sides, &self.weights, &self.diagonal[..self.scores], &self.border)?;
        Some(Arc::new(rounded))
    }

    fn recycle(self: Arc<Self>) -> Vec<f64> {
        Arc::into_inner(self).map(|laplacian| laplacian.weights).unwrap_or_default()
    }
}

/// Adds each cell's scaled multipliers to its first side, and takes them from its second.
#[inline(always)]
fn scatter<T: Real>(sides: &[[u32; 2]], scales: &[T], drawn: &[Line<f32, WIDTH>], sums: &mut [Line<T, WIDTH>]) {
    let add = |to: &mut [T; WIDTH], from: [T; WIDTH]| *to = std::array::from_fn(|lane| to[lane] + from[lane]);
    let (mut first, mut own) = (sides[0][0], [T::default(); WIDTH]);
    for (([a, b], scale), Line(drawn)) in sides.iter().zip(scales).zip(drawn) {
        if *a != first {
            add(&mut sums[first as usize].0, own);
            (first, own) = (*a, [T::default(); WIDTH]);
        }
        let flow: [T; WIDTH] = std::array::from_fn(|lane| *scale * T::of(drawn[lane].into()));
        add(&mut own, flow);
        add(&mut sums[*b as usize].0, std::array::from_fn(|lane| -flow[lane]));
    }
    add(&mut sums[first as usize].0, own);
}

#[inline(always)]
fn squared_gaps(sides: &[[u32; 2]], weights: &[f64], x: &[[f64; WIDTH]]) -> [f64; WIDTH] {
    let mut sums = [0.0; WIDTH];
    for ([a, b], weight) in sides.iter().zip(weights) {
        let (a, b) = (&x[*a as usize], &x[*b as usize]);
        for lane in 0..WIDTH {
            sums[lane] += weight * (a[lane] - b[lane]).powi(2);
        }
    }
    sums
}

/// Pairs come sorted, so the first side's sum stays in registers for its whole run.
#[inline(always)]
fn add_flows<const W: usize>(sides: &[[u32; 2]], weights: &[f64], x: &[[f64; W]], to: &mut [[f64; W]]) {
    let (mut first, mut own, mut sum) = (0, x[0], [0.0; W]);
    for ([a, b], weight) in sides.iter().zip(weights) {
        if *a as usize != first {
            add_scaled(&mut to[first], 1.0, &sum);
            (first, own, sum) = (*a as usize, x[*a as usize], [0.0; W]);
        }
        let mut gap = own;
        add_scaled(&mut gap, -1.0, &x[*b as usize]);
        add_scaled(&mut sum, *weight, &gap);
        add_scaled(&mut to[*b as usize], -weight, &gap);
    }
    add_scaled(&mut to[first], 1.0, &sum);
}

#[cfg(test)]
mod tests {
    use super::{Curvature, Laplacian, Multipliers, Pairs, Precision, WIDTH};
    use crate::base::random::{Stream, generator};

    #[test]
    fn noise_drawn_by_bands_has_the_diagonal_as_its_variance() {
        const ITEMS: usize = 13_000;
        let pair = |cell: usize| [cell / 25, (cell / 25 + 1 + cell * 37 % 9973) % ITEMS].map(|item| item as u32);
        let sides: Vec<[u32; 2]> = (0..25 * ITEMS).map(pair).collect();
        let weights = sides.iter().map(|[a, _]| 0.1 + f64::from(a % 7)).collect();
        let matrix = Laplacian::new(Pairs { sides, ..Pairs::default() }.into(), ITEMS, weights);
        let mut multipliers = Multipliers::normal(&mut generator(1, Stream::Bootstrap, 0), ITEMS, Precision::Single);
        let mut noise = vec![[0.0; WIDTH]; ITEMS];
        matrix.add_noise(&mut multipliers, &mut noise);
        assert!(matrix.roots.get().is_some());
        let share = |(row, variance): (&[f64; WIDTH], &f64)| row.iter().map(|x| x * x / variance).sum::<f64>();
        let mean = noise.iter().zip(matrix.diagonal()).map(share).sum::<f64>() / (ITEMS * WIDTH) as f64;
        // The shared sizes leave this a standard error of about 0.007.
        assert!((mean - 1.0).abs() < 0.03, "{mean}");
    }
}
