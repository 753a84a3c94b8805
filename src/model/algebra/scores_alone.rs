//! The scores' block of a curvature: what it is with the contests' coefficients held still.

use super::{Curvature, Multipliers, Product, Shape, WIDTH, add_product};
use std::sync::Arc;

pub struct ScoresAlone(pub Arc<dyn Curvature>);

impl ScoresAlone {
    fn padded<const W: usize>(&self, block: &[[f64; W]]) -> Vec<[f64; W]> {
        let mut padded = block.to_vec();
        padded.resize(self.0.shape().size(), [0.0; W]);
        padded
    }
}

impl Product for ScoresAlone {
    fn add_product<const W: usize>(&self, x: &[[f64; W]], to: &mut [[f64; W]]) {
        let mut whole = self.padded(to);
        add_product(&*self.0, &self.padded(x), &mut whole);
        to.copy_from_slice(&whole[..x.len()]);
    }
}

impl Curvature for ScoresAlone {
    fn shape(&self) -> Shape {
        Shape { terms: 0, ..self.0.shape() }
    }

    fn diagonal(&self) -> &[f64] {
        &self.0.diagonal()[..self.shape().scores]
    }

    fn entries(&self, visit: &mut dyn FnMut(usize, usize, f64)) {
        let scores = self.shape().scores;
        self.0.entries(&mut |one, other, value| {
            if one < scores && other < scores {
                visit(one, other, value);
            }
        });
    }

    fn links(&self, visit: &mut dyn FnMut([u32; 2], f64)) {
        self.0.links(visit);
    }

    fn add_noise(&self, multipliers: &mut Multipliers, to: &mut [[f64; WIDTH]]) {
        let mut whole = self.padded(to);
        self.0.add_noise(multipliers, &mut whole);
        to.copy_from_slice(&whole[..self.shape().scores]);
    }
}
