//! What every layer uses, and that knows nothing of rankings.

pub mod limits;
pub mod random;
pub mod simd;
#[cfg(test)]
pub mod testing;
pub mod text;
