//! Priors on the scores. Each implements [`Prior`](super::algebra::Prior), which is all that the solvers know of it.

pub mod guided;
pub mod misfit;
pub mod pools;
mod regressors;
mod ridge;
mod shrinkage;
pub mod spread;
pub mod trace;

pub use regressors::Regressors;
pub use ridge::Ridge;
pub use shrinkage::Shrinkage;

/// The prior precision of a coefficient per standard deviation: N(0, 10²).
pub const COEFFICIENT_PRECISION: f64 = 0.01;
