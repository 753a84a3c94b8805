//! How an estimate and its variance become an interval.

pub mod allowance;
pub mod anytime;
pub mod error_law;
pub mod estimate;
pub mod weighted_mean;
