//! Priors on the scores. Each implements [`Prior`](super::algebra::Prior), which is all that the solvers know of it.

mod shrinkage;
pub mod spread;

/// The prior precision of a coefficient per standard deviation in `shrunk`: N(0, 10²).
pub const COEFFICIENT_PRECISION: f64 = 0.01;
