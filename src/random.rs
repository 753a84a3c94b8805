//! Random numbers that are the same on every machine and for any number of threads.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

pub type Generator = ChaCha8Rng;

/// The seed unless the user gives another.
pub const DEFAULT_SEED: u64 = 1;

/// What the numbers are for; each use has streams of its own.
#[derive(Clone, Copy)]
pub enum Stream {
    Bootstrap,
    Coefficients,
    Variances,
    Determinant,
    Folds,
    Truth,
    Games,
}

/// The generator of one piece of work, whichever thread does it.
pub fn generator(seed: u64, stream: Stream, piece: u64) -> Generator {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream((stream as u64) << 56 | piece);
    rng
}

#[inline(always)]
pub fn normal(rng: &mut Generator) -> f64 {
    rng.sample(StandardNormal)
}
