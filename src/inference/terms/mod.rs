//! What do the covariates explain?

pub mod adequacy;
pub mod coefficients;
pub mod contrast;
pub mod covariate_sets;
pub mod cross_validation;
pub mod effect;
pub mod held_out_items;
pub mod offers;
pub mod pools;
