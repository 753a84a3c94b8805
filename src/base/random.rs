//! Random numbers that are the same on every machine and for any number of threads.

use rand::rngs::{ChaCha8Rng, Xoshiro256PlusPlus};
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
    Leverages,
    Scales,
    Weakest,
    Circles,
    Readings,
    Seasons,
    Rounds,
}

/// The generator of one piece of work, whichever thread does it.
pub fn generator(seed: u64, stream: Stream, piece: u64) -> Generator {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream((stream as u64) << 56 | piece);
    rng
}

/// A faster generator, as portable, for the billions of multipliers of a sparse bootstrap.
pub type Bulk = Xoshiro256PlusPlus;

pub fn bulk(rng: &mut Generator) -> Bulk {
    Bulk::from_rng(rng)
}

#[inline(always)]
pub fn normal(rng: &mut impl RngExt) -> f64 {
    rng.sample(StandardNormal)
}
