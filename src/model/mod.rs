//! From a dataset and a spec to a [`Fit`]. No input or output happens here.
//!
//! `Design` (who is fitted) → [`ScoreFit`] (Newton) → [`PointEstimates`] (the split by covariates)
//! → [`Fit`] (the errors). Contests enter through `likelihood`, and priors through `prior`.

pub mod algebra;
mod collinear;
mod contest_terms;
mod covariance;
pub mod design;
mod fit;
mod fitter;
mod graph;
pub mod lens;
pub mod likelihood;
mod minimise;
pub mod newton;
pub mod omissions;
pub mod parameters;
mod point_estimates;
pub mod prior;
mod projection;
mod sandwich;
mod schedule;
mod score_fit;
mod suitability;
pub mod terms;
pub mod time;
mod with_prior;
mod zero_point;

pub use covariance::{Covariance, PoolErrors};
pub use fit::Fit;
pub use fitter::Fitter;
pub use point_estimates::PointEstimates;
pub use score_fit::ScoreFit;
