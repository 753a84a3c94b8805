//! What will happen in contests, and to items, that the fit has not seen?

pub mod backtest;
pub mod covariate_values;
pub mod duels;
pub mod new_items;
pub mod new_items_file;
pub mod new_items_spread;
pub mod outlook;
mod runs;
pub mod standings;
