//! A large Laplacian in single precision, for the solves behind draws.
//!
//! Such a product waits on memory. Here an item's entries of a block fill one cache line, and each row lists all of
//! its opponents, so that nothing is written out of order.

use super::bands::Bands;
use super::laplacian::add_border_product;
use crate::base::simd::vectorised;
use crate::model::algebra::{Line, Product};

/// With fewer, a product in double precision stays in cache.
const LEAST_ITEMS: usize = 4_000;
const LEAST_CELLS: usize = 200_000;

pub struct Rounded {
    opponents: Bands,
    degrees: Vec<f64>,
    border: Vec<Vec<f64>>,
}

impl Rounded {
    pub fn new(sides: &[[u32; 2]], weights: &[f64], degrees: &[f64], border: &[Vec<f64>]) -> Option<Self> {
        let is_large = degrees.len() >= LEAST_ITEMS && sides.len() >= LEAST_CELLS;
        if !is_large || !degrees.iter().all(|degree| crate::base::limits::SINGLE_INFORMATION.contains(degree)) {
            return None;
        }
        let both_ways = |([a, b], weight): (&[u32; 2], &f64)| [([*a, *b], *weight as f32), ([*b, *a], *weight as f32)];
        let bands = Bands::count(degrees.len(), 2 * sides.len());
        let opponents = Bands::new(degrees.len(), bands, sides.iter().zip(weights).flat_map(both_ways));
        Some(Self { opponents, degrees: degrees.to_vec(), border: border.to_vec() })
    }
}

impl Product for Rounded {
    fn add_product<const W: usize>(&self, x: &[[f64; W]], to: &mut [[f64; W]]) {
        let lines: Vec<Line<f32, W>> = x.iter().map(|row| Line(row.map(|value| value as f32))).collect();
        let mut sums = vec![Line([0.0; W]); self.degrees.len()];
        vectorised(
            #[inline(always)]
            || self.opponents.gather(&lines, &mut sums),
        );
        for (((to, own), degree), Line(sum)) in to.iter_mut().zip(x).zip(&self.degrees).zip(&sums) {
            for lane in 0..W {
                to[lane] += degree * own[lane] - f64::from(sum[lane]);
            }
        }
        add_border_product(&self.border, x, to);
    }
}

#[cfg(test)]
mod tests {
    use super::{LEAST_CELLS, LEAST_ITEMS, Product, Rounded};

    #[test]
    fn the_product_is_the_sum_of_the_cells_flows() {
        let sides: Vec<[u32; 2]> =
            (0..LEAST_CELLS).map(|cell| [cell / 50, cell * 37 % LEAST_ITEMS].map(|item| item as u32)).collect();
        let weights: Vec<f64> = (0..LEAST_CELLS).map(|cell| 0.05 + (cell % 11) as f64 / 55.0).collect();
        let x: Vec<[f64; 1]> = (0..LEAST_ITEMS).map(|item| [(item as f64).sin()]).collect();
        let (mut degrees, mut expected) = (vec![0.0; LEAST_ITEMS], vec![0.0; LEAST_ITEMS]);
        for ([a, b], weight) in sides.iter().zip(&weights) {
            for (own, other) in [(*a as usize, *b as usize), (*b as usize, *a as usize)] {
                degrees[own] += weight;
                expected[own] += weight * (x[own][0] - x[other][0]);
            }
        }
        let mut found = vec![[0.0]; LEAST_ITEMS];
        Rounded::new(&sides, &weights, &degrees, &[]).unwrap().add_product(&x, &mut found);
        assert!(found.iter().zip(expected).all(|([found], expected)| (found - expected).abs() < 1e-5));
    }
}
