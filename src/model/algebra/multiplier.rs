//! The random factors by which contests' gradients are multiplied.

use super::WIDTH;
use crate::random::{Bulk, normal};
use rand::RngExt;

/// Their law. Signs are far cheaper, and serve where only the covariance matters.
#[derive(Clone, Copy)]
pub enum Multiplier {
    Normal,
    Sign,
}

impl Multiplier {
    #[inline(always)]
    pub fn draw(self, rng: &mut Bulk) -> [f64; WIDTH] {
        let mut values = [0.0; WIDTH];
        match self {
            Self::Normal => {
                for value in &mut values {
                    *value = normal(rng);
                }
            }
            Self::Sign => {
                let bits = u64::from(rng.random::<u32>());
                for (lane, value) in values.iter_mut().enumerate() {
                    *value = f64::from_bits(1.0_f64.to_bits() | (bits >> lane) << 63);
                }
            }
        }
        values
    }
}
