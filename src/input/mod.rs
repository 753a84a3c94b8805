//! From bytes to a [`Dataset`](crate::Dataset): source → table → layout → aggregated contests. Knows no statistics.

pub mod comparisons;
mod files;
pub mod fixtures;
pub mod growing;
mod gzip;
mod interner;
mod items;
pub mod layout;
mod memo;
mod paths;
mod quantity;
mod source;
pub mod table;

pub use comparisons::Plan;
pub use comparisons::{Contest, DatasetBuilder, Offers};
pub use files::Files;
