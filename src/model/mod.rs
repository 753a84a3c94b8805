//! From a dataset and a spec to a [`Fit`]. No input or output happens here.
//!
//! design (who is fitted) → optimum (Newton) → estimates (the split by covariates) → fit (errors).

pub mod algebra;
mod collinear;
mod contest;
mod covariance;
mod design;
mod estimates;
mod fit;
mod fitter;
pub mod graph;
pub mod likelihood;
mod meat;
mod minimise;
pub mod newton;
pub mod projection;
mod shrunk;
mod spec;
pub mod terms;
mod variances;

pub use covariance::Covariance;
pub use estimates::{Core, Estimates, RankBy};
pub use fit::Fit;
pub use fitter::Fitter;
pub use graph::Status;
pub use spec::{Model, Spec, StandardErrors};
