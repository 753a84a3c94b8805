//! From bytes to a [`Dataset`]: source → table → layout → aggregated games. Knows no statistics.

pub mod cell;
mod comparisons;
mod dataset;
mod files;
mod interner;
pub mod items;
pub mod layout;
mod memo;
mod options;
mod source;
pub mod table;
pub mod term;

pub use comparisons::Offers;
pub use dataset::{Dataset, Games, Record, Results};
pub use files::Files;
pub use options::{Input, Outcome, Ties};
pub use source::Origin;
